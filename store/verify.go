package store

import (
	"bytes"
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"maps"
	"math"
	"slices"
)

// sealedTables are all that Tx.insert writes to.
var sealedTables = []string{"standards", "jobs", "calibrations", "readings", "results", "dispositions", "checkpoints", "colorant_sets", "additions", "letterheads", "certificates"}

const verifyPage = 1000 // entries

// Verification is the outcome of a check of the audit chain.
type Verification struct {
	Head       Head    `json:"head"`
	Rows       int64   `json:"rows"`     // that are as they were sealed
	Archived   int64   `json:"archived"` // rows that a checkpoint vouches for
	FaultCount int64   `json:"fault_count"`
	Faults     []Fault `json:"faults"` // the first hundred
}

// verifier walks the chain and the sealed tables side by side, as both only ever grow at their ends.
type verifier struct {
	Verification
	db       *sql.DB
	kept     []Head
	previous link
	tables   map[string]*tableWalk

	standards map[int64]*sealedStandard // by id
	damaged   bool                      // SQLite found fault with the file
}

type tableWalk struct {
	next     int64 // the lowest id that was not looked at yet
	last     int64 // the highest id when the check began
	page     map[int64]rowSeal
	archived archivedRows
}

// rowSeal is what an audit entry says of a row.
type rowSeal struct {
	entry  int64
	digest []byte
}

// Verify checks the file's integrity, its views, indexes and triggers, every audit entry and every row of
// history up to the chain's end when it began, and that each kept head lies on the chain. It holds up
// no writer. progress, if given, is told the entries done and their total.
func (s *Store) Verify(ctx context.Context, kept []Head, progress func(done, total int64)) (Verification, error) {
	v := newVerifier(s.read, kept)
	if s.archive {
		return v.Verification, invalid("%s is an archive, which has no audit chain of its own: run 'colord archive check' on its station", s.path)
	}
	err := v.checkFile(ctx)
	if err == nil {
		err = v.checkRecords(ctx, progress)
	}
	switch {
	case err == nil:
	case ctx.Err() == nil && (v.damaged || isDamage(err)):
		v.damageFault(fmt.Sprintf("its records could not be checked beyond audit entry %d", v.Head.Seq))
	default:
		return v.Verification, fmt.Errorf("database %s: checking the audit chain: %w", s.path, explain(err))
	}
	return v.Verification, nil
}

func newVerifier(db *sql.DB, kept []Head) *verifier {
	return &verifier{
		Verification: Verification{Faults: []Fault{}},
		db:           db, kept: kept, tables: map[string]*tableWalk{}, standards: map[int64]*sealedStandard{},
	}
}

// checkRecords is all of Verify but the file's integrity.
func (v *verifier) checkRecords(ctx context.Context, progress func(done, total int64)) error {
	if err := cmp.Or(v.checkSchema(ctx), v.checkBatchKeys(ctx)); err != nil {
		return err
	}
	end, err := v.findEnds(ctx)
	for next := int64(math.MinInt64); err == nil && next <= end; next = v.previous.seq + 1 {
		var entries int
		if entries, err = v.checkPage(ctx, next, end); entries == 0 || v.previous.seq == end {
			break
		}
		if progress != nil {
			progress(v.previous.seq, end)
		}
	}
	for _, table := range sealedTables {
		if err == nil {
			err = v.checkRows(ctx, table, v.tables[table].last)
		}
	}
	v.Head.Seq = v.previous.seq
	copy(v.Head.Hash[:], v.previous.hash)
	if err != nil {
		return err
	}
	for _, head := range v.kept {
		if head.Seq > v.previous.seq {
			v.rowFault("audit", head.Seq, 0, fmt.Sprintf("of the kept head is gone: the chain was cut after entry %d, or this is an older copy", v.previous.seq))
		}
	}
	return nil
}

// findEnds uses one statement, so that the chain and the tables are seen at the same moment.
func (v *verifier) findEnds(ctx context.Context) (end int64, err error) {
	query, into := `SELECT (SELECT max(seq) FROM audit)`, []any{orZero(&end)}
	for _, table := range sealedTables {
		walk := &tableWalk{next: math.MinInt64, page: map[int64]rowSeal{}, archived: archivedRows{table: table}}
		v.tables[table] = walk
		query, into = query+`, (SELECT max(id) FROM `+table+`)`, append(into, orZero(&walk.last))
	}
	err = v.db.QueryRowContext(ctx, query).Scan(into...)
	return end, err
}

