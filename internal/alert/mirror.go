package alert

import (
	"context"
	"time"

	"colord/internal/signal"
	"colord/internal/station"
)

// A display shows the present. One goroutine makes all its calls.
type display interface {
	// show is called at each change and each beat. After a failure it shows everything afresh.
	show(ctx context.Context, lines []view) error
	// rest leaves nothing on show that could be taken for a verdict.
	rest() error
}

// view is an instrument's status as one receiver's rules see it.
type view struct {
	station.Status
	alarm bool // wants attention, and nobody has acknowledged it
}

const (
	beat             = time.Second
	longestReconnect = 3 * time.Second
	rulesPatience    = 500 * time.Millisecond // a busy database must not keep the lamps as they were
)

func (r *route) mirror(ctx context.Context) {
	events, output := r.station.Subscribe(ctx), r.station.NewDisplay(ctx)
	var shown chan struct{} // for one who waits until a change is on show
	ticker := time.NewTicker(beat)
	defer ticker.Stop()
	retry := newBackOff(longestReconnect)
	for ctx.Err() == nil {
		for len(events) > 0 {
			<-events // only the present counts
		}
		lines := r.views(ctx)
		err := r.attempt(ctx, func(ctx context.Context) error { return r.display.show(ctx, lines) })
		if output.Failing.Store(err != nil); shown != nil {
			close(shown)
			shown = nil
		}
		if r.report(ctx, showing, err); err != nil {
			pause(ctx, retry.NextBackOff(), nil)
			continue
		}
		retry.Reset()
		select {
		case <-events:
		case shown = <-output.Asks:
		case <-ticker.C:
		case <-ctx.Done():
		}
	}
	if err := r.display.rest(); err != nil {
		r.log.Warn("an alert receiver could not be switched off, and may still show a verdict", "error", r.secrets.hide(err))
	}
}

func (r *route) views(ctx context.Context) (lines []view) {
	for _, status := range r.station.Statuses() {
		if r.rule.covers(status.Instrument) {
			lines = append(lines, view{status, !status.Acknowledged && r.isAlarm(ctx, status)})
		}
	}
	return lines
}

func (r *route) isAlarm(ctx context.Context, status station.Status) bool {
	switch wants := r.rule.wants; {
	case status.Silent && wants(onSilence),
		wants(onCalibration) && !status.Health.Calibrating && status.Health.CalibrationProblem(time.Now()) != nil:
		return true
	case status.State == signal.Pass || !wants(string(status.State)):
		return false
	case status.Result == nil || !r.rule.filters():
		return true
	}
	// The rules' decision was committed before the result was shown. In doubt, sound.
	ctx, cancel := context.WithTimeout(ctx, rulesPatience)
	defer cancel()
	alarm, err := r.db.Alarm(ctx, r.Name, status.Instrument)
	return err != nil || alarm.Result >= status.Result.ID || alarm.Muted != "" && r.rule.Repeat == repeatNever
}
