//go:build linux

package main

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"colord/internal/signal"
	"colord/internal/testkit/testenv"
)

// smallDisk runs the test again in a mount namespace of its own, where its temporary
// folders are on a small file system. It is true in that run, and false in the first.
func smallDisk(t *testing.T) bool {
	t.Parallel()
	if disk := os.Getenv("COLORD_TEST_DISK"); disk != "" {
		if err := unix.Mount("tmpfs", disk, "tmpfs", 0, "size=48m"); err != nil {
			testenv.Missing(t, "a file system cannot be mounted: "+err.Error())
		}
		return true
	}
	var out bytes.Buffer
	cmd := exec.Command(os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), "COLORD_TEST_DISK="+t.TempDir()), &out, &out
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	if err := cmd.Start(); err != nil {
		testenv.Missing(t, "there are no user namespaces: "+err.Error())
	}
	switch err := cmd.Wait(); {
	case err == nil && strings.Contains(out.String(), "--- SKIP"):
		t.Skip(&out)
	case err != nil || !strings.Contains(out.String(), "--- PASS"):
		t.Error(err, "\n", &out)
	}
	return false
}

// moveToSmallDisk leaves a link in the database's place, and gives the function that fills the disk.
func (s *shop) moveToSmallDisk() (fill func(*running) (free func())) {
	disk := os.Getenv("COLORD_TEST_DISK")
	s.must(os.WriteFile(disk+"/colord.db", []byte(s.text("colord.db")), 0o644))
	s.must(errors.Join(os.Remove(s.database()), os.Symlink(disk+"/colord.db", s.database())))
	return func(*running) func() {
		if err := os.WriteFile(disk+"/filler", make([]byte, 48<<20), 0o644); !errors.Is(err, syscall.ENOSPC) {
			s.Fatal("the disk is not full: ", err)
		}
		return func() { s.must(os.Remove(disk + "/filler")) }
	}
}

// outage takes the database from a busy station, and gives it back.
func (s *shop) outage(reason string, begin func(*running) (end func())) {
	s.addInstruments("20ms", "")
	d := s.open()
	s.showPass(d)
	end := begin(d)
	d.awaitFault(reason)
	before := d.statuses()

	s.export()
	s.exportFailing()
	for _, status := range before {
		testenv.Eventually(s, "the webhook hears of the fault", func() bool { return s.hook.count("fault", status.Instrument) > 0 })
	}
	testenv.Eventually(s, "the files were offered", func() bool { return d.statuses()[0].Health.Fault != "" })
	for i, status := range d.statuses() {
		if status.State != signal.Fault || status.Results != before[i].Results {
			s.Errorf("%s shows %s, and went from %d results to %d", status.Instrument, status.State, before[i].Results, status.Results)
		}
	}

	end()
	d.awaitRecovery()
	for i, status := range before {
		testenv.Eventually(s, status.Instrument+" works again, and the webhook knows", func() bool {
			faults := s.hook.count("fault", status.Instrument)
			return d.statuses()[i].Results > status.Results && s.hook.count("fault-cleared", status.Instrument) >= faults
		})
	}
	s.settleUp(d, 0)
	for _, status := range before {
		if faults, ends := s.hook.count("fault", status.Instrument), s.hook.count("fault-cleared", status.Instrument); ends > faults {
			s.Errorf("the webhook heard of %d faults on %s, and of %d ends", faults, status.Instrument, ends)
		}
	}
	if late := column[string](s.rig, `SELECT name FROM readings WHERE backlog AND name != 'S0'`); late != nil {
		s.Errorf("%v count as a backlog, which sounds no horn", late)
	}
}

func TestFullDisk(t *testing.T) {
	if smallDisk(t) {
		s := newShop(t, everyVerdict)
		s.outage("free some room", s.moveToSmallDisk())
	}
}

func TestFullDiskOnAnIdleLineAndAtStartUp(t *testing.T) {
	if !smallDisk(t) {
		return
	}
	s := newShop(t, everyVerdict)
	fill := s.moveToSmallDisk()
	free := fill(nil)
	_, complaint := s.expect(2, "", "run")
	s.contains(complaint, "colord.db", "room")
	free()

	d := s.open()
	s.showPass(d)
	free = fill(d)
	d.awaitFault("free some room")
	free()
	d.awaitRecovery()
	if state := d.register(1); state != 0 {
		t.Errorf("the state is %d: a verdict from before the fault must not come back", state)
	}
	s.settleUp(d, 0)
}

// Here nothing gives warning, as with a quota or a failing disk: the commit itself fails.
func TestWritesThatFail(t *testing.T) {
	t.Parallel()
	newShop(t, everyVerdict).outage("has room", func(d *running) func() {
		var was unix.Rlimit
		d.must(unix.Getrlimit(unix.RLIMIT_FSIZE, &was))
		d.must(unix.Prlimit(d.cmd.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: 1, Max: was.Max}, nil))
		return func() { d.must(unix.Prlimit(d.cmd.Process.Pid, unix.RLIMIT_FSIZE, &was, nil)) }
	})
}

