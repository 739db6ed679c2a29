package folder

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
	"colord/internal/platform"
	"colord/internal/reason"
)

// listedBadRows is the most that one file's entry names.
const listedBadRows = 1000

// pass is one reading of a file, as it was when it was opened. It can be paused between records.
type pass struct {
	*driver
	sighting *sighting
	file     platform.Export
	status   status
	content  uint64
	checked  uint64 // the stamp at which content was last right
	tail     string
	steady   time.Duration // since the file last changed

	earlier  acquisition.FileState
	position position
	tally    tally
	head     acquisition.RecordKey
	reported map[string]bool // the reasons that the ledger has

	displaces bool // earlier is of another file, with other content

	next    func() (format.Record, bool)
	stop    func()
	index   int // of the next record
	summary format.Summary
	err     error // the parser's, once next has ended

	done         bool
	heldFinished bool          // a record before the parser's checkpoint is being waited for
	again        time.Duration // if not zero, look again when the file has been steady this long
}

// start compares the file with what the ledger has of it, and sets the parser going from as late as it can.
func (p *pass) start(ctx context.Context, ledger acquisition.Ledger) error {
	before := decode(p.earlier)
	p.remember(before)
	p.displaces = !p.tally.grown && p.earlier.Head != 0 && p.earlier.Node != p.status.node
	p.tally = tally{grown: p.tally.grown && before.Sheet == p.reading.Sheet, fresh: before.Fresh, saved: before.Records}
	p.position = position{Size: p.status.size, Modified: p.status.modified, Sheet: p.reading.Sheet}
	if p.tally.grown && before.Finished > 1 && p.earlier.Settings == p.settings && p.growsByRecords() {
		p.tally.open = before.Finished - 1
	}
	p.resume(before)
	if p.index >= before.Records && !before.Spare {
		p.tally.first = before.Records
		return nil
	}
	records, spare, err := ledger.Records(ctx, p.sighting.path)
	p.tally.records, p.tally.saved = records, len(records)
	p.tally.addSpare(spare)
	return err
}

// resume starts the parser at the earlier checkpoint if that still holds, else at the top.
func (p *pass) resume(before position) {
	resumes := before.Checkpoint != "" && before.Finished > 0 && p.earlier.Settings == p.settings
	if resumes {
		// A file that is empty or cut short may end the parser before it comes to compare the checkpoint.
		resumes = p.parse(before.Checkpoint) || p.tally.grown
	}
	if !resumes || errors.Is(p.err, format.ErrStale) {
		p.parse("")
		return
	}
	p.index, p.head = before.Finished, p.earlier.Head
	p.position.Finished, p.position.Unlisted = p.index, before.Unlisted
	p.position.BadRows = slices.DeleteFunc(before.BadRows, func(row badRow) bool { return row.Index >= p.index })
}

func (p *pass) remember(before position) {
	p.reported = map[string]bool{}
	for _, problem := range before.problems(p.sighting.path) {
		p.reported[problem.Reason] = true
	}
}

// advance gives up to limit new readings. It also pauses after many old ones.
func (p *pass) advance(limit int) (readings []acquisition.Reading) {
	for range 20 * limit {
		record, ok := p.next()
		if !ok {
			p.finish()
			break
		}
		if p.again == 0 {
			p.again = p.patienceFor(&record)
		}
		if p.again > 0 {
			p.heldFinished = p.heldFinished || !record.Unterminated
			continue // the parser's checkpoint comes at its end
		}
		if p.take(record) {
			if readings = append(readings, p.stamped(record)); len(readings) == limit {
				break
			}
		}
	}
	return readings
}

