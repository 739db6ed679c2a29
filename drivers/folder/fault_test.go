package folder

import (
	"errors"
	"os"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"colord/drivers/folder/format"
)

func TestRejectedOnceAndClearedWhenMendedOrGone(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.write("notes.txt", "Dear colleague,\n")
		r.write("empty.csv", "")
		r.write("log.csv", table("A")+strings.Replace(rows("B"), "41.25", "oops", 1)+rows("C"))
		r.start()
		first := r.awaitRejected("empty.csv:0", "log.csv:3", "notes.txt:0")
		r.restart(Options{}, func() { r.add("log.csv", rows("D")) })
		r.expect("A C D", "log.csv")
		if again := r.awaitRejected("empty.csv:0", "log.csv:3", "notes.txt:0"); !slices.Equal(first, again) {
			r.Errorf("%v became %v", first, again)
		}
		r.replace("log.csv", table("A B C D"))
		r.must(os.Remove(r.path("notes.txt")))
		r.expect("A C D B", "log.csv")
		r.awaitRejected("empty.csv:0")
		r.must(r.stop())
		var told []string
		for _, d := range r.deliveries {
			told = append(told, d.Rejected...)
		}
		if len(told) != 3 {
			r.Errorf("told of %q, want three", told)
		}
	})
}

func TestRejectedFileIsTriedWithNewOptions(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.write("log.csv", table("A B"))
		r.configure(Options{Options: format.Options{Columns: format.Columns{Name: "Probe"}}})
		r.start()
		r.awaitRejected("log.csv:0")
		r.restart(Options{}, func() {})
		r.awaitRejected()
		r.expect("A B", "log.csv")
		r.restart(Options{Options: format.Options{Scale: "percent"}}, func() { r.add("log.csv", rows("C")) })
		r.expect("A B C", "log.csv")
	})
}

func TestIncludeAndSubfolders(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.write("a.txt", table("X"))
		r.write("sub/a.csv", table("X"))
		r.write("b.CSV", table("B"))
		r.configure(Options{Include: []string{"*.csv"}, Subfolders: new(false)})
		r.start()
		r.expect("B", "b.CSV")
	})
}

func TestNoPermission(t *testing.T) {
	if os.Geteuid() == 0 || runtime.GOOS == "windows" {
		t.Skip("root may read anything")
	}
	eachWay(t, func(r *rig) {
		r.write("a.csv", table("A"))
		r.write("sub/b.csv", table("B"))
		r.must(errors.Join(os.Chmod(r.path("a.csv"), 0), os.Chmod(r.path("sub"), 0)))
		r.start()
		r.awaitRejected("a.csv:0", "sub:0")
		r.must(os.Chmod(r.path("a.csv"), 0o644))
		r.expect("A", "a.csv")
		r.must(os.Chmod(r.path("sub"), 0o755))
		r.expect("A B", "sub/b.csv")
		r.awaitRejected()
	})
}

func TestFolderVanishesAndReturns(t *testing.T) {
	for name, outage := range map[string]time.Duration{"briefly": time.Hour, "for long": 0} {
		t.Run(name, func(t *testing.T) {
			eachWay(t, func(r *rig) {
				r.driver.times.outage = outage
				r.write("a.csv", table("A"))
				r.rename(".", "../away")
				r.start()
				r.awaitFault()
				r.rename("../away", ".")
				r.expect("A", "a.csv")

				r.locked(func() { r.beats = 0 })
				r.rename(".", "../away")
				r.awaitFault()
				r.write("../away/b.csv", table("B"))
				r.rename("../away", ".")
				r.expect("A B", "a.csv", "b.csv")
				if isBacklog := slices.Contains(r.backlog(), "B"); isBacklog != (outage == 0) {
					r.Errorf("the backlog is %v", r.backlog())
				}
				if err := r.stop(); err == nil || !strings.Contains(err.Error(), "is missing") {
					r.Errorf("the fault was %v", err)
				}
			})
		})
	}
}

func TestEmptyMountPointIsAFault(t *testing.T) {
	r := newRig(t)
	_, err := r.driver.Open(t.Context())
	r.must(err)
	r.driver.device++ // as if it had been on a share
	if _, err := r.driver.Open(t.Context()); err == nil || !strings.Contains(err.Error(), "mount its share") {
		t.Errorf("got %v", err)
	}
}

func TestFailedDeliveryLosesNothing(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.write("log.csv", table("A"))
		r.start()
		r.expect("A", "log.csv")
		r.locked(func() { r.failure = syscall.ENOSPC })
		r.add("log.csv", rows("B"))
		r.awaitFault()
		var mended time.Time
		r.locked(func() { r.failure, mended = nil, time.Now() })
		r.expect("A B", "log.csv")
		if b := r.readings()[1]; b.Time.After(mended) || slices.Contains(r.backlog(), "B") {
			r.Errorf("B lost the time when it was first seen")
		}
	})
}

func TestAliveBetweenRareScans(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.driver.times.scan = time.Hour
	r.start()
	r.await("a second sign of life", func() (ok bool) {
		r.locked(func() { ok = r.beats >= 2 })
		return ok
	})
	r.write("a.csv", table("A"))
	r.expect("A", "a.csv") // by its event alone
}

func TestBadOptionsAreNamed(t *testing.T) {
	for want, o := range map[string]Options{
		"path is missing": {},
		`"[a"`:            {Path: "x", Include: []string{"[a"}},
		"exclude":         {Path: "x", Exclude: []string{"**/*.csv"}},
		"scale":           {Path: "x", Options: format.Options{Scale: "permille"}},
	} {
		if _, err := New(o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
