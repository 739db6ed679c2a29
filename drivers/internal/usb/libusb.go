package usb

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"syscall"
	"time"
	"unsafe"

	"github.com/ebitengine/purego"

	"colord/internal/platform"
)

// System returns the machine's own USB buses. Nothing is loaded until they are used.
func System() Bus { return system{soname: libraryName} }

type system struct{ soname string }

// libusb holds the library's functions, named as in libusb.h.
type libusb struct {
	init                func(session *uintptr) int32
	exit                func(session uintptr)
	strerror            func(code int32) string
	getDeviceList       func(session uintptr, list **uintptr) int
	freeDeviceList      func(list *uintptr, unref int32)
	getDeviceDescriptor func(device uintptr, descriptor *deviceDescriptor) int32
	getBusNumber        func(device uintptr) uint8
	getDeviceAddress    func(device uintptr) uint8
	getDevice           func(handle uintptr) uintptr
	getMaxPacketSize    func(device uintptr, endpoint uint8) int32
	open                func(device uintptr, handle *uintptr) int32
	close               func(handle uintptr)
	getConfiguration    func(handle uintptr, value *int32) int32
	setConfiguration    func(handle uintptr, value int32) int32
	detachKernelDriver  func(handle uintptr, number int32) int32
	claimInterface      func(handle uintptr, number int32) int32
	releaseInterface    func(handle uintptr, number int32) int32
	clearHalt           func(handle uintptr, endpoint uint8) int32
	resetDevice         func(handle uintptr) int32
	allocTransfer       func(isoPackets int32) *transfer
	freeTransfer        func(*transfer)
	submitTransfer      func(*transfer) int32
	cancelTransfer      func(*transfer) int32
	handleEvents        func(session uintptr, wait *syscall.Timeval, completed *int32) int32
}

// deviceDescriptor is struct libusb_device_descriptor.
type deviceDescriptor struct {
	_               [4]uint16
	vendor, product uint16
	_               [3]uint16
}

// transfer is struct libusb_transfer.
type transfer struct {
	handle                 uintptr
	_, endpoint, kind      uint8
	timeoutMS              uint32
	status, length, actual int32
	callback               uintptr
	completed              *int32 // user_data
	buffer                 *byte
}

// From enums libusb_error, libusb_transfer_status and libusb_transfer_type.
const (
	errorAccess, errorNoDevice, errorBusy = -3, -4, -6

	statusCompleted, statusTimedOut, statusCancelled = 0, 2, 3
	statusStall, statusNoDevice, statusOverflow      = 4, 5, 6

	kindBulk = 2
)

// onCompletion is made once, because callbacks are never freed.
var onCompletion = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(t *transfer) uintptr {
		*t.completed = 1
		return 0 // Windows wants a result, which libusb ignores
	})
})

// load is tried at each use, so a library installed later needs no restart.
func (s system) load() (*libusb, error) {
	find, err := platform.LoadLibrary(s.soname)
	if err != nil {
		return nil, fmt.Errorf("USB instruments need libusb: %s (%w)", libraryRemedy, err)
	}
	l := new(libusb)
	for name, function := range map[string]any{
		"init": &l.init, "exit": &l.exit, "strerror": &l.strerror,
		"get_device_list": &l.getDeviceList, "free_device_list": &l.freeDeviceList,
		"get_device_descriptor": &l.getDeviceDescriptor, "get_device": &l.getDevice,
		"get_bus_number": &l.getBusNumber, "get_device_address": &l.getDeviceAddress,
		"get_max_packet_size": &l.getMaxPacketSize, "open": &l.open, "close": &l.close,
		"get_configuration": &l.getConfiguration, "set_configuration": &l.setConfiguration,
		"claim_interface": &l.claimInterface, "release_interface": &l.releaseInterface,
		"detach_kernel_driver": &l.detachKernelDriver, "clear_halt": &l.clearHalt, "reset_device": &l.resetDevice,
		"alloc_transfer": &l.allocTransfer, "free_transfer": &l.freeTransfer,
		"submit_transfer": &l.submitTransfer, "cancel_transfer": &l.cancelTransfer,
		"handle_events_timeout_completed": &l.handleEvents,
	} {
		symbol, err := find("libusb_" + name)
		if err != nil {
			return nil, fmt.Errorf("%s is not a usable libusb: %s (%w)", s.soname, libraryRemedy, err)
		}
		purego.RegisterFunc(function, symbol)
	}
	return l, nil
}

func (l *libusb) check(code int32) error {
	switch {
	case code >= 0:
		return nil
	case code == errorNoDevice:
		return ErrUnplugged
	case code == errorBusy:
		return ErrBusy
	case remedies[code] != "":
		return errors.New(remedies[code])
	}
	return fmt.Errorf("libusb: %s", l.strerror(code))
}

// conn has a libusb session to itself, so that one instrument never handles,
// or waits for, the events of another.
type conn struct {
	lib             *libusb
	session, handle uintptr
	packetSizes     map[byte]int // kept, because libusb cannot tell after an unplug
}

func (s system) connect() (*conn, error) {
	lib, err := s.load()
	if err != nil {
		return nil, err
	}
	c := &conn{lib: lib, packetSizes: map[byte]int{}}
	if code := lib.init(&c.session); code < 0 {
		return nil, fmt.Errorf("libusb cannot start (%s): %s", lib.strerror(code), startRemedy)
	}
	return c, nil
}

