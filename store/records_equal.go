package store

import (
	"context"
	"fmt"
	"math"
	"slices"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/internal/names"
)

// sameValue allows for the rounding of an export with two decimals in percent.
const sameValue = 6e-5

// SameRecord reports whether two records state the same time and the same spectrum, in whatever format they came.
func SameRecord(a, b *acquisition.Reading) bool {
	if a.SourceTime.IsZero() || a.SourceTime.UnixMicro() != b.SourceTime.UnixMicro() || len(a.Curves) == 0 || len(b.Curves) == 0 {
		return false
	}
	return slices.EqualFunc(comparedBands(a), comparedBands(b), func(x, y float64) bool { return math.Abs(x-y) <= sameValue })
}

// comparedBands is the first curve from 400 to 700 nm, which every format has.
func comparedBands(r *acquisition.Reading) []float64 {
	raster := r.Curves[0].Raster
	if raster.Validate() != nil {
		return []float64{math.NaN()}
	}
	first := (400 - raster.FirstNM) / spectrum.StepNM
	return raster.R[first : first+31]
}

// bandAt must be written as in the index readings_by_record.
func bandAt(nm int) string {
	return fmt.Sprintf(`curves ->> ('$[0].reflectance[' || (%d - (curves ->> '$[0].first_nm') / 10) || ']')`, nm/10)
}

var selectAlikeRecords = `SELECT id FROM readings INDEXED BY readings_by_record WHERE source_time = ?1 AND NOT is_standard AND instrument != '` + names.Upload + `'
	AND ` + bandAt(550) + ` BETWEEN ?2 - ?5 AND ?2 + ?5 AND abs((` + bandAt(450) + `) - ?3) <= ?5 AND abs((` + bandAt(650) + `) - ?4) <= ?5 LIMIT 100`

// HasRecord reports whether the SameRecord of a sample is stored, from any instrument.
// An upload does not count, or it would keep the line from showing the same export.
func (tx *Tx) HasRecord(r *acquisition.Reading) (bool, error) {
	if !SameRecord(r, r) {
		return false, nil
	}
	bands := comparedBands(r)
	ids, err := collect(context.Background(), tx.tx, scanOne[int64], selectAlikeRecords, timeText(r.SourceTime), bands[15], bands[5], bands[25], sameValue)
	for _, id := range ids {
		stored, err := tx.Reading(id)
		if err != nil || SameRecord(r, &stored.Reading) {
			return err == nil, err
		}
	}
	return false, err
}
