// Package store keeps a station's records in SQLite. History is only ever
// added to, and each addition is sealed into the audit chain.
package store

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/mattn/go-sqlite3"

	"colord/internal/names"
	"colord/internal/platform"
	"colord/internal/reason"
)

// ErrNotFound is wrapped by the error for a record that does not exist.
var ErrNotFound = reason.ErrNotFound

// ErrInvalid is wrapped by the error for a change that is refused as it stands.
var ErrInvalid = reason.ErrInvalid

// Store is an open database. It is safe for concurrent use, also beside other processes.
type Store struct {
	path  string
	write *sql.DB // one connection: a second would only wait for SQLite's lock
	read  *sql.DB

	memo          atomic.Pointer[memo]
	holds         atomic.Pointer[knownHolds]
	standardNames standardNames

	archive  bool
	migrated draft // the copy through which an older archive is read
	soundness
}

const (
	driverName = "colord-sqlite"

	// go-sqlite3's defaults are neither durable nor safe for a transaction that reads first.
	writerOptions = "_journal_mode=WAL&_synchronous=FULL&_foreign_keys=on&_txlock=immediate&_busy_timeout=5000&_stmt_cache_size=64"
	readerOptions = "mode=rw&_query_only=on&_busy_timeout=5000&_stmt_cache_size=32"

	maxReaders = 4
)

func init() {
	sql.Register(driverName, &sqlite3.SQLiteDriver{ConnectHook: func(conn *sqlite3.SQLiteConn) error {
		// Without a limit, the write-ahead log keeps its greatest size for ever.
		_, err := conn.Exec("PRAGMA journal_size_limit = 16777216", nil)
		return errors.Join(err, conn.RegisterFunc("unicode_upper", strings.ToUpper, true), conn.RegisterFunc("batch_key", names.BatchKey, true))
	}})
}

// Open opens the database at path, and creates or migrates it as needed.
func Open(ctx context.Context, path string) (*Store, error) {
	s, err := open(ctx, path)
	if err != nil {
		return nil, fmt.Errorf("database %s: %w", path, explain(err))
	}
	return s, nil
}

func open(ctx context.Context, path string) (*Store, error) {
	path, err := resolve(path)
	if err != nil {
		return nil, err
	}
	s := &Store{path: path}
	if s.write, err = connect(path, writerOptions, 1); err != nil {
		return nil, err
	}
	if s.read, err = connect(path, readerOptions, maxReaders); err != nil {
		return nil, errors.Join(err, s.write.Close())
	}
	if err := s.migrate(ctx); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	s.noteFiles()
	return s, nil
}

// resolve makes the database's folder, and returns one name for the file whatever links lead to it.
func resolve(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return "", err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target, nil
	}
	return path, nil
}

func connect(path, options string, connections int) (*sql.DB, error) {
	uri := platform.FileURI(path)
	uri.RawQuery = options
	db, err := sql.Open(driverName, uri.String())
	if err != nil {
		return nil, err
	}
	db.SetMaxOpenConns(connections)
	db.SetMaxIdleConns(connections)
	return db, nil
}

// Path is the database file's absolute name.
func (s *Store) Path() string { return s.path }

// Close closes the database. The writer goes last, since it folds the log into the file.
func (s *Store) Close() error {
	if s.migrated != "" {
		defer s.migrated.discard()
	}
	return errors.Join(s.read.Close(), s.write.Close())
}

// explain adds the remedy to SQLite's errors.
func explain(err error) error {
	if advice := remedy(err); advice != "" {
		return fmt.Errorf("%w; %s", err, advice)
	}
	return err
}

// remedy is empty but for a fault of the file or its disk.
func remedy(err error) string {
	var cause sqlite3.Error
	if !errors.As(err, &cause) {
		return ""
	}
	switch cause.Code {
	case sqlite3.ErrFull:
		return "free some room on its disk"
	case sqlite3.ErrIoErr:
		return "check that its disk works and has room"
	case sqlite3.ErrBusy, sqlite3.ErrLocked:
		return "another program holds a write transaction open, and must end it"
	case sqlite3.ErrCorrupt, sqlite3.ErrNotADB:
		return "check store.path, or keep this file and restore a backup"
	case sqlite3.ErrCantOpen, sqlite3.ErrReadonly, sqlite3.ErrPerm:
		return "this user must be able to write to the file and its folder"
	}
	return ""
}

// refusal is an error with a sentence of its own that still matches a sentinel.
type refusal struct {
	kind error
	text string
}

func (r refusal) Error() string { return r.text }
func (r refusal) Unwrap() error { return r.kind }

func notFound(format string, args ...any) error {
	return refusal{ErrNotFound, fmt.Sprintf(format, args...)}
}

func invalid(format string, args ...any) error {
	return refusal{ErrInvalid, fmt.Sprintf(format, args...)}
}
