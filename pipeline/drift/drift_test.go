package drift_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"colord/pipeline/drift"
)

// process is a simulated line whose tolerance is a sphere of radius 1.
type process struct {
	drift.Chart
	random           *rand.Rand
	sigma, memory    float64 // of each axis; memory is the lag-1 autocorrelation
	level, deviation drift.Delta
	job              int64
}

func newProcess(seed int, sigma, memory float64, level drift.Delta) *process {
	return &process{
		Chart:  drift.New(drift.Delta{-1, -1, -1}, drift.Delta{1, 1, 1}),
		random: rand.New(rand.NewPCG(uint64(seed), 1)), sigma: sigma, memory: memory, level: level,
	}
}

func (p *process) next() (alert, failed bool) {
	var d drift.Delta
	for i := range d {
		p.deviation[i] = p.memory*p.deviation[i] + p.sigma*math.Sqrt(1-p.memory*p.memory)*p.random.NormFloat64()
		d[i] = p.level[i] + p.deviation[i]
	}
	failed = math.Hypot(d[0], math.Hypot(d[1], d[2])) > 1
	return p.Add(drift.Observation{Delta: d, Failed: failed, Job: p.job}), failed
}

// run takes n samples, and moves the level by step before each.
func (p *process) run(n int, step drift.Delta) (alerts int) {
	for range n {
		for i := range step {
			p.level[i] += step[i]
		}
		if alert, _ := p.next(); alert {
			alerts++
		}
	}
	return alerts
}

var still drift.Delta

func TestSteadyLineRarelyAlerts(t *testing.T) {
	const samples = 20_000
	for _, memory := range []float64{0, 0.3, 0.5} {
		for _, sigma := range []float64{0.01, 0.05, 0.1, 0.2} {
			var worst int
			for _, level := range []drift.Delta{{}, {0.3, -0.2, 0.2}, {-0.7, 0, 0}} {
				// Short runs spend more of their time on a young baseline.
				for _, length := range []int{50, 2000} {
					alerts := 0
					for seed := range samples / length {
						alerts += newProcess(seed, sigma, memory, level).run(length, still)
					}
					worst = max(worst, alerts)
				}
			}
			t.Logf("autocorrelation %.1f, σ %.2f: at worst %d false alerts in %d", memory, sigma, worst, samples)
			if worst > samples/500 {
				t.Error("that is more than 1 in 500")
			}
		}
	}
}

func TestSlowDriftIsCaughtBeforeTheFirstFail(t *testing.T) {
	const runs = 200
	for _, c := range []struct {
		sigma, slope       float64
		caught, medianLead int // at least
	}{
		{0.02, 0.005, runs, 140}, {0.05, 0.005, runs, 130}, {0.1, 0.005, runs, 90},
		{0.02, 0.02, runs, 30}, {0.05, 0.02, runs, 27}, {0.1, 0.02, runs, 18}, {0.2, 0.005, runs / 2, 10},
	} {
		var leads []int
		for seed := range runs {
			p := newProcess(seed, c.sigma, 0, still)
			p.run(50, still)
			for n, alerted := 1, 0; ; n++ {
				p.level[0] -= c.slope
				alert, failed := p.next()
				if alert && alerted == 0 && p.Direction() == "darker" {
					alerted = n
				}
				if failed && alerted != 0 {
					leads = append(leads, n-alerted)
				}
				if failed {
					break
				}
			}
		}
		slices.Sort(leads)
		if len(leads) < c.caught {
			t.Fatalf("%+v: only %d of %d were caught", c, len(leads), runs)
		}
		t.Logf("σ %.2f, %.3f a sample: %d of %d caught; median %d ahead, least %d", c.sigma, c.slope, len(leads), runs, leads[len(leads)/2], leads[0])
		if leads[len(leads)/2] < c.medianLead {
			t.Errorf("want a median of %d", c.medianLead)
		}
	}
}

