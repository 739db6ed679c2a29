package store

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"colord/internal/reason"
)

// Change is an entry of the audit trail that tells of something other than a measurement.
type Change struct {
	Seq     int64     `json:"seq"`
	Time    time.Time `json:"time"`
	Kind    string    `json:"kind"`          // the table that it added to, or a word such as "acknowledgement"
	Ref     int64     `json:"ref,omitempty"` // the row's id in that table
	Summary string    `json:"summary"`
	Author
}

// ChangeFilter chooses changes. A field left at its zero value chooses all.
type ChangeFilter struct {
	Kind, Who    string
	Text         string // a part of the summary or the reason, in any case
	Since, Until time.Time
	BeforeSeq    int64 // exclusive, for paging
	afterSeq     int64
}

// LastChanges returns the newest n changes that f chooses, oldest first. With n = 0 it returns all.
func (s *Store) LastChanges(ctx context.Context, f ChangeFilter, n int) ([]Change, error) {
	if f.BeforeSeq == 0 {
		f.BeforeSeq = math.MaxInt64
	}
	changes, err := collect(ctx, s.read, func(row scanner) (c Change, err error) {
		err = row.Scan(&c.Seq, fromTime(&c.Time), &c.Kind, orZero(&c.Ref), &c.Summary, orZero(&c.Who), orZero(&c.Why))
		return c, err
	}, `SELECT seq, time, kind, ref, summary, who, why FROM audit INDEXED BY audit_changes WHERE summary IS NOT NULL AND seq < ?1 AND seq > ?8
		AND (?2 = '' OR kind IN (?2, ?2 || 's')) AND (?3 = '' OR who = ?3)
		AND (?4 = '' OR instr(unicode_upper(summary || ' ' || coalesce(why, '')), ?4))
		AND (?5 IS NULL OR time >= ?5) AND (?6 IS NULL OR time < ?6) ORDER BY seq DESC LIMIT coalesce(?7, -1)`,
		f.BeforeSeq, f.Kind, f.Who, strings.ToUpper(f.Text), instant("", f.Since).value, instant("", f.Until).value, optional("", int64(n)).value, f.afterSeq)
	slices.Reverse(changes)
	return changes, err
}

// LastChange rises whenever any process makes a Change.
func (s *Store) LastChange(ctx context.Context) (seq int64, err error) {
	err = s.read.QueryRowContext(ctx, `SELECT max(seq) FROM audit INDEXED BY audit_changes WHERE summary IS NOT NULL`).Scan(orZero(&seq))
	return seq, explain(err)
}

// Head is an end of the audit chain. Kept elsewhere, it vouches for all entries up to it.
type Head struct {
	Seq  int64
	Hash [sha256.Size]byte
}

// String gives the entry's number and its hash, as in "1042:9f86…".
func (h Head) String() string { return fmt.Sprintf("%d:%x", h.Seq, h.Hash) }

// MarshalText gives String.
func (h Head) MarshalText() ([]byte, error) { return []byte(h.String()), nil }

// ParseHead reads what String wrote.
func ParseHead(text string) (Head, error) {
	number, digits, _ := strings.Cut(strings.TrimSpace(text), ":")
	seq, seqErr := strconv.ParseInt(number, 10, 64)
	hash, hashErr := hex.DecodeString(digits)
	if seqErr != nil || hashErr != nil || seq < 0 || len(hash) != sha256.Size || seq == 0 && [sha256.Size]byte(hash) != (Head{}).Hash {
		return Head{}, reason.NotAHead.With(text)
	}
	return Head{seq, [sha256.Size]byte(hash)}, nil
}
