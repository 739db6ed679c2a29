package app

import (
	"errors"
	"testing"

	"colord/internal/testkit/storetest"
)

func TestOneCheckRunsAtATime(t *testing.T) {
	db := storetest.Open(t)
	storetest.AddStandard(t, db, storetest.Green1(t))
	c := NewChecker(db)
	c.last.State = ChainRunning
	if _, err := c.Start(nil); !errors.Is(err, ErrChecking) {
		t.Fatal(err)
	}
	c.finish(storetest.Verified(t, db), errors.New("interrupted"))
	if got := c.Last(); got.State != ChainError || got.Findings != nil {
		t.Errorf("a check that broke off: %+v", got)
	}
	if _, err := c.Start(nil); err != nil {
		t.Fatal(err)
	}
	c.running.Wait()
	if got := c.Last(); got.State != ChainIntact || got.Findings.Head != storetest.Verified(t, db).Head || got.Error != "" {
		t.Errorf("the next: %+v", got)
	}
}
