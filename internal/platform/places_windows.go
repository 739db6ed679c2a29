package platform

import (
	"cmp"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"go.bug.st/serial"
	"golang.org/x/sys/windows"
)

// The installed service and the account that Windows makes for it.
const (
	ServiceName    = "colord-qc"
	ServiceAccount = `NT SERVICE\` + ServiceName
)

// UserFolder is on this machine, since a database must not roam.
func UserFolder() (string, error) {
	local, err := os.UserCacheDir()
	return filepath.Join(local, ServiceName), err
}

// SystemConfig lies with the service's other files.
func SystemConfig() string {
	data, _ := windows.KnownFolderPath(windows.FOLDERID_ProgramData, 0)
	return filepath.Join(cmp.Or(data, `C:\ProgramData`), ServiceName, "colord.toml")
}

// Roots lists the drives.
func Roots() (roots []string) {
	drives, _ := windows.GetLogicalDrives() // a path can still be typed
	for letter := range rune(26) {
		if drives>>letter&1 != 0 {
			roots = append(roots, string('A'+letter)+`:\`)
		}
	}
	return roots
}

// SerialPorts reads the registry.
func SerialPorts() []string {
	ports, _ := serial.GetPortsList() // a name can still be typed
	return ports
}

// CouldBePort goes by the name.
func CouldBePort(path string) bool { return IsPortName(path) }

// IsPortName knows COM3, also as \\.\COM3.
func IsPortName(name string) bool {
	number, isCOM := strings.CutPrefix(strings.ToUpper(strings.TrimPrefix(name, `\\.\`)), "COM")
	_, err := strconv.ParseUint(number, 10, 16)
	return isCOM && err == nil
}

// DefaultExports is where both the service and the person at the instrument may write.
func DefaultExports() string {
	return filepath.Join(cmp.Or(os.Getenv("PUBLIC"), `C:\Users\Public`), "colord-exports")
}

// AdminRemedy is for a console that is not elevated.
const AdminRemedy = `open the console with "Run as administrator"`

// HasTerminals is false, so simulators use TCP.
const HasTerminals = false
