package hunterlab

import (
	"fmt"
	"math"
	"slices"

	"colord/drivers/simulator"
)

// NewSimulator returns a ColorQuest XE that measures the samples in turn, in percent.
// The first measurement after a white calibration is of the white tile, which is then still on the port.
func NewSimulator(samples ...simulator.Sample) *simulator.Serial {
	return newSimulator(100, samples...)
}

func newSimulator(full float64, samples ...simulator.Sample) *simulator.Serial {
	bench := simulator.NewBench(simulator.LineFaults(simulator.LampFailure, simulator.Uncalibrated), samples...)
	return simulator.NewSerial(bench, &instrument{bench: bench, full: full, plate: "03E8"})
}

type instrument struct {
	bench             *simulator.Bench
	full              float64
	plate             string
	matt, black, tile bool
}

func (in *instrument) Cut(input []byte) int { return cut(input) }

func reply(body string) simulator.Reply {
	return simulator.Reply{Data: []byte(seal(fromInstrument, body))}
}

func failure(measurement, message int) simulator.Reply {
	return reply(fmt.Sprintf("Z%020d%04X%04X0000", 0, measurement, message))
}

func (in *instrument) Answer(request []byte) simulator.Reply {
	const badChecksum, badFormat = 1 << 13, 1 << 14
	body, err := parse(request)
	tile := in.tile
	in.tile = false
	switch {
	case err != nil:
		return failure(0, badChecksum)
	case body == askSerial:
		return reply(askSerial + "006CQ1234")
	case body[0] == 'F' && len(body) >= 18:
		in.plate, in.matt = body[len(body)-4:], len(body) == 31 && body[19:23] == "0002"
		return reply(body + "00000")
	case body == "I0":
		in.black = true
	case body == "I1" && (in.black || !in.bench.Holds(simulator.Uncalibrated)):
		in.black, in.tile = false, true
		in.bench.Clear(simulator.Uncalibrated)
	case body == "I1":
		return failure(1<<8, 0)
	case body == "H" && tile:
		return in.spectrum(slices.Repeat([]float64{0.9}, bands), "")
	case body == "H":
		return in.measure()
	default:
		return failure(0, badFormat)
	}
	return reply("I1" + in.plate)
}

func (in *instrument) measure() simulator.Reply {
	sample, fault := in.bench.Measure()
	switch {
	case in.bench.Holds(simulator.Uncalibrated):
		return failure(1<<9, 0)
	case fault == simulator.LampFailure:
		return failure(lowSignal, 0)
	case in.matt:
		sample = sample.Matt()
	}
	return in.spectrum(sample.Bands(firstNM, bands), fault)
}

func (in *instrument) spectrum(factors []float64, fault simulator.Fault) simulator.Reply {
	body := "H1" + in.plate
	from := headSize + len(body)
	for _, r := range factors {
		body += fmt.Sprintf("%08X", math.Float32bits(float32(r*in.full)))
	}
	answer := reply(body)
	answer.From, answer.To, answer.Fault = from, headSize+len(body), fault
	return answer
}
