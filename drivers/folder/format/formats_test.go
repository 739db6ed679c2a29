package format_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/drivers/folder/format"
	"colord/internal/testkit/testenv"
)

func TestWhatEachFormatKnows(t *testing.T) {
	for name, want := range map[string]string{
		"i1profiler.txt":  "Green-1: M2 0.159 | Grün 2: M2 0.1455",
		"iso28178.txt":    "Green-1: transmittance 0.159",
		"chart.ti3":       "Green-1: 0.159 | Green-2: 0.1455",
		"library.cxf":     "standard Green-1: SCI reflectance 0.159 SCE reflectance 0.139 | Grün 2: SCI reflectance 0.1455",
		"chart.mxf":       "M0_Measurement1: M0 reflectance 0.159 M2 reflectance 0.159 | M0_Measurement2: M0 reflectance 0.1455 M2 reflectance 0.1455",
		"library.qtx":     "standard Green-1: SCI reflectance LAV UV Inc 0.159 | Grün 2/Grün 2/Green-1: SCI…0.1455 | Lot 8/Lot 8/Green-1: SCI…0.159",
		"library.mif":     "standard Green-1: SCI 0.159 SCE 0.139 | Lot 7/Lot 7/Green-1: SCI 0.1455 SCE 0.1255",
		"library.xtf":     "standard Green-1: SCI 0.159 SCE 0.139 | standard Green-1 (Wet): SCI 0.1455 SCE 0.1255 | Lot 7/Lot 7/Green-1: SCI 0.1455 SCE 0.1255",
		"konica.csv":      "Green-1: SCI MAV(8mm) 0.159 SCE MAV(8mm) 0.139 | Grün 2: SCI MAV(8mm) 0.1455 SCE MAV(8mm) 0.1255",
		"nix.csv":         "Green-1: M2 0.159",
		"cary.csv":        "Green-1: reflectance 0.159 | Green-2: transmittance 0.1455",
		"perkinelmer.asc": "Green-1: reflectance 0.159",
		"avantes.txt":     "Green-1: reflectance 0.159",
		"ocean.jaz":       "export: 0.159",
		"workbook.xlsx":   "Green-1/7: 0.159 | Green-2/8: 0.1455",
	} {
		expect(t, read(sample(t, name)), want)
	}
	for _, row := range manifest(t) {
		if o := read(sample(t, row[0])); o.err == nil && o.summary.Format != row[1] {
			t.Errorf("%s is taken for %s, not %s", row[0], o.summary.Format, row[1])
		}
	}
}

func TestTimes(t *testing.T) {
	local, utc := time.Date(2024, 3, 15, 10, 30, 0, 0, time.Local), time.Date(2024, 3, 15, 9, 30, 0, 0, time.UTC)
	for name, want := range map[string]time.Time{
		"i1profiler.txt": local, "chart.ti3": local, "perkinelmer.asc": local, "jasco.txt": local, "ocean.txt": local, "workbook.xlsx": local,
		"library.cxf": utc, "library.qtx": utc, "nix.csv": utc,
		"konica.csv": local.AddDate(0, 0, -11), // 04/03, which a later 15/03 settles
	} {
		if got := read(sample(t, name)).records[0].Reading.SourceTime; !got.Equal(want) {
			t.Errorf("%s has the time %v, want %v", name, got, want)
		}
	}
}

func TestADateInDoubtIsLeftOutWithANote(t *testing.T) {
	text := "Date,Time," + head + "01/02/2024,10:30," + rowA
	if r := read(text).records[0].Reading; !r.SourceTime.IsZero() || len(r.Notes) != 1 || !strings.Contains(r.Notes[0].Text, "date_order") {
		t.Errorf("got %v and %v", r.SourceTime, r.Notes)
	}
	r := readFrom(text, format.Options{DateOrder: "mdy"}, "").records[0].Reading
	if !r.SourceTime.Equal(time.Date(2024, 1, 2, 10, 30, 0, 0, time.Local)) || len(r.Notes) > 0 {
		t.Errorf("got %v and %v", r.SourceTime, r.Notes)
	}
}

