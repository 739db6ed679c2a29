package store_test

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/gamuts"
	"colord/internal/tank"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/pipeline"
	"colord/pipeline/drift"
	"colord/pipeline/tint"
	"colord/store"
)

var updateKept = flag.Bool("update", false, "write the kept database of the present format")

// keptFacts is written beside a kept database, for later releases to find again.
type keptFacts struct {
	Head string           `json:"head"`
	Rows map[string]int64 `json:"rows"`
}

func countRows(t *testing.T, path string) map[string]int64 {
	var tables string
	storetest.SQL(t, path, `SELECT group_concat(name) FROM sqlite_schema WHERE type IN ('table', 'view') AND name NOT IN ('migrations', 'sqlite_sequence')`, &tables)
	rows := map[string]int64{}
	for table := range strings.SplitSeq(tables, ",") {
		var n int64
		storetest.SQL(t, path, `SELECT count(*) FROM `+table, &n)
		rows[table] = n
	}
	return rows
}

// Once a format is released, its file must never change: it stands for the databases in the field.
func TestKeptDatabasesOpen(t *testing.T) {
	var format int
	storetest.SQL(t, storetest.Open(t).Path(), `SELECT max(version_id) FROM migrations`, &format)
	present := testenv.Data("databases", fmt.Sprintf("format-%d.db", format))
	if *updateKept {
		writeKept(t, present)
	}
	if _, err := os.Stat(present); err != nil {
		t.Errorf("%v: run 'go test ./store -run KeptDatabases -update'", err)
	}
	files, _ := filepath.Glob(testenv.Data("databases", "format-*.db"))
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			var facts keptFacts
			succeed(t, json.Unmarshal(bytesOf(t, strings.TrimSuffix(file, "db")+"json"), &facts))
			path := filepath.Join(t.TempDir(), "colord.db")
			succeed(t, os.WriteFile(path, bytesOf(t, file), 0o600))
			db := storetest.OpenAt(t, path)
			rows := countRows(t, path)
			for table, want := range facts.Rows {
				if rows[table] != want {
					t.Errorf("%s has %d rows, want %d", table, rows[table], want)
				}
			}
			head, err := store.ParseHead(facts.Head)
			succeed(t, err)
			checkKept(t, db)
			storetest.Judged(t, db, storetest.Green1(t), 1)
			if v := storetest.Verified(t, db, head); v.Archived != 2 {
				t.Errorf("%+v", v)
			}
		})
	}
}

func checkKept(t *testing.T, db *store.Store) {
	ctx := t.Context()
	results, err := db.LastResults(ctx, store.Filter{}, 10)
	if err != nil || len(results) != 4 {
		t.Fatalf("%d results, %v", len(results), err)
	}
	if r := results[0]; r.Verdict != pipeline.Fail || r.Disposition.Decision != store.Conceded || results[1].SupersededBy != results[2].ID {
		t.Errorf("%+v", results)
	}
	// The stored spectrum and tolerance give the stored number again.
	standard, standardErr := db.StandardByID(ctx, results[0].StandardID)
	reading, readingErr := db.Reading(ctx, results[0].ReadingID)
	judge, judgeErr := pipeline.NewJudge(standard.Standard)
	succeed(t, errors.Join(standardErr, readingErr, judgeErr))
	if got := judge.Judge(reading.Reading).Deciding; !(math.Abs(float64(got-results[0].Deciding)) < 1e-9) {
		t.Errorf("ΔE is %v, and was %v", got, results[0].Deciding)
	}
	var cielab float64
	if storetest.SQL(t, db.Path(), `SELECT de_cielab FROM v_results WHERE id = 2`, &cielab); math.Abs(cielab-3.0051) > 0.005 {
		t.Errorf("ΔE*ab is %v", cielab)
	}
	job, jobErr := db.Job(ctx, "bench")
	open, openErr := db.OpenSample(ctx, "bench")
	alerts, alertErr := db.Undelivered(ctx, 10)
	stored, gamutErr := db.Gamuts(ctx, standard.ID)
	succeed(t, errors.Join(jobErr, openErr, alertErr, gamutErr))
	if job.Batch != "B1" || len(open.Readings) != 1 || len(alerts) != 1 || len(stored.Views) != 2 {
		t.Errorf("%+v\n%+v\n%+v\n%d gamuts", job, open, alerts, len(stored.Views))
	}
}

