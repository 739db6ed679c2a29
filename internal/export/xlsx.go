package export

import (
	"archive/zip"
	"bufio"
	"compress/flate"
	"encoding/xml"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"
)

// What a sheet can hold.
const (
	maxSheetRows = 1 << 20
	maxCellText  = 32767
)

const (
	ooxml       = "http://schemas.openxmlformats.org/"
	sheetSchema = ooxml + "spreadsheetml/2006/main"
	relations   = ooxml + "officeDocument/2006/relationships"
	sheetType   = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// The parts of the least workbook (ECMA-376), but for its sheet. They are written here because
// a workbook library would add milliseconds and a megabyte to the start of every command.
var workbookParts = [...]struct{ name, content string }{
	{"[Content_Types].xml", `<Types xmlns="` + ooxml + `package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/xl/workbook.xml" ContentType="` + sheetType + `sheet.main+xml"/>` +
		`<Override PartName="/xl/worksheets/sheet1.xml" ContentType="` + sheetType + `worksheet+xml"/></Types>`},
	{"_rels/.rels", `<Relationships xmlns="` + ooxml + `package/2006/relationships">` +
		`<Relationship Id="rId1" Type="` + relations + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
	{"xl/workbook.xml", `<workbook xmlns="` + sheetSchema + `" xmlns:r="` + relations + `">` +
		`<bookViews><workbookView/></bookViews><sheets><sheet name="Spectra" sheetId="1" r:id="rId1"/></sheets></workbook>`},
	{"xl/_rels/workbook.xml.rels", `<Relationships xmlns="` + ooxml + `package/2006/relationships">` +
		`<Relationship Id="rId1" Type="` + relations + `/worksheet" Target="worksheets/sheet1.xml"/></Relationships>`},
}

// sheetStart keeps the headings and the names in view.
const sheetStart = `<worksheet xmlns="` + sheetSchema + `"><sheetViews><sheetView workbookViewId="0">` +
	`<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/></sheetView></sheetViews>` +
	`<cols><col min="1" max="4" width="24" customWidth="1"/><col min="5" max="200" width="12" customWidth="1"/></cols><sheetData>`

func writeXLSX(out *bufio.Writer, d *document) error {
	if d.curves >= maxSheetRows {
		return fmt.Errorf("a sheet cannot hold %d rows: export fewer, or as CSV", d.curves)
	}
	archive := zip.NewWriter(out)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	create := func(name, content string) (io.Writer, error) {
		part, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()})
		if err == nil {
			_, err = io.WriteString(part, xml.Header+content)
		}
		return part, err
	}
	for _, part := range workbookParts {
		if _, err := create(part.name, part.content); err != nil {
			return err
		}
	}
	part, err := create("xl/worksheets/sheet1.xml", sheetStart)
	if err != nil {
		return err
	}
	sheet, line := bufio.NewWriterSize(part, bufferSize), 0
	if err := d.rows(func(cells []Cell) error { line++; return writeSheetRow(sheet, line, cells) }); err != nil {
		return err
	}
	fmt.Fprint(sheet, "</sheetData></worksheet>")
	if err := sheet.Flush(); err != nil {
		return err
	}
	return archive.Close()
}

// writeSheetRow stores texts as strings, which a workbook never evaluates.
func writeSheetRow(sheet *bufio.Writer, line int, cells []Cell) error {
	put := func(texts ...string) {
		for _, text := range texts {
			_, _ = sheet.WriteString(text) // the writer keeps its error
		}
	}
	number := strconv.Itoa(line)
	put(`<row r="`, number, `">`)
	for i, cell := range cells {
		switch {
		case len(cell.text) > maxCellText:
			return fmt.Errorf("%q has a text too long for a sheet's cell: export as CSV or CxF", cells[0].text)
		case cell.isNumber && i > 0 && cells[i-1].text != "": // a cell without an address follows the last
			put(`<c><v>`, cell.text, `</v></c>`)
		case cell.isNumber:
			put(`<c r="`, columnName(i), number, `"><v>`, cell.text, `</v></c>`)
		case cell.text != "":
			text := escaped(strings.ReplaceAll(cell.text, "_x", "_x005F_x")) // _xHHHH_ is the format's own escape
			put(`<c r="`, columnName(i), number, `" t="inlineStr"><is><t xml:space="preserve">`, text, `</t></is></c>`)
		}
	}
	_, err := sheet.WriteString("</row>")
	return err
}

func columnName(i int) string {
	if i < 26 {
		return string(rune('A' + i))
	}
	return columnName(i/26-1) + columnName(i%26)
}