func TestTolerances(t *testing.T) {
	d65 := format.Limit{Formula: "cmc", L: 2, C: 1, Max: 0.8, Illuminant: "D65", Observer: 10, Specular: acquisition.SCI}
	a := d65
	a.Illuminant, a.Max = "A", 1.5
	for name, want := range map[string]*format.Tolerance{
		"library.mif": {Limits: []format.Limit{a, d65}, NotUnderstood: []string{"TOLR=In LCH D65/10 1 1 1"}},
		"library.xtf": {Limits: []format.Limit{d65}, NotUnderstood: []string{"TOL=CMC under illuminant code 13"}},
		"library.qtx": {Limits: []format.Limit{{Formula: "cmc", L: 2.4, C: 1.2}}},
		"library.cxf": nil,
	} {
		if got := read(sample(t, name)).records[0].Tolerance; !reflect.DeepEqual(got, want) {
			t.Errorf("%s has %+v, want %+v", name, got, want)
		}
	}
}

func cgats(header, column, rows string) string {
	return header + "\nBEGIN_DATA_FORMAT\nSAMPLE_NAME\t" + each(column, "\t") + "\nEND_DATA_FORMAT\nBEGIN_DATA\n" + rows + "\nEND_DATA\n"
}

func TestCGATS(t *testing.T) {
	values := each("0.255", "\t")
	for _, column := range []string{"SPECTRAL_NM#", "SPECTRAL_#", "nm#", "SPECTRAL_NM_#", "NM_#", "#nm"} {
		expect(t, read(cgats("CGATS.17", column, "A\t"+values)), "A: 0.255")
		expect(t, read(cgats("CGATS.17", column, "A\t"+each("25.5", "\t"))), "A: ~0.255")
	}
	plain := cgats("CGATS.17", "nm#", "A\t"+values)
	run(t, []example{
		{name: "either scale", text: cgats("CGATS.17", "R_#", "A\t"+values), want: "A: ~0.255"},
		{name: "a black in CTI3", text: cgats("CTI3", "SPEC_#", "A\t"+values), want: "A: 0.00255"},
		{name: "display", text: cgats("CTI3\nDEVICE_CLASS \"DISPLAY\"", "SPEC_#", "A\t"+values), want: "refused: …emission…"},
		{name: "MeasureTool's display", text: cgats("MEASUREMENT_SOURCE \"Illumination=Emission  Filter=No\"", "nm#", "A\t"+values), want: "refused: …emission…"},
		{name: "a lamp by its description", text: cgats("SPECT\nDESCRIPTOR \"Spectral Power of a booth with reflectors\"", "SPEC_#", "A\t"+values), want: "refused: …emission…"},
		{name: "a description of anything", text: cgats("SPECT\nDESCRIPTOR \"Spectral power/reflectance\"", "SPEC_#", "A\t"+values), want: "A: ~0.255"},
		{name: "absorbance columns", text: cgats("CGATS.17", "SPECTRAL_ABSORBANCE_#", "A\t"+values), want: "refused: …absorbance…"},
		{name: "thousandths of a nanometre", text: cgats("CTI3", "SPEC_#000", "A\t"+each("#e-1", "\t")), want: "A: 0.55"},
		{name: "an iSis's filter", text: cgats("iSis_Info \"Illumination=D50 Filter=UVcut\"", "nm#", "A\t"+values), want: "A: M2 0.255"},
		{name: "unquoted spaces", text: cgats("CGATS.17", "nm#", "Dark red #2\t"+values+"\t# fine"), want: "Dark red #2: 0.255"},
		{name: "tabs and spaces", text: cgats("CGATS.17", "nm#", "\"A 1\"\t"+each("0,255", " ")), want: "A 1: 0.255"},
		{name: "a short row is not made up by its name", text: cgats("CGATS.17", "nm#", "A\t"+values+"\nRed 1\t"+values[6:]), want: "A: 0.255 | …cut short…"},
		{name: "nor is the first", text: cgats("CGATS.17", "nm#", "Red 1\t"+values[6:]), want: "…cut short…"},
		{name: "through Excel", text: strings.ReplaceAll(cgats("CGATS.17", "nm#", `"""A 1"""`+"\t"+values), "\n", "\t\t\t\n"), want: "A 1: 0.255"},
		{name: "through Excel as one column", text: strings.ReplaceAll(cgats("CGATS.17", "nm#", `"""A 1"" `+each("0.255", " ")+`"`), "\n", "\t\t\n"), want: "A 1: 0.255"},
		{name: "saved as CSV", text: strings.NewReplacer("\t", ";", "0.", "0,", "\n", ";;\n").Replace(plain), want: "A: 0.255"},
		{name: "two tables", text: plain + cgats(`MEASUREMENT_SOURCE "MeasurementCondition=M1"`, "nm#", "B\t"+values), want: "A: 0.255 | B: M1 0.255"},
		{name: "fewer rows than declared", text: cgats("CGATS.17\nNUMBER_OF_SETS 2", "nm#", "A\t"+values), want: "A: 0.255 | unfinished: …NUMBER_OF_SETS is 2…"},
		{name: "no end", text: strings.TrimSuffix(plain, "END_DATA\n"), want: "A: 0.255 | unfinished: …END_DATA is missing…"},
	})
}

