//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/creack/pty"

	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline/difference"
	"colord/store"
)

// gamutLine is the JSON as a user's program would declare it.
type gamutLine struct {
	Name, View string
	Observer   int
	Volume     float64
	Boundary   [][][]float64
	Spectra    [][][]float64
	Worst      struct{ Formula string }
}

func gamutLines(t *testing.T, args ...string) (lines []gamutLine) {
	t.Helper()
	cmd := exec.Command("colord", append([]string{"gamut", "--json"}, args...)...)
	cmd.Stderr = t.Output()
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	for text := range bytes.Lines(out) {
		var line gamutLine
		if err := json.Unmarshal(text, &line); err != nil {
			t.Fatal(err)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestGamutJSON(t *testing.T) {
	line := gamutLines(t, testenv.Data("green-1.csv"), "--grid", "5x7", "--spectra")[0]
	got := fmt.Sprint(line.Name, len(line.Boundary), len(line.Boundary[4]), len(line.Boundary[4][6]), len(line.Spectra[4][6]))
	if want := fmt.Sprint("Green-1", 5, 7, 3, 61); got != want {
		t.Errorf("name and sizes %s, want %s", got, want)
	}
}

// The chart is at 5 nm, and its small gamuts would not survive the 10 nm raster.
func TestGamutOfTheColorChecker(t *testing.T) {
	table, err := os.ReadFile(testenv.Shared(t, "public", "mismatch-volumes.csv"))
	if err != nil {
		t.Fatal(err)
	}
	lines := gamutLines(t, testenv.Shared(t, "public", "colorchecker-ohta.csv"), "--match", "A,C", "--view", "F2", "--observer", "2")
	checked := 0
	for row := range strings.Lines(string(table)) {
		var sample int
		var published, want float64
		if _, err := fmt.Sscanf(row, "%d,A+C,FL2,%g,%g", &sample, &published, &want); err != nil {
			continue
		}
		if checked++; math.Abs(lines[sample-1].Volume-want) > max(0.03*want, 0.002) {
			t.Errorf("sample %d: volume %v, want %v", sample, lines[sample-1].Volume, want)
		}
	}
	if checked != 24 {
		t.Errorf("%d samples were checked", checked)
	}
}

func TestGamutOfAStoredStandard(t *testing.T) {
	db := storetest.Open(t)
	standard := storetest.AddStandard(t, db, storetest.Green1(t))
	standard.Tolerance.Observer, standard.Tolerance.Formula.Name = 2, difference.CMC
	storetest.Write(t, db, func(tx *store.Tx) error {
		_, err := tx.AddStandard(standard, storetest.Author)
		return err
	})
	config := filepath.Join(t.TempDir(), "colord.toml")
	if err := os.WriteFile(config, fmt.Appendf(nil, "[store]\npath = %q\n", db.Path()), 0o600); err != nil {
		t.Fatal(err)
	}
	stored := gamutLines(t, "--standard", "Green-1", "--config", config)
	file := gamutLines(t, testenv.Data("green-1.csv"), "--observer", "2", "--view", "FL11")[0]
	if len(stored) != 2 || stored[1].View != "FL11" || stored[1].Worst.Formula != "cmc" || math.Abs(stored[1].Volume/file.Volume-1) > 1e-6 {
		t.Errorf("%d gamuts that do not follow the tolerance, or differ from the file's", len(stored))
	}
	if chosen := gamutLines(t, "--standard", "Green-1", "--config", config, "--view", "D50", "--observer", "10"); len(chosen) != 1 || chosen[0].Observer != 10 {
		t.Error("the flags did not override the tolerance")
	}
	if out, err := exec.Command("colord", "gamut", "--standard", "Blue", "--config", config).CombinedOutput(); err == nil || !bytes.Contains(out, []byte(`no standard named "Blue"`)) {
		t.Errorf("%s, %v", out, err)
	}
}

func TestGamutShowsProgressOnATerminal(t *testing.T) {
	screen, terminal, err := pty.Open()
	if err != nil {
		testenv.Missing(t, "no pseudo-terminal: "+err.Error())
	}
	defer screen.Close()
	cmd := exec.Command("colord", "gamut", testenv.Data("green-1.csv"), "--grid", "360x360", "--view", "A,C,FL2,FL11")
	cmd.Stderr = terminal
	err = cmd.Start()
	terminal.Close()
	if err != nil {
		t.Fatal(err)
	}
	shown, _ := io.ReadAll(screen) // a hang-up is its normal end
	if err := cmd.Wait(); err != nil || !bytes.Contains(shown, []byte("% |")) || !bytes.HasSuffix(shown, []byte(" \r")) {
		t.Errorf("no bar that is cleared at the end in %q: %v", shown, err)
	}
}
