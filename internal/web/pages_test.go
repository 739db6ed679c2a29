package web

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"html"
	"math"
	"mime/multipart"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
)

const markup = `<img src=x onerror="document.title='run'"> & "so" on`

// post sends a form of names and values in turn. A name such as "file=a.csv" makes the value a file.
func (r *rig) post(path string, fields ...string) answer {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for pair := range slices.Chunk(fields, 2) {
		if key, file, isFile := strings.Cut(pair[0], "="); isFile {
			fmt.Fprint(must(form.CreateFormFile(key, file)), pair[1])
		} else {
			fmt.Fprint(must(form.CreateFormField(key)), pair[1])
		}
	}
	form.Close()
	return r.call("POST "+path, body.String(), "Content-Type", form.FormDataContentType())
}

var usualTolerance = []string{"limit", "1", "formula", "ciede2000", "illuminant", "D65", "observer", "10°", "who", "Ida"}

func green2File() string { return string(must(os.ReadFile(testenv.Data("green-2.csv")))) }

func TestEveryLinkAndPictureWorksAndTextStaysText(t *testing.T) {
	r := newRig(t, anyPort)
	r.computeGamuts()
	odd, broken, blank := storetest.Green2(t), storetest.Green2(t), storetest.Green2(t)
	odd.Name, odd.Batch, broken.Curves[0].Raster.R[9] = markup, markup, math.NaN()
	clear(blank.Curves[0].Raster.R)
	standard := storetest.AddStandard(t, r.db, odd)
	r.send(storetest.Green2(t), "metameric", "Green-1")
	r.send(broken, "broken", "Green-1")
	r.send(blank, "blank", "Green-1")
	r.send(odd, markup, "")
	r.send(odd, markup, markup)
	r.post("/results/5/hold", "who", markup, "why", markup).want(303)
	for id := range standard.ID {
		testenv.Eventually(t, "gamuts", func() bool { _, err := r.db.Gamuts(t.Context(), id+1); return err == nil })
	}
	r.call("GET /standards/1", "").want(200, "the second light that leaves least").lacks(">no match<")
	link, queue := regexp.MustCompile(`(?:href|src)="(/[^"]*)"`), []string{"/", "/sign-in"}
	for i := 0; i < len(queue); i++ {
		got := r.call("GET "+queue[i], "")
		switch kind := got.header.Get("Content-Type"); {
		case got.status != 200:
			t.Errorf("%s: %d %s", queue[i], got.status, got.body)
		case kind == "image/svg+xml":
			if err := xml.Unmarshal([]byte(got.body), new(struct{})); err != nil || strings.Contains(got.body, "NaN") {
				t.Errorf("%s is no sound picture: %v", queue[i], err)
			}
		case strings.HasPrefix(kind, "text/html"):
			if strings.Contains(got.body, "<img src=x") || strings.Contains(got.body, "ZgotmplZ") {
				t.Errorf("%s has markup of a user's", queue[i])
			}
			for _, match := range link.FindAllStringSubmatch(got.body, -1) {
				if target := html.UnescapeString(match[1]); !slices.Contains(queue, target) {
					queue = append(queue, target)
				}
			}
		}
	}
	for _, path := range []string{"/results/1/charts/black", "/results/1/gamuts/A", "/standards/2/edit", "/station", "/audit/check", "/results/4/nearest", "/drift"} {
		if !slices.Contains(queue, path) {
			t.Errorf("nothing leads to %s", path)
		}
	}
	r.call("GET /results/1", "").want(200, "<td>CIELAB</td><td class=\"n\"><b>"+must(r.db.Result(t.Context(), 1)).DeltaE.CIELAB.String(), "The corrected sample is ")
	r.call("GET /results/4", "").want(200, `data-standard="Green-1"`)
	r.call("GET /standards/1", "").want(200, "D65 and FL11")
	r.call("GET /results/99", "").want(404, "no result 99")
}

func TestAnOldExportShowsWhenItWasMeasured(t *testing.T) {
	r, old := newRig(t, anyPort), storetest.Green1(t)
	old.SourceTime = time.Date(2019, 3, 31, 7, 30, 0, 0, time.Local)
	r.send(old, "old", "Green-1")
	r.call("GET /results/1", "").want(200, "<dt>Measured</dt><dd>2019-03-31 07:30:00, as the export states")
}

