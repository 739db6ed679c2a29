package store

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"time"

	"colord/pipeline"
)

// content is what a plant publishes of a standard.
type content struct {
	Retired     bool               `json:"retired"`
	Number      int                `json:"number,omitempty"`
	Description string             `json:"description,omitempty"`
	Curve       storedCurve        `json:"curve"`
	Tolerance   pipeline.Tolerance `json:"tolerance"`
}

// Content is all of a standard but its name and its history, as JSON. Equal standards give equal bytes.
func (s Standard) Content() ([]byte, error) {
	return json.Marshal(content{s.Retired, s.Number, s.Description, s.pack(), s.Tolerance.WithDefaults()})
}

// ParseStandard reads what Content wrote. It refuses a field that it does not know, which could be a limit.
func ParseStandard(name string, data []byte) (Standard, error) {
	var c content
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&c); err != nil {
		return Standard{}, invalid("%v; it may come from a newer colord, so install that here too", err)
	}
	s := Standard{Standard: pipeline.Standard{Name: name, Tolerance: c.Tolerance}, Retired: c.Retired, Number: c.Number, Description: c.Description}
	s.unpack(c.Curve)
	return s, s.Check()
}

// Taken is the publication of a standard that a station last took.
type Taken struct {
	Name       string
	Published  time.Time
	StandardID int64 // the version here that holds it
}

// TakenStandards returns what was last taken of each name.
func (s *Store) TakenStandards(ctx context.Context) (map[string]Taken, error) {
	all, err := collect(ctx, s.read, func(row scanner) (t Taken, err error) {
		err = row.Scan(&t.Name, fromTime(&t.Published), &t.StandardID)
		return t, err
	}, `SELECT name, published, standard_id FROM plant_standards`)
	byName := make(map[string]Taken, len(all))
	for _, t := range all {
		byName[t.Name] = t
	}
	return byName, err
}

// SetTaken notes that a publication was taken.
func (tx *Tx) SetTaken(t Taken) error {
	_, err := tx.exec(`REPLACE INTO plant_standards (name, published, standard_id) VALUES (?, ?, ?)`, t.Name, timeText(t.Published), t.StandardID)
	return err
}

// AddPublished stores a version that the plant published, which may be a retirement, as the next one here.
func (tx *Tx) AddPublished(s Standard, version int, station string, by Author) (Standard, error) {
	s.Source, s.Tolerance = fmt.Sprintf("the plant's version %d, from %s", version, station), s.Tolerance.WithDefaults()
	if s.Retired {
		return tx.addVersion(s, by, "retired, as "+s.Source)
	}
	if err := tx.checkStandard(s); err != nil {
		return s, err
	}
	return tx.addVersion(s, by, s.Source+", tolerance "+s.Tolerance.String())
}

// StandardsStamp changes whenever any process adds a version of a standard.
func (s *Store) StandardsStamp(ctx context.Context) (id int64, err error) {
	err = s.read.QueryRowContext(ctx, `SELECT max(id) FROM standards`).Scan(orZero(&id))
	return id, s.failure(err)
}
