package ce7000

import (
	"fmt"
	"slices"
	"strings"

	"colord/drivers/internal/serialport"
	"colord/drivers/simulator"
)

// NewSimulator returns a calibrated Color-Eye 7000 that measures the samples in turn.
func NewSimulator(samples ...simulator.Sample) *simulator.Serial {
	bench := simulator.NewBench(simulator.UncheckedFaults(simulator.LampFailure, simulator.Uncalibrated), samples...)
	return simulator.NewSerial(bench, &instrument{bench: bench, gloss: '0'})
}

type instrument struct {
	bench *simulator.Bench
	gloss byte
	black bool // is done, and white is not
}

func (in *instrument) Cut(input []byte) int { return serialport.Until("\r")(input) }

func (in *instrument) Answer(request []byte) simulator.Reply {
	switch command := strings.TrimSpace(string(request)); command {
	case "E0", "E1":
		in.gloss = command[1]
	case "I":
		in.black = true
	case "C":
		if in.black {
			in.black = false
			in.bench.Clear(simulator.Uncalibrated)
		}
	case "M":
		return in.measure()
	}
	return simulator.Reply{Data: in.status()}
}

func (in *instrument) status() []byte {
	s := []byte("110020000000000\r\n")
	s[atSpecular] = in.gloss
	if in.black {
		s[atWhite] = '9'
	} else if in.bench.Holds(simulator.Uncalibrated) {
		s[atWhite], s[atBlack] = '9', '9'
	}
	return s
}

func (in *instrument) measure() simulator.Reply {
	sample, fault := in.bench.Measure()
	data := in.status()
	data[atZero+1] = 'M'
	if fault == simulator.LampFailure {
		data[atReference] = '1'
	}
	if in.gloss == '1' {
		sample = sample.Matt()
	}
	from := len(data)
	for line := range slices.Chunk(sample.Bands(firstNM, bands), 8) {
		for _, r := range line {
			data = fmt.Appendf(data, "%07.3f,", 100*r)
		}
		data = append(data[:len(data)-1], "\r\n"...)
	}
	return simulator.Reply{Data: append(data, checkCharacter(sum(data)), '\r', '\n'), From: from, To: len(data) - 2, Fault: fault}
}
