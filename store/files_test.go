package store_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"colord/acquisition"
	"colord/internal/testkit/storetest"
	"colord/store"
)

func TestLedgerKeepsKeysAcrossItsPages(t *testing.T) {
	ctx := t.Context()
	db := storetest.Open(t)
	const path = "gr\xfcn.csv"
	var want []acquisition.RecordKey
	next := acquisition.RecordKey(1 << 63)
	rapid.Check(t, func(t *rapid.T) {
		file := acquisition.FileProgress{FileState: acquisition.FileState{Path: path, Head: next}, SetSpare: true}
		file.Keep = len(want) - rapid.IntRange(0, len(want)).Draw(t, "dropped")
		for range rapid.IntRange(0, 350).Draw(t, "added") {
			next++
			file.Add = append(file.Add, next)
		}
		file.Spare = slices.Clone(want[file.Keep:])
		want = append(want[:file.Keep], file.Add...)
		progress := &acquisition.Progress{Files: []acquisition.FileProgress{file}}
		if err := db.Write(ctx, func(tx *store.Tx) error { return tx.SaveProgress("bench", progress) }); err != nil {
			t.Fatal(err)
		}
		records, spare, err := db.Ledger("bench").Records(ctx, path)
		if err != nil || !slices.Equal(records, want) || !slices.Equal(spare, file.Spare) {
			t.Fatalf("%d keys and %d spare, want %d and %d (%v)", len(records), len(spare), len(want), len(file.Spare), err)
		}
	})
	if other, err := db.Ledger("line-1").File(ctx, path); err != nil || other.Path != "" {
		t.Errorf("another instrument's ledger has %+v (%v)", other, err)
	}
}

func TestLedgerSetsAsideOnlyAPathsLatestFiles(t *testing.T) {
	db := storetest.Open(t)
	const versions = 20
	for node := uint64(1); node <= versions; node++ {
		key := acquisition.RecordKey(node)
		state := acquisition.FileState{Path: "latest.csv", Node: node, Content: node, Head: key}
		file := acquisition.FileProgress{FileState: state, Add: []acquisition.RecordKey{key}, SetAside: true}
		progress := &acquisition.Progress{Files: []acquisition.FileProgress{file, file}}
		if err := db.Write(t.Context(), func(tx *store.Tx) error { return tx.SaveProgress("bench", progress) }); err != nil {
			t.Fatal(err)
		}
	}
	ledger := db.Ledger("bench")
	var kept []acquisition.RecordKey
	for node := uint64(1); node < versions; node++ {
		alike, err := ledger.Alike(t.Context(), acquisition.FileState{Node: node, Content: node, Head: acquisition.RecordKey(node)})
		if err != nil {
			t.Fatal(err)
		}
		for _, file := range alike {
			records, _, err := ledger.Records(t.Context(), file.Path)
			if err != nil {
				t.Fatal(err)
			}
			kept = append(kept, records...)
		}
	}
	if want := []acquisition.RecordKey{12, 13, 14, 15, 16, 17, 18, 19}; !slices.Equal(kept, want) {
		t.Errorf("the ledger finds %v, want %v, each by its node alone", kept, want)
	}
}
