package format_test

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"colord/drivers/folder/format"
	"colord/internal/testkit/testenv"
)

// Each of these files stands for a kind of fault. expected.tsv has the right results.
func TestKindsOfFault(t *testing.T) {
	for _, line := range strings.Split(strings.TrimRight(sample(t, "faults/expected.tsv"), "\n"), "\n")[1:] {
		row := strings.Split(line, "\t")
		file, count, name, at550 := row[0], row[1], row[2], row[3]
		outcome, detail, _ := strings.Cut(row[4], ":")
		t.Run(file, func(t *testing.T) {
			o := read(sample(t, "faults/"+file))
			good := slices.DeleteFunc(slices.Clone(o.records), func(r format.Record) bool { return r.Err != nil })
			switch {
			case outcome == "refuse":
				if o.err == nil || len(o.records) > 0 || !strings.Contains(o.err.Error(), detail) {
					t.Error(o)
				}
				return
			case o.err != nil, len(good) == 0, outcome == "read" && len(good) < len(o.records), cmp.Or(count, detail, fmt.Sprint(len(good))) != fmt.Sprint(len(good)):
				t.Fatal(o)
			}
			first := good[0].Reading
			measured := first.Curves[0].Measured
			if got := fmt.Sprintf("%.4g", measured.R[slices.Index(measured.NM, 550)]); got != at550 || name != "" && first.Name != name {
				t.Errorf("%q has %s at 550 nm, want %q with %s", first.Name, got, name, at550)
			}
		})
	}
}

func TestWhatIsLeftOutIsNoted(t *testing.T) {
	for text, want := range map[string]string{
		sample(t, "faults/samples-named-like-statistics.csv"): `["SD" "Sigma" "Temp"] were not taken`,
		sample(t, "faults/total-row.csv"):                     "line 3 was taken for a sum",
		sample(t, "faults/mode-words.csv"):                    `"RSEX" was taken for SCE`,
		"Mode," + head + "XYZZY," + rowA:                      `the mode "XYZZY" is not understood`,
		"Customer," + head + "SCE," + rowA:                    `SCE under "Customer" was not taken`,
		"Panels for SCE Ltd\n" + head + rowA:                  "line 1 was not taken for the measuring condition",
	} {
		if o := read(text); len(o.records) == 0 || !strings.Contains(fmt.Sprint(o.records[0].Reading.Notes), want) {
			t.Errorf("no note %q: %v", want, o)
		}
	}
}

func TestATableIsWeighedAsAWhole(t *testing.T) {
	square := "," + each("#", ",") + "\n" + each("#,"+each("25.5", ","), "\n") + "\n"
	short := head + rowA + strings.Repeat("a,1,2\n", 9)
	run(t, []example{
		{name: "a tie", text: square, want: "refused: …set layout to rows or columns (--layout)"},
		{name: "a tie of two columns", text: bands("\n", func(nm int) string { return fmt.Sprintf("%d,%d,25.5", nm-3, nm) }) + "\n", want: `refused: …"#1" or "#2"…`},
		{name: "pairs are no tie", text: bands("\n", func(nm int) string { return fmt.Sprintf("%d,25.5,%d,50.5", nm, nm+1) }) + "\n", want: "export: ~0.255 | export: ~0.505"},
		{name: "a dim column beside counts", text: "nm,A,B\n" + each("#,5000.5,25.5", "\n") + "\n", want: "refused: …raw counts…none of this table…"},
		{name: "most rows fail", text: short, want: "refused: export.txt: 9 of the first 10 records do not read if the table has its wavelengths along line 1…"},
		{name: "units under an unknown corner", text: "Filter,A,B\n-,-,-\n" + each("#,25.5,50", "\n") + "\n", want: "A: ~0.255 | B: ~0.5"},
		{name: "a lot is no condition", text: sample(t, "faults/lot-named-sce.csv"), want: "Ochre-7: ~0.3996"},
		{name: "a bad row of one sample", text: "Name,nm,%R\n" + strings.Replace(each("A,#,25.5", "\n"), "550", "55O", 1) + "\n" + each("B,#,50", "\n") + "\n", want: `…"55O" is not a wavelength… | B: reflectance 0.5`},
	})
	for _, layout := range []string{"rows", "columns"} {
		if o := readFrom(square, format.Options{Layout: layout}, ""); len(o.records) != 31 || o.err != nil {
			t.Errorf("%s: %v", layout, o)
		}
	}
	if o := readFrom(short, format.Options{Layout: "rows", Wavelengths: "400-700", Scale: "percent"}, ""); len(o.records) != 10 {
		t.Errorf("with a pinned layout: %v", o)
	}
}

func TestAPinnedLayoutGuessesNothing(t *testing.T) {
	pinned := format.Options{Layout: "rows", Wavelengths: "400-700", Bands: 31, Scale: "percent", Columns: format.Columns{Name: "Name"}}
	unscaled := pinned
	unscaled.Scale = ""
	run(t, []example{
		{name: "only blacks", text: head + "Jet," + each("0.9", ",") + "\n", opt: pinned, want: "Jet: 0.009"},
		{name: "no scale", text: head + rowA, opt: unscaled, want: "refused: …nothing is guessed…"},
		{name: "the other way round", text: "nm,A\n" + each("#,25.5", "\n") + "\n", opt: pinned, want: "refused: …set to rows, but this table has its wavelengths down column 1…"},
		{name: "another range", text: strings.Replace(head, "\n", ",710\n", 1) + strings.Replace(rowA, "\n", ",25\n", 1), opt: pinned, want: "refused: …covers 400-710 nm, but wavelengths is set to 400-700…"},
		{name: "another heading", text: strings.Replace(head, "Name", "Probe", 1) + rowA, opt: pinned, want: `refused: …no column is headed "Name"…`},
		{name: "another format", text: sample(t, "library.qtx"), opt: pinned, want: "refused: …the format of this file is QTX…"},
	})
}

func TestTheSettingsThatExplainPrintsReadTheSame(t *testing.T) {
	files, _ := filepath.Glob(testenv.Data("formats", "*.*"))
	faults, _ := filepath.Glob(testenv.Data("formats", "faults", "*"))
	pinned := 0
	for _, path := range append(files, faults...) {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		x, err := format.Explain("export.txt", bytes.NewReader(content), int64(len(content)), format.Options{})
		if err != nil {
			continue
		}
		pinned++
		if got, want := readFrom(string(content), x.Pin, "").String(), read(string(content)).String(); got != strings.ReplaceAll(want, "~", "") {
			t.Errorf("%s with %+v:\n got %s\nwant %s", filepath.Base(path), x.Pin, got, want)
		}
	}
	if pinned < 35 {
		t.Errorf("only %d files were pinned", pinned)
	}
}
