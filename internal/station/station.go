// Package station joins instruments, the pipeline and the store: it judges and
// stores every reading, and knows what each line should be showing now.
package station

import (
	"context"
	"log/slog"
	"regexp"
	"sync"
	"time"

	"colord/acquisition"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/store"
)

// Instrument is one instrument as the station runs it.
type Instrument struct {
	Name       string
	DriverName string
	Driver     acquisition.Driver
	Plan       acquisition.Plan
	Unit       int    // on Modbus
	Settings   string // differs for other options of the driver, under which a folder's files may be of any age

	Standard string
	Pattern  *regexp.Regexp

	StaleAfter  time.Duration // when a verdict stops being current; 0 for never
	SilentAfter time.Duration // when the lack of readings raises an event; 0 for never

	Averaging   Averaging
	MuteDrift   bool // the charts are kept, but raise no event
	Tile        rules.Tile
	StuckBlocks bool // equal readings end the green
}

// Options are a station's parts.
type Options struct {
	Store       *store.Store
	Instruments []Instrument
	Log         *slog.Logger
	Outbox      Outbox // may be nil

	// Finish is how long a stopping station lets the measurements in flight go on.
	Finish time.Duration
}

// Outbox sees every event inside the transaction that stores it, before
// anything is announced. That transaction may still be rolled back.
type Outbox = func(*store.Tx, Event) error

// Station is the running heart of the daemon.
type Station struct {
	store  *store.Store
	log    *slog.Logger
	finish time.Duration
	judges Judges
	charts chartCache
	guard  guard

	intake  chan *submission
	raised  chan struct{} // wakes the writer for pending events
	closed  chan struct{} // the writer has ended
	changes chan func()   // for Run to make

	committing sync.Mutex // is held through a commit, and keeps its outbox the same
	showing    sync.Mutex // keeps a Refresh from coming between a commit and its announcement

	// mu guards what follows, and the mutable part of every line.
	mu           sync.Mutex
	lines        []*line // replaced, never changed in place
	outbox       Outbox
	writing      time.Time // when the commit under way began
	watched      time.Time
	storeFault   reason.Reason
	unchecked    reason.Reason // why the last Refresh failed
	holds        store.Holds
	holdsChanged bool      // and the writer has yet to raise the events
	troubles     []Trouble // replaced, never changed in place
	pending      []Event
	owed         []func(*store.Tx) error // entries for the audit trail that wait for the database
	subscribers  map[chan Event]struct{}
	displays     []*Display // replaced, never changed in place
}

// New returns a station that does nothing until it is Run.
func New(ctx context.Context, opt Options) (*Station, error) {
	s := &Station{
		store: opt.Store, log: opt.Log, outbox: opt.Outbox, finish: opt.Finish, watched: time.Now(),
		intake: make(chan *submission), raised: make(chan struct{}, 1), closed: make(chan struct{}),
		changes: make(chan func()), subscribers: map[chan Event]struct{}{},
	}
	for _, instrument := range opt.Instruments {
		l, err := s.newLine(ctx, instrument)
		if err != nil {
			return nil, err
		}
		s.lines = append(s.lines, l)
	}
	var err error
	s.holds, err = s.store.Holds(ctx)
	return s, err
}

func (s *Station) newLine(ctx context.Context, instrument Instrument) (*line, error) {
	l := &line{Instrument: instrument, station: s, stopped: make(chan struct{}), requests: map[*Request]struct{}{}, lastAlive: time.Now()}
	l.quietSince, l.supervisor = time.Now(), acquisition.NewSupervisor(instrument.Driver, instrument.Plan, l)
	err := l.recall(ctx)
	return l, err
}

// Store is the station's database.
func (s *Station) Store() *store.Store { return s.store }

func (s *Station) allLines() []*line {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.lines
}

func named(lines []*line, name string) *line {
	for _, l := range lines {
		if l.Name == name {
			return l
		}
	}
	return nil
}

func (s *Station) line(name string) (*line, error) {
	if l := named(s.allLines(), name); l != nil {
		return l, nil
	}
	return nil, reason.NoInstrument.With(name)
}

// Supervisor gives an instrument's supervisor, for calibrating it.
func (s *Station) Supervisor(instrument string) (*acquisition.Supervisor, error) {
	l, err := s.line(instrument)
	if err != nil {
		return nil, err
	}
	return l.supervisor, nil
}
