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
	if err := os.Rename(file.Name(), path); err != nil {
		return err
	}
	if folder, err := os.Open(filepath.Dir(path)); err == nil {
		defer folder.Close()
		_ = folder.Sync() // not every system can sync a folder
	}
	return nil
}

// PrivateMode is the mode for a file with secrets beside a database: it is for those who may write to the database.
func PrivateMode(database string) fs.FileMode {
	if info, err := os.Stat(database); err == nil && info.Mode()&0o020 != 0 {
		return 0o660
	}
	return 0o600
}
