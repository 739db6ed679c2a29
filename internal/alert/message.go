package alert

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"fmt"
	"strings"
	"time"

	"colord/internal/present"
	"colord/internal/reason"
	"colord/internal/station"
	"colord/pipeline/tint"
	"colord/store"
)

// Message is the JSON that a receiver gets. A result's fields stand at its top level.
type Message struct {
	// AlertID is the same in each repeat of a message, and in no other.
	AlertID    string    `json:"alert_id"`
	Event      string    `json:"event"` // a word of the config's "on", or "test"
	Time       time.Time `json:"time"`
	Instrument string    `json:"instrument"`
	Summary    string    `json:"summary"` // one line for people
	Backlog    bool      `json:"backlog,omitempty"`
	Test       bool      `json:"test,omitempty"`

	// Only a verdict for the line has Result. A drift, say, just points to the one that showed it.
	ResultID int64 `json:"result_id,omitempty"`
	*store.Result

	NotGreen *reason.Reason `json:"not_green,omitempty"`

	// A fail has Advice, in Unit, if its standard has a colorant set and the tank's size is known.
	Advice *tint.Advice `json:"advice,omitempty"`
	Unit   string       `json:"unit,omitempty"`

	// These stand in for the Result's, and are also set for other events.
	Reasons []reason.Reason `json:"reasons,omitempty"`
	Hold    *store.Hold     `json:"hold,omitempty"`
}

func newMessage(word string, event station.Event) Message {
	m := Message{
		AlertID: rand.Text(), Event: word, Time: event.Time.UTC().Truncate(time.Microsecond),
		Instrument: event.Instrument, Backlog: event.Backlog, Reasons: event.Reasons, Hold: event.Hold,
	}
	if event.Kind == station.EventFault {
		m.AlertID = faultID(event)
	}
	detail := event.Message
	if event.Result != nil {
		m.ResultID = event.Result.ID
	}
	if event.Kind == station.EventResult {
		m.Result, m.Hold, detail = event.Result, event.Result.Hold, describe(event.Result)
	}
	if word == onNotGreen {
		m.NotGreen = &event.NotGreen
		if event.NotGreen.Code != reason.OnHold {
			detail += "; " + event.NotGreen.Error()
		}
	}
	if event.Hold != nil {
		m.ResultID = event.Hold.ResultID
	}
	m.Summary = present.Text(fmt.Sprintf("%s on %s: %s", strings.ToUpper(word), cmp.Or(event.Instrument, "the station"), detail))
	return m
}

func describe(r *store.Result) string {
	var parts []string
	for _, part := range [][2]string{{"sample", r.Name}, {"batch", r.Batch}, {"standard", r.Standard}} {
		if part[1] != "" {
			parts = append(parts, part[0]+" "+part[1])
		}
	}
	if r.Reason == "" && r.Deciding.Finite() {
		parts = append(parts, "ΔE "+r.Deciding.String())
	}
	if remark := present.Remark(&r.Result); remark != "" {
		parts = append(parts, remark)
	}
	if r.Hold != nil {
		parts = append(parts, r.Hold.String())
	}
	return strings.Join(parts, ", ")
}

// testMessage has no verdict, so that nothing can take it for one.
func testMessage() Message {
	return Message{
		AlertID: rand.Text(), Event: "test", Time: time.Now().UTC(), Test: true,
		Summary: "TEST of colord's alerts: nothing was measured, and there is nothing to do",
	}
}

// parcel is an encoded Message, with the fields that sending it takes.
type parcel struct {
	AlertID    string `json:"alert_id"`
	Event      string `json:"event"`
	Instrument string `json:"instrument"`
	Test       bool   `json:"test"`

	body []byte
}

func (m Message) pack() (parcel, error) {
	var body bytes.Buffer
	err := present.JSONLines(&body).Encode(m)
	return parcel{m.AlertID, m.Event, m.Instrument, m.Test, bytes.TrimSpace(body.Bytes())}, err
}
