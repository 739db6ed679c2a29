package platform

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// UserFolder is where a station that has no config keeps its files.
func UserFolder() (string, error) {
	if data := os.Getenv("XDG_DATA_HOME"); filepath.IsAbs(data) {
		return filepath.Join(data, "colord-qc"), nil
	}
	home, err := os.UserHomeDir()
	return filepath.Join(home, ".local", "share", "colord-qc"), err
}

// SystemConfig is the config file of the installed service.
func SystemConfig() string { return "/etc/colord-qc/colord.toml" }

// Roots lists the folders from which every other can be reached.
func Roots() []string { return []string{"/"} }

// SerialPorts lists the serial ports by their most lasting names. It opens none.
func SerialPorts() []string { return serialPorts("/") }

func serialPorts(root string) []string {
	ports, _ := filepath.Glob(filepath.Join(root, "dev/serial/by-id/*")) // the patterns are sound
	named := map[string]bool{}
	for _, link := range ports {
		target, _ := os.Readlink(link)
		named[filepath.Base(target)] = true
	}
	devices, _ := filepath.Glob(filepath.Join(root, "sys/class/tty/*/device"))
	for _, device := range devices {
		// The kernel lists built-in ports that are not there, with the type 0.
		kind, _ := os.ReadFile(filepath.Join(filepath.Dir(device), "type"))
		if name := filepath.Base(filepath.Dir(device)); !named[name] && strings.TrimSpace(string(kind)) != "0" {
			ports = append(ports, filepath.Join(root, "dev", name))
		}
	}
	return ports
}

// CouldBePort is false for what is certainly no serial port. One that is not plugged in could be.
func CouldBePort(path string) bool {
	info, err := os.Stat(path)
	return err != nil || info.Mode()&fs.ModeCharDevice != 0
}

// IsPortName is true for the name of a serial port that is no path.
func IsPortName(string) bool { return false }

// DefaultExports is the export folder that the pages suggest. A relative one lies beside the database.
func DefaultExports() string { return "exports" }

// AdminRemedy says how a user gets at the installed service's files.
const AdminRemedy = "run the command with sudo, or join the group colord-qc"

// HasTerminals is true where a simulator can play a serial port.
const HasTerminals = true
