package station

import (
	"time"

	"colord/internal/rules"
	"colord/store"
)

func (l *line) isTile(standard string) bool { return standard != "" && standard == l.Tile.Standard }

// timed gives a check a time with a monotonic reading, which storing drops, so that setting the clock leaves its age alone.
func timed(check store.Result, at time.Time) *store.Result {
	check.Time = at
	return &check
}

// reviewTile follows the tile check's state. It needs the station's lock.
func (l *line) reviewTile() {
	if l.Tile.Standard == "" {
		return
	}
	status, was := l.Tile.Status(l.stored.tile, time.Now()), l.tile
	if status.Blocking {
		l.endGreen()
	}
	if l.tile = status; status.State == was.State && status.ResultID == was.ResultID {
		return
	}
	switch {
	case status.Blocking || was.Blocking:
		// A block begins or ends. Neither a verdict nor an acknowledgement from before holds.
		l.current, l.acknowledged = nil, false
	case status.State == rules.TileFailed:
		l.endGreen()
	}
	if status.State == rules.TileDue { // a check that is taken raises its own event
		l.raise(EventTileCheck, status.Problem)
	}
}
