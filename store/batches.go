package store

import (
	"context"
	"fmt"

	"colord/internal/names"
)

// spellings is the names of one batch, given one of them and its key.
const spellings = `(SELECT ? UNION SELECT batch FROM batch_keys WHERE key = ?)`

func (tx *Tx) noteBatch(batch string) error {
	if batch == "" || batch == tx.memo.batch {
		return nil
	}
	tx.memo.batch = batch
	_, err := tx.exec(`INSERT OR IGNORE INTO batch_keys VALUES (?, ?)`, batch, names.BatchKey(batch))
	return err
}

// attemptOrder goes by the readings' ids, which a jump of the clock cannot disorder. History comes before all else.
const attemptOrder = `d.history IS NULL %[1]s, coalesce(r.readings ->> '$[#-1]', r.reading_id) %[1]s, r.id %[1]s`

// attempts is a batch's results r that were not judged again, with their readings d.
const attempts = `results r CROSS JOIN readings d ON d.id = r.reading_id
	WHERE r.batch IN ` + spellings + ` AND NOT EXISTS (SELECT 1 FROM results WHERE supersedes = r.id)`

// Attempts returns a batch's last n results as they were measured, however its name is spelt in them.
// One that was judged again is given by its new result, in its old place.
func (s *Store) Attempts(ctx context.Context, batch string, n int) ([]Result, error) {
	return s.results(ctx, fmt.Sprintf(`WHERE r.id IN (SELECT r.id FROM `+attempts+` ORDER BY `+attemptOrder+` LIMIT ?) ORDER BY `, "DESC")+
		fmt.Sprintf(attemptOrder, "ASC"), batch, names.BatchKey(batch), n)
}

var lastAttempts = fmt.Sprintf(`WHERE r.id IN (SELECT id FROM (SELECT r.id, row_number() OVER (PARTITION BY r.standard ORDER BY `+
	attemptOrder+`) AS place FROM `+attempts+`) WHERE place = 1) ORDER BY `, "DESC") + fmt.Sprintf(attemptOrder, "ASC")

// LastAttempts returns a batch's last attempt at each standard, in the order of Attempts.
func (s *Store) LastAttempts(ctx context.Context, batch string) ([]Result, error) {
	return s.results(ctx, lastAttempts, batch, names.BatchKey(batch))
}

// LastAttempts is Store.LastAttempts within a transaction.
func (tx *Tx) LastAttempts(batch string) ([]Result, error) {
	return tx.results(lastAttempts, batch, names.BatchKey(batch))
}
