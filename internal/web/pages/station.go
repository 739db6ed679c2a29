package pages

import (
	"errors"
	"net/http"
	"time"

	"colord/internal/station"
	"colord/internal/web/route"
	"colord/store"
)

type stationPage struct {
	LastReading  map[string]time.Time
	Instruments  []station.Status
	Folders      map[string]string // by instrument
	Editable     bool
	Troubles     []station.Trouble
	Rejected     []store.RejectedFile
	MoreRejected int
	Receivers    []store.Receiver
	Alerts       []store.Alert
	Problem      error // with the database, when the instruments are still worth showing
}

func (p Pages) station(r *http.Request) (stationPage, error) {
	view := stationPage{Instruments: p.Station.Statuses(), Troubles: p.Station.Troubles(), Folders: p.folders(), Editable: p.Editable}
	view.LastReading = map[string]time.Time{}
	for _, in := range view.Instruments {
		view.LastReading[in.Instrument] = p.DB.LastReadingTime(r.Context(), in.Instrument)
	}
	var problems [3]error
	view.Rejected, problems[0] = p.DB.Rejected(r.Context())
	view.Rejected, view.MoreRejected = firstRows(view.Rejected)
	view.Receivers, problems[1] = p.DB.Receivers(r.Context())
	view.Alerts, problems[2] = p.DB.Undelivered(r.Context(), pageLength)
	view.Problem = errors.Join(problems[:]...)
	return view, nil
}

func (p Pages) settleAlerts(f form, by store.Author) (_ string, err error) {
	switch chosen := (store.AlertFilter{Receiver: f.text("receiver")}); f.text("action") {
	case "retry":
		_, err = p.RetryAlerts(f.Context(), chosen, "", by)
	case "discard":
		_, err = p.DiscardAlerts(f.Context(), chosen, by)
	default:
		err = route.Errorf(http.StatusBadRequest, "choose whether to retry or to discard the alerts")
	}
	return "/station", err
}

func (p Pages) folders() map[string]string {
	folders := map[string]string{}
	for _, in := range p.Editor.View().Instruments {
		folders[in.Name] = in.Folder
	}
	return folders
}
