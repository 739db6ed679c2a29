package alert

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"colord/store"
)

const (
	page         = 32              // alerts in memory at a time
	lookPeriod   = 2 * time.Second // how soon a change by another process is seen
	longestRetry = 10 * time.Second

	// Outcomes that follow each other closely are stored together, since a commit
	// for each would halve the station's own rate. A crash repeats at most these.
	settleAfter = time.Second
	settleCount = 1024
)

// queue sends one receiver's alerts in order.
type queue struct {
	*route
	outcomes []outcome         // not stored yet
	settled  time.Time         // when the last ones were
	bypassed map[string]string // by instrument, the alert that was sent past the outbox
	posted   map[string]bool   // the faults that have lately come through it

	// How the last attempt ended.
	refusing, failing bool
}

type outcome struct {
	id      int64
	refusal string
}

func (q *queue) run(ctx context.Context) {
	retry := newBackOff(longestRetry)
	for ctx.Err() == nil {
		sent, err := q.sendPage(ctx)
		if sent {
			retry.Reset()
		} else if err == nil || !q.failing {
			err = errors.Join(err, q.bypass(ctx)) // only now, so that nothing is overtaken
		}
		// A queue that was emptied by hand says nothing of its receiver.
		if err != nil || !q.failing {
			q.report(ctx, sending, err)
		}
		// A database that fails is the station's to show, and no fault of the receiver.
		if len(q.outcomes) > 0 && (err != nil || time.Since(q.settled) >= settleAfter) {
			err = errors.Join(err, q.settle())
		}
		switch {
		case err != nil:
			later, _ := errors.AsType[postponed](err)
			pause(ctx, max(retry.NextBackOff(), later.wait), nil)
		case sent:
		case len(q.outcomes) > 0:
			pause(ctx, settleAfter-time.Since(q.settled), q.wake)
		default:
			pause(ctx, lookPeriod, q.wake)
		}
	}
	if err := q.settle(); err != nil {
		q.log.Warn("some delivered alerts will be sent again", "error", err)
	}
}

func pause(ctx context.Context, span time.Duration, wake <-chan struct{}) {
	select {
	case <-ctx.Done():
	case <-wake:
	case <-time.After(span):
	}
}

// sendPage stops at the first alert that must be tried again.
func (q *queue) sendPage(ctx context.Context) (sent bool, err error) {
	if len(q.outcomes) >= settleCount {
		if err := q.settle(); err != nil {
			return false, err
		}
	}
	var after int64
	if n := len(q.outcomes); n > 0 {
		after = q.outcomes[n-1].id
	}
	if mail, ok := q.sender.(*email); ok {
		return q.sendDigest(ctx, mail, after)
	}
	alerts, err := q.db.NextAlerts(ctx, q.Name, after, page)
	if err != nil {
		return false, err
	}
	began := time.Now()
	for _, alert := range alerts {
		if err := q.send(ctx, alert); err != nil {
			return sent, err
		}
		// A slow receiver's page is read afresh, so that a discarded alert is not sent.
		sent = true
		if time.Since(began) >= settleAfter {
			break
		}
	}
	return sent, nil
}

func (q *queue) send(ctx context.Context, alert store.Alert) error {
	p := parcel{body: q.advised(ctx, alert)}
	err := json.Unmarshal(p.body, &p)
	if err != nil {
		err = refusal{fmt.Errorf("the stored alert is damaged: %w", err)}
	} else if !q.wasBypassed(p) {
		err = q.attempt(ctx, func(ctx context.Context) error { return q.sender.send(ctx, p) })
	}
	return q.note(err, alert.ID)
}

// sendDigest sends all that waits as one mail, if one is due. Until then the alerts stay in the outbox, so a crash loses none.
func (q *queue) sendDigest(ctx context.Context, mail *email, after int64) (sent bool, err error) {
	if !mail.due() {
		return false, nil
	}
	var ids []int64
	var all digest
	for more := true; more; {
		alerts, err := q.db.NextAlerts(ctx, q.Name, after, settleCount)
		if err != nil {
			return false, err
		}
		for _, alert := range alerts {
			var m Message
			if json.Unmarshal(q.advised(ctx, alert), &m) != nil {
				m = Message{Event: alert.Event, Time: alert.Time, Instrument: alert.Instrument, Summary: alert.Summary}
			}
			if !q.wasBypassed(parcel{AlertID: m.AlertID, Event: m.Event, Instrument: m.Instrument}) {
				all.add(m)
			}
			ids, after = append(ids, alert.ID), alert.ID
		}
		more = len(alerts) == settleCount
	}
	if len(ids) == 0 {
		return false, nil
	}
	if all.count > 0 {
		err = q.attempt(ctx, func(ctx context.Context) error { return mail.post(ctx, all) })
	}
	err = q.note(err, ids...)
	return err == nil, err
}

// note takes how an attempt at some alerts ended, and gives the error back if they must be tried again.
func (q *queue) note(err error, ids ...int64) error {
	var refused string
	switch {
	case errors.As(err, new(refusal)):
		refused = err.Error()
		if !q.refusing {
			q.log.Warn("an alert was refused and is set aside: see 'colord alert list'", "alert", ids[0], "error", err)
		}
	case err != nil:
		q.failing = true
		return err
	}
	for _, id := range ids {
		q.outcomes = append(q.outcomes, outcome{id, refused})
	}
	q.refusing, q.failing = err != nil, false
	return nil
}

func (q *queue) settle() error {
	if len(q.outcomes) == 0 {
		return nil
	}
	err := q.db.Write(context.Background(), func(tx *store.Tx) error {
		for _, done := range q.outcomes {
			if err := tx.SettleAlert(done.id, done.refusal); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		q.outcomes, q.settled = nil, time.Now()
	}
	return err
}