func writeKept(t *testing.T, path string) {
	ctx, db := t.Context(), storetest.Open(t)
	results := storetest.Judged(t, db, storetest.Green2(t), 3)
	standard, err := db.Standard(ctx, "Green-1")
	succeed(t, err)
	storetest.Write(t, db, func(tx *store.Tx) error { return fillKept(tx, standard, results[2]) })
	storetest.AddStandard(t, db, storetest.Green1(t))
	_, err = gamuts.Load(ctx, db, standard)
	succeed(t, err)
	lot, err := db.NextLot(ctx, 0, 1, 1)
	succeed(t, err)
	archive, err := lot.WriteArchive(ctx, t.TempDir())
	succeed(t, err)
	_, err = lot.Remove(ctx, archive, storetest.Author)
	succeed(t, errors.Join(err, os.MkdirAll(filepath.Dir(path), 0o755)))

	made, err := store.Backup(ctx, db.Path(), path, true)
	succeed(t, err)
	facts := keptFacts{made.Audit.Head.String(), countRows(t, path)}
	for table, n := range facts.Rows {
		if n == 0 {
			t.Errorf("%s is empty: give it a row in fillKept", table)
		}
	}
	data, err := json.MarshalIndent(facts, "", "  ")
	succeed(t, errors.Join(err, os.WriteFile(strings.TrimSuffix(path, "db")+"json", append(data, '\n'), 0o644)))
}

// fillKept gives a row to each table that results alone leave empty.
func fillKept(tx *store.Tx, standard store.Standard, last store.Result) error {
	by := storetest.Author
	again, average := last, last
	again.Supersedes, again.Who, again.Batch, average.Readings = last.ID, by.Who, "B1", []int64{2, 3}
	_, jobErr := tx.SetJob("bench", standard.Name, "B1", by)
	_, calibrationErr := tx.AddCalibration("bench", acquisition.Calibration{Kind: "white", Serial: "0001", Who: by.Who})
	_, disposeErr := tx.Dispose(2, store.Conceded, by)
	_, holdErr := tx.Dispose(last.ID, store.Held, by)
	file := acquisition.FileProgress{
		FileState: acquisition.FileState{Path: "today.csv", Head: 1, Rejected: true},
		Add:       []acquisition.RecordKey{1, 2}, Problems: []acquisition.Problem{{Line: 4, Reason: "the row is cut short"}},
	}
	model, fits, _ := tint.Calibrate(tank.Letdowns()[:4])
	_, setErr := tx.AddColorantSet(store.ColorantSet{Name: "Enamel", Unit: "kg", Model: model}, store.Evidence{Records: tank.Letdowns()[:4], Fits: fits}, by)
	_, additionErr := tx.AddAddition(&again, store.Addition{Size: 50, Added: tint.Recipe{Base: 5}, Author: by})
	return errors.Join(setErr, additionErr, tx.SetLetterhead(store.Letterhead{Company: "Example Paints"}, by),
		tx.AddCertificate(store.Certificate{Number: 1, Batch: "B1", ResultID: 1, Time: time.Now(), Author: by}, []byte("%PDF")), jobErr, calibrationErr, disposeErr, holdErr,
		tx.ChangeSource("bench", func(s *store.Source) { s.NewestStated, s.Watched = time.Now(), time.Now() }),
		tx.AddResult(&again), tx.AddChartedResult(&average, &drift.Chart{}),
		tx.SetOpenSample("bench", store.OpenSample{Standard: standard.Name, Size: 3, Readings: []store.Reading{{ID: 3}}}),
		tx.SaveProgress("bench", &acquisition.Progress{Files: []acquisition.FileProgress{file}}),
		tx.SetReceivers([]store.Receiver{{Name: "mes", Type: "webhook"}}),
		tx.AddAlert(store.Alert{Receiver: "mes", Time: time.Now(), Instrument: "bench", Event: "fail", Summary: "Green-2 fails", ResultID: 2, Body: "{}"}),
		tx.SaveAlarm("mes", "bench", store.Alarm{Raised: pipeline.Fail}),
		tx.SetForwarded(3), tx.SetTaken(store.Taken{Name: standard.Name, Published: time.Now(), StandardID: standard.ID}))
}
