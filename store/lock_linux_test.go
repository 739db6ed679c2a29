package store

import (
	"errors"
	"os"
	"testing"

	"golang.org/x/sys/unix"

	"colord/internal/platform"
)

func TestAnOlderColordIsKeptApartByTheLockFile(t *testing.T) {
	path := olderDatabase(t)
	lock, err := Claim(path)
	if err != nil {
		t.Fatal(err)
	}
	older, err := os.Open(path + ".lock")
	if err != nil {
		t.Fatal(err)
	}
	defer older.Close()
	claimAsOlder := func() error { return unix.Flock(int(older.Fd()), unix.LOCK_EX|unix.LOCK_NB) }
	if claimAsOlder() == nil {
		t.Error("an older colord got in")
	}
	if err := errors.Join(lock.Close(), claimAsOlder()); err != nil {
		t.Fatal(err)
	}
	if _, err := Claim(path); !errors.Is(err, ErrClaimed) || platform.Claimed(path) {
		t.Errorf("beside an older colord: %v; the folder's lock was kept: %v", err, platform.Claimed(path))
	}
}
