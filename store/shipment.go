package store

import (
	"bytes"
	"context"
	"database/sql"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"

	"colord/internal/names"
)

// shippedTables go to a plant's server, each with those of its columns that hold JSON.
var shippedTables = map[string][]string{
	"standards":    {"curve", "tolerance", "tinting"},
	"readings":     {"notes", "curves", "withheld_for"},
	"results":      {"detail", "readings"},
	"dispositions": {"lifts"},
}

// shippedLinks are the columns that refer to another row, each with that row's table and the name for its key.
var shippedLinks = map[string]struct{ table, name string }{
	"reading_id":  {"readings", "reading_key"},
	"standard_id": {"standards", "standard_key"},
	"supersedes":  {"results", "supersedes_key"},
	"result_id":   {"results", "result_key"},
}

// maxShipment, in bytes, is passed by one row at most.
const maxShipment = 2 << 20

// Shipment is a stretch of the audit chain, with the rows that it seals.
//
// Ids repeat between stations, and after a restore. So each row has a "key", the start of
// its sealed digest, which is the same however often it is shipped and differs from any other row's.
type Shipment struct {
	Head Head                         // where the stretch ends; the zero Head if it is empty
	Rows map[string][]json.RawMessage // by table, each an object of its columns and keys

	// Absent counts the rows that are left out, since they are archived, deleted or not as they were sealed.
	Absent int
}

type shippedEntry struct {
	Head
	table  string
	id     int64
	digest []byte
}

// Shipment returns up to n entries of the chain after entry seq.
func (s *Store) Shipment(ctx context.Context, seq int64, n int) (Shipment, error) {
	shipment := Shipment{Rows: map[string][]json.RawMessage{}}
	entries, err := collect(ctx, s.read, func(row scanner) (e shippedEntry, err error) {
		var hash []byte
		err = row.Scan(&e.Seq, &hash, &e.table, orZero(&e.id), &e.digest)
		copy(e.Hash[:], hash)
		return e, err
	}, `SELECT seq, hash, kind, ref, digest FROM audit WHERE seq > ? ORDER BY seq LIMIT ?`, seq, n)
	if err != nil {
		return shipment, s.failure(err)
	}
	p, size := packer{s.read, map[rowName]string{}}, 0
	for _, e := range entries {
		if _, shipped := shippedTables[e.table]; shipped && e.id != 0 {
			row, err := p.pack(ctx, e)
			if err != nil {
				return shipment, s.failure(err)
			}
			if size += len(row); row == nil {
				shipment.Absent++
			} else {
				shipment.Rows[e.table] = append(shipment.Rows[e.table], row)
			}
		}
		if shipment.Head = e.Head; size > maxShipment {
			break
		}
	}
	return shipment, nil
}

type rowName struct {
	table string
	id    int64
}

// packer remembers the keys that it has met.
type packer struct {
	db   *sql.DB
	keys map[rowName]string
}

func keyOf(digest []byte) string { return hex.EncodeToString(digest[:min(len(digest), 16)]) }

// pack gives nil for a row that is absent.
func (p packer) pack(ctx context.Context, e shippedEntry) (json.RawMessage, error) {
	var row []column
	err := eachRow(ctx, p.db, func(found []column) { row = slices.Clone(found) }, `SELECT * FROM `+e.table+` WHERE id = ?`, e.id)
	if err != nil || row == nil || !bytes.Equal(digest(nil, row), e.digest) {
		return nil, err
	}
	p.keys[rowName{e.table, e.id}] = keyOf(e.digest)
	object := map[string]any{"key": keyOf(e.digest), "seq": e.Seq}
	for _, c := range row {
		if c.value == nil || c.name == "chart" {
			continue
		}
		object[c.name] = c.value
		if slices.Contains(shippedTables[e.table], c.name) {
			object[c.name] = json.RawMessage(valueOf[string](row, c.name))
		}
		if link, ok := shippedLinks[c.name]; ok {
			if object[link.name], err = p.key(ctx, rowName{link.table, valueOf[int64](row, c.name)}, e.Seq); err != nil {
				return nil, err
			}
		}
	}
	switch {
	case object["readings"] != nil:
		object["reading_keys"], err = p.listKeys(ctx, "readings", valueOf[string](row, "readings"), e.Seq)
	case object["lifts"] != nil:
		object["lift_keys"], err = p.listKeys(ctx, "dispositions", valueOf[string](row, "lifts"), e.Seq)
	}
	if err != nil {
		return nil, err
	}
	if batch := valueOf[string](row, "batch"); batch != "" && e.table != "readings" {
		object["batch_key"] = names.BatchKey(batch)
	}
	return json.Marshal(object)
}

func (p packer) listKeys(ctx context.Context, table, list string, before int64) (keys []*string, err error) {
	var ids []int64
	err = json.Unmarshal([]byte(list), &ids)
	keys = make([]*string, len(ids))
	for i := 0; i < len(ids) && err == nil; i++ {
		keys[i], err = p.key(ctx, rowName{table, ids[i]}, before)
	}
	return keys, err
}

// key searches the chain backwards, since what a row refers to is nearly always close behind it.
// It is nil for a row whose entry is gone.
func (p packer) key(ctx context.Context, row rowName, before int64) (*string, error) {
	if key, ok := p.keys[row]; ok {
		return &key, nil
	}
	from := `audit WHERE`
	if row.table == "standards" || row.table == "dispositions" {
		from = `audit INDEXED BY audit_changes WHERE summary IS NOT NULL AND`
	}
	var sealed []byte
	err := p.db.QueryRowContext(ctx, `SELECT digest FROM `+from+` seq < ? AND kind = ? AND ref = ? ORDER BY seq DESC LIMIT 1`,
		before, row.table, row.id).Scan(&sealed)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	p.keys[row] = keyOf(sealed)
	return new(keyOf(sealed)), err
}
