package text

import (
	"fmt"
	"strings"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/internal/serialport"
	"colord/drivers/simulator"
)

// Simulated describes the instrument that NewSimulator plays, on a port.
func Simulated(port acquisition.Path) Options {
	return Options{
		Port: port, Model: "simulated text instrument", Measure: []string{"MEASURE"}, Ping: "STATUS", OK: "^OK$",
		Calibrate: []Step{{Name: "white", Prompt: "Put the white tile on the port.", Send: []string{"WHITE"}}},
		End:       "^END$", Strip: []string{"^OK$", `^R\d+`}, Errors: []string{"^ERROR"}, Uncalibrated: "^ERROR CALIBRATE",
		FirstNM: 400, Count: 31, Scale: spectrum.Percent,
	}
}

// NewSimulator returns a made-up instrument that prints a line for each wavelength, on request or by its button.
func NewSimulator(samples ...simulator.Sample) *simulator.Serial {
	bench := simulator.NewBench(simulator.UncheckedFaults(simulator.LampFailure, simulator.Uncalibrated), samples...)
	return simulator.NewSerial(bench, instrument{bench})
}

type instrument struct{ bench *simulator.Bench }

func (in instrument) Cut(input []byte) int { return serialport.Until("\r")(input) }

func reply(line string) simulator.Reply { return simulator.Reply{Data: []byte(line + "\r\n")} }

func (in instrument) Answer(request []byte) simulator.Reply {
	switch strings.TrimSpace(string(request)) {
	case "MEASURE":
		return in.Press()
	case "WHITE":
		in.bench.Clear(simulator.Uncalibrated)
	case "STATUS":
	default:
		return reply("ERROR COMMAND")
	}
	return reply("OK")
}

func (in instrument) Press() simulator.Reply {
	sample, fault := in.bench.Measure()
	switch {
	case in.bench.Holds(simulator.Uncalibrated):
		return reply("ERROR CALIBRATE")
	case fault == simulator.LampFailure:
		return reply("ERROR LAMP")
	}
	var data []byte
	for i, r := range sample.Bands(400, 31) {
		data = fmt.Appendf(data, "R%d %.3f\r\n", 400+10*i, 100*r)
	}
	return simulator.Reply{Data: append(data, "END\r\n"...), To: len(data), Fault: fault}
}
