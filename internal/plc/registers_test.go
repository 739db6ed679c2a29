package plc

import (
	"errors"
	"fmt"
	"math"
	"net"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/simonvetter/modbus"
	"pgregory.net/rapid"

	"colord/internal/app"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/store"
)

func TestMbpollReadsAndWritesTheRegisters(t *testing.T) {
	t.Parallel()
	program := testenv.Program(t, "mbpoll", "mbpoll")
	_, first := fed("first")
	feed, second := fed("second")
	r := newRig(t, allowAll, first, second)
	host, port, _ := net.SplitHostPort(r.server.Addr())
	mbpoll := func(args ...string) (values []int) {
		output := must(exec.Command(program, append([]string{"-1", "-0", "-o", "10", "-p", port}, args...)...).Output())
		for _, match := range regexp.MustCompile(`(?m)^\[\d+\]:\s+(\d+)`).FindAllSubmatch(output, -1) {
			values = append(values, must(strconv.Atoi(string(match[1]))))
		}
		return values
	}
	feed.Send(t, storetest.Green2(t))
	result := must(r.station.Status("second")).Result
	hundredths := func(n pipeline.Number) int { return (int(math.Round(100*float64(n))) + 65536) % 65536 }
	d := result.Delta
	want := []int{3, 0, 1, hundredths(result.Deciding), hundredths(d.L), hundredths(d.A), hundredths(d.B), 0b11, 0, 1, 1, 100, hundredths(d.C), hundredths(d.H)}
	for _, table := range []string{"3", "4"} { // input and holding
		got := mbpoll("-a", "2", "-t", table, "-r", "0", "-c", "14", host)
		got[regHeartbeat] = 0
		equal(t, "registers", fmt.Sprint(got), fmt.Sprint(want))
	}
	equal(t, "the idle unit", fmt.Sprint(mbpoll("-a", "1", "-t", "3", "-r", "2", "-c", "3", host)), "[0 65535 32768]")

	mbpoll("-a", "1", "-t", "4", "-r", "100", host, "2")
	r.await(regProduct, 2)
}

func TestHeldMaterialDoesNotReadAsAPass(t *testing.T) {
	t.Parallel()
	const flagHeld = 1 << 10
	feed, in := fed("line")
	r := newRig(t, "", in)
	feed.Send(t, storetest.Green1(t))
	storetest.Decide(t, r.station.Store(), 1, store.Held)
	r.awaitFlags(flagHeld, flagHeld)
	equal(t, "state", r.read()[regState], 0)
	storetest.Decide(t, r.station.Store(), 1, store.Released)
	r.awaitFlags(flagHeld, 0)
	equal(t, "state", r.read()[regState], 1)
}

func TestVerdictEndsWithAChangeoverAFaultOrTime(t *testing.T) {
	t.Parallel()
	feed, in := fed("line")
	brief, other := fed("brief")
	other.StaleAfter = time.Millisecond
	r := newRig(t, "", in, other)
	feed.Send(t, storetest.Green1(t))
	equal(t, "a pass", r.read()[regState], 1)
	must(app.Of(r.station).SetJob(t.Context(), "line", "Green-1", "next", storetest.Author))
	equal(t, "after a changeover", fmt.Sprint(r.read()[regState], r.read()[regDeltaE]), "0 65535")

	unknown := storetest.Green1(t)
	unknown.Standard = "nobody knows"
	feed.Send(t, unknown)
	equal(t, "not judged", fmt.Sprint(r.read()[regState], r.read()[regDeltaE]), "4 65535")
	feed.Break(errors.New("unplugged"))
	r.await(regState, 5)

	brief.Send(t, storetest.Green1(t))
	_ = r.SetUnitId(2)
	r.await(regState, 0)
	equal(t, "results", r.read()[regResults], 1)
	beat := r.read()[regHeartbeat]
	testenv.Eventually(t, "the heart beats", func() bool { return r.read()[regHeartbeat] > beat })
}

func TestEachAnswerIsOneSnapshot(t *testing.T) {
	t.Parallel()
	feed, in := fed("line")
	r := newRig(t, "", in)
	var sending sync.WaitGroup
	defer sending.Wait()
	sending.Go(func() {
		for range 50 {
			feed.Send(t, storetest.Green1(t))
			feed.Send(t, storetest.Green2(t))
		}
	})
	for count := uint16(0); count < 100; {
		got := r.read()
		count = got[regResults]
		passed := count%2 == 1
		if count > 0 && (got[regResultLow] != count || (got[regState] == 1) != passed || (got[regDeltaE] == 0) != passed) {
			t.Fatal(got)
		}
	}
}

func TestExceptions(t *testing.T) {
	t.Parallel()
	_, in := fed("line")
	r := newRig(t, allowAll, in)
	_, err := r.ReadRegisters(120, 9, modbus.INPUT_REGISTER)
	equal(t, "past the end", err, error(modbus.ErrIllegalDataAddress))
	equal(t, "writing the state", r.WriteRegister(regState, 1), error(modbus.ErrIllegalDataAddress))
	equal(t, "a coil", r.WriteCoil(0, true), error(modbus.ErrIllegalFunction))
	for _, id := range []uint8{2, 254} {
		_ = r.SetUnitId(id)
		_, err = r.ReadRegister(0, modbus.INPUT_REGISTER)
		equal(t, "an unknown unit", err, error(modbus.ErrGWPathUnavailable))
	}
}

func TestNumbersSaturateShortOfNone(t *testing.T) {
	for n, want := range map[float64][2]uint16{
		0.125: {13, 13}, -1.5: {0, 65386}, 1e9: {65534, 32767}, -1e9: {0, 32769}, math.NaN(): {65535, 32768}, math.Inf(1): {65535, 32768},
	} {
		equal(t, fmt.Sprint(n), [2]uint16{unsigned(pipeline.Number(n)), signed(pipeline.Number(n))}, want)
	}
	rapid.Check(t, func(t *rapid.T) {
		pair := rapid.SliceOfN(rapid.Float64Range(-1000, 1000), 2, 2).Draw(t, "pair")
		low, high := pipeline.Number(slices.Min(pair)), pipeline.Number(slices.Max(pair))
		if int16(signed(low)) > int16(signed(high)) || unsigned(low) > unsigned(high) || signed(low) == noSigned || unsigned(high) == noUnsigned {
			t.Fatal("the order is lost")
		}
	})
}
