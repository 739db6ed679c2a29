package folder

import (
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/windows"

	"colord/acquisition"
	"colord/internal/testkit/testenv"
)

// lock writes a file, and keeps it open without sharing it.
func (r *rig) lock(name, text string) *os.File {
	handle, err := windows.CreateFile(windows.StringToUTF16Ptr(r.path(name)), windows.GENERIC_WRITE, 0, nil, windows.OPEN_ALWAYS, 0, 0)
	r.must(err)
	file := os.NewFile(uintptr(handle), name)
	r.Cleanup(func() { file.Close() })
	_, err = file.WriteString(text)
	r.must(err)
	return file
}

func (r *rig) saysMore() (more bool) {
	r.locked(func() { more = len(r.deliveries) > 0 && r.deliveries[len(r.deliveries)-1].More })
	return more
}

func TestALockedFileIsWaitedForAndEndsTheGreen(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.start()
		r.write("a.csv", table("A"))
		r.expect("A", "a.csv")
		writer := r.lock("b.csv", table("B"))
		r.await("word of an unread file", r.saysMore)
		time.Sleep(10 * r.driver.times.problem)
		r.awaitRejected()
		r.must(writer.Close())
		r.expect("A B", "b.csv")
		r.await("word that all is read", func() bool { return !r.saysMore() })
	})
}

func TestAFileThatStaysLockedIsRejectedUntilItIsFree(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.driver.times.locked = 100 * time.Millisecond
		r.start()
		writer := r.lock("a.csv", table("A"))
		if why := r.awaitRejected("a.csv:0")[0].Reason; !strings.Contains(why, "no program has locked it") {
			r.Error(why)
		}
		r.must(writer.Close())
		r.expect("A", "a.csv")
		r.awaitRejected()
	})
}

func TestANameInAnotherCaseIsTheSameFile(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.start()
		r.write("lab/log.csv", table("A"))
		r.expect("A", "lab/log.csv")
		r.add("LAB/LOG.CSV", rows("B"))
		r.expect("A B", "lab/log.csv")
		r.rename("lab/log.csv", "lab/log.tmp") // Wine changes no case in one step
		r.rename("lab/log.tmp", "lab/Log.CSV")
		r.add("lab/log.csv", rows("C"))
		r.expect("A B C", "lab/Log.CSV")
		r.rename("lab", "lab.tmp")
		r.rename("lab.tmp", "Lab")
		r.add("lab/log.csv", rows("D"))
		r.expect("A B C D", "Lab/Log.CSV")
	})
}

// A long file is delivered in parts. Between two of them, its writer must be free to do anything.
func TestAFileInTheMiddleOfBeingReadIsNotKeptOpen(t *testing.T) {
	r := newRig(t)
	r.write("long.csv", table(strings.Repeat("A ", 5000)))
	r.write("other.tmp", "")
	done := make(chan error, 1)
	r.delivered = func(d acquisition.Delivery) {
		if len(d.Readings) > 0 {
			r.delivered = func(acquisition.Delivery) {}
			done <- errors.Join(r.lock("long.csv", "").Close(), os.Rename(r.path("long.csv"), r.path("moved.tmp")),
				os.Rename(r.path("other.tmp"), r.path("moved.tmp")), os.Remove(r.path("moved.tmp")))
		}
	}
	r.start()
	r.must(<-done)
}

func TestAFolderThatCannotBeSeenHasItsRemedy(t *testing.T) {
	for path, remedy := range map[acquisition.Path]string{`Q:\exports`: "never sees a mapped one", `C:\no such folder`: "create it"} {
		driver, err := New(Options{Path: path})
		if err == nil {
			_, err = driver.Open(t.Context())
		}
		testenv.WantError(t, err, remedy)
	}
}