func TestArgyllsRoundedColumnsStandForExactWavelengths(t *testing.T) {
	var columns string
	for i := range 91 {
		columns += fmt.Sprintf(" SPEC_%.0f", 400+float64(i)*10/3)
	}
	o := read("CTI3\nSPECTRAL_START_NM \"400.0\"\nSPECTRAL_END_NM \"700.0\"\nBEGIN_DATA_FORMAT\n" + columns + "\nEND_DATA_FORMAT\nBEGIN_DATA\n" + strings.Repeat(" 20", 91) + "\nEND_DATA\n")
	if expect(t, o, "export: 0.2"); fmt.Sprintf("%.2f", o.records[0].Reading.Curves[0].Measured.NM[:3]) != "[400.00 403.33 406.67]" {
		t.Error(o.records[0].Reading.Curves[0].Measured.NM)
	}
}

func TestQuirks(t *testing.T) {
	edit := func(name string, pairs ...string) string {
		return strings.NewReplacer(pairs...).Replace(sample(t, name))
	}
	jcamp := "##TITLE=A\n##XUNITS=NANOMETERS\n##YUNITS=%R\n##FIRSTX=400\n##LASTX=700\n##XYDATA=(X++(Y..Y))\n%s\n##END=\n"
	jcamp = strings.Replace(jcamp, "%R", "%%R", 1)
	unitless := "##XUNITS=NANOMETERS\n##YUNITS=ARBITRARY UNITS\n##XYPOINTS=(XY..XY)\n" + each("#, 20.0", "\n") + "\n##END=\n"
	run(t, []example{
		{name: "QTX with other heads", text: edit("library.qtx", "_DATA", "", "STD_R", "BAT_R"), want: "standard Green-1: …0.159 | … | …"},
		{name: "QTX wrapped", text: edit("library.qtx", "15.90,", "15.90,\n"), want: "standard Green-1: …0.159 | … | …0.159"},
		{name: "QTX with decimal commas", text: edit("library.qtx", ".", ","), want: "standard Green-1: …0.159 | … | …0.159"},
		{name: "QTX short of a value", text: edit("library.qtx", "14.55,", ""), want: "standard … | export.txt, line 12: …30 of 31 values… | Lot 8…"},
		{name: "QTX with the driver's settings", text: edit("library.qtx", "%R LAV SCI UV Inc", "\nSTD_MEASDLL_PARAMS=Specular component:E ,MeasArea:SAV ,MeasurementType:T,"),
			want: "standard Green-1: SCE transmittance SAV 0.159 | … | …"},
		{name: "XTF angles by their index", text: edit("library.xtf", "ANGLES=2", "ANGLES=3", "Lot 7", ""),
			want: "standard Green-1 @25: 0.159 | standard Green-1 @45: 0.139 | … | … | export @25//Green-1 @25: 0.1455 | export @45//Green-1 @45: 0.1255"},
		{name: "MIF angles are samples of their own", text: edit("library.mif", "InEx", "5", "ANGL=In", "ANGL=15", "ANGL=Ex", "ANGL=45"),
			want: "standard Green-1 @15: 0.159 | standard Green-1 @45: 0.139 | Lot 7 @15/Lot 7/Green-1 @15: 0.1455 | Lot 7 @45/Lot 7/Green-1 @45: 0.1255"},
		{name: "CxF without its specification", text: edit("library.cxf", `Id="ex"`, `Id="other"`), want: "standard Green-1: SCI reflectance 0.159 | …line 9…specification… | Grün 2…"},
		{name: "CxF of a lamp", text: edit("library.cxf", "ReflectanceSpectrum", "EmissiveSpectrum"), want: "refused: …emission…"},
		{name: "CxF of Lab", text: edit("library.cxf", "ReflectanceSpectrum", "ColorCIELab"), want: "refused: …only colour values…"},
		{name: "CxF with one colour in sRGB", text: edit("library.cxf", "</ObjectCollection>", `<Object Name="B"><ColorValues><ColorSRGB/></ColorValues></Object></ObjectCollection>`),
			want: `standard … | Grün 2: … | …"B": there is no spectrum…`},
		{name: "CxF without its range", text: edit("library.cxf", "WavelengthRange", "Other"), want: "…no WavelengthRange… | … | …"},
		{name: "CxF under a long comment", text: "<!--" + strings.Repeat(" ", 2000) + "-->" + sample(t, "library.cxf"), want: "standard Green-1: … | Grün 2: …"},
		{name: "spotread behind its prompt", text: edit("spotread-console.txt", "\nSpectrum", " Spectrum"), want: "export: 0.159"},
		{name: "spotread of a lamp", text: sample(t, "spotread-console.txt") + " Ambient = 312.0 Lux\n", want: "refused: …emission…"},
		{name: "CxF in its declared code page", text: edit("library.cxf", "UTF-8", "windows-1251", "Grün", "\xc7\xe5\xeb"), want: "standard … | Зел 2: …"},
		{name: "CxF with an entity", text: edit("library.cxf", "<CxF", `<!DOCTYPE a [<!ENTITY e "x">]><CxF`, "Grün", "&e;"), want: "refused: …damaged…"},
		{name: "Ocean's low values", text: ">>>>>Begin<<<<<\n" + each("#\t0.8", "\n") + "\n", want: "refused: …likely absorbance…"},
		{name: "Ocean with all its pixels and no closing line", text: edit("ocean.txt", "2048", "31", ">>>>>End Processed Spectral Data<<<<<", ""), want: "export: 0.159"},
		{name: "Ocean with neither", text: edit("ocean.txt", ">>>>>End Processed Spectral Data<<<<<", ""), want: "refused: …closing line is missing…"},
		{name: "Shimadzu's second block", text: sample(t, "shimadzu.txt") + edit("shimadzu.txt", "Green-1", "B"), want: "Green-1: reflectance 0.159 | B: reflectance 0.159"},
		{name: "Ocean's black", text: ">>>>>Begin<<<<<\n" + each("#\t0.8", "\n") + "\n", opt: format.Options{Scale: "percent"}, want: "export: 0.008"},
		{name: "Cary's sample named like a wavelength", text: edit("cary.csv", "Green-1", "550"), want: "550: reflectance 0.159 | Green-2: …"},
		{name: "Avantes counts", text: "\nWave;Sample\n[nm];[counts]\n" + each("#;50.0", "\n") + "\n", want: "refused: …raw counts…"},
		{name: "Shimadzu absorbance", text: edit("shimadzu.txt", `"R%"`, `"Abs."`), want: "refused: …absorbance…"},
		{name: "Shimadzu energy", text: edit("shimadzu.txt", `"R%"`, `"E"`), want: "refused: …raw counts…"},
		{name: "PerkinElmer absorbance", text: edit("perkinelmer.asc", "%R", "A"), want: "refused: …absorbance…"},
		{name: "JASCO as CSV", text: edit("jasco.txt", "\t", ","), want: "Green-1: reflectance 0.159"},
		{name: "JASCO's dark filter", text: "YUNITS\tTRANSMITTANCE\nXYDATA\n" + each("#\t0.8", "\n") + "\n", want: "export: transmittance 0.008"},
		{name: "JASCO's second channel", text: edit("jasco.txt", "XYDATA", "Y2UNITS\tHT[V]\nXYDATA"), want: "refused: …channel alone"},
		{name: "JASCO over time", text: edit("jasco.txt", "NANOMETERS", "Time [sec]"), want: "refused: …not over wavelengths…"},
		{name: "Shimadzu without a unit", text: `"Wavelength nm.","a - RawData"` + "\n" + each("#,0.8", "\n") + "\n", want: "refused: …likely absorbance…"},
		{name: "JCAMP fluorescence", text: "##DATA TYPE=FLUORESCENCE SPECTRUM\n" + unitless, want: "refused: …emission…"},
		{name: "JCAMP arbitrary units", text: unitless, want: "refused: …arbitrary units…"},
		{name: "JCAMP arbitrary units with a scale", text: unitless, opt: format.Options{Scale: "percent"}, want: "export: 0.2"},
		{name: "JCAMP with spaces in its labels", text: strings.NewReplacer("##", "## ", "=", " = ").Replace(sample(t, "rows.jdx")), want: "Green-1: …0.159"},
		{name: "JCAMP with a step and no end", text: strings.Replace(fmt.Sprintf(jcamp, "400B0JS5%S5"), "LASTX=700", "DELTAX=10", 1), want: "A: reflectance 0.35"},
		{name: "JCAMP without a white reference", text: edit("pairs.jdx", "##XUNITS", "##DATA PROCESSING= DARK:Yes REFERENCE:No\n##DATA PROCESSING= BOXCAR:0\n##XUNITS"), want: "refused: …raw counts…"},
		{name: "JCAMP under SpectraSuite's title", text: edit("pairs.jdx", "Green-1", "SPECTRASUITE EXPORTED SPECTRA: PROCESSED SPECTRUM"), want: "export: …0.159"},
		{name: "JCAMP infrared", text: edit("pairs.jdx", "NANOMETERS", "1/CM"), want: "refused: …wavenumbers…"},
		{name: "JCAMP repeats", text: fmt.Sprintf(jcamp, "400B0JS5%S5"), want: "A: reflectance 0.35"},
		{name: "JCAMP check value", text: fmt.Sprintf(jcamp, "400B0JS5\n550C4JS5"), want: "…check value…"},
		{name: "JCAMP line missing", text: edit("rows.jdx", "##NPOINTS=31\n", "", "\n480 ", "\n$$"), want: "…do not match FIRSTX…"},
		{name: "JCAMP linked blocks", text: "##TITLE=Link\n" + sample(t, "pairs.jdx") + edit("pairs.jdx", "Green-1", "DARK SPECTRUM\n##BLOCK_ID=2") + "##END=\n", want: "Green-1: …0.159"},
		{name: "a chosen sheet", text: sample(t, "workbook.xlsx"), opt: format.Options{Sheet: "notes"}, want: "refused: …no spectrum…"},
		{name: "a missing sheet", text: sample(t, "workbook.xlsx"), opt: format.Options{Sheet: "x"}, want: `refused: …["Notes" "Spectra"] (--sheet)`},
	})
}

