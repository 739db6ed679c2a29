package platform

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestShare(t *testing.T) {
	defer unix.Umask(unix.Umask(0o077))
	shared, private := t.TempDir(), t.TempDir()
	in := func(name string) string { return filepath.Join(shared, name) }
	must(t, os.Chmod(shared, os.ModeSetgid|0o770))

	finishPrivate := Share(filepath.Join(private, "colord.db"))
	CreateShared(filepath.Join(private, "colord.db"))
	must(t, os.WriteFile(filepath.Join(private, "key"), nil, 0o666), os.WriteFile(filepath.Join(private, "linked"), nil, 0o600))
	finishPrivate()
	if _, err := os.Stat(filepath.Join(private, "colord.db")); err == nil {
		t.Error("a database was made in a folder that is not shared")
	}

	finish := Share(in("colord.db"))
	CreateShared(in("colord.db"))
	must(t, os.Mkdir(in("backups"), 0o700), os.WriteFile(in("backups/1.db"), nil, 0o600), os.WriteFile(in("archive.db"), nil, 0o400),
		os.Symlink(filepath.Join(private, "key"), in("soft")), os.Link(filepath.Join(private, "linked"), in("hard")))
	finish()
	for name, want := range map[string]os.FileMode{"colord.db": 0o660, "backups": 0o770, "backups/1.db": 0o660, "archive.db": 0o440, "soft": 0o600, "hard": 0o600} {
		info, err := os.Stat(in(name))
		if must(t, err); info.Mode().Perm() != want {
			t.Errorf("%s has the mode %v, want %v", name, info.Mode(), want)
		}
	}
}
