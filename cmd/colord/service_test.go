//go:build linux

package main

import (
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"colord/internal/testkit/testenv"
)

const judgedAsGreen = "standard = 'Green-1'\n"

func TestServiceShowsFaultsAndGoesOnFeedingTheWatchdog(t *testing.T) {
	unplugged := "[[instrument]]\nname = 'line'\ndriver = 'cr30'\nport = 'unplugged'\n"
	idle := "[[instrument]]\nname = 'idle'\ndriver = 'sim'\n"
	m := manage(t, noPages+benchFolder+unplugged+idle, "WATCHDOG_USEC=500000")
	m.await("STATUS=2 of 3 instruments working; line: there is no port", 1)
	m.await("WATCHDOG=1", 60) // which takes longer than the patience with a driver
}

func TestServiceStarvesTheWatchdogWhileADriverHangs(t *testing.T) {
	m := manage(t, noPages+gatedPlugin+judgedAsGreen, "WATCHDOG_USEC=400000")
	m.await("WATCHDOG=1", 1)
	finish := m.beginMeasuring()
	if message := m.await(`STATUS=stalled: the driver of instrument "gated" has hung`, 1); strings.Contains(message, "WATCHDOG") {
		t.Errorf("the watchdog was fed: %q", message)
	}
	beats := len(m.heard("WATCHDOG=1"))
	m.colord("results")
	m.colord("standard", "list")
	if more := len(m.heard("WATCHDOG=1")) - beats; more > 0 {
		t.Errorf("the watchdog was fed %d more times", more)
	}
	m.must(finish())
	m.await("WATCHDOG=1", beats+1)
}

func TestServiceFinishesItsMeasurementBeforeItStops(t *testing.T) {
	m := manage(t, noPages+gatedPlugin+judgedAsGreen)
	finish := m.beginMeasuring()
	m.must(m.process.cmd.Process.Signal(syscall.SIGTERM))
	m.await("STOPPING=1", 1)
	if !m.status("gated").Health.Connected {
		t.Error("the instrument was let go")
	}
	m.must(finish())
	m.must(m.process.cmd.Wait())
	if results := m.all(); len(results) != 1 || results[0].Verdict != "pass" {
		t.Errorf("stored: %v", results)
	}
	if beats := m.heard("WATCHDOG"); len(beats) > 0 {
		t.Errorf("nobody asked for %q", beats)
	}
}

func TestServiceKeepsAReadingThatCannotBeStored(t *testing.T) {
	config := noPages + gatedPlugin + judgedAsGreen
	m := manage(t, config, "WATCHDOG_USEC=400000")
	finish := m.beginMeasuring()
	db, err := sql.Open("sqlite3", m.database())
	m.must(err)
	defer db.Close()
	_, err = db.Exec(`CREATE TRIGGER full BEFORE INSERT ON readings BEGIN SELECT raise(FAIL, 'no room'); END`)
	m.must(err)
	m.put("gate", "")
	m.await("gated: readings cannot be stored", 1)

	if message := m.beginReload(config + "stale_after = '1h'\n")(); !strings.Contains(message, "holds a reading") {
		t.Errorf("the reload ended with %q", message)
	}
	m.await("WATCHDOG=1", len(m.heard("WATCHDOG=1"))+50) // which takes longer than the patience with a driver

	_, err = db.Exec(`DROP TRIGGER full`)
	m.must(err)
	m.must(finish())
	if results := m.all(); len(results) != 1 {
		t.Errorf("stored: %v", results)
	}
}

func TestCommandsLeaveASharedFolderUsableByItsGroup(t *testing.T) {
	t.Parallel()
	b := newExportBench(t, "")
	shared := b.path("state")
	b.must(os.Mkdir(shared, 0o700))
	b.must(os.Chmod(shared, os.ModeSetgid|0o770))
	b.must(os.WriteFile(b.path("colord.toml"), []byte("[store]\npath = 'state/colord.db'\n"+noPages+benchFolder), 0o644))
	b.run()
	testenv.Eventually(t, "it runs", func() bool { return exists(filepath.Join(shared, "colord.db.sock")) })
	for _, name := range []string{"colord.db", "colord.db-wal", "colord.db-shm", "colord.db.sock"} {
		info, err := os.Stat(filepath.Join(shared, name))
		if b.must(err); info.Mode().Perm() != 0o660 {
			t.Errorf("%s has the mode %v", name, info.Mode())
		}
	}
}
