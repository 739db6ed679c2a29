package retention

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"colord/acquisition"
	"colord/internal/testkit/storetest"
	"colord/pipeline"
	"colord/pipeline/drift"
	"colord/store"
)

// rig is a station that keeps ten days, on a clock of its own.
type rig struct {
	*testing.T
	db       *store.Store
	archives Archives
}

func withRig(t *testing.T, test func(rig)) {
	synctest.Test(t, func(t *testing.T) {
		test(rig{t, storetest.Open(t), Archives{Folder: acquisition.Path(filepath.Join(t.TempDir(), "archive")), KeepDays: 10}})
	})
}

func (r rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r rig) json(results []store.Result) []byte {
	data, err := json.Marshal(results)
	r.must(err)
	return data
}

// days adds one result a day.
func (r rig) days(n int) (results []store.Result) {
	for range n {
		results = append(results, storetest.Judged(r, r.db, storetest.Green2(r), 1)...)
		time.Sleep(day)
	}
	return results
}

func (r rig) move() Moved {
	r.Helper()
	moved, err := r.archives.Move(r.Context(), r.db, storetest.Author)
	r.must(err)
	return moved
}

func (r rig) dispose(id int64, decision store.Decision) {
	r.Helper()
	storetest.Write(r, r.db, func(tx *store.Tx) error {
		_, err := tx.Dispose(id, decision, storetest.Author)
		return err
	})
}

// wantLeft checks which of the results up to an id are still in the database.
func (r rig) wantLeft(upTo int64, want ...int64) {
	r.Helper()
	results, err := r.db.LastResults(r.Context(), store.Filter{BeforeID: upTo + 1}, 1000)
	r.must(err)
	var got []int64
	for _, result := range results {
		got = append(got, result.ID)
	}
	if !reflect.DeepEqual(got, want) {
		r.Errorf("left are %v, want %v", got, want)
	}
}

func TestArchivedResultsCanBeReadAndTheChainStillVerifies(t *testing.T) {
	withRig(t, func(r rig) {
		r.days(30)
		before, err := r.db.LastResults(r.Context(), store.Filter{BeforeID: 22}, 100)
		r.must(err)
		head := storetest.Verified(r, r.db).Head
		moved := r.move()
		r.wantLeft(23, 22, 23)
		if v := storetest.Verified(r, r.db, head); moved.Results != 21 || v.Archived != 42 || r.move().Results != 0 {
			r.Fatalf("%+v %+v", moved, v)
		}

		archive := storetest.OpenAt(r, moved.Files[0])
		if after, err := archive.LastResults(r.Context(), store.Filter{}, 100); err != nil || !bytes.Equal(r.json(after), r.json(before)) {
			r.Errorf("the archive has %d results, %v", len(after), err)
		}
		if archive.Write(r.Context(), func(tx *store.Tx) error { return tx.Audit("test", store.Author{}, "") }) == nil {
			r.Error("the archive was written to")
		}
		if v, err := archive.Verify(r.Context(), nil, nil); !errors.Is(err, store.ErrInvalid) {
			r.Errorf("the audit check of an archive gives %v, %v", v.Faults, err)
		}
		if _, err := (store.Restoration{Database: filepath.Join(r.TempDir(), "new.db"), Backup: moved.Files[0]}).Run(r.Context()); err == nil {
			r.Error("an archive was restored as a database")
		}
		for _, want := range []string{"", "it was changed"} {
			if checks, err := r.db.CheckArchives(r.Context(), string(r.archives.Folder)); err != nil || checks[0].Problem != want || checks[0].Results != 21 {
				r.Errorf("%+v, %v", checks, err)
			}
			r.must(os.Chmod(moved.Files[0], 0o600))
			storetest.SQL(r, moved.Files[0], `UPDATE results SET verdict = 'pass'`)
		}

		storetest.SQL(r, r.db.Path(), `DELETE FROM results WHERE id = 22`)
		if v, _ := r.db.Verify(r.Context(), nil, nil); v.FaultCount != 1 || v.Faults[0].ID != 22 {
			r.Errorf("a deletion gives %v", v.Faults)
		}
	})
}

