package station

import (
	"fmt"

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

// chart adds a result that was just judged to its drift chart, and reports whether
// that should alert. The chart is nil for a result that does not belong on one.
func (l *line) chart(tx *store.Tx, r *store.Result, job int64) (_ *drift.Chart, alert bool, _ error) {
	if r.Verdict == pipeline.NotJudged || r.History || !(r.Delta.L + r.Delta.A + r.Delta.B).Finite() {
		return nil, false, nil
	}
	s, key := l.station, chartKey{l, r.StandardID}
	chart := s.charts[key]
	if chart == nil {
		stored, err := tx.Chart(l.Name, r.StandardID)
		if err != nil {
			return nil, false, err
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
		observed.Failed, observed.Job = r.Verdict == pipeline.Fail, job
	}
	return chart, chart.Add(observed) && r.Verdict != pipeline.Fail, nil
}

func driftMessage(r *store.Result, chart *drift.Chart) string {
	subject := r.Standard
	if r.TileCheck {
		subject = "the instrument's reading of its tile"
	}
	return fmt.Sprintf("%s is drifting %s, and is still in tolerance: ΔE %s of %g", subject, chart.Direction(), r.Deciding, float64(r.Limit))
}
