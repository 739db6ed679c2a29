package format_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"colord/drivers/folder/format"
)

func encoded(enc encoding.Encoding) func(string) string {
	return func(text string) string {
		out, err := enc.NewEncoder().String(text)
		if err != nil {
			panic(err)
		}
		return out
	}
}

func lineEnds(end string) func(string) string {
	return strings.NewReplacer("\r\n", end, "\n", end).Replace
}

func TestEveryFormatAsPeopleSaveIt(t *testing.T) {
	for how, save := range map[string]func(string) string{
		"UTF-8 with a mark": encoded(unicode.UTF8BOM),
		"UTF-16":            encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16, unmarked":  encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32":            encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"Windows-1252":      encoded(charmap.Windows1252),
		"CR":                lineEnds("\r"),
		"CRLF":              lineEnds("\r\n"),
		"CR CR LF":          lineEnds("\r\r\n"),
		"empty lines":       func(s string) string { return "\n" + lineEnds("\n\n")(s) },
		"trailing spaces":   lineEnds("  \n"),
		"no last line end":  func(s string) string { return strings.TrimRight(s, "\r\n") },
		"DOS end mark":      func(s string) string { return s + "\x1a" },
	} {
		for _, row := range manifest(t) {
			if text := sample(t, row[0]); row[1] != "XLSX" && row[8] == "read" {
				t.Run(how+"/"+row[0], func(t *testing.T) { expect(t, read(save(text)), read(text).String()) })
			}
		}
	}
}

func TestAGuessedCodePageIsNotedAndCanBeSet(t *testing.T) {
	text := encoded(japanese.ShiftJIS)(head + "緑表," + each("25.5", ",") + "\n" + rowB)
	if o := read(text); len(o.records[0].Reading.Notes) != 1 || !strings.Contains(o.records[0].Reading.Notes[0].Text, "set encoding") || o.records[1].Reading.Notes != nil {
		t.Errorf("the notes are %v and %v", o.records[0].Reading.Notes, o.records[1].Reading.Notes)
	}
	expect(t, readFrom(text, format.Options{Encoding: "Shift_JIS"}, ""), "緑表: ~0.255 | B: ~0.5")
}

func TestCodePages(t *testing.T) {
	for _, c := range []struct {
		setting                string
		page                   encoding.Encoding
		heading, name, density string
	}{
		{"shift_jis", japanese.ShiftJIS, "試料名", "ポリ鋼ソ表", "吸光度"}, // with bars and backslashes among its bytes
		{"gbk", simplifiedchinese.GBK, "名称", "红色一号", "吸光度"},
		{"big5", traditionalchinese.Big5, "名稱", "綠色許功蓋", "吸光度"},
		{"cp949", korean.EUCKR, "시료명", "초록", "흡광도"},
		{"windows-1251", charmap.Windows1251, "Название", "Зелёный", "Оптическая плотность"},
		{"windows-1250", charmap.Windows1250, "Nazwa", "Żółć", "Gęstość optyczna"},
	} {
		t.Run(c.setting, func(t *testing.T) {
			save := encoded(c.page)
			table := func(heading, sep string) string {
				return save("No." + sep + heading + sep + each("#", sep) + "\r\n1" + sep + c.name + sep + each("25.5", sep) + "\r\n")
			}
			for _, sep := range []string{",", ";", "\t"} {
				guessed := read(table("Name", sep))
				if expect(t, guessed, "…: ~0.255"); len(guessed.records[0].Reading.Notes) != 1 {
					t.Errorf("%s has no note", guessed)
				}
				expect(t, readFrom(table("Name", sep), format.Options{Encoding: c.setting}, ""), c.name+": ~0.255")
			}
			expect(t, read(table(c.heading, "|")), c.name+": ~0.255")
			expect(t, read(save("nm;"+c.density+"\n"+down("#;0,6"))), "refused: …absorbance…")
		})
	}
}

func TestALaterRowDoesNotChangeTheCodePage(t *testing.T) {
	save := encoded(japanese.ShiftJIS)
	first := head + "緑," + each("25.5", ",") + "\n"
	before, after := read(save(first)), read(save(first+"試料2,"+each("50", ",")+"\n"))
	if a, b := identity(before.records[0]), identity(after.records[0]); a != b {
		t.Errorf("%s became %s", a, b)
	}
}

func TestWesternNamesStayWindows1252(t *testing.T) {
	for _, name := range []string{"Grün", "Crème brûlée", "Añil ±5°", "Blå ÆØÅ", "AÇÃO"} {
		expect(t, read(encoded(charmap.Windows1252)(head+name+","+each("25.5", ",")+"\n")), name+": ~0.255")
	}
}