func TestWhatIsNeededStays(t *testing.T) {
	withRig(t, func(r rig) {
		old := r.days(12)
		storetest.Write(r, r.db, func(tx *store.Tx) error {
			again, other, charted, tile := old[0], old[8], old[9], old[10]
			again.Supersedes, again.Who, other.Instrument, tile.TileCheck = 1, "test", "line", true
			_, held := tx.Dispose(2, store.Held, storetest.Author)
			_, conceded := tx.Dispose(8, store.Conceded, storetest.Author)
			return errors.Join(held, conceded, tx.AddAlert(store.Alert{Receiver: "mes", Time: time.Now(), ResultID: 3}),
				tx.SetOpenSample("bench", store.OpenSample{Size: 2, Readings: []store.Reading{{ID: 4}}}),
				tx.AddResult(&again), tx.AddResult(&other), tx.AddChartedResult(&charted, &drift.Chart{}), tx.AddResult(&tile)) // 13 to 16
		})
		r.days(12)
		storetest.Write(r, r.db, func(tx *store.Tx) error {
			again, average := old[4], old[5]
			again.Supersedes, again.Who, average.Readings = 5, "test", []int64{6, 7}
			return errors.Join(tx.AddResult(&again), tx.AddResult(&average))
		})
		moved := r.move()
		r.wantLeft(16, 2, 3, 4, 5, 6, 7, 9, 10, 11, 14, 15, 16)
		storetest.Verified(r, r.db)
		if result, err := storetest.OpenAt(r, moved.Files[0]).Result(r.Context(), 8); err != nil || result.Disposition == nil {
			r.Errorf("%+v, %v", result, err)
		}
		r.days(12)
		r.move()
		r.wantLeft(8, 2, 3, 4)
	})
}

func TestWhatComesToBeNeededDuringARunStays(t *testing.T) {
	withRig(t, func(r rig) {
		old := r.days(6)
		lot, err := r.db.NextLot(r.Context(), 0, 5, 100)
		r.must(err)
		path, err := lot.WriteArchive(r.Context(), r.TempDir())
		r.must(err)
		storetest.Write(r, r.db, func(tx *store.Tx) error {
			again, average := old[0], old[5]
			again.Supersedes, again.Who, average.Readings = 1, "test", []int64{2, 6}
			_, err := tx.Dispose(3, store.Held, storetest.Author)
			return errors.Join(err, tx.AddResult(&again), tx.AddResult(&average))
		})
		_, err = lot.Remove(r.Context(), path, storetest.Author)
		r.must(err)
		r.wantLeft(5, 1, 2, 3)
	})
}

func TestAnArchiveShowsTheLastDecision(t *testing.T) {
	withRig(t, func(r rig) {
		r.days(13)
		folder := string(r.archives.Folder)
		r.must(makeFolder(folder))
		lot, err := r.db.NextLot(r.Context(), 0, 4, 100)
		r.must(err)
		stale, err := lot.WriteArchive(r.Context(), folder)
		r.must(err)
		r.dispose(2, store.Conceded)
		_, err = lot.Remove(r.Context(), stale, storetest.Author)
		r.must(err)
		r.wantLeft(4, 2)
		if result, err := storetest.OpenAt(r, r.move().Files[0]).Result(r.Context(), 2); err != nil || result.Disposition == nil {
			r.Errorf("%+v, %v", result.Disposition, err)
		}
	})
}

func TestABatchWithAHoldStaysWhole(t *testing.T) {
	withRig(t, func(r rig) {
		var results []store.Result
		for _, batch := range []string{"corrected", "judged again", "freed"} {
			reading := storetest.Green2(r)
			reading.Batch = batch
			results = append(results, storetest.Judged(r, r.db, reading, 2)...)
		}
		for _, id := range []int64{1, 4, 6} {
			r.dispose(id, store.Held)
		}
		r.dispose(2, store.Conceded)
		r.dispose(6, store.Conceded)
		again := results[3]
		again.Supersedes, again.Who = 4, "test"
		storetest.Write(r, r.db, func(tx *store.Tx) error { return tx.AddResult(&again) })
		r.days(15)
		r.move()
		r.wantLeft(8, 1, 2, 3, 4, 7)
	})
}