func TestWhatAlerts(t *testing.T) {
	for name, c := range map[string]struct {
		course    func(*process) int
		alerts    int
		direction string
	}{
		"a drift on two axes, once": {func(p *process) int { return p.run(80, drift.Delta{0.004, 0, -0.007}) }, 1, "lighter, bluer"},
		"again after a recovery": {func(p *process) int {
			first := p.run(40, drift.Delta{0, 0.01, 0})
			p.level[1] = 0
			return first + p.run(30, still) + p.run(40, drift.Delta{0, -0.01, 0})
		}, 2, "greener"},
		"no longer, four samples after a correction": {func(p *process) int {
			drifted := p.run(40, drift.Delta{0, 0.02, 0})
			p.level[1] = 0
			return drifted + p.run(4, still)
		}, 1, ""},
		"again from a new steady level": {func(p *process) int {
			p.level[1] = 0.3
			return p.run(100, still) + p.run(30, drift.Delta{0, 0.01, 0})
		}, 2, "redder"},
		"not two wild samples": {func(p *process) int {
			p.level[0] = 40
			wild := p.run(2, still)
			p.level[0] = 0.4
			return wild + p.run(20, still)
		}, 0, ""},
		"not a correction, but a drift after it": {func(p *process) int {
			p.level[0] = 0
			return 10*p.run(100, still) + p.run(30, drift.Delta{0.01, 0, 0})
		}, 1, "lighter"},
		"not a jump out of tolerance": {func(p *process) int {
			p.level[0] = 2
			return p.run(20, still)
		}, 0, "lighter"},
		"not the purge at a changeover": {func(p *process) (alerts int) {
			p.job++
			for excess := 3.0; excess > 0.001; excess *= 0.7 {
				p.level[2] = excess
				alerts += p.run(1, still)
			}
			return alerts
		}, 0, ""},
		"a drift with a job for each sample": {func(p *process) (alerts int) {
			for range 50 {
				p.job++
				alerts += p.run(1, drift.Delta{0, 0, 0.01})
			}
			return alerts
		}, 1, "yellower"},
	} {
		p := newProcess(1, 0.02, 0, drift.Delta{0.4, 0, 0})
		if alerts := p.run(60, still) + c.course(p); alerts != c.alerts || p.Direction() != c.direction {
			t.Errorf("%s: %d alerts, %q; want %d, %q", name, alerts, p.Direction(), c.alerts, c.direction)
		}
	}
}

func TestWildSampleInTheBaselineDoesNotBlindTheChart(t *testing.T) {
	p := newProcess(1, 0.02, 0, still)
	p.run(6, still)
	p.Add(drift.Observation{Delta: drift.Delta{30, 0, 0}, Failed: true})
	if steady, drifting := p.run(10, still), p.run(25, drift.Delta{0.02, 0, 0}); steady != 0 || drifting != 1 {
		t.Errorf("%d alerts while steady, %d while drifting", steady, drifting)
	}
}

func TestStoredChartIsTheSameChart(t *testing.T) {
	p := newProcess(1, 0.05, 0, still)
	for range 100 {
		p.run(1, drift.Delta{0.01, 0, 0})
		var back drift.Chart
		data, err := p.MarshalBinary()
		if err != nil || back.UnmarshalBinary(data) != nil || back != p.Chart {
			t.Fatalf("%+v came back as %+v (%v)", p.Chart, back, err)
		}
		if back.UnmarshalBinary(data[1:]) == nil {
			t.Fatal("a cut chart was read")
		}
	}
}

func TestCapability(t *testing.T) {
	// The mean is 0.25, the moving range 0.1, and the standard deviation 0.1291.
	cpk, ppk := drift.Capability([]float64{0.1, 0.2, 0.3, 0.4}, -0.5, 0.7)
	if math.Abs(cpk-1.692) > 0.001 || math.Abs(ppk-1.162) > 0.001 {
		t.Errorf("Cpk %g, Ppk %g", cpk, ppk)
	}
	if cpk, _ := drift.Capability([]float64{0.1, 0.1, 0.1}, -1, 1); !math.IsNaN(cpk) {
		t.Errorf("without scatter, Cpk is %g", cpk)
	}
}

func BenchmarkAddAndStore(b *testing.B) {
	p := newProcess(1, 0.05, 0, still)
	for b.Loop() {
		p.next()
		if _, err := p.MarshalBinary(); err != nil {
			b.Fatal(err)
		}
	}
}

func TestDriftFromTheVeryFirstSample(t *testing.T) {
	for seed := range 100 {
		if alerts := newProcess(seed, 0.02, 0, still).run(100, drift.Delta{0, 0, 0.01}); alerts != 1 {
			t.Errorf("seed %d: %d alerts before the limit", seed, alerts)
		}
	}
}

func TestAChartFromBeforeShapesGoesOn(t *testing.T) {
	const version1Size = 195
	chart, loaded := drift.New(drift.Delta{-1, -1, -1}, drift.Delta{1, 1, 1}), drift.Chart{}
	for i := range 20 {
		chart.Add(drift.Observation{Delta: drift.Delta{0.01 * float64(i%3)}})
	}
	data, _ := chart.MarshalBinary()
	data[0] = 1
	if err := loaded.UnmarshalBinary(data[:version1Size]); err != nil || loaded != chart {
		t.Errorf("%v: %+v", err, loaded)
	}
}
