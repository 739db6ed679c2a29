//go:build linux

package plc

import (
	"io"
	"net"
	"os"
	"path/filepath"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"
	"github.com/simonvetter/modbus"

	"colord/acquisition"
	"colord/drivers/simulator"
	"colord/drivers/spectrolino"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
)

// tap stands in the serial cable, and notes when the instrument last sent a spectrum.
type tap struct {
	io.Writer
	last atomic.Pointer[time.Time]
}

func (t *tap) Write(data []byte) (int, error) {
	const shortestSpectrum = 200 // bytes; the answers to the driver's idle polls are far shorter
	if len(data) > shortestSpectrum {
		t.last.Store(new(time.Now()))
	}
	return t.Writer.Write(data)
}

func tappedSpectrolino(b *testing.B, overTCP bool) (acquisition.Driver, *tap) {
	link := filepath.Join(b.TempDir(), "port")
	instrument := spectrolino.NewSimulator(simulator.Sample{SCI: storetest.Green2(b).Curves[0].Raster})
	if err := instrument.Serve(link); err != nil {
		b.Fatal(err)
	}
	far := must(os.OpenFile(link, os.O_RDWR|syscall.O_NOCTTY, 0))
	near, port, err := pty.Open()
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() {
		for _, c := range []io.Closer{instrument, far, port, near} {
			c.Close()
		}
	})
	cable, path := &tap{}, port.Name()
	join := func(near io.ReadWriter) {
		cable.Writer = near
		go io.Copy(cable, far) //nolint:errcheck // it ends when the cable is closed
		go io.Copy(far, near)  //nolint:errcheck // likewise
	}
	if overTCP {
		server := must(net.Listen("tcp", "127.0.0.1:0"))
		path = "tcp://" + server.Addr().String()
		go func() {
			defer server.Close()
			join(must(server.Accept()))
		}()
	} else {
		join(near)
	}
	return must(spectrolino.New(spectrolino.Options{Port: acquisition.Path(path), Baud: 9600})), cable
}

// BenchmarkLastByteToRegister times the way from a serial reading's last byte until a Modbus
// client has read its verdict, in bare commits. The goal for the median is at most 3. A disk
// is slower after a rest, so it gives both kinds: commits that take turns with the readings, and
// commits back to back.
func BenchmarkLastByteToRegister(b *testing.B) { lastByteToRegister(b, false) }

// BenchmarkLastByteToRegisterOverTCP has a device server in the line. The goal is at most 1.2 times the cable's figure.
func BenchmarkLastByteToRegisterOverTCP(b *testing.B) { lastByteToRegister(b, true) }

func lastByteToRegister(b *testing.B, overTCP bool) {
	const rest = 2 * time.Millisecond
	driver, cable := tappedSpectrolino(b, overTCP)
	r := newRig(b, allowAll, station.Instrument{Name: "line", Driver: driver, Standard: "Green-1"})
	r.awaitFlags(1, 1)
	events := r.station.Subscribe(b.Context())
	before := storetest.BareCommit(b)
	bare := storetest.BareCommitter(b)
	var times, commits []time.Duration
	for b.Loop() {
		cable.last.Store(nil)
		if err := r.WriteRegister(regTrigger, uint16(1+len(times)%2)); err != nil {
			b.Fatal(err)
		}
		// Polling without a pause would take a processor from the work that is timed.
		for (<-events).Kind != station.EventResult {
			continue
		}
		got := must(r.ReadRegisters(0, 4, modbus.INPUT_REGISTER))
		times = append(times, time.Since(*cable.last.Load()))
		if got[regState] != 3 || got[regResults] != uint16(len(times)) {
			b.Fatal("the registers do not show the reading:", got)
		}
		r.awaitFlags(flagBusy, 0)
		time.Sleep(rest)
		commits = append(commits, bare())
		time.Sleep(rest)
	}
	median, commit, hot := storetest.Median(times), storetest.Median(commits), (before+storetest.BareCommit(b))/2
	b.ReportMetric(float64(median.Microseconds()), "µs/median")
	b.ReportMetric(float64(commit.Microseconds()), "µs/commit")
	b.ReportMetric(float64(median)/float64(commit), "commits/verdict")
	b.ReportMetric(float64(median)/float64(hot), "back-to-back/verdict")
}
