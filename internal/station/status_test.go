package station

import (
	"testing"
	"time"

	"colord/internal/testkit/testenv"
)

func TestAnExpiryIsDatedByThePresentClock(t *testing.T) {
	const left = 8 * time.Hour
	for _, jump := range []time.Duration{-48 * time.Hour, 0, 48 * time.Hour} {
		earliest := time.Now().Round(0).Add(left - time.Second)
		end := byPresentClock(testenv.Misdated(t, jump).Add(left)).Round(0)
		if end.Before(earliest) || end.After(time.Now().Round(0).Add(left+time.Second)) {
			t.Errorf("after a jump of %v it ends at %v, want about %v", jump, end, earliest)
		}
	}
	if end := byPresentClock(time.Time{}); !end.IsZero() {
		t.Errorf("what never expires ends at %v", end)
	}
}
