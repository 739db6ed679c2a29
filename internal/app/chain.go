package app

import (
	"context"
	"errors"
	"sync"
	"time"

	"colord/store"
)

// ErrChecking refuses a check of the chain beside another.
var ErrChecking = errors.New("the chain is being checked already: wait for that check to end")

// ChainState is how far a check of the audit chain has come.
type ChainState string

// The states.
const (
	ChainUnchecked ChainState = "unchecked"
	ChainRunning   ChainState = "running"
	ChainIntact    ChainState = "intact"
	ChainBroken    ChainState = "broken"
	ChainError     ChainState = "error" // the check could not be finished
)

// ChainCheck is a check of the audit chain.
type ChainCheck struct {
	State    ChainState          `json:"state"`
	Started  time.Time           `json:"started,omitzero"`
	Kept     []store.Head        `json:"kept,omitempty"` // heads that had to lie on the chain
	Done     int64               `json:"done"`           // entries
	Total    int64               `json:"total"`
	Findings *store.Verification `json:"findings,omitempty"`
	Error    string              `json:"error,omitempty"`
}

// Checker checks a database's chain in the background, one check at a time, and keeps the last.
type Checker struct {
	db *store.Store

	mu      sync.Mutex
	last    ChainCheck
	cancel  context.CancelFunc
	running sync.WaitGroup
}

// NewChecker returns a checker that must be stopped before db is closed.
func NewChecker(db *store.Store) *Checker {
	return &Checker{db: db, last: ChainCheck{State: ChainUnchecked}, cancel: func() {}}
}

// Last gives the running check, or the one before.
func (c *Checker) Last() ChainCheck {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.last
}

// Start begins a check, which the kept heads must pass too, and gives it a moment to end.
func (c *Checker) Start(heads []string) (ChainCheck, error) {
	const moment = time.Second
	kept := make([]store.Head, len(heads))
	for i, text := range heads {
		var err error
		if kept[i], err = store.ParseHead(text); err != nil {
			return ChainCheck{}, err
		}
	}
	ctx, err := c.begin(kept)
	if err == nil {
		select {
		case <-ctx.Done():
		case <-time.After(moment):
		}
	}
	return c.Last(), err
}

// begin returns a context that ends with the check.
func (c *Checker) begin(kept []store.Head) (context.Context, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.last.State == ChainRunning {
		return nil, ErrChecking
	}
	ctx, cancel := context.WithCancel(context.Background())
	c.last, c.cancel = ChainCheck{State: ChainRunning, Started: time.Now().UTC(), Kept: kept}, cancel
	c.running.Go(func() {
		defer cancel()
		c.finish(c.db.Verify(ctx, kept, c.advance))
	})
	return ctx, nil
}

func (c *Checker) advance(done, total int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.last.Done, c.last.Total = done, total
}

func (c *Checker) finish(v store.Verification, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err != nil {
		c.last.State, c.last.Error = ChainError, err.Error()
		return
	}
	c.last.State, c.last.Findings, c.last.Done, c.last.Total = ChainIntact, &v, v.Head.Seq, v.Head.Seq
	if v.FaultCount > 0 {
		c.last.State = ChainBroken
	}
}

// Stop ends a running check, and waits for it.
func (c *Checker) Stop() {
	c.mu.Lock()
	c.cancel()
	c.mu.Unlock()
	c.running.Wait()
}
