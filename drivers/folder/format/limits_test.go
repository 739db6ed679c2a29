package format_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"colord/drivers/folder/format"
)

// endless is a file of any size that repeats a byte, and counts what is read of it.
type endless struct {
	fill byte
	read int64
}

func (e *endless) ReadAt(b []byte, _ int64) (int, error) {
	for i := range b {
		b[i] = e.fill
	}
	e.read += int64(len(b))
	return len(b), nil
}

func TestHugeFilesAreRefusedAfterLittleReading(t *testing.T) {
	for _, c := range []struct {
		fill       byte
		size, most int64
		want       string
	}{
		{'1', 2 << 30, 0, "limit of 1024 MB"},
		{'1', 1 << 30, 32 << 20, "limit of 16 MB"},
		{0, 1 << 30, 32 << 20, "limit of 16 MB"},
		{'\n', 1 << 30, 32 << 20, "empty"},
	} {
		r := &endless{fill: c.fill}
		if _, err := format.Read("big", r, c.size, format.Options{}, nil); err == nil || !strings.Contains(err.Error(), c.want) || r.read > c.most {
			t.Errorf("%q: %v after %d bytes", c.fill, err, r.read)
		}
	}
}

// zipped is a workbook with one sheet.
func zipped(t testing.TB, sheet string) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="S" id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Target="s.xml"/></Relationships>`,
		"xl/sharedStrings.xml":       `<sst><si><t>Name</t></si><si><r><t>A</t></r><r><t>B</t></r><rPh><t>x</t></rPh></si></sst>`,
		"xl/s.xml":                   "<worksheet><sheetData>" + sheet + "</sheetData></worksheet>",
	} {
		part, err := archive.Create(name)
		if err == nil {
			_, err = io.WriteString(part, content)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

var smallSheet = `<row><c t="s"><v>0</v></c>` + each("<c><v>#</v></c>", "") + `</row><row><c t="s"><v>1</v></c>` + each("<c><f>1/4</f><v>0.25</v></c>", "") + "</row>"

func TestLimits(t *testing.T) {
	const cxf = `<CxF xmlns="http://colorexchangeformat.com/CxF3-core">`
	var points strings.Builder
	for i := range 100_001 {
		fmt.Fprintf(&points, "%d.%03d\t25\n", 400+i/1000, i%1000)
	}
	run(t, []example{
		{name: "nesting", text: cxf + strings.Repeat("<a>", 100), want: "refused: …nested deeper than the limit of 64"},
		{name: "a long tag", text: cxf + "<a b='" + strings.Repeat("x", 5<<20), want: "refused: …limit of 4 MB"},
		{name: "points", text: points.String(), want: "refused: …limit of 100000 points…"},
		{name: "cells", text: head + rowA + strings.Repeat(",", 1<<20), want: "A: ~0.255 | refused: …limit of 262144 cells…"},
		{name: "repeats", text: "##TITLE=A\n##XYDATA=(X++(Y..Y))\n400Bs9999999999\n##END=\n", want: "…limit of 100000 points…"},
		{name: "pairs in one line", text: "##TITLE=A\n##XYPOINTS=(XY..XY)\n" + strings.Repeat("400,1;", 1<<20) + "\n##END=\n", want: "…limit of 100000 points…"},
		{name: "a small workbook", text: zipped(t, smallSheet), want: "AB: ~0.25"},
		{name: "unpacked size", text: zipped(t, strings.Repeat(" ", 17<<20)), want: "refused: …unpacks to more than the limit…"},
		{name: "columns", text: zipped(t, `<row><c r="ZZZZZZZ1"><v>1</v></c></row>`), want: "refused: …limit of 16384 columns…"},
	})
}

// manyColumns is a table with a column for each of n samples.
func manyColumns(n, rows int) string {
	var text strings.Builder
	text.WriteString("nm" + strings.Repeat(",S", n) + "\n")
	for i := range rows {
		fmt.Fprint(&text, 380+i, strings.Repeat(",9", n), "\n")
	}
	return text.String()
}

func TestTooManyColumnsAreRefusedBeforeTheirValuesAreRead(t *testing.T) {
	expect(t, read(manyColumns(500_000, 2)), "refused: export.txt: line 1 has more than the limit of 262144 cells…")
	expect(t, read(manyColumns(20_000, 850)), "refused: export.txt, line 2: the table has more than the limit of 16777216 values…")
	if o := read(manyColumns(200, 400)); len(o.records) != 200 || o.err != nil {
		t.Errorf("%d records and %v", len(o.records), o.err)
	}
}

func TestEndlessBadRowsStopTheReading(t *testing.T) {
	o := read(head + strings.Repeat(rowA, 100) + strings.Repeat("a,1\n", 20_000))
	if len(o.records) != 10_100 || o.err == nil || !strings.Contains(o.err.Error(), "limit of 10000 bad records") {
		t.Errorf("%d records and %v", len(o.records), o.err)
	}
}
