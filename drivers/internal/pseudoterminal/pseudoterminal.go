// Package pseudoterminal makes a serial line with no hardware.
package pseudoterminal

import (
	"os"
)

// Pair is the two ends of a pseudo-terminal in raw mode.
type Pair struct {
	// Instrument honours deadlines, and closing it ends a read.
	Instrument *os.File
	// Host is held open so that the line outlives each program that opens Path.
	Host *os.File
}

// Path is the port for a host to open.
func (p *Pair) Path() string { return p.Host.Name() }

// Close hangs up.
func (p *Pair) Close() {
	p.Instrument.Close()
	p.Host.Close()
}
