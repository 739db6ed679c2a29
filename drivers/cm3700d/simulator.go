package cm3700d

import (
	"fmt"
	"strings"

	"colord/drivers/internal/serialport"
	"colord/drivers/simulator"
)

// NewSimulator returns a calibrated CM-3700d with the large mask, which measures the samples in turn.
func NewSimulator(samples ...simulator.Sample) *simulator.Serial {
	bench := simulator.NewBench(simulator.UncheckedFaults(simulator.LampFailure, simulator.Uncalibrated), samples...)
	return simulator.NewSerial(bench, &instrument{bench: bench})
}

type instrument struct {
	bench              *simulator.Bench
	matt, zeroed, late bool
	rest               []float64 // what a "&" gets
}

func (in *instrument) Cut(input []byte) int { return serialport.Until("\r")(input) }

func (in *instrument) Answer(request []byte) simulator.Reply {
	fields, rest := strings.Split(strings.TrimSpace(string(request)), ","), in.rest
	in.rest = nil
	reply := func(text string) simulator.Reply { return simulator.Reply{Data: []byte(text + "\r")} }
	uncalibrated := in.bench.Holds(simulator.Uncalibrated)
	switch name := fields[0]; {
	case name == "IDR":
		return reply("OK00, 1,110,12345678,0,360,740,10")
	case name == "STR" && uncalibrated:
		return reply("OK00,0,0,0,0")
	case name == "STR":
		return reply("OK00,0,0,1,1")
	case name == "CPS" && len(fields) == 6:
		in.matt = fields[2] == "1"
	case name == "UZC":
		in.zeroed = true
	case name == "CAL" && (in.zeroed || !uncalibrated):
		in.zeroed = false
		in.bench.Clear(simulator.Uncalibrated)
	case name == "CAL":
		return reply("ER07")
	case name == "MES":
		sample, fault := in.bench.Measure()
		switch {
		case uncalibrated:
			return reply("ER07")
		case fault == simulator.LampFailure:
			return reply("ER05")
		case in.matt:
			sample = sample.Matt()
		}
		values := sample.Bands(360, bands)
		in.rest = values[firstPart:]
		first := reply(line(values[:firstPart]))
		first.From, first.To, first.Fault = len("OK00,"), len(first.Data)-1, fault
		if fault == simulator.Late { // the "&" is on its way already, so it is the second part that can be late
			first.Fault = ""
		}
		in.late = fault == simulator.Late
		return first
	case name == "&" && rest != nil:
		second := reply(line(rest))
		if in.late {
			second.Fault = simulator.Late
		}
		return second
	default:
		return reply("ER00")
	}
	return reply("OK00")
}

func line(factors []float64) string {
	text := "OK00"
	for _, r := range factors {
		text += fmt.Sprintf(",%6.2f", 100*r)
	}
	return text
}
