package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/mattn/go-sqlite3"

	"colord/internal/platform"
)

// Copy tells of a checked copy of a database.
type Copy struct {
	File    string `json:"file"`
	Format  int64  `json:"format"`
	Results int64  `json:"results"`

	// Audit is absent for an older format, whose chain is checked when it is restored.
	Audit *Verification `json:"audit,omitempty"`
}

// Faults counts the places where the copy's records and its audit chain disagree.
func (c Copy) Faults() int64 {
	if c.Audit == nil {
		return 0
	}
	return c.Audit.FaultCount
}

// sourceOptions never create or change a file. They lack query_only, which forbids VACUUM INTO.
const sourceOptions = "mode=ro&_busy_timeout=5000"

// Backup copies the database at path, as it is at one moment, and the settings of its pages to a single file. It holds up no writer.
// The file appears whole, checked and synced, or not at all. Faults in the audit chain do not
// stop it, as they are the database's own. If target exists and replace is false, its error is fs.ErrExist.
func Backup(ctx context.Context, path, target string, replace bool) (Copy, error) {
	made, err := backup(ctx, path, target, replace)
	if err != nil {
		err = fmt.Errorf("backing up %s to %s: %w", path, target, explain(err))
	}
	return made, err
}

func backup(ctx context.Context, path, target string, replace bool) (Copy, error) {
	target, err := filepath.Abs(target)
	if err != nil {
		return Copy{}, err
	}
	source, err := os.Stat(path)
	if err != nil {
		return Copy{}, fmt.Errorf("%w; check store.path", err)
	}
	if err := checkTarget(path, target, replace); err != nil {
		return Copy{}, err
	}
	d, err := newDraft(target)
	if err != nil {
		return Copy{}, fmt.Errorf("%w; its folder must exist, and this user must be able to write to it", errors.Unwrap(err))
	}
	defer d.discard()
	if _, err := snapshot(ctx, path, d); err != nil {
		return Copy{}, err
	}
	mode, err := addSettings(ctx, d, path, source.Mode().Perm())
	if err != nil {
		return Copy{}, err
	}
	made, err := CheckBackup(ctx, string(d))
	if err != nil {
		return made, err
	}
	made.File = target
	return made, d.publish(target, mode, replace)
}

// Lacks reports whether a backup's audit chain has entries that this database's has not.
// A file that is no database, or is damaged there, has none. One that cannot be read at present is an error.
func (s *Store) Lacks(ctx context.Context, backup string) (bool, error) {
	db, err := connect(backup, sourceOptions, 1)
	if err != nil {
		return false, err
	}
	defer db.Close()
	theirs, err := (&Store{path: backup, read: db}).HeadAt(ctx, math.MaxInt64)
	// ErrError is what a missing table gives.
	if cause, _ := errors.AsType[sqlite3.Error](err); err != nil && cause.Code != sqlite3.ErrError && !isDamage(err) {
		return false, err
	}
	ours, err := s.HeadAt(ctx, theirs.Seq)
	return ours != theirs, err
}

func checkTarget(path, target string, replace bool) error {
	for _, suffix := range []string{"", "-wal", "-shm", "-journal", ".lock", ".settings.toml", restoringSuffix} {
		if base, ok := strings.CutSuffix(target, suffix); ok && sameFile(base, path) {
			return errors.New("that is one of the database's own files: choose another name")
		}
	}
	// SQLite would replay a log that it finds beside the backup.
	if _, err := os.Lstat(target + "-wal"); err == nil {
		return errors.New("a write-ahead log shows that to be a database in use: choose another name")
	}
	switch info, err := os.Lstat(target); {
	case err != nil:
		return nil
	case !info.Mode().IsRegular():
		return errors.New("that is not a plain file: give the backup's own name")
	case !replace:
		return fs.ErrExist
	}
	return nil
}

func sameFile(a, b string) bool {
	infoA, errA := platform.Stat(a, true)
	infoB, errB := platform.Stat(b, true)
	return errA == nil && errB == nil && infoA.SameFile(infoB)
}

// snapshot copies in one read transaction. SQLite's backup interface would begin again at each write.
func snapshot(ctx context.Context, path string, into draft) (header, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return header{}, err
	}
	db, err := connect(path, sourceOptions, 1)
	if err != nil {
		return header{}, err
	}
	defer db.Close()
	found, err := inspect(ctx, db)
	if err != nil {
		return found, err
	}
	if found.format == 0 {
		return found, errors.New("it holds no colord database")
	}
	_, err = db.ExecContext(ctx, `VACUUM INTO ?`, string(into))
	return found, err
}

// CheckBackup checks a backup's integrity and its audit chain, and leaves it as it is.
func CheckBackup(ctx context.Context, path string) (c Copy, err error) {
	c.File = path
	db, err := connect(path, sourceOptions, 1)
	if err != nil {
		return c, err
	}
	defer db.Close()
	if err := checkIntegrity(ctx, db); err != nil {
		return c, err
	}
	found, err := inspect(ctx, db)
	if err != nil {
		return c, err
	}
	c.Format = found.format
	err = db.QueryRowContext(ctx, `SELECT count(*) FROM results`).Scan(&c.Results)
	if err != nil || c.Format < latestFormat() || found.archive {
		return c, err
	}
	v := newVerifier(db, nil)
	c.Audit = &v.Verification
	if err := v.checkRecords(ctx, nil); err != nil {
		return c, fmt.Errorf("database %s: checking the audit chain: %w", path, explain(err))
	}
	return c, nil
}

func checkIntegrity(ctx context.Context, q querier) error {
	var verdict string
	if err := q.QueryRowContext(ctx, `PRAGMA integrity_check(1)`).Scan(&verdict); err != nil || verdict == "ok" {
		return err
	}
	return fmt.Errorf("it is damaged (%s): use an earlier backup", strings.Join(strings.Fields(verdict), " "))
}
