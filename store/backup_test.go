package store_test

import (
	"bytes"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"colord/internal/testkit/storetest"
	"colord/store"
)

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func bytesOf(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	succeed(t, err)
	return data
}

func TestBackupsBesideABusyWriterAreConsistent(t *testing.T) {
	db, dir := storetest.Open(t), t.TempDir()
	storetest.Judged(t, db, storetest.Green1(t), 200)
	backups := make(chan store.Copy, 4)
	go func() {
		defer close(backups)
		for range cap(backups) {
			made, err := store.Backup(t.Context(), db.Path(), filepath.Join(dir, "odd #% name.db"), true)
			if err != nil {
				t.Error(err)
				return
			}
			backups <- made
		}
	}()
	for {
		select {
		case made, more := <-backups:
			if !more {
				if left, _ := os.ReadDir(dir); len(left) != 1 {
					t.Errorf("the folder has %v", left)
				}
				return
			}
			// Each result has its reading, and there is one standard.
			if made.Faults() != 0 || made.Results < 200 || made.Audit.Rows != 2*made.Results+1 {
				t.Errorf("%+v %+v", made, made.Audit)
			}
			storetest.Verified(t, db, made.Audit.Head)
		default:
			storetest.Judged(t, db, storetest.Green1(t), 1)
		}
	}
}

func TestABackupThatFailsHarmsNothing(t *testing.T) {
	db, dir := storetest.Open(t), t.TempDir()
	target, alias := filepath.Join(dir, "backup.db"), filepath.Join(t.TempDir(), "alias")
	succeed(t, os.WriteFile(target, []byte("earlier"), 0o600))
	if err := os.Symlink(filepath.Dir(db.Path()), alias); err != nil || runtime.GOOS == "windows" {
		alias = strings.ToUpper(filepath.Dir(db.Path())) // another name for it there
	}
	if _, err := store.Backup(t.Context(), db.Path(), target, false); !errors.Is(err, fs.ErrExist) {
		t.Error(err)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if _, err := store.Backup(stopped, db.Path(), target, true); !errors.Is(err, context.Canceled) {
		t.Error(err)
	}
	for name, want := range map[string]string{
		db.Path(): "own files", db.Path() + "-wal": "own files", filepath.Join(alias, "colord.db"): "own files",
		dir: "not a plain file", filepath.Join(dir, "absent", "backup.db"): "folder must exist", storetest.Open(t).Path(): "in use",
	} {
		if _, err := store.Backup(t.Context(), db.Path(), name, true); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: want %q, got %v", name, want, err)
		}
	}
	if _, err := store.Backup(t.Context(), filepath.Join(dir, "absent.db"), target, true); !errors.Is(err, fs.ErrNotExist) {
		t.Error(err)
	}
	if left, _ := os.ReadDir(dir); len(left) != 1 || string(bytesOf(t, target)) != "earlier" {
		t.Errorf("the folder has %v", left)
	}
}

func TestABadBackupIsRefusedAndTheDatabaseLeftAlone(t *testing.T) {
	db, dir := storetest.Open(t), t.TempDir()
	storetest.Judged(t, db, storetest.Green2(t), 50)
	backup := filepath.Join(dir, "backup.db")
	_, err := store.Backup(t.Context(), db.Path(), backup, false)
	succeed(t, err)
	restoration := store.Restoration{Database: db.Path(), Backup: backup}
	if _, err := restoration.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "has it open") {
		t.Errorf("while it is open: %v", err)
	}
	succeed(t, db.Close())
	good, before := bytesOf(t, backup), bytesOf(t, db.Path())
	holed := bytes.Clone(good)
	page := bytes.LastIndex(good, []byte(`"verdict":"fail"`)) &^ 4095 // one that is in use
	clear(holed[page : page+4096])
	for _, c := range []struct {
		data            []byte
		statement, want string
	}{
		{nil, "", "holds no colord database"},
		{good[:len(good)/2], "", "use another backup"},
		{holed, "", "backup"},
		{bytes.Repeat([]byte("text "), 999), "", "not a database"},
		{nil, `CREATE TABLE recipes (name)`, "another program"},
		{good, `INSERT INTO migrations (version_id, is_applied) VALUES (9999, 1)`, "newer colord"},
		{good, `UPDATE results SET verdict = 'pass' WHERE id = 7`, "results row 7 was changed"},
	} {
		succeed(t, os.WriteFile(backup, c.data, 0o600))
		if c.statement != "" {
			storetest.SQL(t, backup, c.statement)
		}
		if _, err := restoration.Run(t.Context()); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("want %q, got %v", c.want, err)
		}
		if left, _ := filepath.Glob(db.Path() + "*"); len(left) != 2 || !bytes.Equal(before, bytesOf(t, db.Path())) {
			t.Fatalf("%s: the database was touched: %v", c.want, left)
		}
	}
	restoration.AcceptFaults = true
	if done, err := restoration.Run(t.Context()); err != nil || done.Faults() != 1 {
		t.Errorf("%+v, %v", done, err)
	}
}

func TestRestoreKeepsWhatItReplacesWithItsLog(t *testing.T) {
	live, dir := storetest.Open(t), t.TempDir()
	path, backup := filepath.Join(dir, "colord.db"), filepath.Join(dir, "backup.db")
	storetest.Judged(t, live, storetest.Green1(t), 2)
	_, err := store.Backup(t.Context(), live.Path(), backup, false)
	succeed(t, err)
	storetest.Judged(t, live, storetest.Green1(t), 3)
	restore := func(from string, want int64) string {
		t.Helper()
		done, err := store.Restoration{Database: path, Backup: from, By: storetest.Author}.Run(t.Context())
		succeed(t, err)
		db := storetest.OpenAt(t, path)
		defer db.Close()
		if v := storetest.Verified(t, db, done.Audit.Head); done.Results != want || v.Rows != 2*want+1 || v.Head.Seq != done.Audit.Head.Seq+1 {
			t.Errorf("%+v, %+v", done, v)
		}
		return done.Replaced
	}
	// As a killed daemon leaves it, with the results in the log alone.
	crashed, log := bytesOf(t, live.Path()), bytesOf(t, live.Path()+"-wal")
	for _, old := range [][]byte{[]byte("corrupt"), crashed} {
		succeed(t, errors.Join(os.WriteFile(path, old, 0o600), os.WriteFile(path+"-wal", log, 0o600)))
		kept := restore(backup, 2)
		if !bytes.Equal(bytesOf(t, kept), old) || !bytes.Equal(bytesOf(t, kept+"-wal"), log) {
			t.Errorf("%s is not what was there", kept)
		}
		if len(old) == len(crashed) {
			restore(kept, 5)
		}
	}
}
