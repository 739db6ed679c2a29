package format

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"colord/acquisition"
	"colord/drivers/folder/format/internal/scan"
)

// builder makes records of a reader's entries.
type builder struct {
	*pass
	yield   func(Record) error
	guesses guesses

	last    entry  // the latest entry of record
	record  Record // may yet get another curve
	pending bool
	current measurement // of record, with the conditions of any curves before the checkpoint
	closed  measurement // of the last finished record

	held      []Record // the first records, until it is known whether the file as a whole is refused
	refused   bool
	yielded   int
	badInARow int
	done      checkpoint // after the last finished record
	doneAt    scan.Pos
	frozen    bool
}

func (f *file) records(from Checkpoint, yield func(Record) error) (Summary, error) {
	b := &builder{yield: yield}
	if from != "" {
		var err error
		if f.from, err = parseCheckpoint(from); err != nil {
			return Summary{}, err
		}
		b.done, b.yielded = *f.from, f.from.Records
	}
	b.guesses = guesses{file: f, scale: b.done.Scale, order: b.done.DateOrder}
	b.pass = f.newPass(b.add)
	b.found.explanation, b.found.addNote = f.explanation, b.noteLast
	err := b.run()
	if f.from != nil && b.body == nil && b.yielded == f.from.Records && !b.pending {
		return Summary{}, ErrStale
	}
	// A good record is not lost to a fault after it.
	if flushErr := b.flush(true); err == nil {
		err = flushErr
	}
	if len(b.held) > 0 && !b.refused && slices.ContainsFunc(b.held, isUsable) || b.misread() != nil {
		err = cmp.Or(b.release(), err)
	}
	if x := f.explanation; x != nil {
		x.Pin.DateOrder = cmp.Or(x.Pin.DateOrder, b.guesses.order)
	}
	if err == nil {
		err = b.refusal()
	}
	summary := Summary{Format: b.format, Unfinished: b.unfinished, AssumedScale: b.guesses.scale}
	if err == nil {
		b.done.Scale, b.done.DateOrder = b.guesses.scale, b.guesses.order
		summary.Checkpoint, err = b.advance(b.done, b.doneAt)
	}
	return summary, err
}

// refusal is the error of a file that gave no record.
func (b *builder) refusal() error {
	switch {
	case b.yielded > 0:
		return nil
	case b.unfinished != nil:
		return b.unfinished
	case len(b.held) > 0:
		return b.held[0].Err
	}
	return b.errorf(0, "%w", errNoSpectrum)
}

func (b *builder) add(e *entry) error {
	if b.from != nil && b.body == nil && b.yielded == b.from.Records && !b.pending {
		return ErrStale
	}
	digest := e.digest()
	var curve acquisition.Curve
	if e.err == nil {
		curve, e.err = b.guesses.curve(e)
	}
	if x := b.explanation; x != nil && e.err == nil {
		x.noteScale(&b.guesses, e, curve)
	}
	if e.err != nil && e.unterminated && !isUnusable(e.err) {
		b.cutShort(e.line, "%v", e.err)
	}
	if b.badInARow++; e.err == nil {
		b.badInARow = 0
	} else if b.badInARow > maxBadInARow {
		return b.errorf(e.line, "reading stops at the limit of %d bad records in a row; the last: %w", maxBadInARow, e.err)
	}
	if b.pending && b.last.err == nil && b.current.takes(e) {
		b.record.Reading.Curves = append(b.record.Reading.Curves, curve)
		for _, note := range e.notes {
			if !slices.Contains(b.record.Reading.Notes, note) {
				b.noteLast(note.Text)
			}
		}
		b.record.Digest = mix(b.record.Digest, digest)
		b.current.Conditions, b.last = append(b.current.Conditions, e.condition), *e
		return nil
	}
	resumed := b.from != nil && b.from.Last != nil && !b.pending && b.yielded == b.from.Records
	if err := b.flush(e.err != nil && e.unterminated); err != nil {
		return err
	}
	b.current = measurement{tidy(e.name), tidy(e.batch), tidy(e.standard), e.isStandard, b.current.Conditions[:0]}
	if resumed && b.from.Last.takes(e) {
		// Its other curves are gone. It stands alone, but must not pair with the next measurement's.
		e.name, b.current = b.from.Last.Name, *b.from.Last
		e.note("this curve was written after the rest of its measurement had been read, so it is a reading of its own")
	}
	if e.err == nil {
		b.current.Conditions = append(b.current.Conditions, e.condition)
	}
	b.record, b.last, b.pending = b.newRecord(e, curve), *e, true
	b.record.Digest = digest
	return nil
}

