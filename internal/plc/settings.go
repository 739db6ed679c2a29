// Package plc serves each instrument's present state to PLCs over Modbus TCP.
package plc

import (
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"

	"colord/config"
)

// Settings is the [modbus] table.
type Settings struct {
	Listen    string    `toml:"listen"` // empty for no server
	Allow     []action  `toml:"allow"`
	WriteFrom []network `toml:"write_from"`

	DefaultInstrument string `toml:"default_instrument"` // the one that units 0 and 255 reach
	Refusals          string `toml:"refusals"`
	LowByteFirst      bool   `toml:"low_byte_first"` // in a batch's text
}

// action is something that a PLC may be allowed to do.
type action string

// actions are in the order of their holding registers. The last has all that follow.
var actions = [...]action{"product", "trigger", "acknowledge", "batch"}

const asFlags, asExceptions = "flags", "exceptions"

// OwnUnits are the numbers by which Modbus TCP means the server itself, and not a device behind it.
var OwnUnits = [...]int{0, 255}

// Default is the instrument, of all these, that OwnUnits reach. It is empty if they reach none.
func (s Settings) Default(instruments []string) string {
	if s.DefaultInstrument == "" && len(instruments) == 1 {
		return instruments[0]
	}
	return s.DefaultInstrument
}

// network is an address, or a range of them.
type network struct{ prefix netip.Prefix }

func (n *network) UnmarshalText(text []byte) (err error) {
	if address, err := netip.ParseAddr(string(text)); err == nil {
		n.prefix = netip.PrefixFrom(address.Unmap(), address.Unmap().BitLen())
		return nil
	}
	if n.prefix, err = netip.ParsePrefix(string(text)); err != nil {
		return fmt.Errorf(`%q is neither an address like "192.0.2.7" nor a range like "192.0.2.0/24"`, text)
	}
	return nil
}

// ReadSettings decodes and checks the table.
func ReadSettings(section config.Section) (s Settings, err error) {
	if err := section.Decode(&s); err != nil || section.IsEmpty() {
		return s, err
	}
	if s.Listen != "" || len(s.Allow) > 0 {
		_, port, _ := net.SplitHostPort(s.Listen) // a mistake leaves no port
		if _, err := strconv.ParseUint(port, 10, 16); err != nil {
			return s, section.Errorf("listen", `listen needs an address and a port, like listen = "127.0.0.1:1502"`)
		}
	}
	for _, a := range s.Allow {
		if !slices.Contains(actions[:], a) {
			return s, section.Errorf("allow", "%q cannot be allowed: choose from %q", a, actions)
		}
	}
	if !slices.Contains([]string{"", asFlags, asExceptions}, s.Refusals) {
		return s, section.Errorf("refusals", "refusals is %q or %q, not %q", asExceptions, asFlags, s.Refusals)
	}
	if len(s.Allow) > 0 && len(s.WriteFrom) == 0 {
		return s, section.Errorf("allow", `Modbus has no login, so list the PLCs that may write, like write_from = ["192.0.2.7"]`)
	}
	return s, nil
}

func (s Settings) lists(client netip.Addr) bool {
	client = client.Unmap().WithZone("")
	return slices.ContainsFunc(s.WriteFrom, func(n network) bool { return n.prefix.Contains(client) })
}
