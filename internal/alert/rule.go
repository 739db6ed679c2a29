package alert

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"time"

	"colord/acquisition"
	"colord/config"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/pipeline"
	"colord/store"
)

// The words of "on" that are no kind of station event.
const (
	onPass      = string(pipeline.Pass)
	onWarn      = string(pipeline.Warn)
	onFail      = string(pipeline.Fail)
	onNotJudged = string(pipeline.NotJudged)
	onRecovery  = "recovery"
	onNotGreen  = "not-green" // a pass or a warning that lets no material go
)

const (
	onFault       = string(station.EventFault)
	onCleared     = string(station.EventFaultCleared)
	onSilence     = string(station.EventSilence)
	onCalibration = string(station.EventCalibrationExpired)
)

var (
	commandEvents = []string{onFail, onNotJudged, onRecovery, onFault, onSilence, onCalibration, string(station.EventRejected), "drift", "tile-check"}
	defaultEvents = slices.Concat(commandEvents, []string{
		string(station.EventHold), string(station.EventHoldLifted), string(station.EventBacklog), string(station.EventStuck), string(station.EventBackupFailed),
	})
	allEvents = slices.Concat([]string{onPass, onWarn, onNotGreen}, defaultEvents,
		[]string{onCleared, "tile-passed", string(station.EventCalibrated), string(station.EventJob), string(station.EventAcknowledged)})
)

// The values of "repeat".
const (
	repeatAlways = "always"
	repeatUntil  = "until-acknowledged"
	repeatNever  = "never"
)

// earlierJob stands for an alarm from before a changeover. Its recovery is still owed,
// but it has no gravity, so acknowledging it mutes nothing in the new job.
const earlierJob pipeline.Verdict = "earlier-job"

const maxWindow = 64 // the bits of store.Alarm.Recent

// rule says which events a receiver is told of.
type rule struct {
	On          []string             `toml:"on"`
	Instruments []string             `toml:"instruments"`
	Window      window               `toml:"n_of_m"`
	HoldOff     acquisition.Duration `toml:"hold_off"`
	Repeat      string               `toml:"repeat"`
	Backlog     bool                 `toml:"backlog"`

	command bool // it gets no new kind of event unless it asks, since a program may act on any call
}

// window raises an alarm when n of the last m results are bad.
type window struct{ n, m int }

func (w *window) UnmarshalText(text []byte) error {
	if _, err := fmt.Sscanf(string(text)+"\n", "%d of %d\n", &w.n, &w.m); err != nil || w.n < 1 || w.n > w.m || w.m > maxWindow {
		return fmt.Errorf(`write it like "2 of 3", with the second number from the first up to %d`, maxWindow)
	}
	return nil
}

// readRule leaves On nil if it is not given, since its default depends on the type.
func readRule(cfg *config.Config, section config.Section) (rule, config.Section, error) {
	r := rule{Window: window{1, 1}, Repeat: repeatAlways}
	rest, err := section.Split(&r)
	if err != nil {
		return r, rest, err
	}
	if r.On == nil && section.Has("on") {
		r.On = []string{}
	}
	for _, word := range r.On {
		if !slices.Contains(allEvents, word) {
			return r, rest, section.Errorf("on", "%q is not an event: choose from %s", word, strings.Join(allEvents, ", "))
		}
	}
	for _, name := range r.Instruments {
		if _, err := cfg.Instrument(name); err != nil {
			return r, rest, section.Errorf("instruments", "%w", err)
		}
	}
	if !slices.Contains([]string{repeatAlways, repeatUntil, repeatNever}, r.Repeat) {
		return r, rest, section.Errorf("repeat", "repeat is %q, %q or %q", repeatAlways, repeatUntil, repeatNever)
	}
	return r, rest, nil
}

func (r rule) covers(instrument string) bool {
	return len(r.Instruments) == 0 || instrument == "" || slices.Contains(r.Instruments, instrument)
}

func (r rule) wants(word string) bool {
	switch {
	case r.On != nil:
		return slices.Contains(r.On, word)
	case r.command:
		return slices.Contains(commandEvents, word)
	}
	return slices.Contains(defaultEvents, word)
}

