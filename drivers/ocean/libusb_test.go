package ocean

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/usb"
	"colord/internal/testkit/testenv"
)

// TestThroughLibusb records a session with the simulator as a USB capture, and
// then runs it again in a child process: the unchanged driver on the system's
// libusb, with umockdev playing the kernel. umockdev insists on the same order,
// bytes and buffer sizes.
func TestThroughLibusb(t *testing.T) {
	const inChild = "COLORD_TEST_UNDER_UMOCKDEV"
	for _, v := range []variant{flameS, flameT, legacy[3], stsVIS} {
		t.Run(strings.ReplaceAll(v.name, " ", "_"), func(t *testing.T) {
			r := &rig{T: t, sim: newSimulator(v.product, "FLMS00042", v.highSpeed)}
			construct := NewUSB2000
			if v.product == productSTS {
				construct = NewSTS
			}
			options := Options{Scans: 3, Timeout: acquisition.Duration(time.Minute)}
			var err error
			if os.Getenv(inChild) != "" {
				r.driver, err = construct(options)
				r.must(err)
				r.session()
				return
			}
			umockdev := testenv.Program(t, "umockdev-run", "umockdev")
			if _, err := usb.System().Units(); err != nil {
				testenv.Missing(t, err.Error())
			}
			t.Parallel()
			recorder := &capture{Bus: simBus{r.sim}}
			r.driver, err = newDriver(recorder, r.sim.family, options)
			r.must(err)
			r.session()

			child := exec.CommandContext(t.Context(), umockdev,
				"--device", writeFile(t, "device.umockdev", describeToUmockdev(r.sim, v.highSpeed)),
				"--pcap", "/sys/devices/usb1/1-1="+writeFile(t, "session.pcap", string(recorder.pcap)),
				"--", os.Args[0], "-test.v", "-test.timeout=50s", "-test.run=^"+strings.ReplaceAll(t.Name(), "/", "$/^")+"$")
			child.Env = append(os.Environ(), inChild+"=1")
			if output, err := child.CombinedOutput(); err != nil || !strings.Contains(string(output), "--- PASS: "+t.Name()) {
				t.Errorf("%v\n%s", err, output)
			}
		})
	}
}

// session calibrates and measures, has a waiting read cancelled, and ends with an unplug.
func (r *rig) session() {
	r.ready()
	defer r.Close()
	r.expect(green, r.oneCount())

	ctx, cancel := context.WithCancel(r.Context())
	defer time.AfterFunc(time.Second, cancel).Stop()
	if _, err := r.conn.Read(ctx, replyEndpoint, make([]byte, 64), time.Hour); !errors.Is(err, context.Canceled) {
		r.Errorf("a cancelled read gave %v", err)
	}
	r.must(r.Ping(r.Context()))

	r.sim.replug()
	if err := r.Ping(r.Context()); !errors.Is(err, usb.ErrUnplugged) {
		r.Errorf("after an unplug: %v", err)
	}
}

// describeToUmockdev makes up the descriptors of a vendor-class device with bulk endpoints.
func describeToUmockdev(s *Simulator, highSpeed bool) string {
	var endpoints []byte
	for _, endpoint := range []byte{commandEndpoint, replyEndpoint, spectrumEndpoint, headEndpoint} {
		if size := s.firmware.packetSize(endpoint); size > 0 {
			endpoints = append(endpoints, 7, 5, endpoint, 2, byte(size), byte(size>>8), 0)
		}
	}
	d := le.AppendUint16(le.AppendUint16([]byte{18, 1, 0, 2, 0, 0, 0, 64}, vendorID), s.unit.ID.Product)
	d = append(d, 0, 1, 0, 0, 0, 1)
	d = append(d, 9, 2, byte(18+len(endpoints)), 0, 1, 1, 0, 0x80, 250)
	d = append(d, 9, 4, 0, 0, byte(len(endpoints)/7), 0xFF, 0, 0, 0)
	speed := 12
	if highSpeed {
		speed = 480
	}
	return fmt.Sprintf(`P: /devices/usb1/1-1
N: bus/usb/001/002
E: SUBSYSTEM=usb
E: DEVTYPE=usb_device
E: DEVNAME=/dev/bus/usb/001/002
E: BUSNUM=001
E: DEVNUM=002
A: busnum=1\n
A: devnum=2\n
A: speed=%d\n
A: bConfigurationValue=1\n
H: descriptors=%X
`, speed, append(d, endpoints...))
}

// capture records transfers as Linux's usbmon does.
type capture struct {
	usb.Bus
	usb.Conn
	pcap []byte
	id   uint64
}

func (c *capture) Open(unit usb.Unit) (_ usb.Conn, err error) {
	const magic, version, longestRecord, linkUSB = 0xA1B2C3D4, 0x00040002, 262144, 220
	for _, field := range []uint32{magic, version, 0, 0, longestRecord, linkUSB} {
		c.pcap = le.AppendUint32(c.pcap, field)
	}
	c.Conn, err = c.Bus.Open(unit)
	return c, err
}

func (c *capture) Write(ctx context.Context, endpoint byte, data []byte, timeout time.Duration) error {
	err := c.Conn.Write(ctx, endpoint, data, timeout)
	c.id++
	c.record('S', endpoint, syscall.EINPROGRESS, len(data), data)
	if err != nil {
		c.record('C', endpoint, syscall.ESHUTDOWN, 0, nil)
	} else {
		c.record('C', endpoint, 0, len(data), nil)
	}
	return err
}

func (c *capture) Read(ctx context.Context, endpoint byte, buffer []byte, timeout time.Duration) (int, error) {
	n, err := c.Conn.Read(ctx, endpoint, buffer, timeout)
	c.id++
	c.record('S', endpoint, syscall.EINPROGRESS, len(buffer), nil)
	if err == nil {
		c.record('C', endpoint, 0, n, buffer[:n])
	}
	return n, err
}

func (c *capture) record(event, endpoint byte, status syscall.Errno, length int, data []byte) {
	const bulk, device, bus = 3, 2, 1
	header := make([]byte, 64)
	le.PutUint64(header, c.id)
	copy(header[8:], []byte{event, bulk, endpoint, device, bus, 0, '-'})
	if len(data) == 0 {
		header[15] = '<'
	}
	le.PutUint32(header[28:], -uint32(status))
	le.PutUint32(header[32:], uint32(length))
	le.PutUint32(header[36:], uint32(len(data)))
	size := uint32(len(header) + len(data))
	c.pcap = le.AppendUint32(le.AppendUint32(le.AppendUint64(c.pcap, 0), size), size)
	c.pcap = append(append(c.pcap, header...), data...)
}
