package api

import (
	"context"
	"net/http"
	"time"

	"colord/internal/signal"
	"colord/internal/web/access"
	"colord/internal/web/route"
)

type heartbeat struct {
	Time   time.Time               `json:"time"`
	States map[string]signal.State `json:"states"`
}

func (a API) heartbeat() heartbeat {
	beat := heartbeat{time.Now().UTC(), map[string]signal.State{}}
	for _, status := range a.Station.Statuses() {
		beat.States[status.Instrument] = status.State
	}
	return beat
}

// events streams what happens. Each heartbeat has every state, so a client that missed an event is right again within a second.
func (a API) events(w http.ResponseWriter, r *http.Request) error {
	events, stream := a.Station.Subscribe(r.Context()), route.NewStream(w)
	ticker := time.NewTicker(route.Heartbeat)
	defer ticker.Stop()
	for open := stream.Send("heartbeat", a.heartbeat()); open; {
		select {
		case event, more := <-events:
			open = more && stream.Send(string(event.Kind), event)
		case <-ticker.C:
			open = stream.Send("heartbeat", a.heartbeat())
		}
	}
	return nil
}

type health struct {
	Healthy bool     `json:"healthy"`
	Faults  []string `json:"faults,omitempty"`
}

const healthPatience = 5 * time.Second

func (a API) health(w http.ResponseWriter, r *http.Request) error {
	ctx, cancel := context.WithTimeout(r.Context(), healthPatience)
	defer cancel()
	var faults []string
	if _, err := a.DB.LastJobID(ctx); err != nil {
		faults = append(faults, "the database cannot be read: "+err.Error())
	}
	for _, status := range a.Station.Statuses() {
		if status.State == signal.Fault {
			faults = append(faults, status.Instrument+": "+status.Reason)
		}
	}
	if len(faults) == 0 {
		return reply(w, http.StatusOK, health{Healthy: true})
	}
	if !access.CallerOf(ctx).May(access.Viewer) {
		faults = nil
	}
	return reply(w, http.StatusServiceUnavailable, health{Faults: faults})
}
