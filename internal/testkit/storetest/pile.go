package storetest

import (
	"database/sql"
	"testing"
)

// Pile copies a database's first result, a second apart, until there are n. Each copy has its
// reading and its audit entries, but their seals do not hold, so it is for benchmarks alone.
func Pile(t testing.TB, path string, n int) {
	t.Helper()
	db, err := sql.Open("sqlite3", path+"?_synchronous=OFF&_busy_timeout=60000")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	const each = `WITH RECURSIVE n(i, time) AS (SELECT 2, '2020-01-01T00:00:02.000000Z' UNION ALL
		SELECT i + 1, strftime('%Y-%m-%dT%H:%M:%S.000000Z', '2020-01-01', (i + 1) || ' seconds') FROM n WHERE i < ?) `
	for _, statement := range []string{
		`INSERT INTO readings (id, time, instrument, name, is_standard, backlog, curves)
		SELECT i, n.time, instrument, printf('%s-%06d', name, i), 0, 0, curves FROM n CROSS JOIN readings WHERE id = 1`,
		`INSERT INTO results (id, reading_id, time, instrument, standard, standard_id, batch, verdict, delta_e, judged, detail, chart)
		SELECT i, i, n.time, instrument, standard, standard_id, 'B-' || (i / 100), iif(i % 20, 'pass', 'fail'), delta_e, judged, detail, chart
		FROM n CROSS JOIN results WHERE id = 1`,
		`INSERT OR IGNORE INTO batch_keys SELECT 'B-' || (i / 100), 'b-' || (i / 100) FROM n`,
		`INSERT INTO audit (time, kind, ref, digest, hash)
		SELECT time, column1, i, randomblob(32), randomblob(32) FROM n CROSS JOIN (VALUES ('readings'), ('results'))`,
	} {
		if _, err := db.Exec(each+statement, n); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := db.Exec(`PRAGMA wal_checkpoint(TRUNCATE)`); err != nil {
		t.Fatal(err)
	}
}
