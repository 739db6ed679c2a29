package store

import (
	"errors"
	"os"
	"runtime"
	"strings"
	"testing"
)

func TestDeletingTheLockFileLetsNobodyIn(t *testing.T) {
	path := olderDatabase(t)
	lock, err := Claim(path)
	if err != nil {
		t.Fatal(err)
	}
	defer lock.Close()
	if err := os.Remove(path + ".lock"); (err != nil) != (runtime.GOOS == "windows") { // which deletes no open file
		t.Fatal(err)
	}
	if _, err := Claim(path); !errors.Is(err, ErrClaimed) {
		t.Errorf("a second daemon: %v", err)
	}
	if _, err := (Restoration{Database: path, Backup: olderDatabase(t)}).Run(t.Context()); !errors.Is(err, ErrClaimed) {
		t.Errorf("a restore: %v", err)
	}
	if _, err := Open(t.Context(), path); err == nil || !strings.Contains(err.Error(), "is running on it") {
		t.Errorf("a migration: %v", err)
	}
	wantFormat(t, path, 4)
}
