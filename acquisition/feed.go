package acquisition

import "context"

// Feeder is a device that delivers by itself, as a watched folder does.
type Feeder interface {
	// Feed delivers until ctx ends or the source fails.
	Feed(ctx context.Context, sink Sink) error
}

// Sink takes what a Feeder finds.
type Sink interface {
	// Deliver stores d in one transaction, and returns once that is durable.
	// After an error nothing of d is stored.
	Deliver(ctx context.Context, d Delivery) error

	// Alive reports that the source was just looked at and is in order.
	// Half a minute without it is a fault.
	Alive()

	// Ledger is what is remembered of this instrument's files.
	Ledger() Ledger
}

// Delivery is readings together with the place in their source that they bring colord to.
type Delivery struct {
	Readings []Reading

	// Backlog marks records that were already there at start-up. They get no job, and sound no horn.
	Backlog bool

	// Missed marks records that came during a short outage, and are found only now.
	Missed bool
	// More says that records which came with these are still to be delivered, so no pass counts yet.
	// If none follow after all, an empty delivery says so.
	More bool
	// CaughtUp says that all which came before this Feed began, or before the last backlog, has been delivered.
	CaughtUp bool
	// Rejected says, in a sentence each, what was newly found unreadable.
	Rejected []string

	// Progress is nil for an instrument that has no files.
	Progress *Progress
}
