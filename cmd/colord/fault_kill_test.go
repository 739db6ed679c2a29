//go:build linux

package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"colord/internal/testkit/testenv"
)

func TestKillsUnderLoad(t *testing.T) {
	t.Parallel()
	kills := 200
	if testing.Short() {
		kills = 20
	}
	s := newShop(t, everyVerdict)
	s.addInstruments("5ms", "drift = 5")
	random := rand.New(rand.NewPCG(3, 4))
	export := s.exporter(random)
	work := func() {
		for range random.IntN(8) {
			export()
			time.Sleep(time.Duration(random.IntN(5000)) * time.Microsecond)
		}
	}
	for round := range kills {
		if s.exportFailing(); round%50 == 10 {
			s.write(fmt.Sprint("long-", round, ".csv"), s.header+s.rows(700), 0)
		}
		daemon := s.start("run")
		// Each source in turn is seen at work first. The fifth daemon dies while it starts.
		if source := []string{"spectrolino", "bench", "sim", "spectrolino", ""}[round%5]; source != "" {
			var heard atomic.Bool
			s.connect(daemon).listen(func(n notice) {
				s.streamed.add(n)
				heard.CompareAndSwap(false, n.Instrument == source)
			})
			testenv.Eventually(t, source+" gives a result", func() bool { export(); return heard.Load() })
		}
		work()
		daemon.kill()
		if log := s.text(daemon.log); strings.Contains(log, "cannot be stored") {
			t.Fatal(log)
		}
	}
	d := s.open()
	// The exports are equal, so most passes count as stuck and give no green. A fail ends that run.
	s.awaitExports()
	s.exportFailing()
	s.awaitExports()
	s.showPass(d)
	for _, instrument := range []string{"bench", "spectrolino", "sim"} {
		testenv.Eventually(t, instrument+" has given passes and fails", func() bool {
			return s.hook.count("pass", instrument) > 0 && s.hook.count("fail", instrument) > 0
		})
	}
	// A kill can cost the one measurement that the serial instrument has taken, and colord has not yet stored.
	s.settleUp(d, kills)
}
