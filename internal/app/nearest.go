package app

import (
	"context"

	"colord/pipeline"
	"colord/store"
)

// Nearest gives up to n standards in use that a result's reading is nearest to. It is a hint, never a verdict.
func Nearest(ctx context.Context, db *store.Store, result store.Result, n int) ([]pipeline.Match, error) {
	reading, err := db.Reading(ctx, result.ReadingID)
	if err != nil {
		return nil, err
	}
	stored, err := db.Standards(ctx)
	standards := make([]pipeline.Standard, len(stored))
	for i, s := range stored {
		standards[i] = s.Standard
	}
	matches := pipeline.Nearest(reading.Reading, standards)
	return matches[:min(n, len(matches))], err
}
