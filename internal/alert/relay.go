package alert

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log"
	"maps"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/simonvetter/modbus"

	"colord/config"
	"colord/internal/signal"
)

type relayKeys struct {
	URL   string `toml:"url"`
	Unit  uint8  `toml:"unit"`
	Coils coils  `toml:"coils"`
}

// coils are addresses as they go on the wire, from 0. Each is optional.
type coils struct {
	Green     *uint16 `toml:"green"`
	Amber     *uint16 `toml:"amber"`
	Red       *uint16 `toml:"red"`
	Horn      *uint16 `toml:"horn"`
	Heartbeat *uint16 `toml:"heartbeat"`
}

// signals is what a stack light shows.
type signals struct{ green, amber, red, horn, heartbeat bool }

func (c coils) values(s signals) (values map[uint16]bool, distinct bool) {
	values, distinct = map[uint16]bool{}, true
	for coil, on := range map[*uint16]bool{c.Green: s.green, c.Amber: s.amber, c.Red: s.red, c.Horn: s.horn, c.Heartbeat: s.heartbeat} {
		if coil != nil {
			_, taken := values[*coil]
			values[*coil], distinct = on, distinct && !taken
		}
	}
	return values, distinct
}

// relay drives the coils of a Modbus TCP relay module.
type relay struct {
	coils  coils
	client *modbus.ModbusClient

	written   map[uint16]bool // nil while not connected
	heartbeat bool
	beaten    time.Time
}

// relayTimeout bounds each exchange, which the library cannot cancel.
const relayTimeout = 2 * time.Second

var hornEvents = []string{onFail, onNotJudged, onFault, onWarn, onSilence, onCalibration}

func (r *Receiver) readRelay(section config.Section) (destination string, err error) {
	keys := relayKeys{Unit: 1}
	if err := section.Decode(&keys); err != nil {
		return "", err
	}
	address, err := r.secrets.parseURL(section, keys.URL, "tcp://192.0.2.10:502", "tcp")
	if err != nil {
		return "", err
	}
	used, distinct := keys.Coils.values(signals{})
	if len(used) == 0 || !distinct {
		return "", section.Errorf("coils", "give each signal a coil of its own, like coils = { green = 0, amber = 1, red = 2, horn = 3 }")
	}
	if err := r.rule.fitHorn(section); err != nil {
		return "", err
	}
	host := net.JoinHostPort(address.Hostname(), cmp.Or(address.Port(), "502"))
	client, err := modbus.NewClient(&modbus.ClientConfiguration{
		URL: "tcp://" + host, Timeout: min(r.timeout, relayTimeout), Logger: log.New(io.Discard, "", 0),
	})
	if err != nil {
		return "", section.Errorf("url", "%w", err)
	}
	r.display = &relay{coils: keys.Coils, client: client}
	return fmt.Sprint(host, keys.Unit, slices.Sorted(maps.Keys(used))), client.SetUnitId(keys.Unit)
}

// fitHorn refuses what has no meaning for a horn, which sounds for a state and not for a moment.
func (r *rule) fitHorn(section config.Section) error {
	if r.On == nil {
		r.On = []string{onFail, onNotJudged, onFault}
	}
	for _, word := range r.On {
		if !slices.Contains(hornEvents, word) {
			return section.Errorf("on", "for a relay, on says when the horn sounds: choose from %s", strings.Join(hornEvents, ", "))
		}
	}
	if r.Backlog || r.Repeat != repeatAlways {
		return section.Errorf("", "a relay shows the present, and its horn stops when it is acknowledged: leave out backlog and repeat")
	}
	return nil
}

// combine shows the worst of several instruments, and green only if all of them pass.
func combine(lines []view) signals {
	s := signals{green: len(lines) > 0}
	for _, line := range lines {
		s.green = s.green && line.State == signal.Pass
		s.amber = s.amber || line.State == signal.Warn
		s.red = s.red || line.State.Alarming()
		s.horn = s.horn || line.alarm
	}
	s.amber = s.amber && !s.red
	return s
}

func (r *relay) show(_ context.Context, lines []view) error {
	// Each beat writes every coil, for a module that has lost power or was switched by hand.
	if time.Since(r.beaten) >= beat*9/10 {
		r.heartbeat, r.beaten = !r.heartbeat, time.Now()
		clear(r.written)
	}
	s := combine(lines)
	s.heartbeat = r.heartbeat
	return r.write(s)
}

func (r *relay) rest() error {
	defer r.disconnect()
	if err := r.write(signals{}); err == nil {
		return nil
	}
	return r.write(signals{}) // on a new connection
}

// write switches off before it switches on, so that green and red are never lit together.
func (r *relay) write(s signals) error {
	if r.written == nil {
		if err := r.client.Open(); err != nil {
			return err
		}
		r.written = map[uint16]bool{}
	}
	values, _ := r.coils.values(s)
	for _, on := range []bool{false, true} {
		for _, coil := range r.order(values) {
			if was, known := r.written[coil]; values[coil] != on || known && was == on {
				continue
			}
			if err := r.client.WriteCoil(coil, on); err != nil {
				r.disconnect()
				return fmt.Errorf("writing coil %d: %w", coil, err)
			}
			r.written[coil] = on
		}
	}
	return nil
}

// order puts green first, so that no other coil's failure can leave it lit.
func (r *relay) order(values map[uint16]bool) []uint16 {
	all := slices.Sorted(maps.Keys(values))
	if r.coils.Green != nil {
		return slices.Insert(all, 0, *r.coils.Green)
	}
	return all
}

func (r *relay) disconnect() {
	if r.written != nil {
		r.written = nil
		r.client.Close()
	}
}

// probe reads every coil.
func (r *relay) probe(context.Context) error {
	if err := r.client.Open(); err != nil {
		return err
	}
	defer r.client.Close()
	values, _ := r.coils.values(signals{})
	for _, coil := range slices.Sorted(maps.Keys(values)) {
		if _, err := r.client.ReadCoil(coil); err != nil {
			return fmt.Errorf("reading coil %d: %w", coil, err)
		}
	}
	return nil
}