func (b *builder) newRecord(e *entry, curve acquisition.Curve) Record {
	if b.lines.Guessed && !isASCII(e.name+e.batch+e.standard) {
		e.note("the file is not Unicode, so its names were read as Windows-1252; if they look wrong, set encoding")
	}
	r := acquisition.Reading{
		Name: tidy(e.name), Batch: tidy(e.batch), Standard: tidy(e.standard), IsStandard: e.isStandard,
		BatchIsName: e.batchIsName, File: b.name, Line: e.line, SourceTime: b.guesses.time(e),
	}
	if r.Notes = e.notes; r.Name == "" {
		r.Name = b.stem()
	}
	if r.IsStandard {
		r.Standard = ""
	}
	if e.err != nil {
		if e.name != "" {
			return Record{Reading: r, Err: b.errorf(e.line, "%.80q: %w", r.Name, e.err)}
		}
		return Record{Reading: r, Err: b.errorf(e.line, "%w", e.err)}
	}
	r.Curves = []acquisition.Curve{curve}
	return Record{Reading: r, Tolerance: e.tolerance}
}

// flush yields the pending record. atEnd says that nothing whole follows it.
func (b *builder) flush(atEnd bool) error {
	if !b.pending {
		return nil
	}
	b.pending = false
	record, curves := b.record, len(b.current.Conditions)
	awaited := b.body != nil && curves > 0 && (curves < b.done.Curves || b.last.paired && curves < 2)
	record.Unterminated = b.last.unterminated || atEnd && awaited
	record.Index = b.yielded + len(b.held)
	if b.frozen = b.frozen || record.Unterminated; !b.frozen {
		b.done.Records, b.done.Curves, b.done.Carry, b.doneAt = record.Index+1, curves, b.last.carry, b.last.end
		b.closed, b.current, b.done.Last = b.current, b.closed, nil // swapped, so that their memory is used again
		if curves > 0 && b.closed.Conditions[0] != (acquisition.Condition{}) {
			b.done.Last = &b.closed
		}
	}
	b.held = append(b.held, record)
	if b.yielded == 0 && len(b.held) < trialRecords && b.onTrial() {
		return nil
	}
	if b.yielded == 0 && !slices.ContainsFunc(b.held, isUsable) {
		const patience = 1000
		if len(b.held) < patience {
			return nil
		}
		b.refused = true
		return cmp.Or(b.misread(), b.held[0].Err)
	}
	return b.release()
}

func isUsable(r Record) bool { return !isUnusable(r.Err) }

// noteLast adds a note to the latest record, about something after it that is left out.
func (b *builder) noteLast(text string) {
	if notes := &b.record.Reading.Notes; b.pending && len(*notes) < 20 {
		*notes = append(slices.Clip(*notes), acquisition.Note{Code: acquisition.NoteSource, Text: text})
	}
}

// release yields the records that are held, unless they show that their table was misread.
func (b *builder) release() error {
	if err := b.misread(); err != nil {
		b.refused = true
		return err
	}
	held := b.held
	b.held = b.held[:0]
	for _, record := range held {
		b.yielded++
		if err := b.yield(record); err != nil {
			return err
		}
	}
	return nil
}

func isASCII(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
}

// tidy makes a name safe to store: valid, bounded and without NULs.
func tidy(s string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(s[:min(len(s), maxText)], "\x00", ""), "\ufffd")
}

// digest is stored by callers, so the way it is computed must not change.
func (e *entry) digest() uint64 {
	var h uint64
	c := e.condition
	for _, text := range [...]string{e.name, e.batch, e.standard, e.date, string(c.Specular), string(c.Mode), string(c.Quantity)} {
		for i := range len(text) {
			h = mix(h, uint64(text[i]))
		}
		h = mix(h, 1<<8)
	}
	for _, numbers := range [...][]float64{e.nm, e.values} {
		for _, v := range numbers {
			h = mix(h, math.Float64bits(v))
		}
	}
	return mix(h, uint64(e.time.Unix()))
}

// mix is a step of SplitMix64.
func mix(h, v uint64) uint64 {
	h = (h ^ v) + 0x9e3779b97f4a7c15
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}
