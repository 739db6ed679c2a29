package export

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"colord/acquisition/spectrum"
	"colord/internal/textenc"
)

// writeCGATS writes one CGATS.17 table, as most readers stop after the first. A curve that is shorter
// than the table repeats its end values, as instruments do, and its own range is given beside it.
func writeCGATS(out *bufio.Writer, d *document) error {
	fmt.Fprintf(out, "CGATS.17\nORIGINATOR\t\"colord\"\nDESCRIPTOR\t\"Spectra\"\nCREATED\t%q\n", time.Now().Format(time.RFC3339))
	fmt.Fprint(out, "KEYWORD\t\"SPECTRAL_NORM\"\nSPECTRAL_NORM\t\"1.0\"\n")
	columns := []string{"SAMPLE_ID", "SAMPLE_NAME"}
	private := d.describingHeadings()[1:]
	if d.ragged {
		private = append(private, "colord range")
	}
	for _, heading := range private {
		name := identifier(heading)
		for name == "" || slices.Contains(columns, name) {
			name = "X_" + name
		}
		columns = append(columns, name)
		fmt.Fprintf(out, "KEYWORD\t%q\n", name)
	}
	for nm := d.firstNM; nm <= d.lastNM; nm += spectrum.StepNM {
		columns = append(columns, fmt.Sprint("SPECTRAL_NM", nm))
	}
	fmt.Fprintf(out, "\nNUMBER_OF_FIELDS\t%d\nBEGIN_DATA_FORMAT\n%s\nEND_DATA_FORMAT\n", len(columns), strings.Join(columns, "\t"))
	fmt.Fprintf(out, "\nNUMBER_OF_SETS\t%d\nBEGIN_DATA\n", d.curves)
	id := 0
	err := d.each(func(it *item) error {
		for n := range it.Curves {
			id++
			d.writeCGATSRow(out, id, it, n)
		}
		return nil
	})
	fmt.Fprint(out, "END_DATA\n")
	return err
}

func (d *document) writeCGATSRow(out *bufio.Writer, id int, it *item, n int) {
	fmt.Fprint(out, id)
	for _, cell := range d.describe(nil, it, n) {
		if cell.isNumber {
			fmt.Fprint(out, "\t"+cell.text)
		} else {
			// Little CMS reads an empty text as the one before it.
			fmt.Fprint(out, "\t\""+cmp.Or(textenc.Escape(textenc.Guard(cell.text), `"`), " ")+`"`)
		}
	}
	c := it.Curves[n]
	if d.ragged {
		fmt.Fprintf(out, "\t\"%d-%d\"", c.FirstNM, c.LastNM())
	}
	for nm := d.firstNM; nm <= d.lastNM; nm += spectrum.StepNM {
		fmt.Fprint(out, "\t"+decimal(c.R[min(max((nm-c.FirstNM)/spectrum.StepNM, 0), len(c.R)-1)]))
	}
	fmt.Fprint(out, "\n")
}
