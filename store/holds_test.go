package store_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"colord/internal/testkit/storetest"
	"colord/store"
)

// The station goes by Holds, and retention and people's tools by the views, so they must agree.
func TestHoldsAgreeWithTheViews(t *testing.T) {
	db, dice := storetest.Open(t), rand.New(rand.NewPCG(11, 0))
	storetest.AddStandard(t, db, storetest.Green2(t))
	first := storetest.Judged(t, db, storetest.Green1(t), 1)[0]
	batches, count, everHeld := []string{"", "", "Lot é", "LOT E\u0301", "other"}, int64(1), 0
	for range 150 {
		storetest.Write(t, db, func(tx *store.Tx) error {
			picked, err := tx.Result(count - dice.Int64N(min(count, 6)))
			if err != nil || picked.SupersededBy != 0 {
				return err
			}
			holds, err := tx.Holds()
			succeed(t, err)
			ruling := store.Ruling{Disposition: store.Disposition{ResultID: picked.ID, Decision: store.Released, Author: storetest.Author}}
			switch step := dice.IntN(6); step {
			case 0, 1, 2:
				next := first
				next.Batch, next.Standard = batches[dice.IntN(len(batches))], []string{"Green-1", "Green-2"}[dice.IntN(2)]
				if count++; step == 0 {
					next.Supersedes, next.Who = picked.ID, "Ida"
				}
				return tx.AddResult(&next)
			case 3:
				ruling.Decision, ruling.OnlyStandard = store.Held, dice.IntN(2) == 0
			default:
				ruling.Lifts = append(holds.OnResult(picked.ID), holds.OnBatch(picked.Batch, picked.Standard)...)
			}
			_, err = tx.AddRuling(ruling)
			return err
		})
		results, err := db.LastResults(t.Context(), store.Filter{}, 1000)
		succeed(t, err)
		var got []string
		for _, r := range results {
			if r.Hold != nil {
				got = append(got, fmt.Sprint(r.ID, ":", r.Hold.ID))
			}
		}
		var want string
		storetest.SQL(t, db.Path(), `SELECT coalesce(group_concat(id || ':' || hold_id, ' '), '') FROM (SELECT * FROM v_results WHERE hold_id IS NOT NULL ORDER BY id)`, &want)
		if everHeld += len(got); strings.Join(got, " ") != want {
			t.Fatalf("the results are held as %v, and in the view as %s", got, want)
		}
	}
	if everHeld == 0 {
		t.Error("nothing was ever held")
	}
}

func TestVerifyFindsAChangedBatchKey(t *testing.T) {
	db, reading := storetest.Open(t), storetest.Green1(t)
	reading.Batch = "Lot 1"
	storetest.Judged(t, db, reading, 1)
	storetest.Verified(t, db)
	storetest.SQL(t, db.Path(), `DELETE FROM batch_keys`)
	if v, err := db.Verify(t.Context(), nil, nil); err != nil || v.FaultCount != 1 || !strings.Contains(v.Faults[0].String(), `"Lot 1"`) {
		t.Errorf("%v, %v", v.Faults, err)
	}
}