// wantsCleared is also true for one who asks for faults and for recovery.
func (r rule) wantsCleared() bool {
	return r.wants(onCleared) || r.wants(onFault) && r.wants(onRecovery)
}

// filters reports whether some bad results raise no alarm.
func (r rule) filters() bool { return r.Window.n > 1 || r.HoldOff > 0 || r.Repeat != repeatAlways }

// remembers is false where the event alone decides, which spares the reading's transaction a query.
func (r rule) remembers() bool { return r.filters() || r.wants(onRecovery) || r.wantsCleared() }

// isBad is true for the verdicts that "on" lists besides pass or, if it lists none, for fail and not-judged.
func (r rule) isBad(v pipeline.Verdict) bool {
	if r.wants(onWarn) || r.wants(onFail) || r.wants(onNotJudged) {
		return v != pipeline.Pass && r.wants(string(v))
	}
	return signal.State(v).Alarming()
}

// apply gives the words that an event is told by, if any, and updates what is remembered.
// job is the one that was active when a result was measured.
func (r rule) apply(alarm *store.Alarm, event station.Event, job store.Job) (words []string) {
	word := string(event.Kind)
	if event.Kind == station.EventResult {
		word = string(event.Result.Verdict)
	}
	switch {
	case event.Backlog:
		if !r.Backlog {
			return nil
		}
	case event.Kind == station.EventResult:
		// A fault that a restart ended has had no event of its own.
		if alarm.Fault {
			alarm.Fault, words = false, []string{onCleared}
		}
		word = r.judge(alarm, event, job)
	case event.Kind == station.EventFault:
		alarm.Fault = r.wantsCleared()
	case event.Kind == station.EventFaultCleared:
		// The reading that ends a fault comes first, and has told of it.
		if alarm.Fault {
			alarm.Fault, words = false, []string{onCleared}
		}
		return words
	case event.Kind == station.EventAcknowledged && r.Repeat == repeatUntil:
		alarm.Muted = alarm.Raised
	}
	// Whoever keeps a list of the passes must not miss one.
	if r.wants(word) || word == onNotGreen && !r.command && r.wants(string(event.Result.Verdict)) {
		words = append(words, word)
	}
	return words
}

// judge gives the word for a new result, or none if the rules hold its alarm back.
func (r rule) judge(alarm *store.Alarm, event station.Event, job store.Job) string {
	verdict := event.Result.Verdict
	if job.ID != alarm.Job {
		alarm.Job, alarm.Recent, alarm.Muted = job.ID, 0, ""
		if alarm.Raised != "" {
			alarm.Raised = earlierJob
		}
	}
	bad := r.isBad(verdict)
	if !bad && job.Standard != "" && event.Result.Standard != job.Standard {
		return onNotGreen // another product's result says nothing of the job's
	}
	if bad && job.ID != 0 && r.HoldOff > 0 && event.Time.Sub(job.Began) < time.Duration(r.HoldOff) {
		return ""
	}
	alarm.Recent <<= 1
	if bad {
		alarm.Recent |= 1
	}
	alarm.Recent &= 1<<r.Window.m - 1
	reached := bits.OnesCount64(alarm.Recent) >= r.Window.n
	switch {
	case !event.NotGreen.IsZero():
		return onNotGreen // and it ends no alarm
	case bad && reached:
		return r.raise(alarm, event.Result)
	case bad:
		return ""
	case alarm.Raised != "" && !reached && !signal.State(verdict).Alarming():
		alarm.Raised, alarm.Muted = "", ""
		if r.wants(onRecovery) {
			return onRecovery
		}
	}
	return string(verdict)
}

func (r rule) raise(alarm *store.Alarm, result *store.Result) string {
	if gravity(string(result.Verdict)) <= gravity(string(alarm.Muted)) {
		return ""
	}
	if gravity(string(result.Verdict)) > gravity(string(alarm.Raised)) {
		alarm.Raised = result.Verdict
	}
	if r.Repeat == repeatNever {
		alarm.Muted = result.Verdict
	}
	if r.filters() {
		alarm.Result = result.ID
	}
	return string(result.Verdict)
}

// gravity orders the bad verdicts, from 0. Any other word gives -1.
func gravity(verdict string) int { return slices.Index([]string{onWarn, onNotJudged, onFail}, verdict) }
