package export_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"colord/acquisition"
	"colord/internal/export"
	"colord/internal/testkit/testenv"
)

func saved(t *testing.T, f export.Format, entries ...export.Entry) string {
	path := filepath.Join(t.TempDir(), "export")
	if err := os.WriteFile(path, write(t, f, entries), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// The schema is not part of this project, so the whole of it is checked only where COLORD_CXF_SCHEMA names a copy.
func TestCxFStartsWhereTheSchemaAllows(t *testing.T) {
	xmllint := testenv.Program(t, "xmllint", "libxml2-utils")
	late := grey("late")
	late.Reading.Curves[0].Raster.HeldBelow = 2
	path := saved(t, export.CxF, grey("whole"), late)
	if out, err := exec.Command(xmllint, "--xpath", "concat(count(//@StartWL[. = 400]), ' of ', count(//@StartWL))", path).CombinedOutput(); strings.TrimSpace(string(out)) != "3 of 3" {
		t.Errorf("%s start at 400 nm (%v)", out, err)
	}
	if schema := os.Getenv("COLORD_CXF_SCHEMA"); schema != "" {
		if out, err := exec.Command(xmllint, "--noout", "--nonet", "--schema", schema, path).CombinedOutput(); err != nil {
			t.Errorf("%v: %s", err, out)
		}
	}
}

func TestLittleCMSReadsAnEmptyTextAsBlank(t *testing.T) {
	const script = `
import ctypes as c, sys
lcms = c.CDLL("liblcms2.so.2")
lcms.cmsIT8LoadFromFile.restype, lcms.cmsIT8GetData.restype = c.c_void_p, c.c_char_p
table = c.c_void_p(lcms.cmsIT8LoadFromFile(None, sys.argv[1].encode()))
print([lcms.cmsIT8GetData(table, row, b"BATCH").decode().strip() for row in (b"1", b"2")])`
	unbatched := grey("second")
	unbatched.Reading.Batch = ""
	out, err := exec.Command(testenv.Program(t, "python3", "python3"), "-c", script, saved(t, export.CGATS, grey("first"), unbatched)).CombinedOutput()
	if bytes.Contains(out, []byte("cannot open shared object")) {
		testenv.Missing(t, "Little CMS is not installed (Debian package liblcms2-2)")
	}
	if string(out) != "['first', '']\n" {
		t.Errorf("%s (%v)", out, err)
	}
}

func TestQTXHasTheUVFilterInDatacolorsWords(t *testing.T) {
	for uv, want := range map[string]string{
		"UV included": "SCI UV Inc", "100% Full": "SCI UV Inc", "UV cut 420 nm": "SCI UV 420", "UV position 063": "SCI UV Cal",
		"UV Exc": "SCI UV Exc", "": "SCI", "unknown": "SCI", "blue glass": "SCI",
	} {
		e := grey("a")
		e.Reading.Curves[0].Condition = acquisition.Condition{Specular: acquisition.SCI, UV: uv}
		if got := write(t, export.QTX, []export.Entry{e}); !bytes.Contains(got, []byte("BAT_VIEWING="+want+"\r\n")) {
			t.Errorf("%q gave\n%s", uv, got)
		}
	}
}