func TestDatabaseLockedForLong(t *testing.T) {
	t.Parallel()
	s := newShop(t, everyVerdict)
	s.outage("another program holds", func(*running) func() { return s.lock() })
}

func TestDatabaseLockedBriefly(t *testing.T) {
	t.Parallel()
	s := newShop(t, everyVerdict)
	d := s.open()
	s.showPass(d)
	release, began := s.lock(), time.Now()
	s.exportFailing()
	time.Sleep(500 * time.Millisecond) // the lock's length
	release()
	held := time.Since(began)
	testenv.Eventually(t, "the line shows the fail", func() bool { return d.register(1) == 3 })
	s.settleUp(d, 0)
	if held < 4*time.Second && s.hook.count("fault", "bench") > 0 {
		t.Errorf("a lock of %v raised a fault", held)
	}
}

func TestDatabaseMovedAwayAndBack(t *testing.T) {
	t.Parallel()
	s := newShop(t, everyVerdict)
	s.outage("deleted, moved or replaced", func(*running) func() {
		s.must(os.Rename(s.database(), s.path("elsewhere.db")))
		return func() { s.must(os.Rename(s.path("elsewhere.db"), s.database())) }
	})
}

// awaitRefusal checks that an idle line finds a fault by itself, and then announces nothing of a new file.
func (s *shop) awaitRefusal(d *running, reason string) {
	d.awaitFault(reason)
	testenv.Eventually(s, "the webhook hears of the fault", func() bool { return s.hook.count("fault", "bench") > 0 })
	before := d.statuses()[0].Results
	s.export()
	testenv.Eventually(s, "the file was offered", func() bool { return d.statuses()[0].Health.Fault != "" })
	if status := d.statuses()[0]; status.State != signal.Fault || status.Results != before {
		s.Errorf("the line shows %s, and went from %d results to %d", status.State, before, status.Results)
	}
}

func TestDatabaseDeletedOrReplaced(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		harm  func(*shop) error
		keeps bool // the results
	}{
		"deleted":     {func(s *shop) error { return os.Remove(s.database()) }, false},
		"replaced":    {func(s *shop) error { return os.Rename(s.path("older.db"), s.database()) }, false},
		"log deleted": {func(s *shop) error { return os.Remove(s.database() + "-wal") }, true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newShop(t, everyVerdict)
			s.put("older.db", s.text("colord.db"))
			d := s.open()
			s.showPass(d)
			s.must(c.harm(s))
			s.awaitRefusal(d, "deleted, moved or replaced")
			d.kill()
			if s.colord("audit", "list"); (s.stored() == 2) != c.keeps {
				t.Errorf("the database has %d results", s.stored())
			}
			s.colord("audit", "verify")
		})
	}
}

func TestCorruptDatabase(t *testing.T) {
	t.Parallel()
	const page = 4096
	for name, harm := range map[string]func(file []byte) []byte{
		"header":    func(file []byte) []byte { return append(bytes.Repeat([]byte("x"), 100), file[100:]...) },
		"cut short": func(file []byte) []byte { return file[:len(file)/page/2*page] },
		"one table": nil,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newShop(t, everyVerdict)
			if harm == nil {
				root := column[int](s.rig, `SELECT rootpage FROM sqlite_schema WHERE name = 'standards'`)[0]
				harm = func(file []byte) []byte { clear(file[(root-1)*page : root*page]); return file }
			}
			d := s.open()
			s.showPass(d)
			testenv.Eventually(t, "the alerts are delivered", func() bool { return column[int](s.rig, `SELECT id FROM outbox`) == nil })
			// Any page in the log would hide the damaged one, and later be written over it.
			testenv.Eventually(t, "the gamuts are stored", func() bool { return column[int](s.rig, `SELECT standard_id FROM gamuts`) != nil })
			db := s.intrude()
			testenv.Eventually(t, "the log is empty", func() bool {
				_, err := db.Exec(`PRAGMA wal_checkpoint(TRUNCATE)`)
				return err == nil && s.text("colord.db-wal") == ""
			})
			s.must(db.Close())

			damaged := string(harm([]byte(s.text("colord.db"))))
			file, err := os.OpenFile(s.database(), os.O_WRONLY, 0)
			s.must(err)
			_, err = file.WriteString(damaged)
			s.must(errors.Join(err, file.Truncate(int64(len(damaged))), file.Close()))
			s.awaitRefusal(d, "restore a backup")
			d.kill()

			_, complaint := s.expect(2, "", "run")
			s.contains(complaint, "colord.db", "restore a backup")
			if s.text("colord.db") != damaged {
				t.Error("the damaged file was written to")
			}
		})
	}
}
