package plc

import (
	"fmt"
	"math/rand/v2"
	"net"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"

	"github.com/simonvetter/modbus"
)

const (
	flagNotTaken = 1 << 11
	flagsMode    = allowAll + "\nrefusals = 'flags'"
)

func text(s string) []uint16 {
	var padded [2 * batchWords]byte
	copy(padded[:], s)
	return words(padded[:])
}

func block(product uint16, batch string) []uint16 {
	return append([]uint16{product, 0, 0}, text(batch)...)
}

// exchange is function 23, which the library's client lacks.
func (r *rig) exchange(values []uint16) []uint16 {
	const count = regBatch + batchWords
	request := []byte{0, 1, 0, 0, 0, byte(11 + 2*len(values)), 255, writeAndRead, 0, 0, 0, count, 0, regSelect, 0, byte(len(values)), byte(2 * len(values))}
	for _, value := range values {
		request = wire.AppendUint16(request, value)
	}
	conn := must(net.Dial("tcp", r.server.Addr()))
	defer conn.Close()
	must(conn.Write(request))
	answer := must(readFrame(conn))
	if answer[headerSize] != writeAndRead || answer[headerSize+1] != 2*count {
		r.t.Fatalf("function 23 was answered with % x", answer)
	}
	return words(answer[headerSize+2:])
}

func TestUnits0And255ReachTheOnlyOrTheNamedInstrument(t *testing.T) {
	t.Parallel()
	program := testenv.Program(t, "mbpoll", "mbpoll")
	for _, c := range []struct {
		keys    string
		alone   bool
		reached bool
	}{{"", true, true}, {"default_instrument = 'line'", false, true}, {"", false, false}} {
		_, other := fed("other")
		feed, in := fed("line")
		instruments := []station.Instrument{other, in}
		if c.alone {
			instruments = instruments[1:]
		}
		r := newRig(t, c.keys, instruments...)
		feed.Send(t, storetest.Green2(t))
		host, port, _ := net.SplitHostPort(r.server.Addr())
		for _, id := range []string{"0", "255"} {
			output, _ := exec.Command(program, "-1", "-0", "-o", "10", "-p", port, "-a", id, "-t", "3", "-r", "0", host).CombinedOutput()
			equal(t, string(output), regexp.MustCompile(`\[0\]:\s+3`).Match(output), c.reached)
		}
		equal(t, "logged", strings.Contains(fmt.Sprint(r.log.last.Load()), "modbus.default_instrument"), !c.reached)
	}
}

func TestFunction23WritesBeforeItReads(t *testing.T) {
	t.Parallel()
	instrument := make(gated)
	r := newRig(t, allowAll, station.Instrument{Name: "line", Driver: instrument, Standard: "Green-1", Averaging: station.Averaging{Count: 2}})
	r.awaitFlags(1, 1)
	for i, want := range []string{"1 2", "0 0"} {
		trigger := uint16(i + 1)
		got := r.exchange([]uint16{0, trigger})
		equal(t, "busy and echo", fmt.Sprint(got[regFlags]&flagBusy, got[regEcho]), "128 0")
		instrument <- storetest.Green1(t)
		r.await(regEcho, trigger)
		equal(t, "the average's progress", fmt.Sprint(r.read()[regTaken], r.read()[regNeeded]), want)
	}
	equal(t, "state", r.read()[regState], 1)
}

func TestEchoEndsWithAResultThatNoTriggerAskedFor(t *testing.T) {
	t.Parallel()
	instrument := make(gated, 1)
	r := newRig(t, allowAll, station.Instrument{Name: "line", Driver: instrument, Standard: "Green-1"})
	r.awaitFlags(1, 1)
	instrument <- storetest.Green2(t)
	r.exchange([]uint16{0, 7})
	r.await(regEcho, 7)
	instrument <- storetest.Green1(t)
	must(r.station.Measure(t.Context(), "line", acquisition.Label{}))
	equal(t, "state and echo", fmt.Sprint(r.read()[regState], r.read()[regEcho]), "1 0")
}

