package web

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/tank"
	"colord/internal/testkit/browsertest"
	"colord/internal/testkit/storetest"
	"colord/pipeline/tint"
	"colord/store"
)

func (r *rig) withColorants(standard string) {
	by := store.Author{Who: "Ida"}
	must(r.app.AcceptSet(r.t.Context(), app.SetChange{Name: "Enamel", Add: tank.Letdowns()}, "", by))
	must(r.app.Edit(r.t.Context(), standard, by, func(s *store.Standard) error {
		s.Tinting.Set = "Enamel"
		return nil
	}))
}

func colorantFile(t *testing.T) string {
	var table strings.Builder
	table.WriteString("Name,Recipe")
	for nm := 400; nm <= 700; nm += 10 {
		fmt.Fprint(&table, ",", nm)
	}
	records := tank.Letdowns()
	records[8].Recipe = must(tint.ParseRecipe("base=100 yellow=0.5 black=0.05")) // a wrong label
	for _, record := range records {
		fmt.Fprint(&table, "\n", record.Name, ",", record.Recipe)
		for _, v := range record.Reflectance {
			fmt.Fprintf(&table, ",%.3f", 100*v)
		}
	}
	path := filepath.Join(t.TempDir(), "letdowns.csv")
	if err := os.WriteFile(path, []byte(table.String()+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAFailIsAdvisedCorrectedAndLearntFromInABrowser(t *testing.T) {
	const made, set = "base=800 blue=4 ochre=2.4", "<b>Enamel</b>"
	r, b := newRig(t, anyPort), browsertest.New(t)
	blue := storetest.AddStandard(t, r.db, acquisition.Reading{Name: "Blue", Curves: []acquisition.Curve{tank.New(1, 0).Add(must(tint.ParseRecipe(made))).Measure()}})
	vessel := tank.New(2, 0.1).Add(must(tint.ParseRecipe("base=800 blue=2.6 ochre=2.4")))
	measure := func() {
		r.send(acquisition.Reading{Batch: "T-1", Curves: []acquisition.Curve{vessel.Measure()}}, "drawdown", "Blue")
	}
	b.Open(r.URL + "?instrument=bench")
	measure()
	b.Sees(".guidance", "Strength 7")

	b.Open(r.URL + "colorants")
	b.Fill("[name=name]", set)
	b.Fill("[name=step]", "0,01")
	b.Fill("[name=who]", "Ida")
	b.Do(chromedp.SetUploadFiles("main [name=file]", []string{colorantFile(t)}))
	b.Press("Calibrate")
	b.Sees(".preview", "mixture-2 (letdowns.csv, line 10) is left out")
	b.Press("Accept as the first version")
	b.Sees("h1", set)
	b.Pictures("colorant-set")

	b.Open(fmt.Sprint(r.URL, "standards/", blue.ID, "/edit"))
	b.Press("When a batch fails")
	for field, value := range map[string]string{"colorant_set": set, "recipe": made, "size": "800", "room": "100", "instruction": "Call the <i>lab</i>"} {
		b.Fill("[name="+field+"]", value)
	}
	b.Press("Save as a new version")
	b.Sees(".summary", "Call the <i>lab</i>")

	b.Open(r.URL + "?instrument=bench")
	measure()
	b.Sees(".guidance", "kg blue")
	b.Sees(".guidance", "attempt 2, was 3.")
	b.Signal("FAIL", red)
	b.Pictures("line-advice")
	b.Press("Record the addition")
	b.Sees("#tint", "give or take")
	b.Pictures("result-advice")
	b.Press("Record the addition")
	b.Sees("#tint", "as Ida recorded")
	b.Sees("#tint", "Do not add it now")
	vessel.Add(must(r.db.Additions(t.Context(), "t-1"))[0].Added)
	b.Open(r.URL + "?instrument=bench")
	b.Sees(".guidance", "Stir, and measure again")
	b.Signal("FAIL", red)
	measure()
	b.Signal("PASS", green)
	b.Open(r.URL + "batch?name=T-1")
	b.Sees("#tint", "Predicted ΔE")
	b.Pictures("batch-advice")

	b.Open(r.URL + "colorants/set?name=" + url.QueryEscape(set))
	b.Press("Learn from the recorded additions")
	b.Press("Show what it would learn")
	b.Sees(".preview", "With 1 new records")
	b.Press("Accept as the next version")
	b.Sees("h1", "version 2")

	b.Open(r.URL + "?instrument=bench")
	r.send(storetest.Green1(t), "mixed up", "Blue")
	b.Sees(".guidance", "Wrong product? Nearest: Green-1")
	b.Until(`!document.querySelector(".guidance").textContent.includes("kg")`)
	if v := must(r.db.Verify(t.Context(), nil, nil)); v.FaultCount != 0 {
		t.Errorf("%+v", v)
	}
}

// BenchmarkVerdictBesideAdvice gives the time to a fail's verdict with a colorant set over that without, while a line view is open.
func BenchmarkVerdictBesideAdvice(b *testing.B) {
	curve := func(recipe string) []acquisition.Curve {
		return []acquisition.Curve{tank.New(1, 0).Add(must(tint.ParseRecipe(recipe))).Measure()}
	}
	rigs := []*rig{newRig(b, anyPort), newRig(b, anyPort)}
	for _, r := range rigs {
		storetest.AddStandard(b, r.db, acquisition.Reading{Name: "Blue", Curves: curve("base=800 blue=4 ochre=2.4")})
		go func() {
			request := must(http.NewRequestWithContext(b.Context(), http.MethodGet, r.URL+"live", nil))
			if live, err := http.DefaultClient.Do(request); err == nil {
				_, _ = io.Copy(io.Discard, live.Body)
				live.Body.Close()
			}
		}()
	}
	rigs[1].withColorants("Blue")
	var times [2][]time.Duration
	for b.Loop() {
		for i, r := range rigs {
			sample, began := acquisition.Reading{Curves: curve("base=800 blue=3 ochre=2.4")}, time.Now()
			r.send(sample, "drawdown", "Blue")
			times[i] = append(times[i], time.Since(began))
		}
	}
	b.ReportMetric(float64(storetest.Median(times[1]))/float64(storetest.Median(times[0])), "x-without")
}