func TestTheToleranceFormSetsEverything(t *testing.T) {
	r := newRig(t, anyPort)
	lamp := "nm,power\n"
	for nm := 360; nm <= 780; nm += 5 {
		lamp += fmt.Sprintf("%d,%d\n", nm, nm/10)
	}
	fields := []string{
		"limit", "1,5", "warn", " 0,75 ", "formula", "cmc", "parameters", "1,4:1", "illuminant", "d50", "observer", "2°", "warn_uncertain", "on",
		"test0", "TL84", "test0_limit", "0,5", "test0_correction", "add", "test1", "", "test2", "Shop", "lamp=Shop.csv", lamp,
		"limits", "dL=-0,5..0,8\r\n\r\nstrength=95..105:report", "number", "7", "why", "new specification",
	}
	r.post("/standards/1/edit", fields...).want(400, "your name")
	fields = append(fields, "who", "Ida")
	r.post("/standards/1/edit", slices.Concat([]string{"limit", "one"}, fields)...).want(400, "The limit: ")
	r.post("/standards/1/edit", fields...).want(303)
	got := must(r.db.Standard(t.Context(), "Green-1"))
	const want = "CMC(1.4:1) ≤ 1.5 (warn over 0.75), D50/2°; M_FL11(add) ≤ 0.5; dL=-0.5..0.8; strength=95..105:report; an uncertain pass warns"
	if got.Tolerance.String() != want || got.Tolerance.Tests[1].Illuminant != "Shop" || got.Number != 7 || got.Author.Who != "Ida" || got.Author.Why != "new specification" {
		t.Errorf("%s, %+v, %+v", got.Tolerance, got.Tolerance.Tests, got.Author)
	}
	r.call("GET /standards/2/edit", "").want(200, `value="cmc" selected`, `value="l=1.4:c=1"`, "selected>2°", `value="add" selected`, `name="dL_min" value="-0.5"`, "Remove Shop", `"warn_uncertain" checked`)
	r.post("/standards/1/edit", usualTolerance...).want(409, "Ida has changed")
}

func TestStandardsComeFromFilesResultsAndLibraries(t *testing.T) {
	r := newRig(t, anyPort)
	add := func(fields ...string) answer {
		return r.post("/standards/new", slices.Concat(fields, usualTolerance)...)
	}
	add("name", "Uploaded", "file=a.csv", strings.NewReplacer(",", ";", ".", ",").Replace(green2File()), "scale", "percent").want(303)
	add("name", "Uploaded", "file=a.csv", green2File()).want(409, "already")
	add("name", "Bad", "file=notes.txt", "hello").want(400, "notes.txt")
	add("name", "Bad").want(400, "either a file or results")
	r.send(storetest.Green2(t), "chip", "")
	r.post("/results/1/assign", "standard", "Uploaded", "who", "Ida").want(303)
	r.call("GET /api/v1/results/2", "").want(200, `"verdict":"pass"`, `"deciding":0,`, `"who":"Ida"`)
	add("name", "Measured", "results", "1, 2").want(303)
	r.post("/standards/3/retire", "who", "Ida").want(303)
	r.call("GET /standards?retired", "").want(200, "Measured")

	library := []string{"file=library.csv", green2File(), "who", "Ida"}
	r.post("/standards/import", library...).want(200, "Green-2", "Import 1")
	r.call("GET /api/v1/standards/Green-2", "").want(404)
	r.post("/standards/import", append(library, "apply", "yes")...).want(303)
	r.call("GET /api/v1/standards/Green-2", "").want(200, `"source":"library.csv"`)
}

func TestHistoryPagesBothWaysWithoutGaps(t *testing.T) {
	r := newRig(t, anyPort)
	r.feed.Send(t, slices.Repeat([]acquisition.Reading{storetest.Green1(t)}, 120)...)
	path := "/results?instrument=bench"
	for _, step := range []struct{ first, last, follow string }{{"120", "71", "next"}, {"70", "21", "next"}, {"20", "1", "prev"}, {"70", "21", "prev"}, {"120", "71", "next"}} {
		body := r.call("GET "+path, "").want(200).body
		ids := regexp.MustCompile(`href="/results/(\d+)"`).FindAllStringSubmatch(body, -1)
		if ids[0][1] != step.first || ids[len(ids)-1][1] != step.last || strings.Contains(body, "Newer") == (step.first == "120") || strings.Contains(body, "Older") == (step.last == "1") {
			t.Fatalf("%s shows %v", path, ids)
		}
		path = html.UnescapeString(regexp.MustCompile(`rel="` + step.follow + `" href="([^"]*instrument=bench)"`).FindStringSubmatch(body)[1])
	}
}

func TestAMetamericFailIsNotBlamedOnTheTint(t *testing.T) {
	r := newRig(t, anyPort)
	const advice = "differs under another light"
	for limit, want := range map[int]bool{1: false, 9: true} {
		r.call("PUT /api/v1/standards/Green-1", fmt.Sprintf(`{"tolerance": {"limit": %d, "tests": [{"illuminant": "A", "limit": 0.5}]}}`, limit)).want(200)
		r.send(storetest.Green2(t), "", "Green-1")
		if strings.Contains(r.call("GET /", "").want(200, "FAIL").body, advice) != want {
			t.Errorf("with the limit %d, the advice is shown: %v", limit, !want)
		}
	}
}