func TestTheTileCheckThatCountsStays(t *testing.T) {
	withRig(t, func(r rig) {
		// The second is a pass of unknown age, which does not end the first one's failure.
		for _, verdict := range []pipeline.Verdict{pipeline.Fail, pipeline.Pass} {
			check := r.days(1)[0]
			storetest.Write(r, r.db, func(tx *store.Tx) error {
				reading := store.Reading{Reading: storetest.Green1(r), Backlog: true}
				r.must(tx.AddReading(&reading))
				check.TileCheck, check.ReadingID, check.Verdict = true, reading.ID, verdict
				return tx.AddResult(&check)
			})
		}
		r.days(15)
		r.move()
		r.wantLeft(4, 2)
	})
}

func TestOnlyWhatThePlantHasMayGo(t *testing.T) {
	withRig(t, func(r rig) {
		r.archives.forwarded = true
		r.days(3)
		sent := storetest.Verified(r, r.db).Head.Seq
		r.days(20)
		r.move()
		r.wantLeft(2, 1, 2)
		storetest.Write(r, r.db, func(tx *store.Tx) error { return tx.SetForwarded(sent) })
		r.move()
		r.wantLeft(5, 4, 5)
	})
}

func TestAJumpOfTheClockCostsATenthAtMost(t *testing.T) {
	withRig(t, func(r rig) {
		r.days(12)
		time.Sleep(20 * 365 * day)
		r.move()
		r.wantLeft(4, 4)
		// Nor do results that carry the wrong date make the others look old.
		for range 30 {
			storetest.Judged(r, r.db, storetest.Green1(r), 1)
			time.Sleep(time.Minute)
		}
		r.move()
		r.wantLeft(4, 4)
	})
}

func TestResultsFromAClockThatWasResetAreNotOld(t *testing.T) {
	path := filepath.Join(t.TempDir(), "colord.db")
	db := storetest.OpenAt(t, path)
	for range 12 {
		storetest.Judged(t, db, storetest.Green1(t), 1)
		storetest.LongAgo(t, path, 1, 1)
	}
	if id, err := db.ExpiredUpTo(t.Context(), 10*day); err != nil || id != 0 {
		t.Errorf("expired up to %d, %v", id, err)
	}
}

func TestAChangedRowIsNotLaunderedByArchiving(t *testing.T) {
	withRig(t, func(r rig) {
		r.days(15)
		storetest.SQL(r, r.db.Path(), `UPDATE results SET verdict = 'pass' WHERE id = 2; UPDATE readings SET name = 'x' WHERE id = 4`)
		if moved := r.move(); moved.Unsound != 2 || moved.Results != 4 {
			r.Errorf("%+v", moved)
		}
		if v, _ := r.db.Verify(r.Context(), nil, nil); v.FaultCount != 2 {
			r.Errorf("%v", v.Faults)
		}
	})
}

func TestNothingGoesWithoutASoundArchive(t *testing.T) {
	withRig(t, func(r rig) {
		r.days(12)
		folder := string(r.archives.Folder)
		unmounted := Archives{Folder: acquisition.Path(filepath.Join(folder, "share")), KeepDays: 10}
		if _, err := unmounted.Move(r.Context(), r.db, storetest.Author); err == nil || !strings.Contains(err.Error(), "must exist") {
			r.Error(err)
		}
		r.must(os.Mkdir(folder, 0o700))
		lot, err := r.db.NextLot(r.Context(), 0, 2, 100)
		r.must(err)
		path, err := lot.WriteArchive(r.Context(), folder)
		r.must(err)
		data, err := os.ReadFile(path)
		r.must(errors.Join(err, os.Chmod(path, 0o600), os.WriteFile(path, bytes.Replace(data, []byte("Green-1"), []byte("Green-7"), 1), 0o600)))
		if n, err := lot.Remove(r.Context(), path, storetest.Author); n != 0 || err != nil {
			r.Errorf("%d results went, %v", n, err)
		}
		if moved := r.move(); moved.Results != 3 || len(moved.Files) != 1 || moved.Files[0] == path {
			r.Errorf("%+v", moved)
		}
	})
}