func TestThePLCWritesTheBatch(t *testing.T) {
	t.Parallel()
	feed, in := fed("line")
	r := newRig(t, allowAll, in)
	write := func(first uint16, values []uint16, standard, batch string) {
		t.Helper()
		for range 3 {
			equal(t, "write", r.WriteRegisters(first, values), nil)
			r.awaitFlags(flagBusy, 0)
		}
		job := must(r.station.Status("line")).Job
		equal(t, "job", job.Standard+"/"+job.Batch, standard+"/"+batch)
		equal(t, "read back", fmt.Sprint(r.read()[regBatch:]), fmt.Sprint(text(batch)))
	}
	write(regSelect, block(2, " Größe 24-0118 "), "Green-2", "Größe 24-0118")
	write(regSelect+putBatch, text("B7")[:1], "Green-2", "B7")
	write(regSelect, block(2, ""), "Green-2", "B7")
	write(regSelect, []uint16{1}, "Green-1", "")
	equal(t, "audit trail", r.audited(), "jobs jobs jobs")

	equal(t, "part of a batch", r.WriteRegister(regSelect+putBatch+1, 0x4141), error(modbus.ErrIllegalDataAddress))
	for _, bad := range []string{"B\xe4", "B\n7", "\x007"} {
		equal(t, bad, r.WriteRegisters(regSelect, block(1, bad)), error(modbus.ErrIllegalDataValue))
	}
	equal(t, "a batch alone, after a refusal", r.WriteRegisters(regSelect, block(0, "B8")), error(modbus.ErrIllegalDataValue))
	feed.Send(t, storetest.Green1(t))
	equal(t, "state", r.read()[regState], 4)

	r = newRig(t, allowAll+"\nlow_byte_first = true", station.Instrument{Name: "line", Driver: make(gated)})
	r.exchange([]uint16{0, 0, 0, '7'<<8 | 'B', '1'})
	r.await(regBatch+1, '1')
	equal(t, "batch", must(r.station.Status("line")).Job.Batch, "B71")
}

func TestAnUnknownProductVoidsNoAcknowledgement(t *testing.T) {
	t.Parallel()
	for keys, want := range map[string]error{allowAll: modbus.ErrIllegalDataValue, flagsMode: nil} {
		_, in := fed("line")
		r := newRig(t, keys, in)
		equal(t, "write", r.WriteRegisters(regSelect, []uint16{99, 0, 1}), want)
		r.awaitFlags(flagAlarm|flagAcknowledged|flagRefused|flagNotTaken, flagAcknowledged|flagRefused|flagNotTaken)
	}
}

// The PLC follows the manual's handshake. Its program sees inputs of any age, and each of its outputs goes out whenever it likes.
func TestTheHandshakeIsSafeInAnyScanOrder(t *testing.T) {
	t.Parallel()
	instrument, random := make(gated), rand.New(rand.NewPCG(1, 2))
	r := newRig(t, flagsMode, station.Instrument{Name: "line", Driver: instrument, Standard: "Green-1"})
	r.awaitFlags(1, 1)
	samples := []acquisition.Reading{storetest.Green1(t), storetest.Green2(t)}
	inputs, released := [][]uint16{r.read()}, 0
	for part := uint16(1); part <= 150; part++ {
		product, made, batch := []uint16{1, 1, 1, 2, 2, 99}[random.IntN(6)], random.IntN(2), fmt.Sprint("B", part/3)
		sample := samples[made]
		sample.Curves = []acquisition.Curve{sample.Curves[0]}
		sample.Curves[0].Raster.R = slices.Clone(sample.Curves[0].Raster.R)
		sample.Curves[0].Raster.R[0] += 1e-6 * float64(part) // or the instrument would seem stuck
		outputs := block(product, batch)
		for deadline := time.Now().Add(time.Minute); ; {
			if time.Now().After(deadline) {
				t.Fatalf("part %d got no answer to %v: %v", part, outputs, r.read())
			}
			switch random.IntN(7) {
			case 0:
				inputs = append(inputs, r.read())
			case 1:
				inputs = append(inputs, r.exchange(outputs))
			case 2, 3:
				place := random.IntN(putBatch)
				equal(t, "write", r.WriteRegister(uint16(regSelect+place), outputs[place]), nil)
			case 4:
				equal(t, "write", r.WriteRegisters(regSelect+putBatch, outputs[putBatch:]), nil)
			case 5:
				select {
				case instrument <- sample:
				default:
				}
			case 6:
				inputs = inputs[min(1, len(inputs)-1):]
			}
			inputs = inputs[max(0, len(inputs)-8):]
			in := inputs[0]
			ready := in[regProduct] == product && slices.Equal(in[regBatch:], text(batch)) && in[regFlags]&(flagBusy|flagRefused) == 0
			if outputs[putTrigger] == 0 && (ready || product == 99 && in[regFlags]&flagRefused != 0) {
				outputs[putTrigger] = part
			}
			if in[regEcho] != part {
				continue
			}
			release := ready && in[regState] == 1 && in[regFlags]&flagTriggerFailed == 0
			equal(t, fmt.Sprint("part ", part, " released on ", in), release, int(product) == made+1)
			if release {
				released++
				result := must(r.station.Store().Result(t.Context(), int64(in[regResultLow])))
				equal(t, "the result's batch", result.Batch, batch)
			}
			break
		}
	}
	equal(t, "some were released", released > 30, true)
}
