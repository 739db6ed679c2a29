package rules

import (
	"cmp"
	"path"
	"regexp"
	"strings"

	"colord/acquisition"
	"colord/internal/names"
	"colord/store"
)

// Choose finds a reading's standard and batch: the export's own, else the pattern's, else the job's.
// Last come the instrument's fixed standard, and a sample's name that its format gives for a batch.
// spelt gives a standard's name as it is stored.
func Choose(r *acquisition.Reading, pattern *regexp.Regexp, job store.Job, fixed string, spelt func(string) (string, error)) (standard, batch string, err error) {
	standard, batch = matchPattern(pattern, r)
	standard, err = spelt(cmp.Or(strings.TrimSpace(r.Standard), standard, job.Standard, fixed))
	own := names.Clean(r.Batch)
	if !r.BatchIsName {
		batch = cmp.Or(own, batch)
	}
	if job.Standard == "" || job.Standard == standard {
		batch = cmp.Or(batch, job.Batch)
	}
	return standard, cmp.Or(batch, own), err
}

// matchPattern tries the sample's name, the file's name, and the file's path.
func matchPattern(pattern *regexp.Regexp, r *acquisition.Reading) (standard, batch string) {
	if pattern == nil {
		return "", ""
	}
	standardAt, batchAt := pattern.SubexpIndex("standard"), pattern.SubexpIndex("batch")
	if standardAt < 0 && batchAt < 0 {
		standardAt = 1
	}
	_, base := path.Split(r.File)
	for _, name := range []string{r.Name, base, r.File} {
		groups := pattern.FindStringSubmatch(name)
		if name == "" || groups == nil {
			continue
		}
		group := func(at int) string {
			if at < 0 {
				return ""
			}
			return names.Clean(groups[at])
		}
		return group(standardAt), group(batchAt)
	}
	return "", ""
}
