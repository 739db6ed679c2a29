package plc

import (
	"context"
	"io"
	"log"
	"log/slog"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/simonvetter/modbus"

	"colord/acquisition"
	"colord/config"
	"colord/internal/app"
	"colord/internal/station"
	"colord/internal/testkit/stationtest"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

const allowAll = "allow = ['product', 'trigger', 'acknowledge', 'batch']\nwrite_from = ['127.0.0.1']"

// rig is a real station with a server, and a client on unit 1. Green-1 is product 1, and Green-2 product 2.
type rig struct {
	*modbus.ModbusClient
	t       testing.TB
	station *station.Station
	server  *Server
	log     logBook
}

type logBook struct{ last atomic.Value }

func (l *logBook) Write(line []byte) (int, error) {
	l.last.Store(string(line))
	return len(line), nil
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func readText(keys string) (Settings, error) {
	return ReadSettings(must(config.Parse("colord.toml", []byte("[modbus]\n"+keys))).Modbus)
}

func newRig(t testing.TB, keys string, instruments ...station.Instrument) *rig {
	db := storetest.Open(t)
	for i, reading := range []acquisition.Reading{storetest.Green1(t), storetest.Green2(t)} {
		standard := storetest.AddStandard(t, db, reading)
		standard.Number = i + 1
		storetest.Write(t, db, func(tx *store.Tx) error {
			_, err := tx.AddStandard(standard, storetest.Author)
			return err
		})
	}
	r := &rig{t: t, station: stationtest.Start(t, station.Options{Store: db, Instruments: instruments})}
	r.server = must(Listen(must(readText("listen = '127.0.0.1:0'\n"+keys)), app.Of(r.station), slog.New(slog.NewTextHandler(&r.log, nil))))
	var running sync.WaitGroup
	ctx := t.Context() // a fuzz test may not ask for it once its target runs
	running.Go(func() { r.server.Run(ctx) })
	t.Cleanup(running.Wait)
	r.ModbusClient = r.connect()
	return r
}

func (r *rig) connect() *modbus.ModbusClient {
	client := must(modbus.NewClient(&modbus.ClientConfiguration{URL: "tcp://" + r.server.Addr(), Timeout: time.Minute, Logger: log.New(io.Discard, "", 0)}))
	if err := client.Open(); err != nil {
		r.t.Fatal(err)
	}
	r.t.Cleanup(func() { client.Close() })
	return client
}

func (r *rig) read() []uint16 {
	return must(r.ReadRegisters(0, regBatch+batchWords, modbus.INPUT_REGISTER))
}

func (r *rig) await(register int, value uint16) {
	r.t.Helper()
	testenv.Eventually(r.t, "a register has its value", func() bool { return r.read()[register] == value })
}

func fed(name string) (*stationtest.Feed, station.Instrument) {
	feed := stationtest.NewFeed()
	return feed, station.Instrument{Name: name, Driver: feed, Standard: "Green-1"}
}

// gated is an instrument whose measurement lasts until the test hands it a reading.
type gated chan acquisition.Reading

func (g gated) Open(context.Context) (acquisition.Device, error) { return g, nil }
func (g gated) Identity() acquisition.Identity                   { return acquisition.Identity{} }
func (g gated) Close() error                                     { return nil }

func (g gated) Measure(ctx context.Context) (acquisition.Reading, error) {
	select {
	case reading := <-g:
		return reading, nil
	case <-ctx.Done():
		return acquisition.Reading{}, ctx.Err()
	}
}