// patienceFor is how long the file must be steady before a record is believed, or zero if it has been.
func (p *pass) patienceFor(r *format.Record) time.Duration {
	var wait time.Duration
	switch {
	case r.Unterminated && r.Err != nil:
		wait = p.times.problem
	case r.Unterminated:
		switch judgeEnding(p.tail, r.Reading) {
		case complete:
			wait = p.times.complete
		case doubtful:
			wait = p.times.doubtful
			r.Reading.Notes = append(r.Reading.Notes, acquisition.Note{
				Code: acquisition.NoteSource, Text: "The file has no final line end, so its last cell may be incomplete.",
			})
		case cut:
			wait = p.times.problem
			r.Err = fmt.Errorf("%s, line %d: %q: the file's last value looks cut short, and has no line end: export it again, or end the line if it is whole",
				p.sighting.path, r.Reading.Line, r.Reading.Name)
		}
	}
	if r.Err == nil && r.Index == 0 && stopsShort(r.Reading) && endsInNumbers(p.tail) && !p.growsByRecords() {
		wait = max(wait, p.times.doubtful) // a row for each wavelength, and more may follow
	}
	if wait <= p.steady {
		return 0
	}
	return wait
}

func stopsShort(r acquisition.Reading) bool {
	nm := r.Curves[0].Measured.NM
	return nm[0] > spectrum.CoreFirstNM || nm[len(nm)-1] < spectrum.CoreLastNM
}

func (p *pass) take(r format.Record) (isNew bool) {
	p.index++
	if !r.Unterminated && p.position.Finished == p.index-1 {
		p.position.Finished = p.index
	}
	switch {
	case r.Err == nil:
		p.head = cmp.Or(p.head, keyOf(r))
	case len(p.position.BadRows) < listedBadRows:
		p.position.BadRows = append(p.position.BadRows, badRow{Index: r.Index, Line: r.Reading.Line, Reason: printable(reason.Text(r.Err, reason.Config))})
	case !r.Unterminated:
		p.position.Unlisted++
	}
	return p.tally.isNew(p.index-1, keyOf(r))
}

func (p *pass) stamped(r format.Record) acquisition.Reading {
	s, reading := p.sighting, r.Reading
	reading.File, reading.Time = printable(s.path), p.seen(r.Index)
	return reading
}

// seen is when the record at an index was first seen.
func (p *pass) seen(index int) time.Time {
	s := p.sighting
	if !s.heldSince.IsZero() && (s.seen.IsZero() || p.tally.grown && index == s.heldIndex) {
		return s.heldSince
	}
	if s.seen.IsZero() {
		return time.Now()
	}
	return s.seen
}

func (p *pass) finish() {
	p.done = true
	if !p.tally.grown {
		p.tally.cut(p.index)
	}
	if p.err == nil && !p.heldFinished {
		p.position.Checkpoint = p.summary.Checkpoint
	}
	refusal := cmp.Or(p.err, p.summary.Unfinished)
	if n := len(p.position.BadRows); p.err == nil && n > 0 && p.position.BadRows[n-1].Index >= p.position.Finished {
		return // the row that is cut short says it all
	}
	if refusal == nil || p.again > 0 {
		return
	}
	if p.steady < p.times.problem && (errors.Is(refusal, format.ErrUnfinished) || !endsInLineEnd(p.tail)) {
		p.again = p.times.problem
		return
	}
	p.position.Refusal = printable(reason.Text(refusal, reason.Config))
}

// progress is the file's state after what has been read so far, and the reasons that are new.
func (p *pass) progress() (acquisition.FileProgress, []string) {
	p.position.Records, p.position.Spare, p.position.Fresh = p.tally.count(), len(p.tally.spare) > 0, p.tally.fresh
	progress := acquisition.FileProgress{FileState: acquisition.FileState{
		Path: p.sighting.path, Node: p.status.node, Content: p.content, Head: cmp.Or(p.head, p.earlier.Head),
		Settings: p.settings, Position: p.position.encode(),
	}, SetAside: p.displaces}
	if p.done && p.again == 0 {
		progress.Stamp = p.status.stamp
	}
	p.tally.save(&progress)
	return progress, p.report(&progress, p.position)
}

// report lists a position's problems in progress, and gives the reasons that are new.
func (p *pass) report(progress *acquisition.FileProgress, at position) (reasons []string) {
	progress.Problems = at.problems(p.sighting.path)
	progress.Rejected = len(progress.Problems) > 0
	for _, problem := range progress.Problems {
		if !p.reported[problem.Reason] {
			p.reported[problem.Reason] = true
			reasons = append(reasons, problem.Reason)
		}
	}
	return reasons
}
