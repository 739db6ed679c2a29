//go:build linux

package main

import (
	"bytes"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"colord/internal/reason"
	"colord/internal/signal"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

func TestNoGreenBeforeAnUnfinishedLastRow(t *testing.T) {
	h := newHall(t, "", "")
	h.save(".csv", h.header+"good"+h.values+"bad"+strings.TrimSpace(h.bad), 2)
	h.neverGreenWhile(2)
	h.shows(signal.Fail, reason.OverLimit)
	h.wantAlerts("not-green fail")
}

func TestNoGreenInTheMiddleOfALongFile(t *testing.T) {
	h := newHall(t, "", "")
	h.save(".csv", h.header+strings.Repeat("good"+h.values, 2000)+"bad"+h.bad, 2001)
	h.neverGreenWhile(2001)
	h.shows(signal.Fail, reason.OverLimit)
	h.wantAlerts("not-green stuck not-green fail")
}

func TestNoGreenWhileATriggeredMeasurementLasts(t *testing.T) {
	h := newHall(t, "", gatedPlugin+judgedAsGreen)
	h.put("colord.toml", strings.Replace(h.text("colord.toml"), "[modbus]\n", "[modbus]\nallow = ['trigger']\nwrite_from = ['127.0.0.1']\n", 1))
	h.restart()
	h.put("gate", "")
	h.colord("measure", "gated")
	if h.d.register(2) != 1 {
		t.Fatal("the good part gives no green")
	}
	h.must(h.d.plc.WriteRegister(101, 1))
	if state := h.d.register(2); state != 0 {
		t.Errorf("register 0 is %d during the measurement", state)
	}
	h.contains(h.page("/?instrument=gated"), "MEASURING")
	h.put("gate", "")
	testenv.Eventually(t, "the new pass is shown", func() bool { return h.d.register(2) == 1 })
}

func TestAQTXRecordBelongsToTheJobsBatch(t *testing.T) {
	h := newHall(t, "", "")
	h.colord("job", "set", "bench", "--standard", "Green-1", "--batch", "lot 1")
	h.sample(h.values)
	h.decide("hold", "--batch", "lot 1")
	h.save(".qtx", "[BATCH_DATA 0]\nSTD_NAME=Green-1\nBAT_NAME=Drum 2\nBAT_REFLPOINTS=31\nBAT_REFLINTERVAL=10\nBAT_REFLLOW=400\nBAT_R="+h.values[1:], 1)
	h.awaitShown(2)
	h.shows(signal.None, reason.OnHold)
	h.contains(string(h.colord("batch", "show", "lot 1", "--json")), `"name":"Drum 2","batch":"lot 1"`)
	h.sample(h.values, "Batch", "another")
	h.shows(signal.None, reason.OnHold)
}

func TestReleasingAnotherProductLiftsNoHold(t *testing.T) {
	h := newHall(t, "", "")
	h.sample(h.values, "Standard", "Green-1", "Batch", "Lot 1")
	h.sample(h.bad, "Standard", "Green-2", "Batch", "Lot 1")
	h.decide("hold", "1")
	_, warning := h.expect(0, "", "release", "2", "--why", "good")
	h.contains(warning, "still on hold")
	h.sample(h.values, "Standard", "Green-1", "Batch", "LOT 1")
	h.shows(signal.None, reason.OnHold)

	h.decide("hold", "2")
	_, refusal := h.expect(2, "", "release", "--batch", "lot 1", "--why", "good")
	h.contains(refusal, "Green-1 and Green-2", "--standard")
	h.contains(h.decide("release", "--batch", "lot 1", "--standard", "Green-2"), "lifts the hold on result 2")
	h.shows(signal.None, reason.OnHold)
	h.contains(h.decide("release", "--batch", "lot 1"), "lifts the hold on result 1")
	h.shows(signal.Pass, "")
}

func TestBatchesCanBeSeparateForEachStandard(t *testing.T) {
	h := newHall(t, "", "[holds]\nbatches_per_standard = true\n")
	h.sample(h.bad, "Standard", "Green-2", "Batch", "7")
	h.decide("hold", "--batch", "7")
	h.sample(h.values, "Batch", "7")
	h.shows(signal.Pass, "")
	h.sample(h.bad, "Standard", "Green-2", "Batch", "7")
	h.shows(signal.None, reason.OnHold)
}

func TestReleasingAnEarlierAttemptLiftsNoHold(t *testing.T) {
	h := newHall(t, "", "")
	h.sample(h.values, "Batch", "7")
	h.sample(h.bad, "Batch", "7")
	h.decide("hold", "2")
	h.decide("release", "1")
	report := h.page("/batch/report?name=7&format=html")
	if h.contains(report, "FAIL", "HELD"); strings.Contains(report, "RELEASED") || h.status().Hold == nil {
		t.Error("the hold is gone")
	}
}

func TestNoGreenOnceAHoldHasBeenAnswered(t *testing.T) {
	h := newHall(t, "", "")
	h.sample(h.values)
	for range 5 {
		h.decide("hold", "1")
		h.shows(signal.None, reason.OnHold)
		h.decide("release", "1")
		h.shows(signal.Pass, "")
	}
	h.wantAlerts("pass" + strings.Repeat(" hold hold-lifted", 5))
}

func TestAStaleReleaseLosesToAHoldThatWaitedBesideIt(t *testing.T) {
	h := newHall(t, "", "")
	h.sample(h.values, "Batch", "7")
	unlock := h.lock()
	var waiting sync.WaitGroup
	for _, decision := range []string{"hold", "release"} {
		waiting.Go(func() {
			if _, err := post(h.d.url+"/results/1/"+decision, url.Values{"batch": {"7"}, "who": {"Ida"}, "why": {"seeds"}}); err != nil {
				t.Error(err)
			}
		})
		time.Sleep(200 * time.Millisecond) // whichever goes first, the hold must stand
	}
	unlock()
	waiting.Wait()
	h.shows(signal.None, reason.OnHold)
}

func TestAHeldBatchThatIsMeasuredAgainSaysSoEverywhere(t *testing.T) {
	h := newHall(t, "", "")
	h.sample(h.bad, "Batch", "7")
	h.decide("hold", "--batch", "7")
	h.sample(h.values, "Batch", "7")
	h.wantAlerts("fail hold not-green")
	h.contains(string(h.colord("show", "2")), "ON HOLD", "seeds")
	h.contains(h.page("/api/v1/results/2"), `"hold":{"id":1,`)
	if n := strings.Count(h.page("/api/v1/export/results?after=1"), ": seeds"); n != 1 {
		t.Errorf("the export names the hold %d times", n)
	}
	h.contains(column[string](h.rig, `SELECT hold_why FROM v_results WHERE id = 2`)[0], "seeds")
}

func TestRetentionLeavesAHeldResultThatWasJudgedAgain(t *testing.T) {
	h := newHall(t, "", "")
	for range 3 {
		h.sample(h.values)
	}
	h.decide("hold", "2")
	h.colord("assign", "2")
	h.sample(h.values)
	h.stop()
	lot, err := storetest.OpenAt(t, h.database()).NextLot(t.Context(), 0, 4, 100) // as if those four had expired
	h.must(err)
	archive, err := lot.WriteArchive(t.Context(), t.TempDir())
	h.must(err)
	_, err = lot.Remove(t.Context(), archive, storetest.Author)
	h.must(err)
	if left := column[int](h.rig, `SELECT id FROM results ORDER BY id`); slices.Contains(left, 1) || !slices.Contains(left, 2) || !slices.Contains(left, 4) {
		t.Errorf("the results %v are left", left)
	}
}

func ago(days int) string { return time.Now().AddDate(0, 0, -days).Format(time.DateTime) }

func TestAnOldExportEndsNoAlarmAndJoinsNoJob(t *testing.T) {
	h := newHall(t, "", "")
	h.colord("job", "set", "bench", "--standard", "Green-1", "--batch", "today")
	h.sample(h.bad, "Date", ago(0))
	h.sample(h.values, "Date", ago(49))
	h.shows(signal.Fail, "")
	if attempts := decodeLines[store.Result](h.rig, "batch", "show", "today"); len(attempts) != 1 {
		t.Errorf("the batch has %d attempts", len(attempts))
	}

	now := ago(0)
	h.sample(h.values, "Date", now)
	h.sample(h.values, "Date", now) // the same in a second format
	h.shows(signal.Pass, "")
	h.sample(h.values, "Date", ago(48))
	h.shows(signal.None, reason.OldRecord)
	h.contains(h.page("/"), "The clock was reset")
	h.colord("clock-reset", "bench")
	h.sample(h.values, "Date", ago(47))
	h.shows(signal.Pass, "")
	h.sample(h.values, "Date", now)
	h.shows(signal.None, reason.Repeat)
	h.contains(string(h.colord("audit", "list")), `the clock of "bench" was reset`)
}

func TestChangingTheStandardEndsItsGreen(t *testing.T) {
	h := newHall(t, "", "")
	h.sample(h.values)
	h.colord("standard", "edit", "Green-1", "--limit", "0.5")
	h.shows(signal.None, reason.StandardChanged)
	h.sample(h.values)
	h.shows(signal.Pass, "")
	h.colord("standard", "retire", "Green-1")
	h.shows(signal.None, reason.StandardChanged)
}

func TestThePLCSeesNoPassAgainstAnotherStandard(t *testing.T) {
	h := newHall(t, "", "")
	h.sample(h.bad, "Standard", "Green-2")
	if state, register := h.status().State, h.d.register(1); state != signal.Pass || register != 0 {
		t.Errorf("the screen shows %s, and register 0 is %d", state, register)
	}
}

func TestAReloadHandsNoUnitToAnotherInstrument(t *testing.T) {
	h := newHall(t, "", gatedPlugin+judgedAsGreen)
	h.put("gate", "")
	h.colord("measure", "gated")
	config := h.text("colord.toml")
	without := regexp.MustCompile(`(?s)\[\[instrument]].*?\[modbus]`).ReplaceAllString(config, "[modbus]")
	h.put("colord.toml", without)
	h.must(h.d.cmd.Process.Signal(syscall.SIGHUP))
	h.d.await("modbus_unit")
	h.shows(signal.None, reason.NoReading)

	h.put("colord.toml", without+"modbus_unit = 2\n")
	h.must(h.d.cmd.Process.Signal(syscall.SIGHUP))
	h.d.await("the config is reloaded")
	if all := h.d.statuses(); len(all) != 1 || all[0].Unit != 2 || all[0].State != signal.Pass {
		t.Errorf("%+v", all)
	}
}

func TestAFailDuringAShortStopKeepsItsJobAndAlerts(t *testing.T) {
	h := newHall(t, "", "")
	h.colord("job", "set", "bench", "--standard", "Green-1", "--batch", "7")
	h.sample(h.values)
	h.stop()
	h.save(".csv", h.table(h.bad), 1)
	h.restart()
	h.shows(signal.Fail, "")
	h.contains(h.page("/api/v1/batches/7"), `"attempt":2`, `"verdict":"fail","holds"`)

	h.stop()
	h.save(".csv", h.table(h.values), 1)
	h.restart()
	h.shows(signal.None, reason.WhileAway)
	h.wantAlerts("pass fail not-green")
}

func TestABacklogRaisesOneEventAndShowsUntilItIsAcknowledged(t *testing.T) {
	for name, meanwhile := range map[string]func(*hall){
		"a long stop": func(h *hall) {
			_, err := h.intrude().Exec(`UPDATE sources SET boot = NULL, watched = ?`, time.Now().Add(-11*time.Minute).UTC().Format("2006-01-02T15:04:05.000000Z"))
			h.must(err)
		},
		"another job": func(h *hall) { h.colord("job", "set", "bench", "--batch", "8") },
	} {
		t.Run(name, func(t *testing.T) {
			h := newHall(t, "", "")
			h.stop()
			for _, values := range []string{h.bad, h.values, h.bad} {
				h.save(".csv", h.table(values), 1)
			}
			meanwhile(h)
			h.restart()
			h.restart()
			h.shows(signal.None, reason.NoReading)
			h.contains(h.page("/"), "2 did not pass while colord was away")
			if status, err := post(h.d.url+"/api/v1/instruments/bench/acknowledge", nil); status != http.StatusOK || h.status().Backlog != 0 {
				t.Errorf("acknowledging: %d, %v", status, err)
			}
			if h.wantAlerts("backlog"); h.hook.count("backlog", "bench") != 1 {
				t.Error("the event came more than once")
			}
		})
	}
}

func TestAnAverageOfReadingsThatDifferTooMuchIsNotJudged(t *testing.T) {
	h := newHall(t, "average = 3", "")
	text := h.header
	for _, factor := range []float64{1.3, 0.79, 0.91} {
		text += "panel"
		for _, value := range strings.Split(strings.TrimSpace(h.values), ",")[1:] {
			percent, err := strconv.ParseFloat(value, 64)
			h.must(err)
			text += fmt.Sprint(",", percent*factor)
		}
		text += "\n"
	}
	h.save(".csv", text, 1)
	h.awaitShown(1)
	h.shows(signal.NotJudged, reason.TooUncertain)
}

func TestAnotherUVFilterIsNotJudged(t *testing.T) {
	h := newHall(t, "", "")
	qtx := func(kind, prefix, filter string) string {
		return strings.ReplaceAll("["+kind+"_DATA 0]\nSTD_NAME=White\n@_NAME=White\n@_REFLPOINTS=31\n@_REFLINTERVAL=10\n@_REFLLOW=400\n@_VIEWING=%R LAV SCI "+filter+"\n@_R="+h.values[1:], "@", prefix)
	}
	h.put("white.qtx", strings.Replace(qtx("STANDARD", "STD", "UV Inc"), "STD_NAME=White\n", "", 1))
	h.colord("standard", "add", "White", "white.qtx")
	h.save(".qtx", qtx("BATCH", "BAT", "UV 400"), 1)
	h.awaitShown(1)
	h.shows(signal.NotJudged, reason.OtherCondition)
}

func TestALimitThatIsLoosenedBySQLGivesNoGreen(t *testing.T) {
	h := newHall(t, "", "")
	db := h.intrude()
	setLimit := func(limit int) {
		for _, trigger := range column[string](h.rig, `SELECT name FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = 'standards'`) {
			definition := column[string](h.rig, `SELECT sql FROM sqlite_schema WHERE name = '`+trigger+`'`)[0]
			_, err := db.Exec(`DROP TRIGGER ` + trigger)
			h.must(err)
			defer func() { _, err := db.Exec(definition); h.must(err) }()
		}
		_, err := db.Exec(`UPDATE standards SET tolerance = json_set(tolerance, '$.limit', ?) WHERE id = 1`, limit)
		h.must(err)
	}
	setLimit(9)
	h.sample(h.bad)
	h.shows(signal.NotJudged, reason.BrokenSeal)
	setLimit(1)
	h.shows(signal.NotJudged, reason.BrokenSeal)
	found, _ := h.expect(1, "", "audit", "verify")
	h.contains(found, "its limit is 9")
}

func TestADamagedIndexHidesNoHold(t *testing.T) {
	h := newHall(t, "", "")
	h.sample(h.values, "Batch", "lot 1")
	h.decide("hold", "1")
	h.stop()
	page := column[int](h.rig, `SELECT rootpage FROM sqlite_schema WHERE type = 'index' AND tbl_name = 'dispositions' AND sql LIKE '%batch%'`)[0]
	size, file := column[int](h.rig, `PRAGMA page_size`)[0], []byte(h.text("colord.db"))
	index := file[(page-1)*size : page*size]
	index[bytes.Index(index, []byte("lot 1"))] ^= 1
	h.put("colord.db", string(file))

	found, _ := h.expect(1, "", "audit", "verify")
	h.contains(found, "dispositions")
	h.restart()
	h.sample(h.values, "Batch", "lot 1")
	h.shows(signal.None, reason.OnHold)
}

func TestEqualReadingsAreNoticed(t *testing.T) {
	for keys, want := range map[string]signal.State{"stuck_blocks = false": signal.Pass, "stuck_blocks = true": signal.None} {
		t.Run(keys, func(t *testing.T) {
			h := newHall(t, keys, "")
			for range 4 {
				h.sample(h.values)
			}
			h.shows(signal.Pass, "")
			h.sample(h.values)
			h.shows(want, "")
			h.contains(h.page("/")+h.alerts(), "Equal readings", "stuck")
			h.sample(strings.Replace(h.values, "9.90", "9.91", 1))
			h.shows(signal.Pass, "")
		})
	}
}

func TestFailingPartsAreShown(t *testing.T) {
	h := newHall(t, "", "[backup]\nfolder = 'greens.csv/backups'\n[plant]\nurl = 'postgres://colord@127.0.0.1:"+freePort(t)+"/plant'\nstation = 'mill'\n"+
		"[[alert]]\ntype = 'command'\ncommand = ['/bin/false']\non = ['pass']\n[[alert]]\ntype = 'webhook'\nname = 'mes'\nurl = 'http://127.0.0.1:"+freePort(t)+"'\n")
	testenv.Eventually(t, "three parts fail", func() bool { return len(h.status().Troubles) == 3 })
	h.contains(h.page("/"), "Backup fails", "Plant server absent", "Alerts not delivered")
	h.contains(h.page("/station"), "The scheduled backup failed", "Results do not reach the plant", "Alerts do not reach")
	testenv.Eventually(t, "the backup's event has come", func() bool { return h.hook.count("backup-failed", "") == 1 })
	testenv.Eventually(t, "the metrics have the receiver", func() bool { return strings.Contains(h.page("/metrics"), `colord_receiver_up{receiver="mes"} 0`) })
	h.contains(h.page("/metrics"), "colord_backup_up 0", "colord_plant_up 0")
	h.sample(h.values)
	h.shows(signal.Pass, "")
}

// freePort is one on which nothing listens.
func freePort(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)
}

func TestNamesAreCleanedAlikeWithAndWithoutADaemon(t *testing.T) {
	h := newHall(t, "", "[[instrument]]\nname = 'sim'\ndriver = 'sim'\nspectrum = 'greens.csv'\n"+judgedAsGreen)
	for range 2 {
		h.contains(string(h.colord("measure", "sim", "--batch", " Be\u0301\u200b1 ", "--json")), `"batch":"Bé1"`)
		h.stop()
	}
	h.contains(string(h.colord("standard", "add", "Gre\u200ben-1", "greens.csv")), "Green-1, version 2")
}
