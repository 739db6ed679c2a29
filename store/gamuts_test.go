package store_test

import (
	"slices"
	"testing"

	"colord/internal/testkit/storetest"
	"colord/store"
)

func TestGamutsAreStoredOnceAVersion(t *testing.T) {
	db := storetest.Open(t)
	storetest.AddStandard(t, db, storetest.Green1(t))
	current := storetest.AddStandard(t, db, storetest.Green1(t))
	retired := storetest.AddStandard(t, db, storetest.Green2(t))
	storetest.Write(t, db, func(tx *store.Tx) (err error) {
		retired, err = tx.RetireStandard(retired.Name, storetest.Author)
		return err
	})
	waiting := func(after int64, want ...int64) {
		t.Helper()
		if ids, last, err := db.StandardsWithoutGamuts(t.Context(), after); err != nil || !slices.Equal(ids, want) || last != retired.ID {
			t.Errorf("after %d: %v up to %d (%v), want %v up to %d", after, ids, last, err, want, retired.ID)
		}
	}
	waiting(0, current.ID)
	waiting(current.ID)
	waiting(retired.ID)

	for _, text := range []string{"first", "second"} {
		if err := db.AddGamuts(t.Context(), current.ID, store.Gamuts{Failure: text}); err != nil {
			t.Fatal(err)
		}
	}
	if g, err := db.Gamuts(t.Context(), current.ID); err != nil || g.Failure != "first" {
		t.Errorf("stored %+v, %v", g, err)
	}
	waiting(0)
}
