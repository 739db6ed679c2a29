package store

import (
	"context"
	"fmt"
	"strings"
	"time"

	"colord/internal/reason"
)

// Alert is a message in the outbox. It is deleted once its receiver has it.
type Alert struct {
	ID         int64     `json:"id"` // rises, and is never used again
	Receiver   string    `json:"receiver"`
	Time       time.Time `json:"time"`
	Instrument string    `json:"instrument"`
	Event      string    `json:"event"`
	Summary    string    `json:"summary"`
	ResultID   int64     `json:"result_id,omitempty"`

	// Refusal says why the alert was set aside. It is empty for one that waits its turn.
	Refusal string `json:"refusal,omitempty"`

	// Body is the JSON to send. Only NextAlerts fills it in.
	Body string `json:"-"`
}

const alertColumns = `id, receiver, time, instrument, event, summary, result_id, refusal`

func scanAlert(row scanner) (a Alert, err error) {
	err = row.Scan(&a.ID, &a.Receiver, fromTime(&a.Time), &a.Instrument, &a.Event, &a.Summary, orZero(&a.ResultID), orZero(&a.Refusal), &a.Body)
	return a, err
}

// AddAlert puts an alert at the end of its receiver's queue.
func (tx *Tx) AddAlert(a Alert) error {
	_, err := tx.insertRow("outbox", []column{
		text("receiver", a.Receiver), text("time", timeText(a.Time)), text("instrument", a.Instrument), text("event", a.Event),
		text("summary", a.Summary), optional("result_id", a.ResultID), text("body", a.Body),
	})
	return err
}

// Undelivered returns the oldest alerts of all receivers, those set aside too. A negative limit means all.
func (s *Store) Undelivered(ctx context.Context, limit int) ([]Alert, error) {
	return collect(ctx, s.read, scanAlert, `SELECT `+alertColumns+`, '' FROM outbox ORDER BY id LIMIT ?`, limit)
}

// NextAlerts returns a receiver's waiting alerts with an id above after, in order.
// It first lets this Store's running transaction end, so a sender may be woken from within that.
func (s *Store) NextAlerts(ctx context.Context, receiver string, after int64, limit int) ([]Alert, error) {
	writer, err := s.write.Conn(ctx)
	if err != nil {
		return nil, explain(err)
	}
	if err := writer.Close(); err != nil {
		return nil, err
	}
	return collect(ctx, s.read, scanAlert, `SELECT `+alertColumns+`, body FROM outbox
		WHERE receiver = ? AND (refusal IS NULL) = 1 AND id > ? ORDER BY id LIMIT ?`, receiver, after, limit)
}

// SettleAlert deletes an alert that has arrived or, given a refusal, sets it aside.
func (tx *Tx) SettleAlert(id int64, refusal string) (err error) {
	if refusal == "" {
		_, err = tx.exec(`DELETE FROM outbox WHERE id = ?`, id)
	} else {
		_, err = tx.exec(`UPDATE outbox SET refusal = ? WHERE id = ?`, refusal, id)
	}
	return err
}

// AlertFilter chooses the alerts that meet all its set fields.
type AlertFilter struct {
	ID       int64
	Receiver string
	Refused  bool
}

const whereAlerts = ` WHERE ?1 IN (0, id) AND ?2 IN ('', receiver) AND (NOT ?3 OR refusal IS NOT NULL)`

// DiscardAlerts deletes alerts unsent, says so in the audit trail, and returns how many they were.
func (tx *Tx) DiscardAlerts(f AlertFilter, by Author) (int64, error) {
	if strings.TrimSpace(by.Why) == "" {
		return 0, reason.DiscardNeedsWhy.With()
	}
	return tx.changeAlerts(f, by, "discarded", `DELETE FROM outbox`)
}

// RetryAlerts puts alerts back in their queue, or in that of the receiver named to, and returns how many they were.
func (tx *Tx) RetryAlerts(f AlertFilter, to string, by Author) (int64, error) {
	done := "queued again"
	if to != "" {
		done = fmt.Sprintf("queued for %q", to)
		if err := tx.checkReceiver(to); err != nil {
			return 0, err
		}
	}
	return tx.changeAlerts(f, by, done, `UPDATE outbox SET refusal = NULL, receiver = iif(?4 = '', receiver, ?4)`, to)
}

func (tx *Tx) changeAlerts(f AlertFilter, by Author, done, change string, more ...any) (count int64, err error) {
	args := []any{f.ID, f.Receiver, f.Refused}
	var receivers, from, to, first string
	err = tx.queryRow(`SELECT count(*), group_concat(DISTINCT receiver), min(time), max(time), min(summary) FROM outbox`+whereAlerts, args...).
		Scan(&count, orZero(&receivers), orZero(&from), orZero(&to), orZero(&first))
	if err != nil {
		return 0, err
	}
	if count == 0 {
		return 0, reason.NoAlert.With()
	}
	if _, err := tx.exec(change+whereAlerts, append(args, more...)...); err != nil {
		return 0, err
	}
	summary := fmt.Sprintf("%d alerts for %q, from %s to %s, %s", count, receivers, from, to, done)
	if count == 1 {
		summary = fmt.Sprintf("alert for %q of %s %s: %s", receivers, from, done, first)
	}
	return count, tx.Audit("alert", by, summary)
}
