package store

import (
	"context"
	"database/sql"
	"errors"
	"maps"
	"slices"
	"time"
)

// ExpiredUpTo returns the id of the newest result that is older than age, or 0.
//
// The date alone cannot be trusted with that, so age is summed along the record, from
// now backwards, and no gap between two results counts for more than a tenth of it.
// A jump of the clock thus brings expiry forward by that tenth at most.
func (s *Store) ExpiredUpTo(ctx context.Context, age time.Duration) (int64, error) {
	var newest, id int64
	if err := s.read.QueryRowContext(ctx, `SELECT max(id) FROM results`).Scan(orZero(&newest)); err != nil {
		return 0, s.failure(err)
	}
	earliest, summed := time.Now(), time.Duration(0)
	// The stride grows, so that a million results take about a thousand looks.
	for next := newest; summed < age; next = id - 1 - (newest-id)/100 {
		var judged time.Time
		err := s.read.QueryRowContext(ctx, `SELECT id, judged FROM results WHERE id <= ? ORDER BY id DESC LIMIT 1`, next).Scan(&id, fromTime(&judged))
		if errors.Is(err, sql.ErrNoRows) {
			return 0, nil
		}
		if err != nil {
			return 0, s.failure(err)
		}
		if judged.Before(earliest) {
			summed, earliest = summed+min(earliest.Sub(judged), age/10), judged
		}
	}
	return id, nil
}

// family is results that share readings or supersede each other, with those readings. It leaves whole or not at all.
type family struct{ results, readings []int64 }

// member is a result with its ties.
type member struct {
	id, supersedes int64
	readings       []int64
	needed         bool
}

// selectMembers finds the results ?1, and all that are tied to those or to the readings ?2.
// One is needed if it is after ?3, or for the reasons in the order below: an undelivered
// alert, an open average, a hold, and the last word on an instrument, a tile or a chart.
// The newest rows stay, since SQLite would use their ids again.
const selectMembers = `WITH mine(id) AS (SELECT value FROM json_each(?1)), used(id) AS (SELECT value FROM json_each(?2))
	SELECT r.id, r.supersedes, json_insert(coalesce(r.readings, '[]'), '$[#]', r.reading_id), r.id > ?3
		OR r.id IN (SELECT result_id FROM outbox WHERE result_id IS NOT NULL)
		OR EXISTS (SELECT 1 FROM open_samples o, json_each(o.readings) m
			WHERE m.value = r.reading_id OR m.value IN (SELECT value FROM json_each(r.readings)))
		OR r.id IN (SELECT result_id FROM v_held)
		OR r.id = (SELECT max(id) FROM results WHERE instrument = r.instrument)
		OR r.tile_check IS NOT NULL AND r.id = (SELECT t.id FROM ` + countedTileChecks + `
			AND t.instrument = r.instrument AND t.standard = r.standard ORDER BY t.id DESC LIMIT 1)
		OR r.chart IS NOT NULL AND r.id = (SELECT max(id) FROM results INDEXED BY results_charted
			WHERE instrument = r.instrument AND standard_id = r.standard_id AND chart IS NOT NULL)
		OR r.reading_id = (SELECT max(id) FROM readings)
	FROM results r WHERE r.id IN (SELECT id FROM mine
		UNION SELECT id FROM results WHERE supersedes IN mine
		UNION SELECT id FROM results WHERE reading_id IN used
		UNION SELECT a.id FROM results a INDEXED BY results_averages, json_each(a.readings) m
			WHERE a.readings IS NOT NULL AND a.id > ?4 AND +m.value IN used)
	ORDER BY r.id`

// findMembers looks among the averages only at those after an id, since that is a scan.
func findMembers(ctx context.Context, q querier, f family, upTo, averagesAfter int64) ([]member, error) {
	return collect(context.WithoutCancel(ctx), q, func(row scanner) (m member, err error) {
		err = row.Scan(&m.id, orZero(&m.supersedes), fromJSON(&m.readings), &m.needed)
		return m, err
	}, selectMembers, idList(f.results), idList(f.readings), upTo, averagesAfter)
}

// idList is ids as an argument for json_each.
func idList(ids []int64) any { return document("", append([]int64{}, ids...)).value }

// relatives returns the results with the given ids, and all that are tied to them through any chain.
func relatives(ctx context.Context, q querier, ids []int64, upTo int64) ([]member, error) {
	for known := (family{results: ids}); ; {
		members, err := findMembers(ctx, q, known, upTo, 0)
		if err != nil {
			return nil, err
		}
		grown := familyOf(members)
		if slices.Equal(grown.results, known.results) && slices.Equal(grown.readings, known.readings) {
			return members, nil
		}
		known = grown
	}
}

func familyOf(members []member) (f family) {
	for _, m := range members {
		f.results, f.readings = append(f.results, m.id), append(f.readings, m.readings...)
		if m.supersedes != 0 {
			f.results = append(f.results, m.supersedes)
		}
	}
	slices.Sort(f.results)
	slices.Sort(f.readings)
	return family{slices.Compact(f.results), slices.Compact(f.readings)}
}

func merge(families []family) (all family) {
	for _, f := range families {
		all.results, all.readings = append(all.results, f.results...), append(all.readings, f.readings...)
	}
	return all
}

// freeFamilies sorts members into families, oldest first, and leaves out each that has a needed one.
func freeFamilies(members []member) (families []family) {
	// A union-find over results, in which a reading is its id negated.
	parent := map[int64]int64{}
	root := func(id int64) int64 {
		for parent[id] != 0 {
			if above := parent[parent[id]]; above != 0 {
				parent[id] = above
			}
			id = parent[id]
		}
		return id
	}
	tie := func(a, b int64) {
		if a, b = root(a), root(b); a != b {
			parent[min(a, b)] = max(a, b)
		}
	}
	for _, m := range members {
		for _, reading := range m.readings {
			tie(m.id, -reading)
		}
		if m.supersedes != 0 {
			tie(m.id, m.supersedes)
		}
	}
	byRoot := map[int64][]member{}
	for _, m := range members {
		byRoot[root(m.id)] = append(byRoot[root(m.id)], m)
	}
	for _, id := range slices.Sorted(maps.Keys(byRoot)) {
		if !slices.ContainsFunc(byRoot[id], func(m member) bool { return m.needed }) {
			families = append(families, familyOf(byRoot[id]))
		}
	}
	return families
}
