package api

import (
	"cmp"
	"context"
	"net/http"

	"colord/acquisition"
	"colord/internal/station"
	"colord/internal/web/route"
	"colord/store"
)

// JobRequest sets a job. With neither standard nor batch, it ends the job.
type JobRequest struct {
	Standard string `json:"standard"`
	Batch    string `json:"batch"`
	By
}

// StepRequest takes one step of a calibration, counted from 0.
type StepRequest struct {
	Step int `json:"step"`
	By
}

// Progress says whether a calibration is finished, and lists its steps when it begins.
type Progress struct {
	Steps []acquisition.CalibrationStep `json:"steps,omitempty"`
	Done  bool                          `json:"done"`
}

func (a API) statuses(*http.Request) ([]station.Status, error) {
	return a.Station.Statuses(), nil
}

func (a API) status(r *http.Request) (station.Status, error) {
	return a.Station.Status(r.PathValue("name"))
}

// refresh is for a program that has written to the database itself.
func (a API) refresh(r *http.Request, _ By) ([]station.Status, error) {
	a.Station.Settle(r.Context())
	return a.statuses(r)
}

func (a API) resetClock(r *http.Request, by By) (station.Status, error) {
	if err := a.ResetClock(r.Context(), r.PathValue("name"), by.author(r)); err != nil {
		return station.Status{}, err
	}
	return a.status(r)
}

func (a API) scan(r *http.Request, scan struct {
	Code string `json:"code"`
	By
}) (store.Job, error) {
	return a.Scan(r.Context(), r.PathValue("name"), scan.Code, a.Barcode, scan.author(r))
}

// putJob asks for a field even to end a job, so that a body left out by mistake ends none.
func (a API) putJob(r *http.Request, job struct {
	Standard *string `json:"standard"`
	Batch    *string `json:"batch"`
	By
}) (store.Job, error) {
	if job.Standard == nil && job.Batch == nil {
		return store.Job{}, route.Errorf(http.StatusBadRequest, `give a standard or a batch; "standard": "" ends the job`)
	}
	none := new("")
	return a.SetJob(r.Context(), r.PathValue("name"), *cmp.Or(job.Standard, none), *cmp.Or(job.Batch, none), job.author(r))
}

func (a API) acknowledge(r *http.Request, by By) (station.Status, error) {
	if err := a.Acknowledge(r.Context(), r.PathValue("name"), by.author(r)); err != nil {
		return station.Status{}, err
	}
	return a.status(r)
}

func (a API) operate(r *http.Request, work func(context.Context, *acquisition.Supervisor) error) error {
	supervisor, err := a.Station.Supervisor(r.PathValue("name"))
	if err != nil {
		return err
	}
	_, err = route.Operate(r.Context(), func(ctx context.Context) (none struct{}, err error) { return none, work(ctx, supervisor) })
	return err
}

func (a API) measure(r *http.Request, label acquisition.Label) (store.Result, error) {
	return route.Operate(r.Context(), func(ctx context.Context) (store.Result, error) { return a.Measure(ctx, r.PathValue("name"), label) })
}

func (a API) beginCalibration(r *http.Request, _ By) (p Progress, err error) {
	err = a.operate(r, func(ctx context.Context, s *acquisition.Supervisor) error {
		p.Steps, err = s.BeginCalibration(ctx)
		return err
	})
	return p, err
}

func (a API) calibrateStep(r *http.Request, step StepRequest) (p Progress, err error) {
	by := step.author(r)
	err = a.operate(r, func(ctx context.Context, s *acquisition.Supervisor) error {
		p.Done, err = s.CalibrateStep(ctx, step.Step, by.Who, by.Why)
		return err
	})
	return p, err
}

func (a API) cancelCalibration(r *http.Request, _ By) (Progress, error) {
	return Progress{}, a.operate(r, func(ctx context.Context, s *acquisition.Supervisor) error { return s.CancelCalibration(ctx) })
}

func (a API) confirmCalibration(r *http.Request, by By) (Progress, error) {
	author := by.author(r)
	return Progress{Done: true}, a.operate(r, func(ctx context.Context, s *acquisition.Supervisor) error {
		return s.ConfirmCalibration(ctx, author.Who, author.Why)
	})
}

func (a API) measureStandard(r *http.Request, in struct {
	Name string `json:"name"`
}) (store.Result, error) {
	return route.Operate(r.Context(), func(ctx context.Context) (store.Result, error) {
		return a.MeasureStandard(ctx, r.PathValue("name"), in.Name)
	})
}
