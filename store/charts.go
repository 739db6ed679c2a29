package store

import (
	"context"
	"slices"
	"time"

	"colord/pipeline"
	"colord/pipeline/drift"
)

// Charted is a result with the drift chart as it left it.
type Charted struct {
	ResultID int64
	Time     time.Time
	Measured time.Time
	Batch    string
	Verdict  pipeline.Verdict
	Delta    pipeline.Components
	Chart    drift.Chart
}

func scanCharted(row scanner) (Charted, error) {
	var c Charted
	var chart []byte
	if err := row.Scan(&c.ResultID, fromTime(&c.Time), fromTime(&c.Measured), &c.Batch, &c.Verdict, fromJSON(&c.Delta), &chart); err != nil {
		return c, err
	}
	// One that cannot be read is left empty, and starts afresh: it must not stop the judging.
	if c.Chart.UnmarshalBinary(chart) != nil {
		c.Chart = drift.Chart{}
	}
	return c, nil
}

func lastCharted(ctx context.Context, q querier, instrument string, standardID int64, n int) ([]Charted, error) {
	all, err := collect(ctx, q, scanCharted, `SELECT id, time, `+measuredOfResult+`, batch, verdict, detail -> '$.delta', chart FROM results r INDEXED BY results_charted
		WHERE instrument = ? AND standard_id = ? AND chart IS NOT NULL ORDER BY id DESC LIMIT ?`, instrument, standardID, n)
	slices.Reverse(all)
	return all, err
}

// Charted returns the newest n results on an instrument's chart of a standard's version, oldest first.
func (s *Store) Charted(ctx context.Context, instrument string, standardID int64, n int) ([]Charted, error) {
	return lastCharted(ctx, s.read, instrument, standardID, n)
}

// Chart returns an instrument's chart of a standard's version, or the zero Chart.
func (tx *Tx) Chart(instrument string, standardID int64) (drift.Chart, error) {
	last, err := lastCharted(context.Background(), tx.tx, instrument, standardID, 1)
	if len(last) == 0 {
		return drift.Chart{}, err
	}
	return last[0].Chart, err
}

// ChartedStandards names the standards in use whose present version has a chart on an instrument.
func (s *Store) ChartedStandards(ctx context.Context, instrument string) ([]string, error) {
	return collect(ctx, s.read, scanOne[string],
		`SELECT name FROM standards s WHERE NOT retired AND `+isLatest+` AND EXISTS (SELECT 1 FROM results INDEXED BY results_charted
			WHERE instrument = ? AND standard_id = s.id AND chart IS NOT NULL) ORDER BY name`, instrument)
}

// countedTileChecks are the results t that say how an instrument stands.
const countedTileChecks = `results t INDEXED BY results_tile_checks CROSS JOIN readings td ON td.id = t.reading_id
	WHERE t.tile_check IS NOT NULL AND t.supersedes IS NULL AND NOT (td.backlog AND t.verdict IN ('pass', 'warn'))`

// TileChecks returns the newest n checks of an instrument's tile, oldest first. It leaves
// out a pass that was found in a folder at start-up, since nobody knows how old that is.
func (s *Store) TileChecks(ctx context.Context, instrument, tile string, n int) ([]Result, error) {
	return collect(ctx, s.read, scanResult, selectResult+`WHERE r.id IN (
		SELECT t.id FROM `+countedTileChecks+` AND t.instrument = ? AND t.standard = ?
		ORDER BY t.id DESC LIMIT ?) ORDER BY r.id`, instrument, tile, n)
}

// NextTilePass returns the first check of an instrument's tile that passed after a reading, or nil. As in TileChecks, a backlog's does not count.
func (tx *Tx) NextTilePass(instrument string, readingID int64) (*Result, error) {
	checks, err := collect(context.Background(), tx.tx, scanResult, selectResult+`WHERE r.id = (
		SELECT min(t.id) FROM `+countedTileChecks+` AND t.instrument = ? AND t.reading_id > ? AND t.verdict IN ('pass', 'warn'))`, instrument, readingID)
	if len(checks) == 0 {
		return nil, err
	}
	return &checks[0], err
}

func scanOne[T any](row scanner) (T, error) {
	var value T
	err := row.Scan(&value)
	return value, err
}