func TestCompressedJCAMPEqualsPlain(t *testing.T) {
	plain, compressed := read(sample(t, "rows.jdx")), read(sample(t, "compressed.jdx"))
	if !reflect.DeepEqual(plain.records[0].Reading.Curves, compressed.records[0].Reading.Curves) {
		t.Errorf("%v, but %v", plain.records[0].Reading.Curves, compressed.records[0].Reading.Curves)
	}
}

func TestReadLampKeepsTheUnit(t *testing.T) {
	power, err := format.ReadLamp(testenv.Data("formats", "lamp.sp"), format.Options{})
	if err != nil || at(power, 550) != 1590 {
		t.Errorf("got %v, %v", power, err)
	}
	if _, err := format.ReadLamp(testenv.Data("formats", "absorbance.txt"), format.Options{}); err == nil {
		t.Error("absorbance was taken for a lamp")
	}
}

func TestYieldsErrorStopsEveryReader(t *testing.T) {
	stop := errors.New("stop")
	for _, row := range manifest(t) {
		calls := 0
		err := format.ReadFile(testenv.Data("formats", row[0]), format.Options{}, func(format.Record) error { calls++; return stop })
		if row[8] == "read" && (!errors.Is(err, stop) || calls != 1) {
			t.Errorf("%s: %v after %d calls", row[0], err, calls)
		}
	}
}

func TestIgnored(t *testing.T) {
	for name, want := range map[string]bool{
		"~$book.xlsx": true, "a/.~lock.a.csv#": true, "a.csv.TMP": true, "Thumbs.db": true, "a.csv~": true, "R_0%.txt": false, ".hidden/a.csv": false, "SAMPLE~1.QTX": false,
	} {
		if format.Ignored(name) != want {
			t.Errorf("Ignored(%q) is not %v", name, want)
		}
	}
}

func TestValidateNamesTheChoices(t *testing.T) {
	for _, opt := range []format.Options{{Scale: "x"}, {Encoding: "x"}, {Decimal: "x"}, {DateOrder: "x"}} {
		if err := opt.Validate(); err == nil || !strings.Contains(err.Error(), `"x": use`) {
			t.Errorf("%+v gives %v", opt, err)
		}
	}
}
