//go:build linux

package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/testenv"
)

// setClock makes it look as if the clock had been set between two runs, by moving every stored date the other way.
// Standards keep theirs, since one that is changed behind its seal judges nothing.
func (s *shop) setClock(years int) {
	db := s.intrude()
	defer db.Close()
	for _, trigger := range column[string](s.rig, `SELECT name FROM sqlite_schema WHERE type = 'trigger'`) {
		_, err := db.Exec(`DROP TRIGGER ` + trigger)
		s.must(err)
	}
	for _, table := range []string{"jobs", "calibrations", "readings", "results", "outbox"} {
		_, err := db.Exec(fmt.Sprintf(`UPDATE %s SET time = (substr(time, 1, 4) - %d) || substr(time, 5)`, table, years))
		s.must(err)
	}
}

func TestClockSetBetweenRuns(t *testing.T) {
	t.Parallel()
	for name, years := range map[string]int{"forward": 8, "back": -8} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newShop(t, "on = ['fail']\n[[alert]]\ntype = 'command'\ncommand = ['/bin/sh', '-c', 'cat >>\"$0\"', 'NOWHERE']\non = ['fail']")
			s.put("colord.toml", strings.Replace(s.text("colord.toml"), "NOWHERE", s.path("later/told"), 1))
			for name, keys := range map[string]string{
				"fresh": "calibration_expiry = '24h'", "expiring": "calibration_expiry = '1s'", "tiled": "tile_standard = 'Tile'\ntile_every = '24h'",
			} {
				s.add("colord.toml", fmt.Sprintf("[[instrument]]\nname = %q\ndriver = 'sim'\nspectrum = 'greens.csv'\nstandard = 'Green-1'\n%s\n", name, keys))
			}
			s.colord("standard", "add", "Tile", "greens.csv")
			d := s.open()
			status := func(name string) station.Status {
				all := d.statuses()
				return all[slices.IndexFunc(all, func(s station.Status) bool { return s.Instrument == name })]
			}
			s.showPass(d)
			s.colord("job", "set", "bench", "--standard", "Green-1", "--batch", "B7")
			s.colord("measure", "tiled", "--standard", "Tile")
			s.exportFailing() // its second alert cannot be delivered yet
			s.awaitExports()
			testenv.Eventually(t, "all are connected", func() bool { return status("fresh").Health.Connected && status("expiring").Health.Connected })
			d.kill()

			s.setClock(years)
			s.must(os.Mkdir(s.path("later"), 0o755))
			d = s.open()
			testenv.Eventually(t, "the waiting alert is delivered", func() bool { return s.text("later/told") != "" })
			testenv.Eventually(t, "the short calibration has expired", func() bool { return status("expiring").State == signal.NotJudged })
			s.colord("measure", "fresh")
			if got := status("fresh"); got.State != signal.Pass {
				t.Errorf("with a calibration that still holds: %s, %s", got.State, got.Reason)
			}
			if got := status("tiled").Tile; got.State != "due" {
				t.Errorf("a tile check of unknown age is %s", got.State)
			}

			// Neither an old file with a new date nor a new one with a wrong date may confuse the folder.
			s.showPass(d)
			wrong := time.Now().AddDate(-years, 0, 0)
			s.write("new.tmp", s.header+s.rows(1), 0)
			s.must(os.Chtimes(s.exports+"/new.tmp", wrong, wrong))
			s.must(os.Chtimes(s.exports+"/one-0.csv", wrong, wrong))
			s.rename("new.tmp", "misdated.csv")
			s.awaitExports()
			s.showPass(d)
			s.checkExports(decodeLines[notice](s.rig, "results"))
			if got := status("bench").Result; got == nil || got.Batch != "B7" {
				t.Errorf("the job is lost: %+v", got)
			}
		})
	}
}
