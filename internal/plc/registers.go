package plc

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"colord/internal/signal"
	"colord/internal/station"
	"colord/pipeline"
	"colord/store"
)

// The registers of each unit. Those in between read as 0.
const (
	regState = iota
	regHeartbeat
	regResults
	regDeltaE
	regDeltaL
	regDeltaA
	regDeltaB
	regFlags
	regResultHigh
	regResultLow
	regProduct
	regLimit
	regDeltaC
	regDeltaH
	regEcho
	regTaken
	regNeeded

	regBatch      = 20
	regSelect     = 100 // the first of the block that a PLC writes
	registerCount = 128
)

// Places in the block that a PLC writes.
const (
	putProduct = iota
	putTrigger
	putAcknowledge
	putBatch

	batchWords = 16
	blockSize  = putBatch + batchWords
)

// states are in the order of their codes.
var states = []signal.State{
	signal.None, signal.Pass, signal.Warn, signal.Fail, signal.NotJudged, signal.Fault,
}

const (
	noUnsigned = math.MaxUint16
	noSigned   = 0x8000

	lookUpTimeout = 250 * time.Millisecond
	numberLife    = time.Second
)

// registers all come from one status, so that a verdict is never read with another's numbers.
func (u *unit) registers(ctx context.Context, withProduct bool) (r [registerCount]uint16) {
	status, orders := u.snapshot()
	for _, i := range []int{regDeltaL, regDeltaA, regDeltaB, regDeltaC, regDeltaH} {
		r[i] = noSigned
	}
	r[regDeltaE], r[regLimit] = noUnsigned, noUnsigned
	if result := status.Result; result != nil {
		r[regDeltaE], r[regLimit] = unsigned(result.Deciding), unsigned(result.Limit)
		d := result.Delta
		r[regDeltaL], r[regDeltaA], r[regDeltaB], r[regDeltaC], r[regDeltaH] = signed(d.L), signed(d.A), signed(d.B), signed(d.C), signed(d.H)
		r[regResultHigh], r[regResultLow] = uint16(result.ID>>16), uint16(result.ID)
	}
	r[regState] = uint16(max(0, slices.Index(states, status.State)))
	r[regHeartbeat], r[regResults] = uint16(time.Since(u.started)/time.Second), uint16(status.Results)
	r[regFlags] = flags(status, orders)
	if withProduct {
		r[regProduct] = u.productNumber(ctx, status.Standard)
	}
	if status.Last == nil || status.Last.ID <= orders.echoResult {
		r[regEcho] = orders.echo
	}
	if sample := status.Sample; sample != nil {
		r[regTaken], r[regNeeded] = uint16(sample.Taken), uint16(sample.Of)
	}
	if status.Job != nil {
		var text [2 * batchWords]byte
		copy(text[:], status.Job.Batch)
		for i := range batchWords {
			r[regBatch+i] = u.textOrder.Uint16(text[2*i:])
		}
	}
	copy(r[regSelect:], orders.held[:])
	return r
}

// snapshot gives the status together with the orders that led to it.
func (u *unit) snapshot() (station.Status, orderState) {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.status().ForPLC(), u.orderState
}

func flags(status station.Status, orders orderState) (word uint16) {
	for bit, set := range []bool{
		status.Health.Connected,
		status.State.Alarming() && !status.Acknowledged,
		status.Acknowledged,
		status.Health.CalibrationProblem(time.Now()) != nil,
		status.Health.Calibrating,
		status.Silent,
		status.Job != nil,
		orders.selecting != job{} || orders.measuring,
		status.Refused,
		orders.triggerFailed,
		status.Hold != nil,
		orders.notTaken,
	} {
		if set {
			word |= 1 << bit
		}
	}
	return word
}

// unsigned gives hundredths, and stops short of the value for none.
func unsigned(n pipeline.Number) uint16 {
	if !n.Finite() {
		return noUnsigned
	}
	return uint16(min(max(math.Round(float64(n)*100), 0), noUnsigned-1))
}

// signed gives hundredths in two's complement, and stops short of the value for none.
func signed(n pipeline.Number) uint16 {
	if !n.Finite() {
		return noSigned
	}
	return uint16(int16(min(max(math.Round(float64(n)*100), -math.MaxInt16), math.MaxInt16)))
}

// numbered is a standard's product number, as it was at a time.
type numbered struct {
	standard string
	number   uint16
	at       time.Time
}

// productNumber spares most polls the database. It is 0 for a standard without one.
func (u *unit) productNumber(ctx context.Context, standard string) uint16 {
	known := u.number.Load()
	if known == nil || known.standard != standard {
		known = &numbered{}
	}
	if standard == "" || time.Since(known.at) < numberLife {
		return known.number
	}
	ctx, cancel := context.WithTimeout(ctx, lookUpTimeout)
	defer cancel()
	found, err := u.app.DB.Standard(ctx, standard)
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return known.number
	}
	known = &numbered{standard, uint16(found.Number), time.Now()}
	u.number.Store(known)
	return known.number
}
