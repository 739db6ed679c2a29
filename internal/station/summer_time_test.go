package station

import (
	"testing"
	"time"
)

func TestAnAverageOutlastsTheEndOfSummerTime(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	at := func(day, hour, minute int) time.Time { return time.Date(2026, 10, day, hour, minute, 0, 0, berlin) }
	for _, c := range []struct {
		first, second time.Time
		want          time.Duration
	}{
		{at(25, 1, 59), at(25, 2, 0), time.Minute}, {at(25, 2, 59), at(25, 2, 0), time.Minute}, {at(25, 2, 59), at(25, 3, 0), time.Minute},
		{at(24, 2, 59), at(24, 2, 0), 59 * time.Minute}, {at(25, 3, 0), at(25, 4, 1), 61 * time.Minute},
	} {
		if got := statedGap(c.first, c.second, berlin); got != c.want {
			t.Errorf("%v to %v: %v", c.first, c.second, got)
		}
	}
}
