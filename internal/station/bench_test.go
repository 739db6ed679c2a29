package station_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"colord/acquisition"
	"colord/drivers/sim"
	"colord/internal/station"
	"colord/internal/testkit/stationtest"
	"colord/internal/testkit/storetest"
	"colord/pipeline"
)

// BenchmarkJudgeAgainstCommit gives how many judgements fit into one bare commit. The goal is over 50.
func BenchmarkJudgeAgainstCommit(b *testing.B) { judgeAgainstCommit(b, nil) }

// BenchmarkAllLightsAgainstCommit has every lamp as a test. The goal is at least 10 judgements in the time of a commit.
func BenchmarkAllLightsAgainstCommit(b *testing.B) {
	judgeAgainstCommit(b, []pipeline.Test{{Illuminant: pipeline.AllLights}})
}

func judgeAgainstCommit(b *testing.B, tests []pipeline.Test) {
	standard := storetest.AddStandard(b, storetest.Open(b), storetest.Green1(b)).Standard
	standard.Tolerance.Tests = tests
	judge, err := pipeline.NewJudge(standard)
	if err != nil {
		b.Fatal(err)
	}
	reading, commit := storetest.Green2(b), storetest.BareCommit(b)
	for b.Loop() {
		if judge.Judge(reading).Verdict != pipeline.Fail {
			b.Fatal("Green-2 did not fail")
		}
	}
	b.ReportMetric(float64(commit.Microseconds()), "µs/commit")
	b.ReportMetric(float64(commit)*float64(b.N)/float64(b.Elapsed()), "judgements/commit")
}

// BenchmarkSixteenInstruments gives durable results in the time of one bare commit. The goal is at least 1.
func BenchmarkSixteenInstruments(b *testing.B) {
	db, commit := storetest.Open(b), storetest.BareCommit(b)
	nominal, err := sim.Nominal(sim.Options{})
	if err != nil {
		b.Fatal(err)
	}
	storetest.AddStandard(b, db, acquisition.Reading{Name: "Green", Curves: []acquisition.Curve{nominal}})
	var instruments []station.Instrument
	for i := range 16 {
		driver, err := sim.New(sim.Options{})
		if err != nil {
			b.Fatal(err)
		}
		instruments = append(instruments, station.Instrument{
			Name: fmt.Sprint("line-", i), Driver: driver, Standard: "Green", Plan: acquisition.Plan{Interval: time.Nanosecond},
		})
	}
	s := stationtest.Start(b, station.Options{Store: db, Instruments: instruments})
	ctx, stop := context.WithCancel(b.Context())
	defer stop()
	events := s.Subscribe(ctx)
	for b.Loop() {
		for (<-events).Kind != station.EventResult {
			continue
		}
	}
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "results/s")
	b.ReportMetric(float64(commit)*float64(b.N)/float64(b.Elapsed()), "results/commit")
}
