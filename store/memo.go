package store

import (
	"bytes"
	"database/sql"
	"errors"
)

// memo saves each reading the queries for its job, its standard and the holds. It lasts until another
// connection commits, or a transaction of this one is rolled back. Only the holder of the write lock uses it.
type memo struct {
	dataVersion int64 // SQLite's count of other connections' commits
	head        link
	jobs        map[string]Job     // the latest, by instrument
	sources     map[string]Source  // by instrument
	standards   map[string]version // the latest, by the name that was asked for
	holds       *Holds             // nil until they are read
	batch       string             // the last whose key was stored

	holdChangesTaken bool
}

// recall gives the memo, emptied if it is out of date.
func (tx *Tx) recall() (*memo, error) {
	if tx.recalled {
		return tx.memo, nil
	}
	var dataVersion int64
	var head link
	if err := tx.queryRow(`PRAGMA data_version`).Scan(&dataVersion); err != nil {
		return nil, err
	}
	// A new connection counts afresh, so the chain must also end where this process left it.
	err := tx.queryRow(`SELECT seq, hash FROM audit ORDER BY seq DESC LIMIT 1`).Scan(&head.seq, &head.hash)
	if err != nil && !errors.Is(err, sql.ErrNoRows) {
		return nil, err
	}
	if tx.memo.jobs == nil || dataVersion != tx.memo.dataVersion || !bytes.Equal(head.hash, tx.memo.head.hash) {
		*tx.memo = memo{dataVersion: dataVersion, head: head, jobs: map[string]Job{}, sources: map[string]Source{}, standards: map[string]version{}}
	}
	tx.recalled = true
	return tx.memo, nil
}
