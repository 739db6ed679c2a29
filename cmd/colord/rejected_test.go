//go:build linux

package main

import (
	"encoding/json"
	"strings"
	"testing"

	"colord/store"
)

func TestRejectedListsABadRow(t *testing.T) {
	t.Parallel()
	b := newExportBench(t, `settle = "5ms"`)
	if got := string(b.colord("rejected")); got != "No files are rejected.\n" {
		t.Errorf("at first: %q", got)
	}
	const name = "lot\x1b[2J.csv"
	b.write(name, b.header+b.rows(1)+"Smudged"+strings.Replace(b.values, "9.33", "9.3x", 1)+b.rows(1), 0)
	b.run()
	b.until(2, func() {})

	var got store.RejectedFile
	b.must(json.Unmarshal(b.colord("rejected", "--json"), &got))
	if got.Instrument != "bench" || got.File != name || got.Line != 3 || !strings.Contains(got.Reason, "9.3x") || got.Since.IsZero() {
		t.Errorf("got %+v", got)
	}
	if table := string(b.colord("rejected")); !strings.Contains(table, "Smudged") || strings.Contains(table, "\x1b") {
		t.Errorf("the table is %q", table)
	}
}
