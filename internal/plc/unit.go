package plc

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/netip"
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

	mu sync.Mutex
	orderState
}

// orderState is how far the PLC's writes have come.
type orderState struct {
	held          [len(actions)]uint16 // as last written
	selecting     uint16               // the product that is about to become the job
	measuring     bool
	triggerFailed bool
}

// order is what one write asks for.
type order struct {
	by          store.Author
	standard    string // empty to leave the job alone
	trigger     *station.Request
	acknowledge bool
}

const maxOrders = 8

func newUnit(a app.App, name string, log *slog.Logger) *unit {
	return &unit{app: a, name: name, log: log.With("instrument", name), started: time.Now(), orders: make(chan order, maxOrders)}
}

func (u *unit) status() station.Status {
	status, _ := u.app.Station.Status(u.name) // the name is the station's own
	return status
}

// accept takes values for the actions from first on. A PLC writes the same values
// with every scan, so only a change acts, and 0 never does.
func (u *unit) accept(ctx context.Context, client netip.Addr, first int, values []uint16) exception {
	var product uint16
	if first == 0 {
		product = values[0]
	}
	standard, err := u.findProduct(ctx, product)

	u.mu.Lock()
	defer u.mu.Unlock()
	if err != nil {
		if u.selecting != 0 {
			return deviceBusy // that selection's end would wipe out the refusal
		}
		u.refuse(err)
		if errors.Is(err, store.ErrNotFound) {
			return illegalValue
		}
		return deviceFailure
	}
	held := u.held
	copy(held[first:], values)
	changed := func(i int) bool { return held[i] != 0 && held[i] != u.held[i] }
	o, trigger, status := order{by: store.Author{Who: "PLC " + client.String()}, acknowledge: changed(2)}, changed(1), u.status()
	if product != 0 && product != u.selecting && (u.selecting != 0 || status.Refused || standard != status.Standard) {
		o.standard, o.by.Why = standard, fmt.Sprintf("product %d selected", product)
	}
	if o.standard != "" && u.selecting != 0 || trigger && u.measuring || len(u.orders) == maxOrders {
		return deviceBusy
	}
	// The station learns of both before the write is answered, so that the next read shows no earlier green.
	if trigger {
		if o.trigger, err = u.app.Station.Request(u.name); err != nil {
			return deviceFailure
		}
		u.measuring, u.triggerFailed = true, false
	}
	u.held = held
	if o.standard != "" {
		u.setSelecting(product)
	}
	if o.standard != "" || trigger || o.acknowledge {
		u.orders <- o
	}
	return 0
}

func (u *unit) findProduct(ctx context.Context, product uint16) (string, error) {
	if product == 0 {
		return "", nil
	}
	ctx, cancel := context.WithTimeout(ctx, frameTimeout/2)
	defer cancel()
	standard, err := u.app.DB.StandardByNumber(ctx, int(product))
	return standard.Name, err
}

// refuse needs u.mu held.
func (u *unit) refuse(err error) {
	if !u.status().Refused {
		u.log.Warn("the PLC's product was not selected", "error", err)
	}
	_ = u.app.Station.RefuseProduct(u.name, err) // the name is the station's own
}

// setSelecting needs u.mu held.
func (u *unit) setSelecting(product uint16) {
	u.selecting = product
	_ = u.app.Station.SetSelecting(u.name, product != 0) // the name is the station's own
}

// dropOrders fails the orders that will not be carried out, once no more can come.
func (u *unit) dropOrders() {
	for len(u.orders) > 0 {
		o := <-u.orders
		if o.trigger != nil {
			o.trigger.Abandon()
		}
		if o.standard != "" {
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
			if o.standard != "" {
				_, err := u.app.SetJob(ctx, u.name, o.standard, "", o.by)
				u.selectionEnded(err)
			}
			if o.trigger != nil {
				// An acknowledgement must not wait for a slow instrument.
				measurement.Go(func() { u.measure(ctx, o.trigger, store.Author{Who: o.by.Who}) })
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
	u.setSelecting(0)
}

func (u *unit) measure(ctx context.Context, request *station.Request, by store.Author) {
	err := u.app.Trigger(ctx, request, u.name, by)
	if err != nil && ctx.Err() == nil {
		u.log.Warn("the PLC's trigger gave no reading", "error", err)
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	u.measuring, u.triggerFailed = false, err != nil
}
