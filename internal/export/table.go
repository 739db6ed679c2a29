package export

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"slices"
	"time"

	"colord/acquisition/spectrum"
	"colord/internal/textenc"
)

// fixedHeadings are in every table. The further headings go in after the first four.
var fixedHeadings = []string{"Name", "Batch", "Standard", "Time", "Type", "Curve", "Specular", "Mode", "Quantity", "Aperture", "UV"}

// describingHeadings are those before the spectrum.
func (d *document) describingHeadings() []string {
	headings := slices.Concat(fixedHeadings[:4], d.headings, fixedHeadings[4:])
	if d.tolerances {
		headings = append(headings, "colord tolerance")
	}
	return headings
}

// describe gives the cells before the spectrum, for an item's n-th curve. It writes over cells.
func (d *document) describe(cells []Cell, it *item, n int) []Cell {
	cells = append(cells[:0], Text(it.Name), Text(it.Batch), Text(it.Standard), Cell{})
	if !it.Time.IsZero() {
		cells[3] = Text(it.Time.Format(time.RFC3339Nano))
	}
	for i, text := range it.Texts {
		if n == 0 {
			cells = append(cells, Cell{text, it.Numeric[i]})
		} else {
			cells = append(cells, Cell{})
		}
	}
	kind, c := "sample", it.Curves[n].Condition
	if it.IsStandard {
		kind = "standard"
	}
	cells = append(cells, Text(kind), Number(float64(n+1)), Text(string(c.Specular)), Text(string(c.Mode)), Text(string(c.Quantity)), Text(c.Aperture), Text(c.UV))
	if d.tolerances {
		cells = append(cells, Text(it.Tolerance))
	}
	return cells
}

// rows gives the headings, then a row for each curve, in percent and empty outside its range.
func (d *document) rows(use func([]Cell) error) error {
	var headings []Cell
	for _, heading := range d.describingHeadings() {
		headings = append(headings, Text(heading))
	}
	for nm := d.firstNM; nm <= d.lastNM; nm += spectrum.StepNM {
		headings = append(headings, Text(fmt.Sprintf("%d nm (%%)", nm)))
	}
	if err := use(headings); err != nil {
		return err
	}
	room := make([]Cell, 0, len(headings))
	return d.each(func(it *item) error {
		for n, c := range it.Curves {
			cells := append(d.describe(room, it, n), make([]Cell, (c.FirstNM-d.firstNM)/spectrum.StepNM)...)
			for _, v := range c.R {
				text := decimal(100 * v)
				cells = append(cells, Cell{text, text != "NaN"})
			}
			if err := use(append(cells, make([]Cell, len(headings)-len(cells))...)); err != nil {
				return err
			}
		}
		return nil
	})
}

func writeCSV(out *bufio.Writer, d *document) error {
	fmt.Fprint(out, "\ufeff") // without it, Excel takes UTF-8 for a code page
	w := csv.NewWriter(out)
	var texts []string
	err := d.rows(func(cells []Cell) error {
		texts = slices.Grow(texts[:0], len(cells))[:len(cells)]
		for i, cell := range cells {
			if texts[i] = cell.text; !cell.isNumber {
				texts[i] = textenc.Guard(cell.text)
			}
		}
		return w.Write(texts)
	})
	w.Flush()
	if err != nil {
		return err
	}
	return w.Error()
}
