package alert

import (
	"errors"
	"io"
	"log"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/simonvetter/modbus"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

// stackLight is a relay module. Its history has the lit coils after each write, as letters.
type stackLight struct {
	modbus.RequestHandler
	t       *testing.T
	address string
	history record[string]

	mu    sync.Mutex
	coils [5]bool
}

const coilLetters = "GARH*"

func newStackLight(t *testing.T) *stackLight {
	return &stackLight{t: t, address: testenv.FreeAddress(t).String()}
}

func (s *stackLight) plugIn() *modbus.ModbusServer {
	server := must(modbus.NewServer(&modbus.ServerConfiguration{URL: "tcp://" + s.address, Logger: log.New(io.Discard, "", 0)}, s))
	if err := server.Start(); err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() { _ = server.Stop() })
	return server
}

func (s *stackLight) table(more string) string {
	return "[[alert]]\ntype = 'modbus-relay'\nurl = 'tcp://" + s.address + "'\ncoils = { green = 0, amber = 1, red = 2, horn = 3, heartbeat = 4 }\n" + more
}

func (s *stackLight) HandleCoils(request *modbus.CoilsRequest) ([]bool, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if request.IsWrite {
		copy(s.coils[request.Addr:], request.Args)
		lit := ""
		for i, on := range s.coils {
			if on {
				lit += coilLetters[i : i+1]
			}
		}
		s.history.add(lit)
	}
	return make([]bool, request.Quantity), nil
}

// await waits for these coils to be lit through a whole beat.
func (s *stackLight) await(lit string) {
	s.t.Helper()
	from := len(s.history.all())
	testenv.Eventually(s.t, "the light shows "+lit, func() bool {
		since := s.history.all()[from:]
		return slices.Contains(since, lit) && slices.Contains(since, lit+"*")
	})
}

func (s *stackLight) never(coils ...string) {
	s.t.Helper()
	for _, lit := range s.history.all() {
		if slices.ContainsFunc(coils, func(c string) bool { return strings.Contains(lit, c) }) {
			s.t.Fatalf("the light showed %s", lit)
		}
	}
}

func TestLampFollowsTheLineAndGoesDarkAtAStop(t *testing.T) {
	t.Parallel()
	light := newStackLight(t)
	light.plugIn()
	r := newRig(t).start(light.table(""))
	r.fail("a")
	light.await("RH")
	if err := app.Of(r.station).Acknowledge(t.Context(), awkward, storetest.Author); err != nil {
		t.Fatal(err)
	}
	light.await("R")
	r.feed.Break(errors.New("unplugged"))
	light.await("RH")
	r.pass()
	light.await("G")
	storetest.Decide(t, r.db, 2, store.Held)
	light.await("")
	storetest.Decide(t, r.db, 2, store.Released)
	light.await("G")
	r.stop()
	history := light.history.all()
	equal(t, "after a stop", history[len(history)-1], "")
	light.never("GR", "GH")
	equal(t, "outbox", len(r.undelivered()), 0)
}

func TestLampReplaysNothing(t *testing.T) {
	t.Parallel()
	light := newStackLight(t)
	r := newRig(t).start(light.table(""))
	r.fail("while it was away")
	r.awaitError()
	r.pass()
	if err := r.feed.Deliver(t.Context(), acquisition.Delivery{Backlog: true, Readings: []acquisition.Reading{storetest.Green2(t)}}); err != nil {
		t.Fatal(err)
	}
	server := light.plugIn()
	light.await("G")

	// A module that loses power forgets its coils.
	_ = server.Stop()
	light.mu.Lock()
	clear(light.coils[:])
	light.mu.Unlock()
	light.plugIn()
	light.await("G")
	light.never("R", "H")
}

func TestRulesHoldBackTheHornButNotTheRedLamp(t *testing.T) {
	t.Parallel()
	light := newStackLight(t)
	light.plugIn()
	r := newRig(t).start(light.table("n_of_m = '2 of 3'\nhold_off = '1h'"))
	r.fail("first")
	light.await("R")
	light.never("H")
	r.fail("second")
	light.await("RH")
	must(app.Of(r.station).SetJob(t.Context(), awkward, "Green-1", "B2", storetest.Author))
	r.fail("purge", "purge", "purge")
	light.await("R")
	light.never("G")
}

func TestTestingARelaySwitchesNothing(t *testing.T) {
	t.Parallel()
	light := newStackLight(t)
	relay := must(loadText("", light.table("")))[0]
	if _, err := relay.Test(t.Context()); err == nil {
		t.Error("a relay that is away passed")
	}
	light.plugIn()
	must(relay.Test(t.Context()))
	equal(t, "writes", len(light.history.all()), 0)
}

func TestOneLampForSeveralInstruments(t *testing.T) {
	for other, want := range map[signal.State]signals{
		signal.Pass: {green: true}, signal.None: {}, signal.Warn: {amber: true},
		signal.NotJudged: {red: true}, signal.Fail: {red: true}, signal.Fault: {red: true},
	} {
		equal(t, string(other), combine([]view{{Status: station.Status{State: other}}, {Status: station.Status{State: signal.Pass}}}), want)
	}
}
