package store

import (
	"bytes"
	"context"
	"crypto/sha256"
	"database/sql"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"colord/internal/platform"
)

// archiveMark is an archive's user_version. In all else it is a database like a station's, so the same queries serve.
const archiveMark = 1

// archiveName holds the first and the last result's id, and the start of the file's checksum.
const archiveName = "results-%010d-%010d-%s.db"

// Archives lists the files in folder that may hold some of the lot, as after a removal that was cut short.
func (l *Lot) Archives(folder string) (paths []string, err error) {
	first, last, _ := l.Span()
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		if from, to, _, ok := parseArchiveName(entry.Name()); ok && from <= last && to >= first {
			paths = append(paths, filepath.Join(folder, entry.Name()))
		}
	}
	return paths, err
}

func parseArchiveName(name string) (first, last int64, sum string, ok bool) {
	_, err := fmt.Sscanf(name, "results-%d-%d-%s", &first, &last, &sum)
	sum, ok = strings.CutSuffix(sum, ".db")
	return first, last, sum, ok && err == nil && sum != ""
}

// WriteArchive copies the lot, and what it refers to, into a new read-only file in folder, and returns its path.
func (l *Lot) WriteArchive(ctx context.Context, folder string) (path string, err error) {
	d, err := newDraft(filepath.Join(folder, "results"))
	if err != nil {
		return "", err
	}
	defer d.discard()
	db, err := connect(string(d), draftOptions, 1)
	if err != nil {
		return "", err
	}
	if err := errors.Join(l.fill(ctx, &Store{path: string(d), write: db}), db.Close()); err != nil {
		return "", err
	}
	sum, err := checksum(string(d))
	if err != nil {
		return "", err
	}
	first, last, _ := l.Span()
	path = filepath.Join(folder, fmt.Sprintf(archiveName, first, last, sum[:12]))
	return path, d.publish(path, 0o440, true)
}

func (l *Lot) fill(ctx context.Context, archive *Store) error {
	if err := applyMigrations(ctx, archive.write); err != nil {
		return archive.failure(err)
	}
	const results, readings = `(SELECT value FROM json_each(?1))`, `(SELECT value FROM json_each(?2))`
	all := merge(l.families)
	return archive.Write(ctx, func(tx *Tx) error {
		for table, wanted := range map[string]string{
			"results":      `id IN ` + results,
			"readings":     `id IN ` + readings,
			"dispositions": fmt.Sprintf(`id <= %d AND result_id IN %s`, l.lastDecision, results),
			"standards":    `id IN (SELECT standard_id FROM results WHERE id IN ` + results + `)`,
			"jobs":         `id IN (SELECT job_id FROM readings WHERE id IN ` + readings + `)`,
			"calibrations": `id IN (SELECT calibration_id FROM readings WHERE id IN ` + readings + `)`,
		} {
			var failed error
			err := eachRow(ctx, l.store.read, func(row []column) {
				if failed == nil {
					_, failed = tx.insertRow(table, row)
				}
			}, `SELECT * FROM `+table+` WHERE ?2 IS NOT NULL AND `+wanted, idList(all.results), idList(all.readings))
			if err = errors.Join(err, failed); err != nil {
				return err
			}
		}
		if _, err := tx.exec(`INSERT INTO batch_keys SELECT DISTINCT batch, batch_key(batch) FROM results WHERE batch != ''`); err != nil {
			return err
		}
		_, err := tx.exec(fmt.Sprintf(`PRAGMA user_version = %d`, archiveMark))
		return err
	})
}

// takeArchived reads the archive back, and takes the families that it holds out of the lot.
func (l *Lot) takeArchived(ctx context.Context, path string) (archive archiveFile, held []family, err error) {
	archive.Name = filepath.Base(path)
	if archive.SHA256, err = checksum(path); err != nil {
		return archive, nil, err
	}
	if _, _, sum, ok := parseArchiveName(archive.Name); !ok || !strings.HasPrefix(archive.SHA256, sum) {
		return archive, nil, nil
	}
	// Its writer may have been killed before it synced the name.
	if err := platform.SyncFolder(filepath.Dir(path)); err != nil {
		return archive, nil, err
	}
	db, err := connect(path, sourceOptions, 1)
	if err != nil {
		return archive, nil, err
	}
	defer db.Close()
	if held, err = l.takeFrom(ctx, db); err != nil {
		err = fmt.Errorf("archive %s: %w", path, err)
	}
	return archive, held, err
}

func (l *Lot) takeFrom(ctx context.Context, archive *sql.DB) ([]family, error) {
	if err := checkIntegrity(ctx, archive); err != nil {
		return nil, err
	}
	decided, err := l.decisions(ctx, archive, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	sound, rest, err := l.soundIn(ctx, archive)
	if err != nil {
		return nil, err
	}
	var held []family
	for _, f := range sound {
		// An archive from an earlier run would show a decision that has been replaced since.
		if slices.ContainsFunc(f.results, func(id int64) bool { return !bytes.Equal(decided[id], l.decided[id]) }) {
			rest = append(rest, f)
		} else {
			held = append(held, f)
		}
	}
	l.families = rest
	return held, nil
}

func checksum(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}

// ArchiveCheck is the state of an archive that the checkpoints name.
type ArchiveCheck struct {
	File    string    `json:"file"`
	SHA256  string    `json:"sha256"`
	Results int64     `json:"results"`
	Time    time.Time `json:"time"`              // when they were moved
	Problem string    `json:"problem,omitempty"` // empty if the file is as it was written
}

// CheckArchives holds the archives in folder against their checkpoints, oldest first.
func (s *Store) CheckArchives(ctx context.Context, folder string) ([]ArchiveCheck, error) {
	checks, err := collect(ctx, s.read, func(row scanner) (c ArchiveCheck, err error) {
		err = row.Scan(&c.File, &c.SHA256, &c.Results, fromTime(&c.Time))
		return c, err
	}, `SELECT c.archive, c.sha256, sum((r.value ->> 1) - (r.value ->> 0) + 1), max(c.time) FROM checkpoints c, json_each(c.ids) r
		WHERE c.kind = 'results' GROUP BY c.archive, c.sha256 ORDER BY min(c.id)`)
	for i := range checks {
		c := &checks[i]
		c.File = filepath.Join(folder, filepath.Base(c.File))
		if sum, err := checksum(c.File); err != nil {
			c.Problem = errors.Unwrap(err).Error()
		} else if sum != c.SHA256 {
			c.Problem = "it was changed"
		}
	}
	return checks, err
}
