package store

import (
	"io/fs"
	"os"
	"path/filepath"

	"colord/internal/platform"
)

// draft is a database file that gets its name only once it is whole and on the disk.
type draft string

// PartialSuffix ends the name of a backup or an archive that is still being written, or whose writer was killed.
const PartialSuffix = ".partial"

// draftOptions do without syncing, since a draft is synced once, at its end.
const draftOptions = "_journal_mode=MEMORY&_synchronous=OFF"

func newDraft(target string) (draft, error) {
	file, err := os.CreateTemp(filepath.Dir(target), filepath.Base(target)+".*"+PartialSuffix)
	if err != nil {
		return "", err
	}
	return draft(file.Name()), file.Close()
}

// discard does nothing to a draft that was published.
func (d draft) discard() {
	for _, suffix := range []string{"", "-journal", "-wal", "-shm"} {
		_ = os.Remove(string(d) + suffix) // what stays is known by its name
	}
}

// publish names the draft. Without replace, its error is fs.ErrExist if that name is taken.
func (d draft) publish(target string, mode fs.FileMode, replace bool) error {
	if err := platform.SyncFile(string(d)); err != nil {
		return err
	}
	_ = os.Chmod(string(d), mode) // FAT and some shares have no modes
	rename := platform.RenameNew
	if replace {
		rename = platform.Rename
	}
	if err := rename(string(d), target); err != nil {
		return err
	}
	return platform.SyncFolder(filepath.Dir(target))
}
