package store_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"colord/internal/testkit/storetest"
	"colord/store"
)

// damaged is a history in which the first page of a table or an index was changed after its last check.
func damaged(t *testing.T, name string, change func(page []byte)) *store.Store {
	path := filepath.Join(t.TempDir(), "colord.db")
	_, err := store.Backup(t.Context(), history(t, 4).Path(), path, false)
	succeed(t, err)
	var number, size int
	storetest.SQL(t, path, `SELECT rootpage, page_size FROM sqlite_schema, pragma_page_size WHERE name = '`+name+`'`, &number, &size)
	// Closing this would drop SQLite's locks, so it outlasts the database.
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	succeed(t, err)
	t.Cleanup(func() { file.Close() })
	db := storetest.OpenAt(t, path)
	storetest.Verified(t, db)
	page, at := make([]byte, size), int64((number-1)*size)
	_, err = file.ReadAt(page, at)
	succeed(t, err)
	change(page)
	_, err = file.WriteAt(page, at)
	succeed(t, err)
	return db
}

func TestAFlippedBitInAnIndexIsAFault(t *testing.T) {
	db := damaged(t, "dispositions_by_batch", func(page []byte) { page[bytes.LastIndex(page, []byte("B1"))] ^= 1 })
	v := verify(t, db)
	if got := fmt.Sprint(v.Faults); v.FaultCount != 1 || v.Faults[0].Kind != "file" || !strings.Contains(got, "dispositions_by_batch") || !strings.Contains(got, "restore a backup") {
		t.Errorf("found %s", got)
	}
	execute(t, plainSQL(t, db), `REINDEX`)
	storetest.Verified(t, db)
}

func TestAnUnreadablePageIsAFaultAndNoError(t *testing.T) {
	for _, name := range []string{"dispositions_by_result", "dispositions", "results", "audit"} {
		db := damaged(t, name, func(page []byte) { page[0] ^= 0x40 })
		got := fmt.Sprint(verify(t, db, store.Head{Seq: 1 << 20}).Faults)
		if !strings.Contains(got, "the database file is damaged") {
			t.Errorf("%s: found %s", name, got)
		}
		// A walk that was cut short cannot know where the chain ends.
		if name == "audit" && strings.Contains(got, "kept head") {
			t.Errorf("%s: found %s", name, got)
		}
	}
}

func TestChangedTriggersAndIndexesAreFaults(t *testing.T) {
	const dropTrigger = `DROP TRIGGER result_spans_follow;`
	for query, want := range map[string]string{
		dropTrigger: "the trigger result_spans_follow was changed or dropped",
		dropTrigger + `CREATE TRIGGER result_spans_follow AFTER INSERT ON results BEGIN SELECT 1; END`: "the trigger result_spans_follow was changed or dropped",
		`CREATE TRIGGER mute AFTER INSERT ON outbox BEGIN DELETE FROM outbox; END`:                     "the trigger mute is not colord's",
		`CREATE TRIGGER v_audit AFTER INSERT ON outbox BEGIN DELETE FROM outbox; END`:                  "the trigger v_audit is not colord's",
		`DROP INDEX results_superseded`: "the index results_superseded was changed or dropped",
		`DROP INDEX dispositions_by_batch; CREATE INDEX dispositions_by_batch ON dispositions (who)`:            "the index dispositions_by_batch was changed or dropped",
		`CREATE INDEX mine ON readings (name); CREATE VIEW v_mine AS SELECT 1; CREATE TABLE notes (a); ANALYZE`: "",
	} {
		db := history(t, 4)
		execute(t, plainSQL(t, db), query)
		if v := verify(t, db); v.FaultCount != int64(min(len(want), 1)) || !strings.Contains(fmt.Sprint(v.Faults), want) {
			t.Errorf("%s: found %v, want %q", query, v.Faults, want)
		}
	}
}
