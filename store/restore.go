package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"colord/internal/platform"
)

// restoringSuffix names the new database while the old one is moved aside. Nothing opens either meanwhile.
const restoringSuffix = ".restoring"

// ErrBrokenChain is wrapped by the error for a backup whose audit chain does not verify.
var ErrBrokenChain = errors.New("its audit chain does not verify")

// Restoration is an order to put a backup in the place of a database.
type Restoration struct {
	Database, Backup string
	By               Author
	AcceptFaults     bool // in the backup's audit chain
}

// Restored tells of a finished restore.
type Restored struct {
	Copy
	Replaced string `json:"replaced,omitempty"` // where the old database now is
	Settings bool   `json:"settings,omitempty"` // the backup had the settings of the pages, and they are restored too

	// Undone is absent if there was no old database, or it could not be read.
	Undone *Undone `json:"undone,omitempty"`
}

// Run checks the backup, migrates a copy of it and makes that the database. The one
// that it replaces is kept beside it, unchanged. It is refused while anything has the database open.
func (r Restoration) Run(ctx context.Context) (Restored, error) {
	done, err := r.run(ctx)
	if errors.Is(err, ErrClaimed) {
		err = fmt.Errorf("%w: stop the daemon first", err)
	}
	if err != nil {
		err = fmt.Errorf("database %s: %w", r.Database, explain(err))
	}
	return done, err
}

func (r Restoration) run(ctx context.Context) (done Restored, err error) {
	path, err := resolve(r.Database)
	if err != nil {
		return done, err
	}
	folder, err := lockFolder(path)
	if err != nil {
		return done, err
	}
	defer folder.Close()
	lock, err := claim(path)
	if err != nil {
		return done, err
	}
	defer lock.Close()
	d, err := newDraft(path)
	if err != nil {
		return done, err
	}
	defer d.discard()
	var settings []byte
	if err = r.copyInto(ctx, d); err == nil {
		settings, err = unpackSettings(ctx, d)
	}
	if err == nil {
		done, err = r.prepare(ctx, d)
	}
	if err != nil {
		return done, fmt.Errorf("it was left as it is, since the backup %s cannot be used: %w", r.Backup, err)
	}
	done.File = path
	if done.Replaced, err = swap(path, d); err != nil || settings == nil {
		return done, err
	}
	done.Settings = true
	return done, restoreSettings(path, settings)
}

// prepare makes the draft a checked database of the present format, whose chain tells of the restore.
func (r Restoration) prepare(ctx context.Context, d draft) (c Restored, err error) {
	db, err := connect(string(d), draftOptions, 1)
	if err != nil {
		return c, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	if err := applyMigrations(ctx, db); err != nil {
		return c, err
	}
	if c.Copy, err = CheckBackup(ctx, string(d)); err != nil {
		return c, err
	}
	if c.Faults() > 0 && !r.AcceptFaults {
		return c, fmt.Errorf("%w (%d faults, of which the first: %s)", ErrBrokenChain, c.Faults(), c.Audit.Faults[0])
	}
	restored := &Store{path: r.Backup, write: db, read: db}
	summary := fmt.Sprintf("database restored from %q, with %d results and %d faults", filepath.Base(r.Backup), c.Results, c.Faults())
	// A database is mostly replaced because it is damaged, so failing to read it stops nothing.
	if u, err := undoneBy(ctx, restored, r.Database); err == nil {
		c.Undone = &u
		summary += fmt.Sprintf("; it lacks %d results and %d changes of the one that it replaces, whose head was %s", u.Results, len(u.Changes), u.Head)
	}
	return c, restored.Write(ctx, func(tx *Tx) error {
		// What the folders hold was mostly judged before, and must not join a job or alert again.
		_, err := tx.exec(`UPDATE sources SET watched = NULL`)
		return cmp.Or(err, tx.Audit("restore", r.By, summary))
	})
}

func (r Restoration) copyInto(ctx context.Context, d draft) error {
	switch info, err := os.Stat(r.Backup); {
	case err != nil:
		return errors.Unwrap(err)
	case !info.Mode().IsRegular():
		return errors.New("it is not a plain file")
	case sameFile(r.Backup, r.Database):
		return errors.New("it is the database itself")
	}
	found, err := snapshot(ctx, r.Backup, d)
	if isDamage(err) {
		return errors.New(err.Error() + "; use another backup")
	}
	if err == nil && found.archive {
		return errors.New("it is an archive of old results, not a backup")
	}
	return err
}

// swap puts the draft at path. At each step, the old database and its log are whole under one name or both.
func swap(path string, d draft) (kept string, err error) {
	if err := platform.CheckUnused(path); err != nil {
		return "", err
	}
	mode, err := inherit(d, path)
	if err != nil {
		return "", err
	}
	if kept, err = keep(path); err != nil {
		return "", err
	}
	if err := d.publish(path+restoringSuffix, mode, true); err != nil {
		return kept, err
	}
	for _, suffix := range []string{"-wal", "-shm", "-journal"} {
		if err := os.Remove(path + suffix); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return kept, err
		}
	}
	if err := platform.SyncFolder(filepath.Dir(path)); err != nil {
		return kept, err
	}
	return kept, draft(path+restoringSuffix).publish(path, mode, true)
}

// inherit gives the draft the old database's owner, or else its folder's, so that a
// restore by root leaves a file that the daemon can write. It returns the mode to give it.
func inherit(d draft, path string) (fs.FileMode, error) {
	info, err := os.Stat(path)
	if err != nil {
		if info, err = os.Stat(filepath.Dir(path)); err != nil {
			return 0, err
		}
	}
	return info.Mode()&0o664 | 0o600, platform.CopyOwner(string(d), info)
}

// keep gives the database and its log a second name, and returns that. It is empty if there was neither.
func keep(path string) (kept string, err error) {
	name := path + ".replaced-" + fileTime(time.Now())
	for _, suffix := range []string{"", "-wal", "-journal"} {
		switch err := os.Link(path+suffix, name+suffix); {
		case err == nil:
			kept = name
		case !errors.Is(err, fs.ErrNotExist):
			return "", fmt.Errorf("keeping it: %w; move it and its -wal aside yourself, and restore again", err)
		}
	}
	return kept, nil
}
