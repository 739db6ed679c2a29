package format

import (
	"bytes"
	"errors"
	"strings"

	"colord/drivers/folder/format/internal/scan"
)

// detect chooses the reader by the file's content.
func (f *file) detect() error {
	if bytes.HasPrefix(f.start, []byte("PK\x03\x04")) {
		f.format, f.reader = "XLSX", readWorkbook
		return nil
	}
	if err := f.refuseBinary(); err != nil {
		return err
	}
	if f.isXML() {
		f.format, f.reader = "CxF3", readCxF
		return nil
	}
	const maxLines, maxBytes = 10_000, 1 << 19
	lines, first := f.newLines(), ""
	for lines.Next() && lines.Pos().Line < maxLines {
		line := bytes.Trim(scan.Trim(lines.Text), "\",;\t ")
		if len(line) == 0 {
			continue
		}
		if first == "" {
			first, _ = keywordLine(line[:min(len(line), 80)])
		}
		if f.recognise(line) || lines.Pos().Offset > maxBytes {
			break
		}
	}
	switch {
	case lines.Err != nil:
		return f.errorf(0, "%w", lines.Err)
	case f.reader != nil:
	case first == "":
		return f.errorf(0, "it is empty: %w", ErrUnfinished)
	case isCGATSKind(first) || first == "LGOROWLENGTH":
		f.format, f.reader = "CGATS", readUnmarkedCGATS
		if f.opt.Layout == layoutRows || f.opt.Layout == layoutColumns {
			f.format = "table"
		}
	default:
		f.format, f.reader = "table", readText
	}
	return nil
}

// isXML does not read a line, as a whole document may be one.
func (f *file) isXML() bool {
	start := bytes.TrimLeft(bytes.ReplaceAll(f.start[f.form.Mark:], []byte{0}, nil), " \t\r\n")
	return bytes.HasPrefix(start, []byte("<?")) || bytes.HasPrefix(start, []byte("<!--")) ||
		bytes.HasPrefix(start, []byte("<")) && (len(start) < 8 || bytes.Contains(start, []byte("CxF")))
}

// recognise knows the lines that only one format has.
func (f *file) recognise(line []byte) bool {
	start := string(line[:min(len(line), 24)])
	switch {
	case hasPrefixFold(start, "BEGIN_DATA_FORMAT"):
		f.format, f.reader = "CGATS", readCGATS
	case opensJCAMP(start):
		f.format, f.reader = "JCAMP-DX", readJCAMP
	case hasPrefixFold(start, "STD_NAME=") || hasPrefixFold(start, "BAT_NAME=") || hasPrefixFold(start, "[STANDARD_DATA") || hasPrefixFold(start, "[BATCH_DATA"):
		f.format, f.reader = "QTX", readQTX
	case hasPrefixFold(start, "[FILE INFO]"):
		f.format, f.reader = "X-Rite", readColorMaster
	case bytes.HasSuffix(line, []byte(" steps")) && bytes.Contains(line, []byte(spotreadHeading)):
		f.format, f.reader = "spotread", readSpotread
	}
	return f.reader != nil
}

// opensJCAMP allows for the spaces that a label may have, but not for a comment such as "## Title".
func opensJCAMP(line string) bool {
	label, _, found := strings.Cut(line, "=")
	return found && strings.HasPrefix(label, "##") && (among(key(label), "title xunits") || strings.HasPrefix(key(label), "jcamp"))
}

// readUnmarkedCGATS reads a file with a CGATS header and no BEGIN_DATA_FORMAT: an IT8 target's, or one just begun.
func readUnmarkedCGATS(p *pass) error {
	err := readText(p)
	if errors.Is(err, errNoTable) {
		p.cutShort(0, "BEGIN_DATA_FORMAT is missing")
		return nil
	}
	return err
}

func (f *file) refuseBinary() error {
	for _, known := range [...]struct{ start, what string }{
		{"\xd0\xcf\x11\xe0", "an old or password-protected Office file, or an instrument's own document: save it as XLSX or CSV"},
		{"%PDF", "a PDF document: export the spectra as CSV, CxF or CGATS"},
		{"\x1f\x8b", "a compressed file: unpack it"},
	} {
		if bytes.HasPrefix(f.start, []byte(known.start)) {
			return f.errorf(0, "this is %s", known.what)
		}
	}
	controls := 0
	for _, c := range f.start {
		if c > 0 && c < '\t' || c > '\r' && c < 0x1a {
			controls++
		}
	}
	if f.form.Unit == 1 && controls > 8 && controls > len(f.start)/32 {
		return f.errorf(0, "this is a binary file, with no spectrum that colord can read: export it as text, such as CSV, CxF or CGATS")
	}
	return nil
}
