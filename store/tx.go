package store

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"time"
)

// Tx is a write transaction.
type Tx struct {
	tx  *sql.Tx
	now time.Time

	memo     *memo
	recalled bool // the memo has been checked

	store      *Store
	addedNames *map[string]string // of standards, by names.Look; a pointer keeps a Tx comparable
}

// Write runs change in one durable transaction, which is rolled back if change fails.
func (s *Store) Write(ctx context.Context, change func(*Tx) error) error {
	if err := cmp.Or(ctx.Err(), s.writable()); err != nil {
		return err
	}
	// Once begun it runs to its end, so that the caller always knows whether it was stored.
	tx, err := s.write.Begin()
	if err != nil {
		return s.noteDamage(err)
	}
	defer tx.Rollback() //nolint:errcheck // it has nothing to undo after a commit
	// The memo is kept only after a commit.
	memo := cmp.Or(s.memo.Swap(nil), new(memo))
	if err := change(&Tx{tx: tx, now: time.Now(), memo: memo, store: s, addedNames: &map[string]string{}}); err != nil {
		return s.noteDamage(err)
	}
	// The wait for the lock may have been long. After the commit an error would be a lie.
	if err := s.writable(); err != nil {
		return err
	}
	if err := tx.Commit(); err != nil {
		return s.noteDamage(err)
	}
	s.memo.Store(memo)
	return nil
}

// failure names the database in an error of SQLite's, and leaves any other alone.
func (s *Store) failure(err error) error {
	if remedy(err) == "" {
		return err
	}
	return fmt.Errorf("database %s: %w", s.path, explain(err))
}

func (tx *Tx) exec(query string, args ...any) (sql.Result, error) { return tx.tx.Exec(query, args...) }
func (tx *Tx) queryRow(query string, args ...any) *sql.Row        { return tx.tx.QueryRow(query, args...) }

// querier is the readers' pool or a transaction.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// scanner is a row of either kind.
type scanner interface{ Scan(dest ...any) error }

// collect reads a whole answer at once, so that no caller holds rows open.
func collect[T any](ctx context.Context, q querier, scan func(scanner) (T, error), query string, args ...any) ([]T, error) {
	rows, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, explain(err)
	}
	defer rows.Close()
	var all []T
	for rows.Next() {
		one, err := scan(rows)
		if err != nil {
			return nil, err
		}
		all = append(all, one)
	}
	return all, explain(rows.Err())
}
