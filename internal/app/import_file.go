package app

import (
	"cmp"
	"fmt"
	"slices"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
	"colord/pipeline"
)

// maxStandards bounds the memory of an import.
const maxStandards = 100_000

// FileStandard is a standard that a file would give.
type FileStandard struct {
	pipeline.Standard
	Measured spectrum.Measured
	Line     int

	// OwnTolerance says that the tolerance is the file's, not the Collector's.
	OwnTolerance bool

	// Remarks say what was assumed, left out or not understood.
	Remarks []string
}

// Collected is what a file holds for an import.
type Collected struct {
	Standards []FileStandard
	Samples   int     // records that were passed over, as they are not standards
	Problems  []error // records that cannot be taken
}

// Collector gathers a Collected. Set its fields, give Add to a reader, then ask for the Collected.
type Collector struct {
	// Tolerance is for standards that have none that is understood. Its zero value is the default one.
	Tolerance pipeline.Tolerance

	// Condition chooses among a record's curves. If it is open, the one that has the tolerance is taken, else the first.
	Condition acquisition.Condition

	// Samples takes samples as standards too. A file that knows no such difference gives all its records anyway.
	Samples bool

	listed bool // the file tells standards from samples
	found  Collected
	lines  map[string]int
}

// Add takes the next record of the file.
func (c *Collector) Add(record format.Record) error {
	r := record.Reading
	if !c.Samples && !c.listed && (r.IsStandard || r.Standard != "") {
		c.listed, c.lines = true, nil
		c.found = Collected{Samples: len(c.found.Standards) + len(c.found.Problems)}
	}
	if c.listed && !r.IsStandard {
		c.found.Samples++
		return nil
	}
	if len(c.found.Standards)+len(c.found.Problems) == maxStandards {
		return fmt.Errorf("%s has more than the limit of %d standards: split it", r.File, maxStandards)
	}
	if s, err := c.standard(record); err != nil {
		c.found.Problems = append(c.found.Problems, err)
	} else {
		c.found.Standards = append(c.found.Standards, s)
	}
	return nil
}

// Collected is what has been gathered.
func (c *Collector) Collected() Collected { return c.found }

func (c *Collector) standard(record format.Record) (FileStandard, error) {
	r := record.Reading
	if record.Err != nil {
		return FileStandard{}, record.Err
	}
	refuse := func(err error) (FileStandard, error) {
		return FileStandard{}, fmt.Errorf("%s, line %d: %q: %w", r.File, r.Line, r.Name, err)
	}
	if line, taken := c.lines[r.Name]; taken {
		return refuse(fmt.Errorf("the standard at line %d has the same name, and is the one taken", line))
	}
	curve, found := c.choose(record)
	if !found {
		return refuse(fmt.Errorf("it was not measured %s", c.Condition))
	}
	s := FileStandard{Measured: curve.Measured, Line: r.Line}
	s.Standard = pipeline.Standard{Name: r.Name, Spectrum: curve.Raster, Condition: curve.Condition, AssumedScale: curve.AssumedScale}
	if len(r.Curves) > 1 {
		s.remark("of its %d curves, %s%s is taken", len(r.Curves), curve.Condition.Specular, curve.Condition.Mode)
	}
	if curve.AssumedScale != "" {
		s.remark("the file states no scale; %s was assumed", curve.AssumedScale)
	}
	for _, note := range r.Notes {
		s.remark("%s", note.Text)
	}
	fallback := c.Tolerance
	fallback.Limit = cmp.Or(fallback.Limit, pipeline.DefaultTolerance().Limit)
	s.setTolerance(record.Tolerance, fallback.WithDefaults())
	if _, err := pipeline.NewJudge(s.Standard); err != nil {
		return refuse(err)
	}
	if c.lines == nil {
		c.lines = map[string]int{}
	}
	c.lines[r.Name] = r.Line
	return s, nil
}

func (c *Collector) choose(record format.Record) (acquisition.Curve, bool) {
	curves := slices.DeleteFunc(slices.Clone(record.Reading.Curves), func(curve acquisition.Curve) bool { return !curve.Condition.Fits(c.Condition) })
	if len(curves) == 0 {
		return acquisition.Curve{}, false
	}
	best := 0
	if t := record.Tolerance; t != nil && len(t.Limits) > 0 {
		best = max(0, slices.IndexFunc(curves, func(curve acquisition.Curve) bool { return curve.Condition.Specular == t.Limits[0].Specular }))
	}
	return curves[best], true
}

func (s *FileStandard) remark(format string, args ...any) {
	s.Remarks = append(s.Remarks, fmt.Sprintf(format, args...))
}
