//go:build linux

package plugin

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/internal/contract"
	"colord/drivers/internal/traffic"
	"colord/drivers/simulator"
)

// simProgram speaks the protocol on a simulated line, to which a real process is the bridge.
type simProgram struct {
	bench   *simulator.Bench
	presses []func(id int) simulator.Reply
}

const bridge = `exec 3<"$1" 4>/dev/fd/3 5<&0; stty raw -echo <&3; cat <&5 >&4 & exec cat <&3`

func (p *simProgram) Cut(input []byte) int { return bytes.IndexByte(input, '\n') + 1 }

func (p *simProgram) Press() simulator.Reply {
	p.presses = append(p.presses, p.measure())
	return simulator.Reply{}
}

func (p *simProgram) Answer(line []byte) simulator.Reply {
	var r request
	_ = json.Unmarshal(line, &r)
	switch {
	case r.Request == "identify":
		return reply(r.ID, `,"instrument":{"model":"M","button":true,"calibration":[{"name":"white","prompt":"Tile."}]}`)
	case r.Request == "measure":
		return p.measure()(r.ID)
	case r.Request == "listen" && len(p.presses) > 0:
		press := p.presses[0]
		p.presses = p.presses[1:]
		return press(r.ID)
	case r.Request == "calibrate":
		p.bench.Clear(simulator.Uncalibrated)
	}
	return reply(r.ID, "")
}

func (p *simProgram) measure() func(id int) simulator.Reply {
	sample, fault := p.bench.Measure()
	return func(id int) simulator.Reply {
		switch fault {
		case simulator.Uncalibrated:
			return reply(id, `,"error":{"code":"uncalibrated"}`)
		case simulator.LampFailure:
			return reply(id, `,"error":{"code":"refused","message":"The lamp failed."}`)
		}
		nm, _ := json.Marshal(spectrum.Grid(400, 10, 31))
		values, _ := json.Marshal(sample.Bands(400, 31))
		r := reply(id, fmt.Sprintf(`,"reading":{"curves":[{"scale":"factor","nm":%s,"values":%s}]}`, nm, values))
		r.From, r.Fault = bytes.Index(r.Data, values), fault
		r.To = r.From + len(values)
		return r
	}
}

func reply(id int, fields string) simulator.Reply {
	return simulator.Reply{Data: fmt.Appendf(nil, `{"id":%d%s}`+"\n", id, fields)}
}

func TestContract(t *testing.T) {
	t.Parallel()
	contract.Serial{
		NewSimulator: func(samples ...simulator.Sample) *simulator.Serial {
			// Not BadChecksum: with no checksum, one digit for another cannot be noticed.
			bench := simulator.NewBench([]simulator.Fault{
				simulator.Silent, simulator.Split, simulator.Garbled, simulator.Truncated,
				simulator.Late, simulator.Unplugged, simulator.Uncalibrated, simulator.LampFailure,
			}, samples...)
			return simulator.NewSerial(bench, &simProgram{bench: bench})
		},
		NewDriver: func(port acquisition.Path) (acquisition.Driver, error) {
			options := script(bridge, string(port))
			options.Timeout = contract.Timeout
			return New(options)
		},
		Button: true, Tolerance: 1e-12,
	}.Run(t)
}

func TestTrafficLog(t *testing.T) {
	path := filepath.Join(t.TempDir(), "exec.log")
	options := script(identified+`read r; echo '{"id":2}'; read r; echo "$1"; read r`, grey(3, 50), "secret")
	options.TrafficLog, options.Env = acquisition.Path(path), map[string]string{"KEY": "secret"}
	device := open(t, options)
	if err := device.(acquisition.Pinger).Ping(t.Context()); err != nil {
		t.Fatal(err)
	}
	if _, err := device.(acquisition.Measurer).Measure(t.Context()); err != nil {
		t.Fatal(err)
	}
	text, _ := os.ReadFile(path)
	calls, err := traffic.Parse(string(text))
	if err != nil || len(calls) != 2 || strings.Contains(string(text), "secret") {
		t.Fatalf("%v; want the opening and the measurement alone:\n%s", err, text)
	}
	if e := calls[1].Entries; string(e[0].Data) != `{"id":3,"request":"measure"}`+"\n" || string(e[1].Data) != grey(3, 50)+"\n" {
		t.Errorf("got %v", e)
	}
}
