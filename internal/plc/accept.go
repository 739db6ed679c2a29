package plc

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net/netip"
	"unicode"
	"unicode/utf8"

	"colord/internal/names"
	"colord/internal/station"
	"colord/store"
)

// accept takes values for the block from first on. A PLC writes the same values
// with every scan, so only a change acts, and 0 never does.
func (u *unit) accept(ctx context.Context, client netip.Addr, first int, values []uint16) exception {
	var block [blockSize]uint16
	copy(block[first:], values)
	wanted, err := u.readJob(ctx, block)

	u.mu.Lock()
	defer u.mu.Unlock()
	held := u.held
	if first+len(values) > putBatch {
		clear(held[putBatch:])
	}
	copy(held[first:], values)
	failure := deviceBusy
	if len(u.orders) < maxOrders {
		// An acknowledgement counts whatever becomes of the rest.
		o := order{by: store.Author{Who: "PLC " + client.String()}, acknowledge: u.changes(held, putAcknowledge)}
		u.held[putAcknowledge] = held[putAcknowledge]
		if err != nil {
			failure = u.refuseJob(held, err)
		} else {
			failure = u.take(&o, held, wanted)
		}
		if o.job != (job{}) || o.trigger != nil || o.acknowledge {
			u.orders <- o
		}
	}
	if u.notTaken = failure != 0; u.flagsOnly {
		return 0
	}
	return failure
}

func (u *unit) changes(held [blockSize]uint16, place int) bool {
	return held[place] != 0 && held[place] != u.held[place]
}

var errBatchText = errors.New("its batch is no text: write it in ASCII or UTF-8, and check modbus.low_byte_first")

// readJob gives what a write says of the job. Either part may be empty.
func (u *unit) readJob(ctx context.Context, block [blockSize]uint16) (wanted job, err error) {
	var padded [2 * batchWords]byte
	for i, word := range block[putBatch:] {
		u.textOrder.PutUint16(padded[2*i:], word)
	}
	text, _, _ := bytes.Cut(padded[:], []byte{0})
	if !utf8.Valid(text) || bytes.ContainsFunc(text, unicode.IsControl) || len(text) == 0 && block[putBatch] != 0 {
		return wanted, errBatchText
	}
	wanted.batch = names.Clean(string(text))
	if block[putProduct] == 0 {
		return wanted, nil
	}
	ctx, cancel := context.WithTimeout(ctx, frameTimeout/2)
	defer cancel()
	standard, err := u.app.DB.StandardByNumber(ctx, int(block[putProduct]))
	wanted.standard = standard.Name
	return wanted, err
}

// refuseJob needs u.mu held.
func (u *unit) refuseJob(held [blockSize]uint16, err error) exception {
	if u.selecting != (job{}) {
		return deviceBusy // that selection's end would wipe out the refusal
	}
	u.refuse(err)
	if u.flagsOnly && u.changes(held, putTrigger) && !u.measuring {
		// With no exception to tell it, the PLC would wait for this trigger's answer for ever.
		u.held[putTrigger], u.echo, u.echoResult, u.triggerFailed = held[putTrigger], held[putTrigger], math.MaxInt64, true
	}
	if errors.Is(err, store.ErrNotFound) || errors.Is(err, errBatchText) {
		return illegalValue
	}
	return deviceFailure
}

// take fills in the order's job and trigger, both or neither. It needs u.mu held.
func (u *unit) take(o *order, held [blockSize]uint16, wanted job) exception {
	status, trigger := u.status(), u.changes(held, putTrigger)
	if status.Refused && wanted.standard == "" && wanted.batch != "" {
		return illegalValue // a job of the old product would end the refusal
	}
	selects, next := u.nextJob(status, wanted)
	if selects && u.selecting != (job{}) || trigger && u.measuring {
		return deviceBusy
	}
	// The station learns of both before the write is answered, so that the next read shows no earlier green.
	if trigger {
		request, err := u.app.Station.Request(u.name)
		if err != nil {
			return deviceFailure
		}
		o.trigger, o.number = request, held[putTrigger]
		u.measuring, u.triggerFailed, u.echo, u.echoResult = true, false, 0, 0
		if status.Last != nil {
			u.echoResult = status.Last.ID
		}
	}
	u.held = held
	if selects {
		o.job, o.by.Why = next, fmt.Sprintf("product %d selected", held[putProduct])
		if wanted.standard == "" {
			o.by.Why = "batch written"
		}
		u.setSelecting(next)
	}
	return 0
}

// nextJob tells whether a write changes the job, and to what. A batch alone keeps the standard; another product alone has no batch.
func (u *unit) nextJob(status station.Status, wanted job) (selects bool, next job) {
	present, refused := u.selecting, false
	if present == (job{}) {
		present.standard, refused = status.Standard, status.Refused
		if status.Job != nil {
			present.batch = status.Job.Batch
		}
	}
	next = job{cmp.Or(wanted.standard, present.standard), wanted.batch}
	return wanted.standard != "" && (refused || wanted.standard != present.standard) || wanted.batch != "" && wanted.batch != present.batch, next
}
