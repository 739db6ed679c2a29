package usb

const (
	libraryName   = "libusb-1.0.dll"
	libraryRemedy = "put the 64-bit libusb-1.0.dll from libusb.info beside colord.exe"
	startRemedy   = "try a newer libusb-1.0.dll"

	errorNotFound, errorNotSupported = -5, -12
	needsDriver                      = "libusb cannot use its driver: give the instrument the WinUSB driver, for example with Zadig"
)

var remedies = map[int32]string{
	errorAccess:   "it cannot be opened: close the maker's software, and plug the instrument in again",
	errorNotFound: needsDriver, errorNotSupported: needsDriver,
}
