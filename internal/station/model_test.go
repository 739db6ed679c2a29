package station_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"colord/acquisition"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/stationtest"
	"colord/internal/testkit/storetest"
	"colord/store"
)

// row is a record of an export: P passes, F fails, N is not judged, and O passes against another standard than the job's.
type row struct {
	kind byte
	seen int // indexes model.moments
}

// model knows what has happened on a line, but not how the station decides.
type model struct {
	*rig
	*rand.Rand
	samples map[byte]acquisition.Reading
	steps   []string

	moments []time.Time // when records were first seen
	jobFrom int         // the first of them in the present job
	rows    []row       // of this job, since the start
	ended   bool        // something has ended the verdict, and no row of the job has come since
	failAck bool        // a fail was acknowledged, and has been an alarm ever since
}

func TestNoOrderOfEventsGivesAFalseGreen(t *testing.T) {
	for seed := range uint64(2) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			other := storetest.Green2(t)
			other.Standard = "Green-2"
			m := &model{rig: newRig(t, station.Instrument{}), Rand: rand.New(rand.NewPCG(seed, 0)), samples: map[byte]acquisition.Reading{
				'P': storetest.Green1(t), 'F': storetest.Green2(t), 'N': shade(t, 0), 'O': other,
			}}
			m.changeOver()
			for range 400 {
				m.step()
				m.check()
			}
		})
	}
}

func (m *model) step() {
	switch n := m.IntN(40); {
	case n < 2:
		m.changeOver()
	case n < 4:
		m.steps, m.ended = append(m.steps, "fault"), true
		m.lose(m.samples['P'])
	case n < 5:
		m.steps, m.rows, m.ended = append(m.steps, "restart"), nil, true
		m.restart()
	case n < 8:
		m.steps, m.failAck = append(m.steps, "acknowledge"), m.state() == signal.Fail
		m.acknowledge()
	case n < 10:
		m.steps = append(m.steps, "backlog")
		reading := m.samples['P']
		reading.Time = time.Now()
		m.deliver(acquisition.Delivery{Readings: []acquisition.Reading{reading}, Backlog: true})
	default:
		m.export()
	}
}

func (m *model) changeOver() {
	m.steps, m.rows, m.ended, m.jobFrom = append(m.steps, "job"), nil, true, len(m.moments)
	m.setJob("Green-1", fmt.Sprint(len(m.steps)))
}

// export delivers some rows together. Each is new, or was seen up to three deliveries ago.
func (m *model) export() {
	m.moments = append(m.moments, time.Now())
	now, step, onlyNewPasses, fails := len(m.moments)-1, "", true, false
	var d acquisition.Delivery
	for range 1 + m.IntN(5)/3 {
		r := row{"PPPPPPFFNO"[m.IntN(10)], max(0, now-max(0, m.IntN(6)-2))}
		reading := m.samples[r.kind]
		reading.Time = m.moments[r.seen]
		d.Readings, step = append(d.Readings, reading), step+fmt.Sprintf("%c%d", r.kind, r.seen)
		onlyNewPasses = onlyNewPasses && r == row{'P', now}
		if r.seen >= m.jobFrom && r.kind != 'O' {
			m.rows, m.ended, fails = append(m.rows, r), false, fails || r.kind == 'F'
		}
	}
	if m.IntN(8) == 0 {
		d.Rejected, step, onlyNewPasses = []string{"a row is unreadable"}, step+"+rejected", false
	}
	m.steps = append(m.steps, step)
	m.deliver(d)
	m.require(!onlyNewPasses || m.state() == signal.Pass, "a new pass is not shown")
	m.require(!fails || m.state() == signal.Fail, "a fail is not shown")
	m.require(d.Rejected == nil || m.state().Alarming(), "an unreadable row is no alarm")
}

func (m *model) check() {
	status := m.Statuses()[0]
	m.failAck = m.failAck && status.State.Alarming()
	m.require(status.State != signal.Fail || !status.Acknowledged || m.failAck, "nobody has acknowledged this fail")
	if status.State != signal.Pass {
		return
	}
	m.require(!m.ended, "the pass should have ended")
	m.require(status.Result.Standard == status.Job.Standard && status.Result.Batch == status.Job.Batch, "the pass is not the job's")
	newest := slices.MaxFunc(m.rows, func(a, b row) int { return a.seen - b.seen }).seen
	m.require(!slices.ContainsFunc(m.rows, func(r row) bool { return r.seen == newest && r.kind != 'P' }), "the newest sample did not pass")
}

func (m *model) require(holds bool, otherwise string) {
	if !holds {
		m.t.Fatalf("%s: the state is %s after … %s", otherwise, m.state(), strings.Join(m.steps[max(0, len(m.steps)-8):], ", "))
	}
}

func TestAReadingThatJoinsACommitOvertakesNoEvent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		first, second, slowDisk := stationtest.NewFeed(), stationtest.NewFeed(), make(chan struct{})
		var order []station.EventKind
		stationtest.Start(t, station.Options{
			Store:       storetest.Open(t),
			Instruments: []station.Instrument{{Name: "first", Driver: first}, {Name: "second", Driver: second}},
			Outbox: func(_ *store.Tx, event station.Event) error {
				if <-slowDisk; event.Instrument == "second" {
					order = append(order, event.Kind)
				}
				return nil
			},
		})
		var sending sync.WaitGroup
		sending.Go(func() { first.Send(t, storetest.Green1(t)) })
		synctest.Wait()
		second.Break(errors.New("unplugged"))
		sending.Go(func() { second.Send(t, storetest.Green1(t)) })
		time.Sleep(time.Second)
		close(slowDisk)
		sending.Wait()
		synctest.Wait()
		if want := []station.EventKind{station.EventFault, station.EventFaultCleared, station.EventResult}; !slices.Equal(order, want) {
			t.Errorf("the outbox got %v, want %v", order, want)
		}
	})
}