func (v *verifier) checkPage(ctx context.Context, first, end int64) (entries int, err error) {
	err = eachRow(ctx, v.db, func(entry []column) {
		entries++
		v.checkEntry(entry)
	}, `SELECT * FROM audit WHERE seq BETWEEN ? AND ? ORDER BY seq LIMIT ?`, first, end, verifyPage)
	for _, table := range sealedTables {
		if page := v.tables[table].page; err == nil && len(page) > 0 {
			err = v.checkRows(ctx, table, slices.Max(slices.Collect(maps.Keys(page))))
		}
	}
	return entries, err
}

// checkEntry goes on from the stored hash after a fault, so that one fault is reported once.
func (v *verifier) checkEntry(entry []column) {
	this := link{valueOf[int64](entry, "seq"), valueOf[[]byte](entry, "hash")}
	previous := v.previous
	v.previous = this
	for _, head := range v.kept {
		if head.Seq == this.seq && !bytes.Equal(head.Hash[:], this.hash) {
			v.rowFault("audit", this.seq, 0, "is not the kept head: the chain up to it was rewritten, or the head is another database's")
		}
	}
	content := slices.DeleteFunc(slices.Clone(entry), func(c column) bool { return c.name == "hash" })
	switch {
	case this.seq > previous.seq+1:
		v.rowFault("audit", previous.seq+1, 0, fmt.Sprintf("is missing: the chain goes on at entry %d", this.seq))
	case !bytes.Equal(digest(previous.hash, content), this.hash):
		v.rowFault("audit", this.seq, 0, "does not match its hash: it was changed or moved, or the hash before it was")
		return
	}
	if id := valueOf[int64](entry, "ref"); id != 0 {
		v.expect(valueOf[string](entry, "kind"), id, rowSeal{this.seq, valueOf[[]byte](entry, "digest")})
	}
}

func (v *verifier) expect(table string, id int64, seal rowSeal) {
	walk, known := v.tables[table]
	if !known {
		v.rowFault("audit", seal.entry, 0, fmt.Sprintf("seals a row of %q, which is no table of history", table))
		return
	}
	if _, twice := walk.page[id]; twice || id < walk.next {
		v.rowFault(table, id, seal.entry, "was sealed out of turn: a row was deleted, and its id used again")
		return
	}
	walk.page[id] = seal
	if table == "standards" {
		v.standards[id] = &sealedStandard{entry: seal.entry}
	}
}

// checkRows holds a table's rows, up to an id, against the seals of the present page.
func (v *verifier) checkRows(ctx context.Context, table string, last int64) error {
	walk := v.tables[table]
	if last < walk.next {
		return nil
	}
	sound := map[int64]bool{}
	err := eachRow(ctx, v.db, func(row []column) {
		id := valueOf[int64](row, "id")
		seal, sealed := walk.page[id]
		delete(walk.page, id)
		switch {
		case !sealed:
			v.rowFault(table, id, 0, "has no sound audit entry: colord did not write it, or its entry was changed or removed")
		case !bytes.Equal(digest(nil, row), seal.digest):
			v.rowFault(table, id, seal.entry, "was changed after it was sealed")
		default:
			v.Rows++
			sound[id] = true
			v.checkSoundRow(table, row, seal.entry)
		}
	}, `SELECT * FROM `+table+` WHERE id BETWEEN ? AND ? ORDER BY id`, walk.next, last)
	if err == nil && table == "results" {
		err = v.checkSpans(ctx, walk.next, last, sound)
	}
	walk.next = min(last, math.MaxInt64-1) + 1
	if err != nil || len(walk.page) == 0 {
		return err
	}
	err = walk.archived.refresh(ctx, v.db)
	for _, id := range slices.Sorted(maps.Keys(walk.page)) {
		if walk.archived.has(id) {
			v.Archived++
		} else {
			v.rowFault(table, id, walk.page[id].entry, "was deleted")
		}
	}
	clear(walk.page)
	return err
}

// eachRow gives every column of each row, in a slice that is used again.
func eachRow(ctx context.Context, q querier, visit func([]column), query string, args ...any) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	// With a context that can end, the driver starts a goroutine for each row.
	rows, err := q.QueryContext(context.WithoutCancel(ctx), query, args...)
	if err != nil {
		return err
	}
	defer rows.Close()
	names, err := rows.Columns()
	if err != nil {
		return err
	}
	row, into := make([]column, len(names)), make([]any, len(names))
	for i, name := range names {
		row[i].name, into[i] = name, &row[i].value
	}
	for rows.Next() {
		if err := cmp.Or(ctx.Err(), rows.Scan(into...)); err != nil {
			return err
		}
		visit(row)
	}
	return rows.Err()
}

// valueOf is the zero value for a column that is NULL, absent or of another type.
func valueOf[T int64 | string | []byte](row []column, name string) (value T) {
	if at := slices.IndexFunc(row, func(c column) bool { return c.name == name }); at >= 0 {
		value, _ = row[at].value.(T)
	}
	return value
}
