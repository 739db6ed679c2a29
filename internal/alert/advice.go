package alert

import (
	"context"
	"encoding/json"

	"colord/internal/app"
	"colord/internal/present"
	"colord/pipeline"
	"colord/pipeline/tint"
	"colord/store"
)

// advised adds to a fail's alert what to do about it. That happens as it is sent, so that no verdict waits for it.
// An alert that cannot be advised goes as it is.
func (q *queue) advised(ctx context.Context, alert store.Alert) []byte {
	var m Message
	if alert.Event != string(pipeline.Fail) || json.Unmarshal([]byte(alert.Body), &m) != nil || m.Result == nil || m.Backlog {
		return []byte(alert.Body)
	}
	if standard, err := q.db.Standard(ctx, m.Standard); err != nil || standard.Tinting.Set == "" {
		return []byte(alert.Body)
	}
	g, err := app.GuidanceFor(ctx, q.db, m.Result, tint.Tank{})
	if err != nil || g.Advice == nil || !g.TankKnown || g.Outdated {
		return []byte(alert.Body)
	}
	m.Advice, m.Unit = g.Advice, g.Unit
	if g.Advice.Predicted != nil {
		m.Summary += present.Text("; add " + present.DosesText(g.Advice.Recipe(), g.Unit))
	} else {
		m.Summary += present.Text("; " + g.Advice.Reason)
	}
	p, err := m.pack()
	if err != nil {
		return []byte(alert.Body)
	}
	return p.body
}
