package folder

import (
	"os"
	"syscall"
	"testing"
	"time"

	"colord/acquisition"
)

// A second write through a mapping leaves the stamp as it is, like one within a coarse clock's tick.
func TestRewriteThatLeavesTheStamp(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.driver.coarseStamps, r.driver.times.tick = true, time.Second
	r.write("first.csv", table("First"))
	r.write("new.tmp", table("X"))
	f, err := os.OpenFile(r.path("new.tmp"), os.O_RDWR, 0)
	r.must(err)
	defer f.Close()
	text, err := syscall.Mmap(int(f.Fd()), 0, len(header)+1, syscall.PROT_WRITE, syscall.MAP_SHARED)
	r.must(err)
	defer func() { r.must(syscall.Munmap(text)) }()
	text[len(header)] = 'A'
	r.delivered = func(d acquisition.Delivery) {
		if len(d.Readings) > 0 && d.Readings[0].Name == "A" {
			text[len(header)] = 'B'
		}
	}
	r.start()
	r.awaitRead("first.csv")
	r.rename("new.tmp", "latest.csv")
	r.await("a second version", func() bool { return r.names() == "First A B" })
	r.must(r.stop())
}