// visit calls f for each attached device, which is valid during the call.
func (c *conn) visit(f func(Unit, uintptr)) error {
	var list *uintptr
	n := c.lib.getDeviceList(c.session, &list)
	if n < 0 {
		return c.lib.check(int32(n))
	}
	defer c.lib.freeDeviceList(list, 1)
	for _, device := range unsafe.Slice(list, n) {
		var d deviceDescriptor
		if c.lib.getDeviceDescriptor(device, &d) == 0 {
			f(Unit{ID{d.vendor, d.product}, c.lib.getBusNumber(device), c.lib.getDeviceAddress(device)}, device)
		}
	}
	return nil
}

func (s system) Units() ([]Unit, error) {
	c, err := s.connect()
	if err != nil {
		return nil, err
	}
	defer c.Close()
	var units []Unit
	err = c.visit(func(unit Unit, _ uintptr) { units = append(units, unit) })
	return units, err
}

func (s system) Open(wanted Unit) (Conn, error) {
	c, err := s.connect()
	if err != nil {
		return nil, err
	}
	code := int32(errorNoDevice)
	err = c.visit(func(unit Unit, device uintptr) {
		if unit == wanted {
			code = c.lib.open(device, &c.handle)
		}
	})
	if code == 0 {
		code = c.claim()
	}
	if err == nil {
		err = c.lib.check(code)
	}
	if err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// claim changes only what it must: setting the configuration that is already
// active would reset the device under whoever is using it.
func (c *conn) claim() int32 {
	var active int32
	if c.lib.getConfiguration(c.handle, &active) == 0 && active == 0 {
		if code := c.lib.setConfiguration(c.handle, 1); code < 0 {
			return code
		}
	}
	code := c.lib.claimInterface(c.handle, 0)
	if code == errorBusy && c.lib.detachKernelDriver(c.handle, 0) == 0 {
		code = c.lib.claimInterface(c.handle, 0)
	}
	return code
}

func (c *conn) PacketSize(endpoint byte) int {
	if _, known := c.packetSizes[endpoint]; !known && c.handle != 0 {
		c.packetSizes[endpoint] = max(0, int(c.lib.getMaxPacketSize(c.lib.getDevice(c.handle), endpoint)))
	}
	return c.packetSizes[endpoint]
}

func (c *conn) Write(ctx context.Context, endpoint byte, data []byte, timeout time.Duration) error {
	n, err := c.bulk(ctx, endpoint, data, timeout)
	if err == nil && n != len(data) {
		return fmt.Errorf("the instrument took %d of a command's %d bytes", n, len(data))
	}
	return err
}

func (c *conn) Read(ctx context.Context, endpoint byte, buffer []byte, timeout time.Duration) (int, error) {
	return c.bulk(ctx, endpoint, buffer, timeout)
}

// bulk uses the asynchronous interface, the only one that ctx can cancel.
func (c *conn) bulk(ctx context.Context, endpoint byte, buffer []byte, timeout time.Duration) (int, error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	if c.handle == 0 {
		return 0, ErrUnplugged
	}
	t := c.lib.allocTransfer(0)
	if t == nil {
		return 0, errors.New("libusb is out of memory")
	}
	defer c.lib.freeTransfer(t)

	completed, data := new(int32), unsafe.SliceData(buffer)
	var pins runtime.Pinner
	pins.Pin(completed)
	pins.Pin(data)
	defer pins.Unpin()
	t.handle, t.endpoint, t.kind = c.handle, endpoint, kindBulk
	t.timeoutMS = uint32(max(1, timeout.Milliseconds())) // 0 would wait for ever
	t.callback, t.completed = onCompletion(), completed
	t.buffer, t.length = data, int32(len(buffer))
	if err := c.lib.check(c.lib.submitTransfer(t)); err != nil {
		return 0, err
	}

	// The transfer is libusb's until it calls back, whatever else goes wrong.
	for cancelled := false; *completed == 0; {
		wait := syscall.NsecToTimeval(int64(50 * time.Millisecond))
		c.lib.handleEvents(c.session, &wait, completed)
		if *completed == 0 && !cancelled && ctx.Err() != nil {
			c.lib.cancelTransfer(t)
			cancelled = true
		}
	}
	return int(t.actual), transferError(ctx, t.status)
}

func transferError(ctx context.Context, status int32) error {
	switch {
	case status == statusCompleted:
		return nil
	case status == statusTimedOut:
		return ErrTimeout
	case status == statusCancelled && ctx.Err() != nil:
		return ctx.Err()
	case status == statusStall:
		return errors.New("the instrument halted a USB endpoint")
	case status == statusNoDevice:
		return ErrUnplugged
	case status == statusOverflow:
		return ErrOverflow
	}
	return errors.New("a USB transfer failed: check the cable and the hub")
}

func (c *conn) ClearHalt(endpoint byte) error {
	return c.lib.check(c.lib.clearHalt(c.handle, endpoint))
}

func (c *conn) Reset() error { return c.lib.check(c.lib.resetDevice(c.handle)) }

func (c *conn) Close() error {
	if c.handle != 0 {
		c.lib.releaseInterface(c.handle, 0) // fails after an unplug, which is no news
		c.lib.close(c.handle)
	}
	if c.session != 0 {
		c.lib.exit(c.session)
	}
	c.handle, c.session = 0, 0
	return nil
}
