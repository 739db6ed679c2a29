package format

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/text/encoding"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format/internal/scan"
	"colord/internal/textenc"
)

// The limits. Those on lines, cells, nesting and unpacked size are where they are enforced.
const (
	maxFileSize  = 1 << 30
	maxPoints    = 100_000  // in one spectrum
	maxHeld      = 16 << 20 // values of a file whose spectra are complete only at its end
	maxBadInARow = 10_000   // records
	maxText      = 4096     // bytes of a name
)

// file is an export with the options for reading it.
type file struct {
	name     string
	r        io.ReaderAt
	size     int64
	opt      Options
	start    []byte // the first bytes
	form     textenc.Form
	codePage encoding.Encoding
	decimal  scan.Decimal
	lamp     bool // emission is wanted

	format string
	reader func(*pass) error
	from   *checkpoint

	explanation *Explanation // is filled in, if it is set
}

func newFile(name string, r io.ReaderAt, size int64, opt Options) (*file, error) {
	if err := opt.Validate(); err != nil {
		return nil, err
	}
	opt.Scale, _ = spectrum.ParseScale(string(opt.Scale)) // validated
	f := &file{name: name, r: r, size: size, opt: opt}
	if size > maxFileSize {
		return nil, f.errorf(0, "its %d MB are past the limit of %d MB: split the export", size>>20, maxFileSize>>20)
	}
	f.start = make([]byte, min(max(size, 0), 1024))
	n, err := r.ReadAt(f.start, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, f.errorf(0, "%w", err)
	}
	f.start = f.start[:n]
	f.form = textenc.Sniff(f.start)
	if opt.Encoding != "" {
		f.codePage, _ = textenc.Lookup(opt.Encoding) // validated
		if name := strings.ToLower(opt.Encoding); strings.HasPrefix(name, "utf-16") && f.form.Unit == 1 && f.form.Mark == 0 {
			f.form = textenc.Form{Unit: 2, BigEndian: strings.HasSuffix(name, "be")}
		}
	}
	f.decimal = map[string]scan.Decimal{"point": '.', "comma": ','}[opt.Decimal]
	if err := f.detect(); err != nil {
		return nil, err
	}
	if own := f.layout(); opt.Layout != "" && opt.Layout != own && (own != "" || opt.Layout != layoutRows && opt.Layout != layoutColumns) {
		return nil, f.errorf(0, "%w", errSetting("layout", "the layout is set to %s, but the format of this file is %s: export it as before, or change layout", opt.Layout, f.format))
	}
	return f, nil
}

// layout is the format as that setting names it. It is empty for a table, which has two.
func (f *file) layout() string {
	if name := strings.TrimSuffix(strings.ToLower(f.format), "3"); among(name, layouts) {
		return name
	}
	return ""
}

func (f *file) newLines() *scan.Lines { return scan.NewLines(f.r, f.size, f.form, f.codePage) }

// errorf names the file, and the line unless that is 0.
func (f *file) errorf(line int, format string, args ...any) error {
	if line > 0 {
		return fmt.Errorf("%s, line %d: %w", f.name, line, fmt.Errorf(format, args...))
	}
	return fmt.Errorf("%s: %w", f.name, fmt.Errorf(format, args...))
}

// stem is the name of a sample that has none.
func (f *file) stem() string {
	base := filepath.Base(f.name)
	return strings.TrimSuffix(base, filepath.Ext(base))
}

// entry is one curve as a reader found it. Its texts and values are not interpreted yet.
type entry struct {
	line                  int
	name, batch, standard string
	isStandard            bool
	batchIsName           bool // the format has no batch, so the sample's name stands in
	tolerance             *Tolerance
	notes                 []acquisition.Note

	date string    // as written
	time time.Time // where the format leaves no doubt

	nm, values []float64 // nm rises, and may be shared; values are the receiver's
	condition  acquisition.Condition
	scale      spectrum.Scale // if the file or its format states one
	usualScale bool           // the format's writers use factors, so that these are no guess
	guess      spectrum.Scale // the reader's, if it has seen all the values around

	err error // what is wrong with it, without the place

	fresh        bool // it is not a further curve of the measurement before it
	paired       bool // the measurement has an SCI and an SCE curve
	unterminated bool
	end          scan.Pos // where to resume after it
	carry        string   // and what the reader must then know
}

func (e *entry) note(format string, args ...any) {
	note := acquisition.Note{Code: acquisition.NoteSource, Text: fmt.Sprintf(format, args...)}
	e.notes = append(e.notes[:len(e.notes):len(e.notes)], note)
}

// pass is one run of a reader over a file.
type pass struct {
	*file
	lines *scan.Lines
	emit  func(*entry) error // must not keep the entry

	format     string
	body       *body // set by readers that can resume
	emitted    bool
	unfinished error
	found      *findings
}

func (f *file) newPass(emit func(*entry) error) *pass {
	p := &pass{file: f, lines: f.newLines(), format: f.format, found: &findings{}}
	p.emit = func(e *entry) error {
		p.emitted = true
		return emit(e)
	}
	return p
}

func (p *pass) run() error {
	err := p.reader(p)
	if p.lines.Err != nil {
		return p.errorf(0, "%w", p.lines.Err)
	}
	return err
}

// cutShort records that the file ends before its structure does.
func (p *pass) cutShort(line int, format string, args ...any) {
	if p.unfinished == nil {
		p.unfinished = p.errorf(line, "%s: %w", fmt.Sprintf(format, args...), ErrUnfinished)
	}
}

var errFound = errors.New("found")

// any reads the file once more, until an entry has what is looked for.
func (f *file) any(has func(*entry) bool) bool {
	return errors.Is(f.newPass(func(e *entry) error {
		if e.err == nil && has(e) {
			return errFound
		}
		return nil
	}).run(), errFound)
}

func (f *file) lampPower() (power spectrum.Measured, err error) {
	f.lamp = true
	p := f.newPass(func(e *entry) error {
		if e.err != nil {
			return f.errorf(e.line, "%w", e.err)
		}
		power = spectrum.Measured{NM: e.nm, R: e.values}
		return errFound
	})
	switch err = p.run(); {
	case err != nil && !errors.Is(err, errFound):
		return spectrum.Measured{}, err
	case p.unfinished != nil:
		return spectrum.Measured{}, p.unfinished
	case err == nil:
		return power, f.errorf(0, "%w", errNoSpectrum)
	}
	return power, nil
}
