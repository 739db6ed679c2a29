package report

import (
	"cmp"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/image/font/sfnt"

	"colord/internal/platform"
)

// fallback is a font of the machine's, for letters that the built-in one lacks.
type fallback struct {
	path string
	font *sfnt.Font
	ttf  []byte
}

// fontFiles lists the machine's TrueType fonts, with those first that are known to look right and to cover much.
func fontFiles() (paths []string) {
	for _, folder := range platform.FontFolders() {
		_ = filepath.WalkDir(folder, func(path string, _ fs.DirEntry, _ error) error { // a folder that cannot be read has no fonts
			if ext := strings.ToLower(filepath.Ext(path)); ext == ".ttf" || ext == ".ttc" {
				paths = append(paths, path)
			}
			return nil
		})
	}
	rank := func(path string) int {
		liked := []string{"dejavusans.ttf", "droidsansfallbackfull.ttf", "simsun.ttc", "malgun.ttf", "msyh.ttc", "wqy-microhei.ttc"}
		return -slices.Index(liked, strings.ToLower(filepath.Base(path)))
	}
	slices.SortStableFunc(paths, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
	return paths
}

func hasLetter(f *sfnt.Font, r rune) bool {
	glyph, err := f.GlyphIndex(nil, r)
	return err == nil && glyph != 0
}

// openFallback gives nil unless the file is a font that has r, and that a PDF can hold.
func openFallback(path string, r rune) *fallback {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	collection, err := sfnt.ParseCollectionReaderAt(file) // this reads little of it
	if err != nil {
		return nil
	}
	// WenQuanYi's tables are not aligned, so it can be read only once firstFont has copied it.
	if font, err := collection.Font(0); err == nil && !hasLetter(font, r) {
		return nil
	}
	f := &fallback{path: path}
	if f.ttf, err = os.ReadFile(path); err == nil {
		f.ttf, err = firstFont(f.ttf)
	}
	if err == nil {
		f.font, err = sfnt.Parse(slices.Clone(f.ttf)) // the PDF library changes the bytes that it is given
	}
	if err != nil || !hasLetter(f.font, r) {
		return nil
	}
	return f
}

var errNotTrueType = errors.New("it is no font with TrueType outlines")

// firstFont gives a font as it is, and the first of a collection as a font by itself, since the PDF library reads no collections.
func firstFont(file []byte) ([]byte, error) {
	const head, entry = 12, 16
	number := func(data []byte) int { return int(binary.BigEndian.Uint32(data)) }
	start := 0
	if len(file) > 16 && string(file[:4]) == "ttcf" {
		start = number(file[12:])
	}
	if start+head > len(file) {
		return nil, errNotTrueType
	}
	end := start + head + entry*int(binary.BigEndian.Uint16(file[start+4:]))
	if end > len(file) {
		return nil, errNotTrueType
	}
	font, outlines := slices.Clone(file[start:end]), false
	for at := head; at < end-start; at += entry {
		from, length := number(font[at+8:]), number(font[at+12:])
		if from+length > len(file) || len(font)+length > 2*len(file) {
			return nil, errNotTrueType
		}
		outlines = outlines || string(font[at:at+4]) == "glyf"
		binary.BigEndian.PutUint32(font[at+8:], uint32(len(font)))
		font = append(append(font, file[from:from+length]...), make([]byte, -length&3)...)
	}
	if !outlines {
		return nil, errNotTrueType
	}
	return font, nil
}
