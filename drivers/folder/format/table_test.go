package format_test

import (
	"fmt"
	"strings"
	"testing"

	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
)

var (
	head = "Name," + each("#", ",") + "\n"
	rowA = "A," + each("25.5", ",") + "\n"
	rowB = "B," + each("50", ",") + "\n"
)

// with550 is the values of a grey, but for the cell at 550 nm.
func with550(cell string) string {
	return bands(",", func(nm int) string {
		if nm == 550 {
			return cell
		}
		return "25.5"
	})
}

func TestRowsOfSamples(t *testing.T) {
	const both = "A: ~0.255 | B: ~0.5"
	falling := bands(",", func(nm int) string { return fmt.Sprint(1100 - nm) })
	ramp := bands(",", func(nm int) string { return fmt.Sprint(nm / 10) })
	run(t, []example{
		{name: "plain", text: head + rowA + rowB, want: both},
		{name: "title, comments, empty rows, footer", text: "Line 2, March\n\n" + head + ",,,\n# again\n" + rowA + "\n" + head + rowB + "End of report\n", want: both},
		{name: "semicolons and decimal commas", text: "sep=;\nName;" + each("#", ";") + "\nA;" + each("25,5", ";") + "\n", want: "A: ~0.255"},
		{name: "quoted decimal commas", text: head + "A," + each(`"25,5"`, ",") + "\n", want: "A: ~0.255"},
		{name: "spaces", text: "Name  " + each("# nm", "  ") + "\n\"A 1\"  " + each("25,5", "  ") + "\n", want: "A 1: ~0.255"},
		{name: "percent in cells", text: head + "A," + each("1.5 %", ",") + "\n", want: "A: 0.015"},
		{name: "percent in headings", text: "Name," + each("%R #nm", ",") + "\nA," + each("1.5", ",") + "\n", want: "A: reflectance 0.015"},
		{name: "row of units", text: head + "," + each("%T", ",") + "\nA," + each("1.5", ",") + "\n", want: "A: transmittance 0.015"},
		{name: "unit above", text: "Unit: %R\nSpecular: SCE\n" + head + "A," + each("1.5", ",") + "\n", want: "A: SCE reflectance 0.015"},
		{name: "falling", text: "Name," + falling + "\nA," + strings.Replace(ramp, "55", "20", 1) + "\n", want: "A: ~0.2"},
		{name: "micrometres", text: "Name," + bands(",", func(nm int) string { return fmt.Sprint(float64(nm) / 1000) }) + "\n" + rowA, want: "A: ~0.255"},
		{name: "no heading over the names", text: each("#", ",") + "\n" + rowA, want: "A: ~0.255"},
		{name: "no names", text: each("#", ",") + "\n" + each("0.3", ",") + "\n", want: "export: ~0.3"},
		{name: "names like wavelengths", text: head + strings.ReplaceAll("401,v\n402,v\n403,v\n404,v\n405,v\n", "v", each("9", ",")), want: "401: ~0.09 | … | … | … | 405: ~0.09"},
		{name: "columns around", text: "L*,LOT," + each("R#", ",") + ",Standard,SAMPLE NAME\n50,7," + each("25.5", ",") + ",S,\"A,\n1\"\n", want: "A,\n1/7/S: ~0.255"},
		{name: "named columns", text: "Name,Partij,Doel," + each("#", ",") + ",Wat\nx,7,S," + each("25.5", ",") + ",A\n", want: "A/7/S: ~0.255",
			opt: format.Options{Columns: format.Columns{Name: "wat", Batch: "Partij", Standard: "Doel"}}},
		{name: "named column missing", text: head + rowA, opt: format.Options{Columns: format.Columns{Batch: "Partij"}}, want: `refused: export.txt, line 1: no column is headed "Partij"…`},
		{name: "standard switched off", text: "Standard," + head + "S," + rowA, opt: format.Options{Columns: format.Columns{Standard: "-"}}, want: "A: ~0.255"},
		{name: "SCI and SCE side by side", text: "Name," + each("SCI #", ",") + "," + each("SCE #", ",") + "\nA," + each("25.5", ",") + "," + each("21", ",") + "\n", want: "A: SCI ~0.255 SCE ~0.21"},
		{name: "K/S beside", text: "Name," + each("K/S #", ",") + "," + each("#", ",") + "\nA," + each("1.1", ",") + "," + each("21", ",") + "\n", want: "A: ~0.21"},
		{name: "a patch named M1 has no mode", text: "Place," + head + "M1," + rowA, want: "A: ~0.255"},
		{name: "total", text: head + rowA + rowB + "Total," + each("75.5", ",") + "\n", want: both},
		{name: "total with the heading", text: head + rowA + "Total," + bands(",", func(nm int) string { return fmt.Sprint(float64(nm) + 25.5) }) + "\n", want: "A: ~0.255"},
		{name: "a title under the groups", text: ",SCI" + strings.Repeat(",", 31) + "SCE\nLine 2\nName," + each("#", ",") + "," + each("#", ",") + "\nA," + each("25.5", ",") + "," + each("21", ",") + "\n", want: "A: SCI ~0.255 SCE ~0.21"},
		{name: "a material above", text: "Material,ABS\n" + head + rowA, want: "A: ~0.255"},
		{name: "a material above factors", text: "Material,ABS\n" + head + "A," + each("0.3", ",") + "\n", want: `refused: …"ABS" in line 1 may mean absorbance…set scale…`},
		{name: "a material above set factors", text: "Material,ABS\n" + head + "A," + each("0.3", ",") + "\n", opt: format.Options{Scale: spectrum.Factor}, want: "A: 0.3"},
		{name: "another value's unit above", text: "Pigment,%\n" + head + "A," + each("0.3", ",") + "\n", want: "A: ~0.3"},
		{name: "a corner and a unit above", text: "Sample,%\n" + head + "A," + each("1.5", ",") + "\n", want: "A: 0.015"},
		{name: "K/S above", text: "Werte,K/S\n" + head + rowA, want: "refused: …absorbance…"},
		{name: "a sample named Total", text: head + rowA + rowB + "Total," + each("30", ",") + "\n", want: both + " | Total: ~0.3"},
		{name: "new headings", text: head + rowA + "Name,Lot," + each("#", ",") + "\nB,7," + each("50", ",") + "\n", want: "A: ~0.255 | B/7: ~0.5"},
		{name: "a bright row is no heading", text: head + rowA + "B," + bands(",", func(nm int) string { return fmt.Sprint(nm/10 + 110) }) + "\n", want: "A: ~0.255 | B: ~1.65"},
		{name: "the SCE row without the name", text: "Kind of light," + head + "SCI," + rowA + "SCE," + rowB[1:], want: "A: SCI ~0.255 SCE ~0.5"},
		{name: "stray quote", text: head + `"` + rowA + rowB + `"C",` + each("9", ",") + "\n", want: `"` + both + " | C: ~0.09"},
	})
}

