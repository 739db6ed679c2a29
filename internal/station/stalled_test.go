package station_test

import (
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

func TestAWriteThatNeverEndsIsAStall(t *testing.T) {
	stuck := make(chan struct{})
	b := newBench(t, station.Instrument{}, func(*store.Tx, station.Event) error {
		<-stuck
		return nil
	})
	reading, stored := storetest.Green1(t), make(chan error)
	go func() {
		stored <- b.Deliver(t.Context(), acquisition.Delivery{Readings: []acquisition.Reading{reading}})
	}()
	testenv.Eventually(t, "the writer is found stalled", func() bool {
		err := b.Stalled(300 * time.Millisecond)
		return err != nil && strings.Contains(err.Error(), "a write to the database")
	})
	close(stuck)
	if err := <-stored; err != nil {
		t.Fatal(err)
	}
	testenv.Eventually(t, "nothing is stalled", func() bool { return b.Stalled(time.Second) == nil })
}

func TestAStationThatDoesNotRunIsStalled(t *testing.T) {
	t.Parallel()
	s, err := station.New(t.Context(), station.Options{Store: storetest.Open(t)})
	if err != nil {
		t.Fatal(err)
	}
	if err := s.Stalled(time.Hour); err != nil {
		t.Error(err)
	}
	testenv.Eventually(t, "it is found stalled", func() bool { return s.Stalled(10*time.Millisecond) != nil })
}
