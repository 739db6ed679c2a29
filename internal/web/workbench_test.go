package web

import (
	"bytes"
	"fmt"
	"image"
	"image/png"
	"math"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"colord/acquisition"
	"colord/drivers/folder/format"
	"colord/internal/app"
	"colord/internal/testkit/browsertest"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

const hostile = `<img src=x onerror="document.title='run'">`

// unharmed checks that users' text has stayed text.
func unharmed(b browsertest.Browser) {
	b.T.Helper()
	b.Until(`document.title != "run" && !document.querySelector("img[src=x]")`)
}

func TestTheWorkbenchInABrowser(t *testing.T) {
	r, b := newRig(t, anyPort), browsertest.New(t)
	r.sendShades(hostile, 1, 1.01, 0.99, 0.8)
	b.Open(r.URL + "workbench?standard=EEN-")
	b.Sees("#scatter", "3 of 4 passed (75 %)")
	b.Until(`document.querySelectorAll(".point.fail path").length == 1 && document.querySelector(".point.fail").getAttribute("href") == "/results/4"`)
	b.Press("Columns")
	b.Touch("#choose [value=cmc]")
	b.Touch("#choose [value=dH]")
	b.Touch("th[data-column=dL] button")
	const order = `[...document.querySelectorAll("[name=result]")].map((box) => box.value + (box.checked ? "x" : "")).join() == `
	b.Until(order + `"2,1,3,4"`)
	b.Touch("[name=result][value='2']")
	b.Touch("[name=result][value='4']")
	r.sendShades("B-2", 1.03)
	b.Until(order + `"5,2x,1,3,4x"`)
	for _, as := range []string{"difference", "ks", ""} {
		b.Fill("#as", as)
		b.Until(fmt.Sprintf(`(({src, complete, naturalWidth}) => src.endsWith("as=%s&result=2&result=4") && complete && naturalWidth > 0)(document.querySelector("#curves img"))`, as))
	}
	b.Pictures("workbench")
	unharmed(b)
	if rows := strings.Count(r.call("GET /api/v1/export/results?result=2&result=4", "").want(200).body, "\n"); rows != 3 {
		t.Errorf("the export has %d lines", rows)
	}

	b.Fill("#ticked [name=who]", "Ida")
	b.Fill("#ticked [name=why]", "gloss")
	b.Press("Release")
	b.Sees("#ticked", "cannot be released")
	b.Press("Hold")
	b.Until(`document.querySelectorAll("#rows .held").length == 4`) // the whole batch
	b.Until(order + `"5,2,1,3,4" && !document.querySelector("th[data-column=cmc]").hidden && document.querySelector("th[data-column=dH]").hidden`)
	b.Touch("[name=result][value='5']")
	b.Press("Judge again")
	b.Until(order + `"6,2,1,3,4"`)
	b.Touch("[name=result][value='1']")
	b.Touch("[name=result][value='3']")
	b.Press("Average")
	b.Sees(".summary", "2 readings")
}

func TestBatchesAndTheirCertificatesInABrowser(t *testing.T) {
	testenv.ChineseFont(t)
	r, b, by := newRig(t, anyPort), browsertest.New(t), store.Author{Who: "Ida", Why: "agreed " + hostile}
	r.sendShades("tinted", 0.8, 0.9, 1)
	r.sendShades("failing", 0.8)
	r.sendShades("conceded", 0.9)
	r.sendShades("again", 1)
	must(r.app.DecideBatch(t.Context(), app.Decision{Kind: store.Conceded, By: by}, "conceded", ""))
	must(r.app.DecideBatch(t.Context(), app.Decision{Kind: store.Released, By: by}, "again", ""))
	r.sendShades("AGAIN", 1.001) // its release is of an earlier attempt
	r.sendShades(hostile, 1)

	b.Open(r.URL + "?instrument=bench")
	b.Signal("PASS", green)
	b.Touch("[data-action=hold]")
	b.Enter("#hold [name=why]", "specks\r")
	b.Signal("ON HOLD", white)
	b.Touch(".panel header dd a")
	b.Press("Certificate for the customer")
	b.Fill("[action='/batch/certificate'] [name=customer]", "绿色公司 "+hostile)
	b.Fill("[action='/batch/certificate'] [name=who]", "Ida")
	b.Press("Issue the certificate")
	b.Sees(".problem.sent", "held by line view: specks")

	b.Open(r.URL + "batches")
	for stage, batch := range map[string]string{"on hold": hostile, "in work": "failing", "awaiting release": "AGAIN", "released": "conceded"} {
		b.Sees(fmt.Sprintf("[data-stage=%q]", stage), batch)
	}
	for _, figure := range []string{"5 batches", "40 % right first time", "0.40 corrections per batch", "2 whose last attempt failed"} {
		b.Sees("#yield", figure)
	}
	b.Pictures("batches")
	unharmed(b)

	b.Press("Certificates")
	logo := filepath.Join(t.TempDir(), "logo.png")
	var picture bytes.Buffer
	_ = png.Encode(&picture, image.NewGray(image.Rect(0, 0, 900, 300)))
	for _, content := range []string{`<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>`, picture.String() + "<script>alert(1)</script>"} {
		if err := os.WriteFile(logo, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		b.Fill("[name=company]", "Example Paints")
		b.Fill("[name=address]", "1 Mill Lane\nLeeds")
		b.Do(chromedp.SetUploadFiles("[name=logo]", []string{logo}))
		if b.Press("Save the letterhead"); content[0] == '<' {
			b.Sees(".problem.sent", "save it as a PNG or JPEG")
		}
	}
	b.Until(`document.querySelector(".logo")?.naturalWidth == 600`)
	if served := r.call("GET /certificates/logo", ""); strings.Contains(served.body, "script") || served.header.Get("Content-Type") != "image/png" {
		t.Error("more than the logo's picture was kept")
	}

	r.call("POST /api/v1/batches/failing/certificate", `{"customer": "X"}`).want(409, "certificate-open")
	b.Open(r.URL + "batch?name=conceded")
	b.Press("Certificate for the customer")
	b.Fill("[action='/batch/certificate'] [name=customer]", "绿色公司 "+hostile)
	b.Fill("[name=language]", "de")
	b.Fill("[name=paper]", "Letter")
	b.Press("Issue the certificate")
	b.Sees("#certificates", "No. 1")
	unharmed(b)
	issued := r.call("GET /certificates/1", "").want(200).body
	wantInPDF(t, issued, "mit Sonderfreigabe", "Example Paints", "Leeds", "绿色公司", "<img", "nicht erfüllt", "Freigegeben von Ida", "Nr. 1", "Pages: 1 ", "(letter)", "Sprachmodell")
	r.call("POST /api/v1/batches/tinted/certificate", `{"customer": "X", "order": "7731", "language": "zh"}`).want(200, `"number":2`, `"result_id":3`)
	wantInPDF(t, r.call("GET /certificates/2", "").body, "颜色合格证书", "7731", "(A4)")

	must(r.app.DecideBatch(t.Context(), app.Decision{Kind: store.Held, By: by}, "conceded", ""))
	r.call("POST /certificates/letterhead", "who=Ida&company=Other", "Content-Type", "application/x-www-form-urlencoded").want(303)
	if r.call("GET /api/v1/certificates/1", "").body != issued || must(r.db.Verify(t.Context(), nil, nil)).FaultCount != 0 {
		t.Error("the certificate has changed since it was issued, or is not sealed")
	}
}

func wantInPDF(t *testing.T, pdf string, texts ...string) {
	t.Helper()
	var read []byte
	for _, command := range []*exec.Cmd{exec.Command(testenv.Program(t, "pdftotext", "poppler-utils"), "-layout", "-", "-"), exec.Command("pdfinfo", "-")} {
		command.Stdin = strings.NewReader(pdf)
		read = append(read, must(command.Output())...)
	}
	for _, text := range texts {
		if !strings.Contains(strings.Join(strings.Fields(string(read)), " "), text) {
			t.Errorf("no %q in\n%s", text, read)
		}
	}
}

func TestTheLineSpeaksTheOperatorsLanguage(t *testing.T) {
	r, b := newRig(t, anyPort), browsertest.New(t)
	r.sendShades("B-1", 0.8)
	b.Open(r.URL + "?instrument=bench")
	for _, l := range [][4]string{{"fr", "NON CONFORME", "plus foncé", "dépasse la limite 1"}, {"zh", "不合格", "偏深", "超过限值 1"}, {"es", "NO CONFORME", "más oscuro", "supera"}, {"de", "NICHT OK", "dunkler", "über der Grenze 1"}} {
		b.Fill("#language", l[0])
		b.Signal(l[1], red)
		b.Sees(".direction", l[2])
		b.Sees(".reason", l[3])
		b.Pictures("line-" + l[0])
	}
	b.Open(r.URL + "?instrument=line")
	b.Sees(".signal", "WARTEN")
	b.Press("Auftrag")
	b.Fill("#job [name=standard]", "Rot")
	b.Press("Auftrag starten")
	b.Sees("#job .problem", `Es gibt keinen Standard "Rot"`)
	b.Touch("#job [name=cancel]")

	b.Enter("#operator", "Ida")
	time.Sleep(300 * time.Millisecond) // she reaches for the scanner
	b.Do(chromedp.KeyEvent("Green-1|B-9\r"))
	b.Sees("#notice", "Green-1, Charge B-9")
	b.Until(`document.getElementById("operator").value == "Ida"`)
	b.Press("Messen als…")
	b.Fill("#named [name=sample]", "drum 4")
	b.Enter("#named [name=remark]", "still wet\r")
	b.Sees(".sample", "drum 4")
	b.Sees(".numbers", "Grenze 1,00")
	r.call("GET /api/v1/results?name=drum", "").want(200, "still wet", `"batch":"B-9"`)
}

func TestStandardsAreEditedByFieldsAndInBulk(t *testing.T) {
	r, b := newRig(t, anyPort), browsertest.New(t)
	b.Open(r.URL + "standards/new")
	b.Press("If you have only a customer's L*a*b*")
	lab := must(app.Describe(must(r.db.Standard(t.Context(), "Green-1")))).Lab
	for field, value := range map[string]string{"name": "Customer green", "lab_L": lab[0].String(), "lab_a": lab[1].String(), "lab_b": lab[2].String(), "who": "Ida",
		"dL_min": "-.3", "dL_max": "0,5", "dH_max": "0.4", "dH_role": "warn", "test0_limit": "0.5"} {
		b.Fill("main [name="+field+"]", value)
	}
	b.Until(`(({src, complete, naturalWidth}) => src.includes("dL_max=0") && complete && naturalWidth > 0)(document.getElementById("outline"))`)
	b.Pictures("standard-fields")
	b.Press("Save standard")
	b.Sees(".problem.sent", "needs the standard's spectrum")
	b.Fill("[name=test0_limit]", "")
	b.Press("Save standard")
	b.Sees(".summary", "dL=-0.3..0.5; dH=..0.4:warn")
	b.Press("Edit tolerance")
	b.Until(`document.querySelector("[name=dL_min]")?.value == "-0.3"`)

	r.send(storetest.Green1(t), "panel", "Customer green")
	r.call("GET /api/v1/results/1", "").want(200, `"verdict":"pass"`, `"A":{"add":null`, "standard-without-spectrum")
	for _, page := range []string{"/results/1", "/results/1/charts/difference", "/results/1/charts/spectra", "/results/1/report", "/results/1/report?annex=metamerism", "/results/1/nearest",
		"/standards/2", "/standards/2/charts/difference", "/standards/2/edit?propose=yes", "/workbench?standard=Customer", "/drift?instrument=bench", "/api/v1/export/standards", "/api/v1/results/1/advice", "/api/v1/results/1/record"} {
		r.call("GET "+page, "").want(200)
	}
	r.call("PUT /api/v1/standards/Customer%20green", `{"tolerance": {"limit": 1, "illuminant": "A"}}`).want(400, "known only as")

	b.Open(r.URL + "standards?search=GREEN")
	b.Press("Edit several at once")
	b.Touch("[name=all]")
	for field, value := range map[string]string{"limit": "0,8", "new_group": hostile, "why": "new specification"} {
		b.Fill("#several [name="+field+"]", value)
	}
	b.Press("Save new versions")
	b.Until(`document.querySelector("table").textContent.split("≤ 0.8").length == 3`)
	b.Open(r.URL + "standards?grouped")
	b.Sees("tr.deciding", hostile)
	unharmed(b)
	r.call("GET /results?match=part&standard=STOMER&name=ANE", "").want(200, "result 1")
	r.call("GET /results?match=beginning&standard=cust&name=PAN", "").want(200, "result 1")
	r.call("GET /results?match=beginning&name=ANE", "").want(200, "No result matches")
}

func TestEveryPageFitsWithManyLongNames(t *testing.T) {
	r, b := newRig(t, anyPort), browsertest.New(t)
	var paints []acquisition.Reading
	must(0, format.ReadFile(testenv.Shared(t, "public", "paint-mixtures.csv"), format.Options{}, func(record format.Record) error {
		paints = append(paints, acquisition.Reading{Curves: record.Reading.Curves})
		return record.Err
	}))
	name := func(i int) string {
		return fmt.Sprintf("Polyurethane two-pack topcoat, semi-gloss, for agricultural machinery PU-2K-%04d-RAL-DESIGN", i)
	}
	for i := range 300 {
		paint := paints[i%len(paints)]
		paint.Name = name(i)
		storetest.AddStandard(t, r.db, paint)
	}
	r.computeGamuts()
	for i := range 40 {
		paint := acquisition.Reading{Batch: fmt.Sprint("2026-W12-LINE-4-", i/4), Curves: slices.Clone(paints[0].Curves)}
		paint.Curves[0].Raster.R = slices.Clone(paint.Curves[0].Raster.R)
		for band := range paint.Curves[0].Raster.R {
			paint.Curves[0].Raster.R[band] *= 1 + 0.025*math.Sin(float64(i*i)+float64(band*(i%5))/20)
		}
		r.send(paint, fmt.Sprint("drawdown ", i), name(0))
	}
	for _, page := range [][2]string{{"standards", "standards"}, {"workbench", "workbench?standard=2K-0000"}, {"batches", "batches"}, {"batch", "batch?name=2026-W12-LINE-4-9"}, {"history", "results"},
		{"result", "results/40"}, {"standard", "standards/2"}, {"drift", "drift?instrument=bench&standard=" + url.QueryEscape(name(0))}, {"station", "station"}, {"line", "?instrument=bench"}} {
		b.Open(r.URL + page[1])
		b.Pictures("long-" + page[0])
	}
	b.Touch("[data-action=job]")
	b.Until(`document.querySelectorAll(".choices button").length == 60`)
	b.Until(`[...document.querySelectorAll(".choices button")].every((button) => button.scrollHeight <= button.clientHeight && button.scrollWidth <= button.clientWidth)`)
	b.Pictures("long-job")
}