func TestOneBadRowCostsNoOther(t *testing.T) {
	for row, want := range map[string]string{
		"X," + with550("n/a"):           `the value at 550 nm, "n/a", is not a number…`,
		"X," + with550("0x10"):          `the value at 550 nm, "0x10", is not a number…`,
		"X," + with550("2 5"):           `the value at 550 nm, "2 5", is not a number…`,
		"X," + with550(""):              "the value at 550 nm is empty…",
		"X," + with550("------"):        "the value at 550 nm is empty…",
		"X," + with550("25,5"):          "the row has 33 values instead of 32…",
		"X,5," + each("25.5", ","):      "the row has 33 values instead of 32…",
		"X,25.5,25.5,2":                 "the row is cut short, with 4 of 32 values…",
		"X," + each("", ","):            "it has no values…",
		"X," + each("31000", ","):       "…raw counts…",
		"X,," + each("25.5", ",")[5:]:   "the value at 400 nm is empty…",
		"X," + each("9", ",")[2:] + ",": "the value at 700 nm is empty…",
	} {
		expect(t, read(head+rowA+row+"\n"+rowB), `A: ~0.255 | export.txt, line 3: "X": `+want+" | B: ~0.5")
	}
	expect(t, read(head+"X,"+with550("NaN")+"\n"), "X: ~NaN")
}

