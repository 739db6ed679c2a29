package store

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"colord/internal/platform"
	"colord/internal/sidecar"
)

// A backup is one file, so the settings of the pages travel in a table of it. No database in use has that table.

// packSettings puts text into a backup, in the place of any that it has.
func packSettings(ctx context.Context, d draft, text []byte) error {
	db, err := connect(string(d), draftOptions+"&_secure_delete=on", 1)
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, `DROP TABLE IF EXISTS page_settings`)
	if err == nil && text != nil {
		_, err = db.ExecContext(ctx, `CREATE TABLE page_settings (toml TEXT NOT NULL); INSERT INTO page_settings VALUES (?)`, string(text))
	}
	return errors.Join(err, db.Close())
}

// unpackSettings takes the settings out of a copy of a backup. It gives nil if that has none.
func unpackSettings(ctx context.Context, d draft) (text []byte, err error) {
	db, err := connect(string(d), draftOptions, 1)
	if err != nil {
		return nil, err
	}
	var packed bool
	if err = db.QueryRowContext(ctx, `SELECT count(*) FROM sqlite_schema WHERE name = 'page_settings'`).Scan(&packed); packed {
		err = db.QueryRowContext(ctx, `SELECT toml FROM page_settings`).Scan(&text)
	}
	if err = errors.Join(err, db.Close()); err != nil || !packed {
		return nil, err
	}
	return text, packSettings(ctx, d, nil)
}

// addSettings packs the settings that lie beside a database, and gives the mode for a backup that has them.
func addSettings(ctx context.Context, d draft, database string, mode fs.FileMode) (fs.FileMode, error) {
	text, err := os.ReadFile(sidecar.Settings(database))
	if errors.Is(err, fs.ErrNotExist) {
		return mode, nil
	}
	if err != nil {
		return mode, err
	}
	return mode & platform.PrivateMode(database), packSettings(ctx, d, text)
}

// restoreSettings puts a backup's settings beside the database, and keeps those that were there.
func restoreSettings(database string, text []byte) error {
	path := sidecar.Settings(database)
	d, err := newDraft(path)
	if err != nil {
		return err
	}
	defer d.discard()
	if _, err := inherit(d, database); err != nil {
		return err
	}
	if _, err := keep(path); err != nil {
		return err
	}
	if err := os.WriteFile(string(d), text, 0o600); err != nil {
		return err
	}
	return d.publish(path, platform.PrivateMode(database), true)
}

// WriteBackup writes a backup to w, with its settings as edit leaves them. It works on a copy in the backup's folder.
func WriteBackup(ctx context.Context, w io.Writer, backup string, edit func(settings []byte) ([]byte, error)) error {
	d, err := newDraft(filepath.Join(filepath.Dir(backup), "download"))
	if err != nil {
		return err
	}
	defer d.discard()
	if _, err := snapshot(ctx, backup, d); err != nil {
		return explain(err)
	}
	text, err := unpackSettings(ctx, d)
	if err == nil && text != nil {
		if text, err = edit(text); err == nil {
			err = packSettings(ctx, d, text)
		}
	}
	if err != nil {
		return err
	}
	file, err := os.Open(string(d))
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = io.Copy(w, file)
	return err
}
