package plc

import (
	"context"
	"encoding/binary"
	"errors"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"colord/internal/app"
	"colord/internal/station"
	"colord/store"
)

// unit is an instrument as a PLC sees it. A write is answered at once and carried out in the background.
type unit struct {
	app     app.App
	name    string
	log     *slog.Logger
	started time.Time
	number  atomic.Pointer[numbered]
	orders  chan order

	textOrder binary.ByteOrder
	flagsOnly bool // a routine refusal is no exception

	mu sync.Mutex
	orderState
}

// orderState is how far the PLC's writes have come.
type orderState struct {
	held          [blockSize]uint16 // as last taken
	selecting     job               // what is about to become the job
	measuring     bool
	triggerFailed bool
	notTaken      bool // the last write, apart from its acknowledgement

	// echo is the trigger that has been answered. A result after echoResult is no answer to it.
	echo       uint16
	echoResult int64
}

type job struct{ standard, batch string }

// order is what one write asks for.
type order struct {
	by          store.Author
	job         job // empty to leave the job alone
	trigger     *station.Request
	number      uint16 // the trigger's
	acknowledge bool
}

const maxOrders = 8

func newUnit(a app.App, name string, settings Settings, log *slog.Logger) *unit {
	u := &unit{
		app: a, name: name, log: log.With("instrument", name), started: time.Now(), orders: make(chan order, maxOrders),
		textOrder: wire, flagsOnly: settings.Refusals == asFlags,
	}
	if settings.LowByteFirst {
		u.textOrder = binary.LittleEndian
	}
	return u
}

func (u *unit) status() station.Status {
	status, _ := u.app.Station.Status(u.name) // the name is the station's own
	return status
}

// refuse needs u.mu held.
func (u *unit) refuse(err error) {
	if !u.status().Refused {
		u.log.Warn("the PLC's product was not selected", "error", err)
	}
	_ = u.app.Station.RefuseProduct(u.name, err) // the name is the station's own
}

// setSelecting needs u.mu held.
func (u *unit) setSelecting(next job) {
	u.selecting = next
	_ = u.app.Station.SetSelecting(u.name, next != job{}) // the name is the station's own
}

// dropOrders fails the orders that will not be carried out, once no more can come.
func (u *unit) dropOrders() {
	for len(u.orders) > 0 {
		o := <-u.orders
		if o.trigger != nil {
			o.trigger.Abandon()
		}
		if o.job != (job{}) {
			u.selectionEnded(errors.New("the Modbus server was restarted"))
		}
	}
}

func (u *unit) work(ctx context.Context) {
	var measurement sync.WaitGroup
	defer measurement.Wait()
	for {
		select {
		case <-ctx.Done():
			return
		case o := <-u.orders:
			if o.acknowledge {
				if err := u.app.Acknowledge(ctx, u.name, store.Author{Who: o.by.Who}); err != nil {
					u.log.Warn("the PLC's acknowledgement failed", "error", err)
				}
			}
			if o.job != (job{}) {
				_, err := u.app.SetJob(ctx, u.name, o.job.standard, o.job.batch, o.by)
				u.selectionEnded(err)
			}
			if o.trigger != nil {
				// An acknowledgement must not wait for a slow instrument.
				measurement.Go(func() { u.measure(ctx, o.trigger, o.number, store.Author{Who: o.by.Who}) })
			}
		}
	}
}

func (u *unit) selectionEnded(err error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if err != nil {
		u.refuse(err)
	}
	u.setSelecting(job{})
}

func (u *unit) measure(ctx context.Context, request *station.Request, number uint16, by store.Author) {
	result, err := u.app.Trigger(ctx, request, u.name, by)
	if err != nil && ctx.Err() == nil {
		u.log.Warn("the PLC's trigger gave no reading", "error", err)
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	u.measuring, u.triggerFailed = false, err != nil
	u.echo, u.echoResult = number, max(u.echoResult, result.ID)
}
