package store

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"colord/internal/names"
)

// Author is who makes a change, and why.
type Author struct {
	Who string `json:"who"`
	Why string `json:"why,omitempty"`
}

// Check says why a change could not be signed so.
func (by Author) Check() error {
	return cmp.Or(names.Check("the author's name", by.Who), names.CheckRemark("the reason", by.Why))
}

// link is a place in the audit chain.
type link struct {
	seq  int64
	hash []byte
}

// insert adds a row to a table of history, and seals it into the audit chain.
// summary tells an auditor what changed; readings and results go without one.
func (tx *Tx) insert(table string, by Author, summary string, row ...column) (int64, error) {
	id, err := tx.insertRow(table, row)
	if err != nil {
		return 0, err
	}
	row = append(row[:len(row):len(row)], integer("id", id))
	return id, tx.seal(by, summary, text("kind", table), integer("ref", id), column{"digest", digest(nil, row)})
}

// Audit adds an entry to the audit trail that stands by itself, such as an acknowledgement.
func (tx *Tx) Audit(kind string, by Author, summary string) error {
	return tx.seal(by, summary, text("kind", kind))
}

func (tx *Tx) seal(by Author, summary string, subject ...column) error {
	if err := by.Check(); err != nil {
		return err
	}
	m, err := tx.recall()
	if err != nil {
		return err
	}
	entry := slices.Concat(subject, []column{
		integer("seq", m.head.seq+1), instant("time", tx.now),
		optional("who", by.Who), optional("why", by.Why), optional("summary", summary),
	})
	m.head = link{m.head.seq + 1, digest(m.head.hash, entry)}
	_, err = tx.insertRow("audit", append(entry, column{"hash", m.head.hash}))
	return err
}

func (tx *Tx) insertRow(table string, row []column) (int64, error) {
	names, values := make([]string, 0, 24), make([]any, 0, len(row))
	for _, c := range row {
		if err, failed := c.value.(error); failed {
			return 0, err
		}
		if c.value != nil { // each value costs a call into C
			names, values = append(names, c.name), append(values, c.value)
		}
	}
	done, err := tx.exec("INSERT INTO "+table+" ("+strings.Join(names, ",")+") VALUES (?"+strings.Repeat(",?", len(values)-1)+")", values...)
	if err != nil {
		return 0, err
	}
	return done.LastInsertId()
}

// digest hashes a row, after prefix. Columns go by name and NULLs are left out,
// so a migration may add a column without a default and old seals still hold.
func digest(prefix []byte, row []column) []byte {
	row = append(make([]column, 0, 24), row...)
	slices.SortFunc(row, func(a, b column) int { return strings.Compare(a.name, b.name) })
	data := append(make([]byte, 0, 4096), prefix...)
	for _, c := range row {
		switch value := c.value.(type) {
		case int64:
			data = binary.BigEndian.AppendUint64(label(data, c.name, 'i'), uint64(value))
		case float64:
			if value == 0 {
				value = 0 // SQLite drops the sign of a zero
			}
			data = binary.BigEndian.AppendUint64(label(data, c.name, 'f'), math.Float64bits(value))
		case string:
			data = append(binary.BigEndian.AppendUint64(label(data, c.name, 't'), uint64(len(value))), value...)
		case []byte:
			data = append(binary.BigEndian.AppendUint64(label(data, c.name, 'b'), uint64(len(value))), value...)
		}
	}
	sum := sha256.Sum256(data)
	return sum[:]
}

func label(data []byte, name string, kind byte) []byte { return append(append(data, name...), 0, kind) }