func TestScale(t *testing.T) {
	black := "Black," + each("1.5", ",") + "\n"
	run(t, []example{
		{name: "a black among percent", text: head + black + rowA, want: "Black: ~0.015 | A: ~0.255"},
		{name: "a black alone", text: head + black, want: "Black: ~1.5"},
		{name: "set", text: head + black, opt: format.Options{Scale: spectrum.Percent}, want: "Black: 0.015"},
		{name: "set wrongly", text: head + rowA, opt: format.Options{Scale: spectrum.Factor}, want: "refused: …set scale to percent…"},
		{name: "one typing error", text: head + "A," + each("0.3", ",") + "\nB,30," + each("0.3", ",")[4:] + "\n", want: "A: ~0.3 | B: ~0.003"},
		{name: "noise in the ultraviolet", text: "nm,A\n300,500\n310,-80\n" + each("#,0.3", "\n") + "\n", want: "A: ~0.3"},
		{name: "Konica Minolta's is known", text: "Data Name," + each("#nm", ",") + "\n" + black, want: "Black: 0.015"},
	})
}

func TestColumnsOfSamples(t *testing.T) {
	pairs := each("#,25.5", "\n") + "\n"
	run(t, []example{
		{name: "no headings", text: pairs, want: "export: ~0.255"},
		{name: "more headings than cells, with a unit", text: "x,%R,Note\n" + each("#,1.5", "\n") + "\n", want: "export: reflectance 0.015"},
		{name: "more headings than cells, with names", text: "x,A,B,Remark\n" + each("#,20,30", "\n") + "\n", want: "A: ~0.2 | B: ~0.3"},
		{name: "the range is no name", text: "Wavelength range,400-700\nnm,Reflectance\n" + pairs, want: "export: reflectance ~0.255"},
		{name: "spaces and decimal commas", text: each("#,0 25,5", "\n") + "\n", want: "export: ~0.255"},
		{name: "commas for both", text: each("#,25,5", "\n") + "\n", want: "refused: …separators or decimal marks…"},
		{name: "commas for both, under headings", text: "nm,A\n" + each("#,25,5", "\n") + "\n", want: "refused: export.txt, line 2: the row has 3 values instead of 2…"},
		{name: "units", text: "Title\nWavelength (nm),A (%R),B [%]\n" + each("# nm,1.5,1", "\n") + "\n", want: "A: reflectance 0.015 | B: 0.01"},
		{name: "row of units", text: "Wavelength,A,B\nnm,%,%\n" + each("#,1.5,1", "\n") + "\n", want: "A: 0.015 | B: 0.01"},
		{name: "names are not units", text: "nm,TiO2 5%,ABS black,ABS\n" + each("#,10,20,30", "\n") + "\n", want: "TiO2 5%: ~0.1 | ABS black: ~0.2 | ABS: ~0.3"},
		{name: "names like wavelengths", text: "Wavelength,400,500,600,700,800\n" + each("#,1,2,3,4,5", "\n") + "\n", want: "400: ~0.01 | … | … | … | 800: ~0.05"},
		{name: "row numbers and remarks", text: ",nm,A,Remark\n" + bands("\n", func(nm int) string { return fmt.Sprint(nm/10, ",", nm, ",25.5,ok") }) + "\n", want: "A: ~0.255"},
		{name: "wavelengths last", text: "A,Wavelength\n" + each("25.5,#", "\n") + "\n", want: "A: ~0.255"},
		{name: "thousands", text: "nm;A\n" + each("#;25.5", "\n") + "\n999;3\n1,000;3\n", want: "A: ~0.255"},
		{name: "named columns", text: "k,Abs,y\n" + each("#,0.6,25.5", "\n") + "\n", opt: format.Options{Columns: format.Columns{Wavelength: "K", Value: "y"}}, want: "y: ~0.255"},
		{name: "samples interleaved", text: "Wavelength,Sample,R\n" + each("#,A,25.5\n#,B,50", "\n") + "\n", want: "A: ~0.255 | B: ~0.5"},
		{name: "tables below each other", text: "nm,A\n" + pairs + "\nnm,B\n" + each("#,50", "\n") + "\n", want: "A: ~0.255 | B: ~0.5"},
		{name: "scans below each other", text: "nm,A\n" + pairs + each("#,50", "\n") + "\n", want: "A: ~0.255 | A: ~0.5"},
		{name: "one bad column", text: "nm,A,B\n" + strings.Replace(each("#,25.5,50", "\n"), "550,25.5", "550,?", 1) + "\n", want: `export.txt, line 17: "A": the value at 550 nm… | B: ~0.5`},
		{name: "a row cut short", text: "nm,A,B\n" + strings.Replace(each("#,25.5,50", "\n"), "550,25.5,50", "550,2", 1) + "\n", want: `export.txt, line 17: "A": …cut short… | …"B": the value at 550 nm is empty…`},
		{name: "a bad wavelength", text: "nm,A\n" + strings.Replace(pairs, "550", "55O", 1), want: `export.txt, line 17: "A": "55O" is not a wavelength…`},
		{name: "a bad first wavelength", text: "nm,A\n" + strings.Replace(pairs, "400", "4OO", 1), want: "A: ~0.255"},
		{name: "spaces in headings too", text: "Wavelength Dark red\n" + each("# 25.5", "\n") + "\n", want: "export: ~0.255"},
		{name: "a corner that says Name", text: "Name,A,B\n" + each("#nm,25.5,50", "\n") + "\n", want: "A: ~0.255 | B: ~0.5"},
		{name: "rows that describe", text: "Name,A,B\nBatch,7,8\nStandard,S,S\nSpecular,SCI,SCE\nL*,57.5,76\n" + each("#,25.5,50", "\n") + "\n", want: "A/7/S: SCI ~0.255 | B/8/S: SCE ~0.5"},
		{name: "a wavelength twice", text: "nm,A\n" + pairs + "550,9\n", want: "…550 nm occurs twice…"},
		{name: "absorbance beside", text: "nm,Abs,%T\n" + each("#,0.6,25.5", "\n") + "\n", want: "…absorbance… | export: transmittance 0.255"},
	})
}

