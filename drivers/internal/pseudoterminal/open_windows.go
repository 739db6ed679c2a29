package pseudoterminal

import (
	"errors"
)

// Open always fails.
func Open() (*Pair, error) {
	return nil, errors.New("there are no pseudo-terminals on Windows: use TCP, as with --listen 127.0.0.1:4001")
}

// Share is never reached.
func (*Pair) Share() {}
