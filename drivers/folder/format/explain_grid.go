package format

import (
	"fmt"
	"slices"
)

// Grid is the top left corner of a table, as colord sees it.
type Grid struct {
	Rows    []GridRow
	Columns []GridColumn // if a table was found
}

// GridColumn is what a column was taken for.
type GridColumn struct {
	Role    string
	Setting string // the key of Columns that would name it, if there is one
}

// GridRow is one line of a Grid.
type GridRow struct {
	Line  int
	Cells []string
}

const (
	gridRows    = 10
	gridTitle   = 4 // of those, the most that stand above the table
	gridColumns = 60
	gridNumbers = 8 // a file with fewer is no table of spectra
)

// noteGrid keeps the rows round the one at which a table begins. Where none was found, the try that split the rows best counts.
func (t *table) noteGrid(at int, found bool) {
	x := t.found.explanation
	if x == nil || t.found.tables > 0 {
		return
	}
	var grid Grid
	numbers := 0
	for i := max(at-gridTitle, 0); len(grid.Rows) < gridRows; i++ {
		row, ok := t.peek(i)
		if !ok {
			break
		}
		shown := GridRow{Line: row.Line}
		for _, cell := range row.Cells[:min(row.Width(), gridColumns)] {
			shown.Cells = append(shown.Cells, fmt.Sprintf("%.40s", tidy(string(cell))))
			if _, _, isNumber := t.decimal.Value(cell); isNumber {
				numbers++
			}
		}
		grid.Rows = append(grid.Rows, shown)
	}
	// Any other text stays unseen, since the folder may be one with private files.
	if found || numbers >= gridNumbers && numbers > t.found.gridNumbers {
		x.Grid, t.found.gridNumbers = grid, numbers
	}
}

func (c *fields) setting(column int) string {
	if at := slices.Index([]int{c.name, c.batch, c.standard, c.date}, column); at >= 0 {
		return [...]string{"name", "batch", "standard", "time"}[at]
	}
	if slices.Contains(c.conditions, column) {
		return "condition"
	}
	return ""
}