func TestRefusals(t *testing.T) {
	pairs := each("#,0.5", "\n") + "\n"
	for text, want := range map[string]string{
		"Name,L*,a*,b*\nA,50,1,2\n":                             "only colour values",
		"Wavelength,Absorbance\n" + pairs:                       "absorbance",
		"Absorbance of dye 4\nnm,A\n" + pairs:                   "absorbance",
		"x,Abs,Note\n" + pairs:                                  "absorbance",
		"x,Counts,Note\n" + pairs:                               "raw counts",
		"nm,Abs (AU)\n" + pairs:                                 "absorbance",
		"nm,dye.spc - Abs.\n" + pairs:                           "absorbance",
		"ID,L*,a*,b*\n" + each("#,50.1,1.0,2.0", "\n"):          "only colour values",
		"Mode: Absorbance\nnm,A\n" + pairs:                      "absorbance",
		"nm,Sample 1 (Abs)\n" + pairs:                           "absorbance",
		"Name," + each("Abs #", ",") + "\n" + rowA:              "absorbance",
		"nm,Irradiance (uW/cm2/nm)\n" + pairs:                   "emission",
		"nm,Intensity (counts)\n" + pairs:                       "raw counts",
		each("#,31000.5", "\n") + "\n":                          "raw counts",
		"Wavenumber (cm-1),%T\n" + pairs:                        "wavenumbers",
		"nm,A\n" + each("1#,25.5", "\n") + "\n":                 "no visible range",
		"Name," + each("1#", ",") + "\n" + rowA:                 "no visible range",
		"nm,A\n" + pairs[:len(pairs)/2/8*8]:                     "visible range",
		strings.Replace(head, "550", "55O", 1) + rowA:           `"55O"`,
		strings.Replace(head, "560", "550", 1) + rowA:           "550 nm",
		"Dear customer,\nthank you.\n":                          "no spectrum was found",
		"%PDF-1.7\n":                                            "PDF",
		"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1":                      "save it as XLSX",
		strings.Repeat("\x01\x02abc", 99):                       "binary",
		"<?xml version=\"1.0\"?><html/>":                        "not CxF3",
		`<CxF xmlns="http://colorexchangeformat.com/v2"></CxF>`: "older CxF",
	} {
		expect(t, read(text), "refused: export.txt…"+want+"…")
	}
}
