package station

import (
	"fmt"

	"colord/acquisition"
	"colord/internal/rules"
	"colord/pipeline"
	"colord/pipeline/drift"
	"colord/store"
)

// chartCache saves reading a chart back for every result. Only the writer uses it.
type chartCache map[chartKey]*drift.Chart

type chartKey struct {
	line       *line
	standardID int64
}

const maxCharts = 4096

// chart adds a result that was just judged to its drift chart, and gives what that
// should alert of. The chart is nil for a result that does not belong on one.
func (l *line) chart(tx *store.Tx, r *store.Result, readings []store.Reading) (_ *drift.Chart, alerts []string, _ error) {
	if r.Verdict == pipeline.NotJudged || r.History || !(r.Delta.L + r.Delta.A + r.Delta.B).Finite() {
		return nil, nil, nil
	}
	s, key := l.station, chartKey{l, r.StandardID}
	chart := s.charts[key]
	if chart == nil {
		stored, err := tx.Chart(l.Name, r.StandardID)
		if err != nil {
			return nil, nil, err
		}
		if stored == (drift.Chart{}) {
			stored = rules.NewChart(s.judges.byName[r.Standard].Judge)
		}
		if s.charts == nil || len(s.charts) >= maxCharts {
			s.charts = chartCache{}
		}
		chart = &stored
		s.charts[key] = chart
	}
	observed := drift.Observation{Delta: rules.DeltaOf(r.Delta)}
	if !r.TileCheck { // a tile has no changeover, and a failed check is no purge
		observed.Failed, observed.Job = r.Verdict == pipeline.Fail, readings[len(readings)-1].JobID
	}
	subject, still := r.Standard, fmt.Sprintf("is still in tolerance: ΔE %s of %g", r.Deciding, float64(r.Limit))
	if r.TileCheck {
		subject = "the instrument's reading of its tile"
	}
	if chart.Add(observed) && r.Verdict != pipeline.Fail {
		alerts = append(alerts, fmt.Sprintf("%s is drifting %s, and %s", subject, chart.Direction(), still))
	}
	spectra := make([]acquisition.Reading, len(readings))
	for i := range readings {
		spectra[i] = readings[i].Reading
	}
	if shape, ok := s.judges.byName[r.Standard].Shape(spectra); ok && !r.TileCheck && chart.AddShape(observed, shape) {
		alerts = append(alerts, fmt.Sprintf("the curve's shape has changed: check the pigments of %s, which %s", subject, still))
	}
	return chart, alerts, nil
}

// trend is what a line's last chart shows.
type trend struct {
	direction    string // of its excursion
	shapeChanged bool
}
