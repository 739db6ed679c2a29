package platform

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestAClaimCoversOneDatabaseUnderAllItsNames(t *testing.T) {
	folder := t.TempDir()
	database, link := filepath.Join(folder, "colord.db"), filepath.Join(t.TempDir(), "link.db")
	if err := errors.Join(os.WriteFile(database, nil, 0o600), os.Symlink(database, link)); err != nil {
		t.Fatal(err)
	}
	if Claimed(database) {
		t.Error("it is claimed from the start")
	}
	claim, err := Claim(database)
	if err != nil {
		t.Fatal(err)
	}
	// A look or a refused claim that dropped the lock would show at the next name.
	for _, name := range []string{database, link, database} {
		if _, err := Claim(name); !errors.Is(err, ErrClaimed) || !Claimed(name) {
			t.Errorf("%s: a second claim gives %v, and Claimed %v", name, err, Claimed(name))
		}
	}
	if Claimed(filepath.Join(folder, "other.db")) || Claimed(filepath.Join(folder, "absent", "colord.db")) {
		t.Error("another database is claimed too")
	}
	if err := claim.Close(); err != nil || Claimed(database) {
		t.Errorf("it is still claimed (%v)", err)
	}
}
