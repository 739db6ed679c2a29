package winservice

import (
	"cmp"
	"crypto/sha1"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode/utf16"
	"unsafe"

	"golang.org/x/sys/windows"
	"golang.org/x/sys/windows/svc"
	"golang.org/x/sys/windows/svc/eventlog"
	"golang.org/x/sys/windows/svc/mgr"

	"colord/internal/platform"
	"colord/internal/settings"
)

// Prepare does what the installer cannot: it makes the state folder with its rights, and the config. It may run again and again.
// What the service can run without is only reported to warn.
func Prepare(warn func(error)) error {
	configFile := platform.SystemConfig()
	if err := makeStateFolder(filepath.Dir(configFile)); err != nil {
		return err
	}
	if _, err := os.Stat(configFile); errors.Is(err, fs.ErrNotExist) {
		if err := platform.ReplaceFile(configFile, []byte(strings.ReplaceAll(settings.EmptyConfig, "\n", "\r\n")), 0o600); err != nil {
			return err
		}
	}
	_ = eventlog.Remove(platform.ServiceName) // there is none the first time
	if err := eventlog.InstallAsEventCreate(platform.ServiceName, eventlog.Error|eventlog.Warning|eventlog.Info); err != nil {
		warn(fmt.Errorf("the event log will not know colord's messages: %w", err))
	}
	if err := withService(restartAfterFailures); err != nil {
		warn(fmt.Errorf("the service will not be started again after a failure: %w", err))
	}
	return nil
}

// accountSID is the id that Windows gives a service's own account. It follows from the service's name.
func accountSID(service string) string {
	var name []byte
	for _, unit := range utf16.Encode([]rune(strings.ToUpper(service))) {
		name = binary.LittleEndian.AppendUint16(name, unit)
	}
	sum, sid := sha1.Sum(name), "S-1-5-80"
	for part := range slices.Chunk(sum[:], 4) {
		sid += fmt.Sprint("-", binary.LittleEndian.Uint32(part))
	}
	return sid
}

// stateRights give all to the system and the administrators, the right to change files to the service, and nothing to anyone else.
func stateRights() string {
	return "O:BAD:P(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)(A;OICI;0x1301bf;;;" + accountSID(platform.ServiceName) + ")"
}

// makeStateFolder refuses a folder that an ordinary user has made: anyone may do that under ProgramData, and a config can run programs.
func makeStateFolder(folder string) error {
	rights, err := windows.SecurityDescriptorFromString(stateRights())
	if err != nil {
		return err
	}
	attributes := windows.SecurityAttributes{SecurityDescriptor: rights}
	attributes.Length = uint32(unsafe.Sizeof(attributes))
	if err := windows.CreateDirectory(windows.StringToUTF16Ptr(folder), &attributes); !errors.Is(err, fs.ErrExist) {
		return err
	}
	found, err := windows.GetNamedSecurityInfo(folder, windows.SE_FILE_OBJECT, windows.OWNER_SECURITY_INFORMATION)
	if err != nil {
		return err
	}
	owner, _, err := found.Owner()
	if err != nil {
		return err
	}
	self, err := windows.GetCurrentProcessToken().GetTokenUser()
	if err != nil {
		return err
	}
	if !owner.IsWellKnown(windows.WinBuiltinAdministratorsSid) && !owner.IsWellKnown(windows.WinLocalSystemSid) && !owner.Equals(self.User.Sid) {
		return fmt.Errorf("%s belongs to an ordinary user: check what is in it, make the administrators its owner or remove it, and install again", folder)
	}
	list, _, err := rights.DACL()
	if err != nil {
		return err
	}
	return windows.SetNamedSecurityInfo(folder, windows.SE_FILE_OBJECT, windows.DACL_SECURITY_INFORMATION|windows.PROTECTED_DACL_SECURITY_INFORMATION, nil, nil, list, nil)
}

func restartAfterFailures(s *mgr.Service) error {
	const day = 24 * 60 * 60
	// Windows repeats the last action for all further failures.
	return cmp.Or(s.SetRecoveryActions([]mgr.RecoveryAction{{Type: mgr.ServiceRestart, Delay: 5 * time.Second}}, day), s.SetRecoveryActionsOnNonCrashFailures(true))
}

// Reload has the running service read its config again.
func Reload() error {
	return withService(func(s *mgr.Service) error {
		_, err := s.Control(svc.ParamChange)
		return err
	})
}

func withService(work func(*mgr.Service) error) error {
	manager, err := mgr.Connect()
	if err != nil {
		return fmt.Errorf("%w: %s", err, platform.AdminRemedy)
	}
	defer manager.Disconnect() //nolint:errcheck // the work is done
	s, err := manager.OpenService(platform.ServiceName)
	if err != nil {
		return fmt.Errorf("the service %s: %w", platform.ServiceName, err)
	}
	defer s.Close()
	return work(s)
}
