package pages

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"time"

	"colord/internal/app"
	"colord/internal/language"
	"colord/internal/reason"
	"colord/internal/station"
	"colord/internal/web/access"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/pipeline/tint"
	"colord/store"
)

type linePage struct {
	L         *language.Language
	Languages []*language.Language
	Panels    []panel
	Edition   string
	IsNew     bool // the station has no standard yet
}

// panel is one instrument of the line view.
type panel struct {
	station.Status
	L        *language.Language
	Operator bool
	Trend    []bar
	Nearest  []pipeline.Match
	Guidance *app.Guidance
}

// Look names the signal's colour and symbol.
func (p panel) Look() string {
	if p.OnHold() {
		return "hold"
	}
	return string(p.State)
}

// Batch is the present result's, else the job's.
func (p panel) Batch() string {
	switch {
	case p.Result != nil:
		return p.Result.Batch
	case p.Job != nil:
		return p.Job.Batch
	}
	return ""
}

// Steps is the calibration's steps, for the script.
func (p panel) Steps() (string, error) {
	steps, err := json.Marshal(p.Health.Steps)
	return string(steps), err
}

// bar is a result in the trend, in a box 100 high in which the limit is at half height.
type bar struct {
	store.Result
	X         int
	Y, Height float64
}

const (
	trendLength = 40
	trendStep   = 10
)

func trend(results []store.Result) (bars []bar) {
	results = slices.DeleteFunc(results, func(r store.Result) bool {
		return r.Supersedes != 0 || r.TileCheck || len(r.Reasons) > 0 && r.Reasons[0].Code == reason.MeasuredAsStandard
	})
	for i, r := range results {
		height := 100.0
		if share := r.Deciding / r.Limit; share.Finite() && r.Verdict != pipeline.NotJudged {
			height = min(max(50*float64(share), 2), 100)
		}
		bars = append(bars, bar{r, (trendLength - len(results) + i) * trendStep, 100 - height, height})
	}
	return bars
}

// newPanel does without what the database cannot give at once: the verdict matters more, above all when that is a fault of the database.
func (p Pages) newPanel(ctx context.Context, status station.Status, words *language.Language) panel {
	shown := panel{L: words, Status: status, Operator: access.CallerOf(ctx).May(access.Operator)}
	if results, err := p.DB.LastResults(ctx, store.Filter{Instrument: status.Instrument}, trendLength); err == nil {
		shown.Trend = trend(results)
	}
	if r := status.Result; r != nil && r.StandardID == 0 {
		shown.Nearest, _ = app.Nearest(ctx, p.DB, *r, 1)
	}
	if r := status.Result; r != nil {
		shown.Guidance = p.lineGuidance(ctx, r)
	}
	return shown
}

// lineGuidance has something for a pass only if a correction led to it.
func (p Pages) lineGuidance(ctx context.Context, r *store.Result) *app.Guidance {
	if r.Verdict == pipeline.Pass {
		if additions, _ := p.DB.Additions(ctx, r.Batch); len(additions) == 0 {
			return nil
		}
	}
	g, err := app.GuidanceFor(ctx, p.DB, r, tint.Tank{})
	if err != nil || r.Verdict == pipeline.NotJudged {
		return nil
	}
	return &g
}

const panelPatience = time.Second

// statuses gives the instruments that the query names, or all.
func (p Pages) statuses(r *http.Request) ([]station.Status, error) {
	names := r.URL.Query()["instrument"]
	for _, name := range names {
		if _, err := p.Station.Status(name); err != nil {
			return nil, err
		}
	}
	return slices.DeleteFunc(p.Station.Statuses(), func(s station.Status) bool { return len(names) > 0 && !slices.Contains(names, s.Instrument) }), nil
}

// layout changes with all that a panel's update cannot bring, and the page then loads afresh.
// Else a reload of the config could leave a removed instrument's pass on show, or a button on the wrong instrument.
func layout(r *http.Request, lines []station.Status) string {
	sum := sha256.New()
	fmt.Fprintln(sum, edition(), access.CallerOf(r.Context()).Role)
	for i := range lines {
		fmt.Fprintf(sum, "%d %q\n", lines[i].Unit, lines[i].Instrument)
	}
	return hex.EncodeToString(sum.Sum(nil)[:8])
}

func (p Pages) line(r *http.Request) (linePage, error) {
	ctx, cancel := context.WithTimeout(r.Context(), panelPatience)
	defer cancel()
	statuses, err := p.statuses(r)
	view := linePage{L: p.languageOf(r), Languages: p.Languages.All(), Edition: layout(r, statuses), IsNew: p.isNew(ctx)}
	for _, status := range statuses {
		view.Panels = append(view.Panels, p.newPanel(ctx, status, view.L))
	}
	return view, err
}

// update is a beat of the line view's stream. It has the panels that have changed, as HTML by their unit.
type update struct {
	Edition string         `json:"edition"`
	Panels  map[int]string `json:"panels"`
}

// redrawPause keeps a flood of readings from becoming a flood of pages.
const redrawPause = 100 * time.Millisecond

// live sends each beat only after asking the station afresh, so a station that hangs falls silent and its screens turn grey.
func (p Pages) live(w http.ResponseWriter, r *http.Request) error {
	events, stream, sent := p.Station.Subscribe(r.Context()), route.NewStream(w), map[int]string{}
	for {
		beat, err := p.changes(r, sent)
		if err != nil || !stream.Send("update", beat) {
			return err
		}
		time.Sleep(redrawPause)
		select {
		case <-r.Context().Done():
			return nil
		case <-time.After(route.Heartbeat - redrawPause):
		case <-events:
			for range len(events) {
				<-events
			}
		}
	}
}

// changes draws the panels whose status is not the one in sent, and notes them there.
func (p Pages) changes(r *http.Request, sent map[int]string) (update, error) {
	ctx, cancel := context.WithTimeout(r.Context(), panelPatience)
	defer cancel()
	statuses, err := p.statuses(r)
	beat := update{layout(r, statuses), map[int]string{}}
	change, _ := p.DB.LastChange(ctx) // an addition, or a new colorant set, changes the advice but no status
	words := p.languageOf(r)
	for _, status := range statuses {
		status.Health.LastSuccess = time.Time{}
		key, err := json.Marshal(status)
		key = strconv.AppendInt(key, change, 10)
		if err != nil {
			return beat, err
		}
		if sent[status.Unit] == string(key) {
			continue
		}
		var html bytes.Buffer
		if err := execute(&html, "line", "panel", p.newPanel(ctx, status, words)); err != nil {
			return beat, err
		}
		beat.Panels[status.Unit], sent[status.Unit] = html.String(), string(key)
	}
	return beat, err
}
