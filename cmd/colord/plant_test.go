//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"colord/internal/testkit/planttest"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
)

// killWhen runs a command, and sends it SIGKILL once a condition holds.
func (b *exportBench) killWhen(what string, holds func() bool, args ...string) {
	defer b.start(args...).end(syscall.SIGKILL)
	testenv.Eventually(b, what, holds)
}

func TestThePlantHasEachResultOnceThroughOutageKillAndRestore(t *testing.T) {
	server := planttest.New(t)
	database := server.NewDatabase(t)
	b := newExportBench(t, fmt.Sprintf("[plant]\nurl = %q\npassword_file = %q\nstation = 'mill'\ninterval = '50ms'\n",
		server.URL("postgres", database), server.PasswordFile))
	central := func(where string) (n int) {
		server.SQL(t, database, `SELECT count(*) FROM colord.v_results WHERE `+where, &n)
		return n
	}
	judge := func(name string, n int) {
		b.write(name, b.header+b.rows(n), 0)
		testenv.Eventually(t, name+" is judged", func() bool { return b.stored() == b.samples })
	}
	b.colord("plant", "publish", "Green-1")

	server.Crash()
	kill := b.run()
	judge("a.csv", 5)
	backup := filepath.Join(t.TempDir(), "backup.db")
	b.colord("backup", backup)
	judge("b.csv", 3)
	status := b.command("plant", "status")
	if out, _ := status.Output(); status.ProcessState.ExitCode() != 1 || !strings.Contains(string(out), "8 results, the oldest for") {
		t.Errorf("%s", out)
	}
	kill()
	server.Start()

	// While this holds the write lock, the server can commit, but the station cannot note that.
	release := b.lock()
	b.killWhen("the server has committed", func() bool { return central("true") == 8 }, "plant", "sync")
	release()
	if out := string(b.colord("plant", "sync")); !strings.Contains(out, "sent 0 results") {
		t.Error(out)
	}

	// After a restore, b.csv is new to the station, and a.csv is not.
	b.colord("restore", backup)
	b.run()
	testenv.Eventually(t, "b.csv is read again", func() bool { return b.stored() == 8 })
	judge("c.csv", 2)
	testenv.Eventually(t, "all is sent", func() bool { return central("true") == 13 })
	if once, again := central("NOT read_again AND plant_version = 1"), central("read_again AND file LIKE '%b.csv'"); once != 10 || again != 3 || len(b.passes()) != 10 {
		t.Errorf("%d samples once and %d again, and at the station %v", once, again, b.passes())
	}
}

func TestArchivingSurvivesKillsAndOldExportsStayRead(t *testing.T) {
	const days, perDay = 30, 100
	b := newExportBench(t, "")
	b.write("old.csv", b.header+b.rows(2), 0)
	kill := b.run()
	testenv.Eventually(t, "old.csv is judged", func() bool { return b.stored() == 2 })
	kill()
	storetest.LongAgo(t, b.database(), days, perDay)
	b.write("../colord.toml", "[retention]\nfolder = 'archive'\nkeep_days = 5\n", os.O_APPEND)

	files := func(pattern string) []string {
		found, _ := filepath.Glob(b.path("archive/" + pattern))
		return found
	}
	b.killWhen("an archive is begun", func() bool { return len(files("results*")) > 0 }, "archive", "run")
	b.killWhen("an archive is written", func() bool { return len(files("*.db")) > 0 }, "archive", "run")
	for before := b.stored(); before > 2000; before = b.stored() {
		b.killWhen("results are removed", func() bool { return b.stored() < before }, "archive", "run")
	}
	b.colord("archive", "run")
	b.colord("archive", "check")
	left, archived := b.stored(), 0
	if len(files("results*")) != 1 {
		t.Fatalf("the folder has %v", files("*"))
	}
	storetest.SQL(t, files("*.db")[0], `SELECT count(*) FROM v_results`, &archived)
	if left+archived != 2+days*perDay || left < 4*perDay || left > 10*perDay {
		t.Errorf("%d results are left, and %d archived", left, archived)
	}

	b.write("old.csv", b.rows(1), os.O_APPEND)
	b.run()
	testenv.Eventually(t, "the new row is judged", func() bool { return b.stored() > left })
	var names string
	storetest.SQL(t, b.database(), `SELECT group_concat(name || ' ' || id) FROM v_results WHERE file IS NOT NULL`, &names)
	// S1 stayed, as the last point of its drift chart.
	if want := fmt.Sprint("S1 2,S2 ", 3+days*perDay); names != want {
		t.Errorf("from files there are %q, want %q", names, want)
	}
	storetest.Verified(t, storetest.OpenAt(t, b.database()))
}
