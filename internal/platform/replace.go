package platform

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// ReplaceFile gives a file new content in one step, so that a kill or a power cut leaves the old content or the new.
func ReplaceFile(path string, content []byte, mode fs.FileMode) error {
	file, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.partial")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_ = file.Chmod(mode) // FAT and some shares have no modes
	_, err = file.Write(content)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := Rename(file.Name(), path); err != nil {
		return err
	}
	_ = SyncFolder(filepath.Dir(path)) // the file is in its place either way
	return nil
}

// PrivateMode is the mode for a file with secrets beside a database: it is for those who may write to the database.
func PrivateMode(database string) fs.FileMode {
	if info, err := os.Stat(database); err == nil && info.Mode()&0o020 != 0 {
		return 0o660
	}
	return 0o600
}

// resolved is one name for a file, whatever links lead to it.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}
