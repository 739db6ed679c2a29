package store

import (
	"bytes"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

func openAt(t *testing.T, path string) *Store {
	t.Helper()
	s, err := Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { s.Close() })
	return s
}

func TestSettingsReachSQLite(t *testing.T) {
	s := openAt(t, filepath.Join(t.TempDir(), map[bool]string{false: "odd ?#% name.db", true: "odd #% näme.db"}[runtime.GOOS == "windows"]))
	for pragma, want := range map[string]string{
		"journal_mode": "wal", "synchronous": "2", "foreign_keys": "1", "journal_size_limit": "16777216",
	} {
		var got string
		if err := s.write.QueryRow("PRAGMA " + pragma).Scan(&got); err != nil || got != want {
			t.Errorf("%s is %q, want %q (%v)", pragma, got, want, err)
		}
	}
	if _, err := os.Stat(s.Path()); err != nil {
		t.Error(err)
	}
}

func TestManyOpenAndWriteAtOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "colord.db")
	var group errgroup.Group
	for range 6 {
		group.Go(func() error {
			s, err := Open(t.Context(), path)
			if err != nil {
				return err
			}
			return errors.Join(s.Write(t.Context(), func(tx *Tx) error { return tx.Audit("test", Author{}, "opened") }), s.Close())
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	var entries int
	if err := openAt(t, path).read.QueryRow(`SELECT max(seq) FROM audit`).Scan(&entries); err != nil || entries != 6 {
		t.Errorf("%d entries, %v", entries, err)
	}
}

func TestFilesThatAreNotOursAreLeftUntouched(t *testing.T) {
	run := func(path, statement string) error {
		db, err := sql.Open(driverName, path)
		if err != nil {
			return err
		}
		_, err = db.Exec(statement)
		return errors.Join(err, db.Close())
	}
	for want, prepare := range map[string]func(string) error{
		"newer colord": func(path string) error {
			return errors.Join(openAt(t, path).Close(), run(path, `INSERT INTO migrations (version_id, is_applied) VALUES (9999, 1)`))
		},
		"another program":  func(path string) error { return run(path, `CREATE TABLE recipes (name)`) },
		"restore a backup": func(path string) error { return os.WriteFile(path, bytes.Repeat([]byte("text "), 999), 0o600) },
	} {
		path := filepath.Join(t.TempDir(), "colord.db")
		if err := prepare(path); err != nil {
			t.Fatal(err)
		}
		before, _ := os.ReadFile(path)
		_, err := Open(t.Context(), path)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("want %q, got %v", want, err)
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
			t.Errorf("%s: the file was changed", want)
		}
	}
}

func TestSecondDaemonIsRefusedUnderAnyName(t *testing.T) {
	dir := t.TempDir()
	path, alias := filepath.Join(dir, "colord.db"), filepath.Join(dir, "alias.db")
	first, err := Claim(path)
	if err != nil {
		t.Fatal(err)
	}
	openAt(t, path)
	if runtime.GOOS == "windows" {
		alias = strings.ToUpper(path)
	} else if err := os.Symlink(path, alias); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{path, alias} {
		if _, err := Claim(name); !errors.Is(err, ErrClaimed) {
			t.Errorf("%s: %v", name, err)
		}
	}
	first.Close()
	second, err := Claim(alias)
	if err != nil {
		t.Fatal(err)
	}
	second.Close()
}

func TestJobsAndCalibrationsIgnoreAJumpOfTheClock(t *testing.T) {
	s := openAt(t, filepath.Join(t.TempDir(), "colord.db"))
	err := s.Write(t.Context(), func(tx *Tx) error {
		job, err := tx.SetJob("bench", "", "B1", Author{Who: "test"})
		if err != nil {
			return err
		}
		// As if the clock had been years ahead when the job began.
		if _, err := tx.exec(`UPDATE jobs SET time = ?`, timeText(time.Now().AddDate(5, 0, 0))); err != nil {
			return err
		}
		if active, err := tx.JobAt("bench", time.Now().Add(time.Millisecond)); err != nil || active.ID != job.ID {
			t.Errorf("active job %+v, %v", active, err)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	future, now := time.Now().AddDate(5, 0, 0), time.Now()
	if age := time.Since(steadyTime(future, bootID(), uptimeAt(now)-9*time.Hour)); age < 9*time.Hour-time.Second {
		t.Errorf("a calibration 9 hours old counts as %v", age)
	}
	if age := time.Since(steadyTime(future, "an earlier boot", 0)); age < uptimeAt(now)-time.Second {
		t.Errorf("a calibration from before the boot counts as %v", age)
	}
}

func TestAMomentKeepsItsUptimeOnABusyMachine(t *testing.T) {
	moment := time.Now()
	want := uptimeAt(moment)
	var group errgroup.Group
	for range 32 {
		group.Go(func() error {
			for range 20_000 {
				if off := (uptimeAt(moment) - want).Abs(); off > 500*time.Microsecond {
					return errors.New("it moved by " + off.String())
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		t.Error(err)
	}
}
