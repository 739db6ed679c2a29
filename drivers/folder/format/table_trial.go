package format

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
)

const (
	trialRecords = 100 // the first of a table, by which it is judged as a whole
	minFailures  = 5   // fewer are the records' own fault
)

// onTrial is true for a table that is read from its start.
func (b *builder) onTrial() bool { return b.found.table != nil && b.from == nil }

// misread refuses a table whose first records speak against all of it.
func (b *builder) misread() error {
	if b.yielded > 0 || !b.onTrial() {
		return nil
	}
	var good, labelled, raw, failed int
	var firstRaw, firstFailure error
	for i := range b.held {
		r := &b.held[i]
		switch {
		case r.Err == nil:
			good++
			if r.Reading.Curves[0].Condition.Quantity != "" {
				labelled++
			}
		case errors.As(r.Err, new(rawValues)):
			raw, firstRaw = raw+1, cmp.Or(firstRaw, r.Err)
		case !r.Unterminated && !isUnusable(r.Err):
			failed, firstFailure = failed+1, cmp.Or(firstFailure, r.Err)
		}
	}
	// Columns were measured together, so a dim one beside raw counts is raw too. Rows may each be a measurement of their own.
	table := b.found.table
	if good > 0 && labelled == 0 && (raw > good || table.column >= 0 && 2*raw >= good) {
		return fmt.Errorf("%w; so none of this table is taken for a reading", firstRaw)
	}
	if failed+raw > good && failed >= minFailures && !b.opt.isPinned() {
		first := strings.TrimPrefix(strings.TrimPrefix(firstFailure.Error(), b.name), ", ")
		return b.errorf(0, "%w", errSetting("layout", "%d of the first %d records do not read if the table has %s (the first is %s). "+
			"If that layout is wrong, set layout; if it is right, pin it to read the other records", failed+raw, len(b.held), table, first))
	}
	return nil
}
