package usb

const (
	libraryName   = "libusb-1.0.so.0"
	libraryRemedy = "install the Debian package libusb-1.0-0"
	startRemedy   = "a service needs /dev/bus/usb and AF_NETLINK"
)

var remedies = map[int32]string{
	errorAccess: "no permission to open it: install the udev rule that docs/usb.md gives, run `udevadm control --reload`, and plug the instrument in again",
}
