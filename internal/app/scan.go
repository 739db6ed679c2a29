package app

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"colord/internal/names"
	"colord/internal/reason"
	"colord/store"
)

// scanned is what a barcode says. A product is named, or has a number.
type scanned struct{ standard, number, batch string }

// parseCode reads a code by the plant's pattern, else as STANDARD or STANDARD|BATCH.
func parseCode(pattern *regexp.Regexp, code string) scanned {
	if pattern != nil {
		if groups := pattern.FindStringSubmatch(code); groups != nil {
			group := func(name string) string {
				if at := pattern.SubexpIndex(name); at >= 0 {
					return strings.TrimSpace(groups[at])
				}
				return ""
			}
			return scanned{group("standard"), group("number"), group("batch")}
		}
	}
	standard, batch, _ := strings.Cut(code, "|")
	return scanned{standard: strings.TrimSpace(standard), batch: strings.TrimSpace(batch)}
}

// Scan starts the job that a barcode names. pattern is the plant's own, or nil. It never takes
// an unknown code for a batch: a new product would be judged against the last one's standard.
func (a App) Scan(ctx context.Context, instrument, barcode string, pattern *regexp.Regexp, by store.Author) (store.Job, error) {
	if err := a.checkInstrument(instrument); err != nil {
		return store.Job{}, err
	}
	code := parseCode(pattern, barcode)
	if code == (scanned{}) {
		return store.Job{}, reason.EmptyCode.With()
	}
	if code.number != "" {
		number, err := strconv.Atoi(code.number)
		if err != nil {
			return store.Job{}, reason.NotANumber.With(fmt.Sprintf("%.40s", code.number))
		}
		standard, err := a.DB.StandardByNumber(ctx, number)
		if err != nil {
			return store.Job{}, err
		}
		code.standard = standard.Name
	}
	by.Why = cmp.Or(by.Why, "barcode scanned")
	return write(ctx, a, func(tx *store.Tx) (store.Job, error) {
		job, err := tx.JobAt(instrument, time.Now())
		if err != nil {
			return job, err
		}
		return tx.SetJob(instrument, cmp.Or(code.standard, job.Standard), names.Clean(code.batch), by)
	})
}
