package store

import (
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/pressly/goose/v3"
)

//go:embed migrations/*.sql
var migrationFiles embed.FS

// applicationID is "colr". The first migration puts it in the file's header.
const applicationID = 0x636f6c72

func newMigrator(db *sql.DB) (*goose.Provider, error) {
	files, err := fs.Sub(migrationFiles, "migrations")
	if err != nil {
		return nil, err
	}
	return goose.NewProvider(goose.DialectSQLite3, db, files,
		goose.WithTableName("migrations"), goose.WithDisableGlobalRegistry(true))
}

// latestFormat is the number of the last migration.
func latestFormat() int64 {
	files, _ := migrationFiles.ReadDir("migrations") // it is embedded
	format, _ := goose.NumericComponent(files[len(files)-1].Name())
	return format
}

func applyMigrations(ctx context.Context, db *sql.DB) error {
	migrator, err := newMigrator(db)
	if err == nil {
		_, err = migrator.Up(ctx)
	}
	return err
}

// header is what kind of file a database is.
type header struct {
	format  int64 // 0 for one that is new
	archive bool
}

var errForeign = errors.New("it belongs to another program")

// inspect looks without writing, since the file may prove not to be ours to change.
func inspect(ctx context.Context, q querier) (h header, err error) {
	var id, tables int64
	err = q.QueryRowContext(ctx, `SELECT (SELECT application_id FROM pragma_application_id), (SELECT user_version = ? FROM pragma_user_version),
		(SELECT count(*) FROM sqlite_schema WHERE type = 'table' AND name NOT IN ('migrations', 'sqlite_sequence'))`, archiveMark).Scan(&id, &h.archive, &tables)
	if err != nil || tables == 0 {
		return header{}, err
	}
	if id != applicationID {
		return h, errForeign
	}
	err = q.QueryRowContext(ctx, `SELECT max(version_id) FROM migrations`).Scan(orZero(&h.format))
	if err == nil && h.format == 0 {
		err = errors.New("its table migrations was emptied, so its format is unknown: keep this file, and restore a backup")
	}
	if err == nil && h.format > latestFormat() {
		err = fmt.Errorf("it has format %d, from a newer colord than this one (format %d), and was left untouched: install the newer colord", h.format, latestFormat())
	}
	return h, err
}

// inspectInPlace is inspect for the file that a station is about to use.
func inspectInPlace(ctx context.Context, path string) (header, error) {
	if _, err := os.Stat(path + restoringSuffix); err == nil {
		return header{}, errors.New("a restore was interrupted: run 'colord restore' again")
	}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return header{}, nil
	}
	db, err := connect(path, readerOptions, 1)
	if err != nil {
		return header{}, err
	}
	defer db.Close()
	h, err := inspect(ctx, db)
	if errors.Is(err, errForeign) {
		err = fmt.Errorf("%w, and was left untouched: set store.path to a file of colord's own", err)
	}
	return h, err
}

func (s *Store) migrate(ctx context.Context) error {
	folder, err := lockFolder(s.path)
	if err != nil {
		return err
	}
	defer folder.Close()
	found, err := inspectInPlace(ctx, s.path)
	if err != nil {
		return err
	}
	if found.format == 0 {
		return applyMigrations(ctx, s.write)
	}
	if found.archive {
		return s.openArchive(ctx, found)
	}
	if found.format < latestFormat() {
		if err := upgradeUnclaimed(ctx, s.path, found); err != nil {
			return err
		}
	}
	return s.write.PingContext(ctx)
}

// openArchive never changes the file, since a checkpoint holds its checksum. Even the writer's settings would.
func (s *Store) openArchive(ctx context.Context, found header) error {
	if err := s.write.Close(); err != nil {
		return err
	}
	if found.format < latestFormat() {
		if err := s.readMigratedCopy(ctx); err != nil {
			return fmt.Errorf("it is an archive of format %d, which is read through a copy in %s (set TMPDIR for another folder): %w", found.format, os.TempDir(), err)
		}
	}
	s.archive, s.write = true, s.read
	return s.read.PingContext(ctx)
}

func (s *Store) readMigratedCopy(ctx context.Context) error {
	name, err := filepath.Abs(filepath.Join(os.TempDir(), "colord-archive"))
	if err != nil {
		return err
	}
	if s.migrated, err = newDraft(name); err != nil {
		return err
	}
	if _, err := snapshot(ctx, s.path, s.migrated); err != nil {
		return err
	}
	db, err := connect(string(s.migrated), draftOptions, 1)
	if err != nil {
		return err
	}
	if err := errors.Join(applyMigrations(ctx, db), db.Close(), s.read.Close()); err != nil {
		return err
	}
	if db, err = connect(string(s.migrated), readerOptions, maxReaders); err == nil {
		s.read = db
	}
	return err
}

func upgradeUnclaimed(ctx context.Context, path string, found header) error {
	lock, err := claim(path)
	if errors.Is(err, ErrClaimed) {
		return fmt.Errorf("it has format %d, and an older colord is running on it: restart the daemon, which migrates it to format %d", found.format, latestFormat())
	}
	if err != nil {
		return err
	}
	return errors.Join(upgrade(ctx, path, found), lock.Close())
}

// upgrade migrates an older database, after a backup. The caller holds its folder and its claim.
func upgrade(ctx context.Context, path string, found header) error {
	if found.format == 0 || found.format == latestFormat() {
		return nil
	}
	// It takes the place of one from an attempt that failed, so that a service which restarts cannot fill the disk.
	backup := fmt.Sprintf("%s.format-%d.backup", path, found.format)
	if _, err := Backup(ctx, path, backup, true); err != nil {
		return fmt.Errorf("it was left at format %d, since no backup could be made before migrating it: %w", found.format, err)
	}
	db, err := connect(path, writerOptions, 1)
	if err != nil {
		return err
	}
	if err = applyMigrations(ctx, db); err != nil {
		err = fmt.Errorf("migrating it from format %d, of which %s is a backup: %w", found.format, backup, err)
	}
	return errors.Join(err, db.Close())
}

// fileTime is a moment in a file's name.
func fileTime(t time.Time) string { return t.UTC().Format("20060102T150405.000Z") }
