package format

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"strings"

	"colord/drivers/folder/format/internal/scan"
	"colord/drivers/folder/format/internal/workbook"
)

// readWorkbook reads the chosen sheet, or each visible sheet that has spectra.
func readWorkbook(p *pass) error {
	book, err := workbook.Open(p.r, p.size)
	if errors.Is(err, workbook.ErrNoDirectory) {
		p.cutShort(0, "%v", err)
		return nil
	} else if err != nil {
		return p.errorf(0, "%w", err)
	}
	var names []string
	var refusal error
	chosen, read := 0, 0
	for _, sheet := range book.Sheets {
		names = append(names, sheet.Name)
		if p.opt.Sheet == "" && sheet.Hidden || p.opt.Sheet != "" && !strings.EqualFold(p.opt.Sheet, sheet.Name) {
			continue
		}
		chosen++
		switch err := readSheet(p, book, sheet); {
		case err == nil:
			read++
		case isUnusable(err):
			refusal = cmp.Or(refusal, err)
		case !errors.Is(err, errNoTable):
			return err
		}
	}
	switch {
	case chosen == 0 && p.opt.Sheet != "":
		return p.errorf(0, "%w", errSetting("sheet", "there is no sheet %q: set sheet to one of %.40q", p.opt.Sheet, names[:min(len(names), 20)]))
	case read == 0:
		return cmp.Or(refusal, p.errorf(0, "%w", errNoTable))
	}
	return nil
}

func readSheet(p *pass, book *workbook.Book, sheet workbook.Sheet) error {
	next, stop := iter.Pull2(book.Rows(sheet))
	defer stop()
	var readErr error
	f := *p.file
	f.decimal = 0 // a workbook's numbers have points, whatever its texts have
	inner := &pass{file: &f, lines: p.lines, emit: p.emit, found: p.found}
	if len(book.Sheets) > 1 {
		f.name = fmt.Sprintf("%s, sheet %.40q", p.name, sheet.Name)
		inner.emit = func(e *entry) error {
			if e.err != nil {
				e.err = fmt.Errorf("on sheet %.40q, %w", sheet.Name, e.err)
			}
			return p.emit(e)
		}
	}
	t := &table{pass: inner, source: func() (scan.Row, bool) {
		row, err, ok := next()
		readErr = cmp.Or(readErr, err)
		return row, ok && err == nil
	}}
	err := t.read()
	if errors.Is(err, errNoTable) {
		err = f.errorf(0, "%w", cmp.Or(t.whyNot(), errNoTable))
	}
	if readErr != nil {
		return f.errorf(0, "%w", readErr)
	}
	p.unfinished = cmp.Or(p.unfinished, inner.unfinished)
	return err
}
