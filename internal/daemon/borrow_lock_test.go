package daemon

import (
	"os"
	"path/filepath"
	"testing"

	"colord/store"
)

func TestACommandIsKnownWithoutItsLockFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "colord.db")
	claim, err := store.Claim(path + borrowed)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.Remove(path + borrowed + ".lock"); err != nil || !isBorrowed(path) {
		t.Errorf("the command is taken for a daemon (%v)", err)
	}
	if err := claim.Close(); err != nil || isBorrowed(path) {
		t.Errorf("the command has ended, but still counts (%v)", err)
	}
}
