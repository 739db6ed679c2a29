package simulator

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"colord/drivers/internal/pseudoterminal"
)

// terminal is a pseudo-terminal with a link to it.
type terminal struct {
	*pseudoterminal.Pair
	link string
}

func openTerminal(link string) (*terminal, error) {
	pair, err := pseudoterminal.Open()
	if err != nil {
		return nil, err
	}
	// A simulator that was killed leaves its link behind. Anything else there is somebody's file.
	_, dangling := os.Stat(link)
	if old, err := os.Readlink(link); err == nil && (errors.Is(dangling, fs.ErrNotExist) || filepath.Dir(old) == filepath.Dir(pair.Path())) {
		_ = os.Remove(link) // a failure shows next
	}
	if err := os.Symlink(pair.Path(), link); err != nil {
		pair.Close()
		return nil, fmt.Errorf("cannot make the link %s (choose a new name in a folder that exists): %w", link, err)
	}
	return &terminal{pair, link}, nil
}

func (t *terminal) read(buffer []byte) (int, error) {
	n, err := t.Instrument.Read(buffer)
	t.Share()
	return n, err
}

// write drops what nobody takes, as a wire does.
func (t *terminal) write(data []byte) {
	_ = t.Instrument.SetWriteDeadline(time.Now().Add(time.Second))
	_, _ = t.Instrument.Write(data)
}

func (t *terminal) close() {
	if target, err := os.Readlink(t.link); err == nil && target == t.Path() {
		_ = os.Remove(t.link) // the next simulator replaces a link that stays
	}
	t.Close()
}
