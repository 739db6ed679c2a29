package store

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"slices"
	"sync"

	"colord/internal/names"
)

// Spans, views, indexes and triggers have no seals, yet a change to them alters what is stored or seen.

// checkSpans finds sound results that a search by date would miss, or give twice.
func (v *verifier) checkSpans(ctx context.Context, first, last int64, sound map[int64]bool) error {
	check := func(table, date string) error {
		return eachRow(ctx, v.db, func(row []column) {
			if id := valueOf[int64](row, "id"); sound[id] {
				v.rowFault("results", id, 0, "is not found as it should be in a search by date: the table "+table+" was changed")
			}
		}, `SELECT id FROM results r WHERE id BETWEEN ? AND ? AND (SELECT count(*) = 1 AND min(`+date+` BETWEEN s.earliest AND s.latest)
			FROM `+table+` s WHERE s.first BETWEEN r.id - 255 AND r.id) IS NOT 1`, first, last)
	}
	return cmp.Or(check("result_spans", "r.time"), check("measured_spans", measuredOfResult))
}

// checkBatchKeys finds a batch that a hold would miss in the views and in retention.
func (v *verifier) checkBatchKeys(ctx context.Context) error {
	return eachRow(ctx, v.db, func(row []column) {
		if batch := valueOf[string](row, "batch"); valueOf[string](row, "key") != names.BatchKey(batch) {
			v.fault(Fault{Kind: "table", Table: "batch_keys", Problem: fmt.Sprintf("was changed for the batch %q, so a hold may miss it: restore a backup", batch)})
		}
	}, `SELECT batch, coalesce(key, '') AS key FROM (SELECT DISTINCT batch FROM results WHERE batch != '') LEFT JOIN batch_keys USING (batch)`)
}

// schemaObject is a view, an index or a trigger.
type schemaObject struct{ kind, name, definition string }

func listSchema(ctx context.Context, db *sql.DB) ([]schemaObject, error) {
	return collect(ctx, db, func(row scanner) (o schemaObject, err error) {
		err = row.Scan(&o.kind, &o.name, orZero(&o.definition))
		return o, err
	}, `SELECT lower(type), name, sql FROM sqlite_schema WHERE lower(type) <> 'table' ORDER BY type, name`)
}

// ownSchema is what the migrations make.
var ownSchema = sync.OnceValues(func() ([]schemaObject, error) {
	db, err := sql.Open(driverName, ":memory:")
	if err != nil {
		return nil, err
	}
	defer db.Close()
	db.SetMaxOpenConns(1) // each would have a database of its own
	if err := applyMigrations(context.Background(), db); err != nil {
		return nil, err
	}
	return listSchema(context.Background(), db)
})

// checkSchema lets people add views and indexes of their own, but no triggers, since those can write.
func (v *verifier) checkSchema(ctx context.Context) error {
	own, err := ownSchema()
	if err != nil {
		return err
	}
	found, err := listSchema(ctx, v.db)
	if err != nil {
		return err
	}
	for _, want := range own {
		switch {
		case slices.Contains(found, want):
		case want.kind == "view":
			v.fault(Fault{Kind: want.kind, Table: want.name, Problem: "was changed or dropped, so what it shows cannot be trusted"})
		default:
			v.fault(Fault{Kind: want.kind, Table: want.name, Problem: "was changed or dropped: make it again as a backup has it, or restore that backup"})
		}
	}
	for _, o := range found {
		isOwn := func(want schemaObject) bool { return want.kind == o.kind && want.name == o.name }
		if o.kind == "trigger" && !slices.ContainsFunc(own, isOwn) {
			v.fault(Fault{Kind: o.kind, Table: o.name, Problem: "is not colord's, and can change what is stored: find out who added it, and drop it"})
		}
	}
	return nil
}
