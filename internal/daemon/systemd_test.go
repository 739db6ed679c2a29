package daemon

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"colord/internal/testkit/testenv"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func TestUnit(t *testing.T) {
	analyze := testenv.Program(t, "systemd-analyze", "systemd")
	text, err := os.ReadFile(filepath.Join(testenv.Root(), "systemd", "colord-qc.service"))
	must(t, err)
	// The program must exist, and colord need not be installed.
	unit := filepath.Join(t.TempDir(), "colord-qc.service")
	must(t, os.WriteFile(unit, []byte(strings.ReplaceAll(string(text), "=/usr/bin/colord ", "=/bin/true ")), 0o644))

	// A misspelt key is only a warning.
	if out, err := exec.Command(analyze, "verify", "--man=no", unit).CombinedOutput(); err != nil || strings.Contains(string(out), "colord-qc") {
		t.Errorf("verify: %v\n%s", err, out)
	}
	if out, err := exec.Command(analyze, "security", "--offline=true", "--threshold=30", unit).CombinedOutput(); err != nil {
		t.Errorf("the exposure is above 3.0: %v\n%s", err, out)
	}
	if setting := regexp.MustCompile(`(?m)^(PrivateDevices|PrivateNetwork|PrivateUsers|ProtectClock|DeviceAllow|DevicePolicy|ProcSubset)=`).Find(text); setting != nil {
		t.Errorf("%s takes away what instruments need", setting)
	}
}

func TestStatusIsOneShortLine(t *testing.T) {
	line := oneLine("a\nREADY=1\x00" + strings.Repeat("€", 5000))
	if strings.ContainsAny(line, "\n\x00") || len(line) > maxStatus || !utf8.ValidString(line) {
		t.Errorf("%q", line)
	}
}
