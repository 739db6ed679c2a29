// Package platform has the calls that differ between Linux and Windows, in a file for each.
// A call's comment is in its Linux file. The Windows file says only what is different there.
package platform

import "errors"

var (
	// ErrClaimed is the error of a second Claim on one database.
	ErrClaimed = errors.New("the database is claimed")
	// ErrLocked is the error of TryLock while another has the lock.
	ErrLocked = errors.New("it is locked")
)
