package report

import (
	"bytes"
	"html"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/store"
)

var morning = time.Date(2025, 3, 31, 7, 30, 0, 0, time.UTC)

// rig is a database with the standard Green-1 and a calibrated instrument.
type rig struct {
	testing.TB
	db            *store.Store
	standard      store.Standard
	judge         *pipeline.Judge
	calibration   acquisition.Calibration
	first, second acquisition.Reading
	taken         int
}

func newRig(t testing.TB, tolerance pipeline.Tolerance) *rig {
	r := &rig{TB: t, db: storetest.Open(t), first: storetest.Green1(t), second: storetest.Green2(t)}
	r.first.Curves[0].Condition = acquisition.Condition{Specular: acquisition.SCI, Quantity: acquisition.Reflectance, Aperture: "8 mm"}
	r.setStandard("Green-1", tolerance)
	storetest.Write(t, r.db, func(tx *store.Tx) (err error) {
		r.calibration, err = tx.AddCalibration("bench", acquisition.Calibration{Kind: acquisition.Calibrated, Serial: "10012345", Who: "early shift"})
		return err
	})
	return r
}

func (r *rig) setStandard(name string, tolerance pipeline.Tolerance) {
	s := store.Standard{Standard: pipeline.Standard{Name: name, Tolerance: tolerance}, Description: "Leaf green topcoat, master panel"}
	s.SetCurve(r.first.Curves[0])
	storetest.Write(r, r.db, func(tx *store.Tx) (err error) {
		if r.standard, err = tx.AddStandard(s, storetest.Author); err == nil {
			r.judge, err = pipeline.NewJudge(r.standard.Standard)
		}
		return err
	})
}

// blend is Green-1 with a share of Green-2.
func (r *rig) blend(name string, share float64) acquisition.Reading {
	curve := r.first.Curves[0]
	curve.Raster.R = slices.Clone(curve.Raster.R)
	for i, other := range r.second.Curves[0].Raster.R {
		curve.Raster.R[i] += share * (other - curve.Raster.R[i])
	}
	return acquisition.Reading{Name: name, Curves: []acquisition.Curve{curve}}
}

// add stores readings and their one result, which change may alter first.
func (r *rig) add(tx *store.Tx, change func(*store.Result), readings ...acquisition.Reading) (int64, error) {
	r.taken++
	at := morning.Add(time.Duration(r.taken) * 17 * time.Minute)
	result := store.Result{
		Time: at, Instrument: "bench", Batch: "B-1042", Standard: r.standard.Name, StandardID: r.standard.ID, Result: r.judge.JudgeAverage(readings),
	}
	if len(readings) > 1 {
		mean, err := r.judge.Mean(readings)
		if err != nil {
			return 0, err
		}
		readings = append(readings, mean)
	}
	for i, reading := range readings {
		reading.Time = at
		stored := store.Reading{Reading: reading, Instrument: "bench", CalibrationID: r.calibration.ID,
			Identity: acquisition.Identity{Model: "CM-700d", Serial: "10012345", Firmware: "1.23"}}
		if err := tx.AddReading(&stored); err != nil {
			return 0, err
		}
		if result.ReadingID = stored.ID; i < len(readings)-1 {
			result.Readings = append(result.Readings, stored.ID)
		}
	}
	if change != nil {
		change(&result)
	}
	err := tx.AddResult(&result)
	return result.ID, err
}

func (r *rig) measure(change func(*store.Result), readings ...acquisition.Reading) (id int64) {
	storetest.Write(r, r.db, func(tx *store.Tx) (err error) {
		id, err = r.add(tx, change, readings...)
		return err
	})
	return id
}

// run stores a batch of n results, of which every tenth fails.
func (r *rig) run(n int) {
	storetest.Write(r, r.db, func(tx *store.Tx) error {
		for i := range n {
			share := 0.1 + 0.01*float64(i%7) + 0.1*float64(i)/float64(n)
			if i%10 == 4 {
				share += 0.7
			}
			if _, err := r.add(tx, nil, r.blend("web", share)); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *rig) decide(id int64, decision store.Decision, why string) {
	storetest.Write(r, r.db, func(tx *store.Tx) error {
		_, err := tx.Dispose(id, decision, store.Author{Who: "QC manager", Why: why})
		return err
	})
}

func (r *rig) ofResult(id int64, p Particulars) *Report {
	p.Issued = morning.Add(8 * time.Hour).In(time.FixedZone("", 2*3600))
	report, err := OfResult(r.Context(), r.db, id, p)
	if err != nil {
		r.Fatal(err)
	}
	return report
}

func (r *rig) ofBatch(p Particulars) *Report {
	p.Issued = morning.Add(8 * time.Hour)
	report, err := OfBatch(r.Context(), r.db, "B-1042", p)
	if err != nil {
		r.Fatal(err)
	}
	return report
}

// save writes a report where go test -artifacts keeps it.
func save(t *testing.T, r *Report, f Format) (path string, content []byte) {
	t.Helper()
	var b bytes.Buffer
	if _, err := r.Write(&b, f); err != nil {
		t.Fatal(err)
	}
	path = filepath.Join(t.ArtifactDir(), "report."+string(f))
	if err := os.WriteFile(path, b.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	return path, b.Bytes()
}

func poppler(t *testing.T, program string, args ...string) string {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.Command(testenv.Program(t, program, "poppler-utils"), args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("%s: %v: %s", program, err, &complaints)
	}
	return string(out)
}

// textOf is what a reader finds in a report, with single spaces.
func textOf(t *testing.T, r *Report, f Format) string {
	t.Helper()
	path, content := save(t, r, f)
	var text string
	if f == PDF {
		// A subscript is written back as commands write it.
		text = regexp.MustCompile(`\bM\s*([A-Z]\w*)\s*(\((?:add|multipl|spectr)\))`).ReplaceAllString(poppler(t, "pdftotext", "-raw", path, "-"), "M_$1$2")
	} else {
		content = []byte(strings.NewReplacer("<sub>", "_", "</sub>", "").Replace(string(content)))
		text = html.UnescapeString(regexp.MustCompile(`(?s)<style>.*?</style>|<[^>]*>`).ReplaceAllString(string(content), " "))
	}
	return strings.Join(strings.Fields(text), " ")
}

// expect checks both formats for phrases. One that begins with "!" must be absent.
func expect(t *testing.T, r *Report, phrases ...string) {
	t.Helper()
	for _, f := range []Format{HTML, PDF} {
		text, wrong := textOf(t, r, f), false
		for _, phrase := range append(phrases, "!NaN", "!-0.00 ", "!Inf", "!%!") {
			if phrase, absent := strings.CutPrefix(phrase, "!"); strings.Contains(text, phrase) == absent {
				t.Errorf("%s: %q is there: %t", f, phrase, absent)
				wrong = true
			}
		}
		if wrong {
			t.Fatal(text[:min(len(text), 6000)])
		}
	}
}
