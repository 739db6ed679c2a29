package folder

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

// stepper is a feed that works only when it is told to, so that a test decides what it sees.
type stepper struct {
	*rig
	feed *feed
}

func newStepper(t *testing.T) *stepper {
	s := &stepper{rig: newRig(t)}
	s.boot()
	t.Cleanup(func() { s.feed.stop() })
	return s
}

func (s *stepper) boot() {
	s.configure(Options{})
	d := s.driver
	d.noEvents, d.times.scan, d.times.settle, d.waiting.settle = true, time.Hour, 0, 0
	d.made = time.Time{} // all that the first scan finds is old
	_, err := d.Open(s.Context())
	s.must(err)
	s.feed = d.newFeed(s.rig)
	s.must(s.feed.load(s.Context()))
}

// glimpse shows the feed one path, as an event does, or a scan that a rename overtakes.
func (s *stepper) glimpse(path string) {
	if st, _ := statPath(s.path(path)); s.feed.filter.reaches(path) {
		s.feed.noteChange(path, st, false)
	}
}

// finish deals with what has been seen.
func (s *stepper) finish() {
	s.await("nothing left to read", func() bool {
		for range 4 {
			s.must(s.feed.turn(s.Context()))
		}
		return s.feed.scan == nil && len(s.feed.waiting.all)+len(s.feed.long) == 0
	})
}

// refusedTurn is one in which the database takes nothing, so that the feed may have to be opened anew.
func (s *stepper) refusedTurn() {
	s.failure = errors.New("the disk is full")
	if s.feed.turn(s.Context()) != nil {
		s.feed.stop()
		s.feed = s.driver.newFeed(s.rig)
		s.must(s.feed.load(s.Context()))
	}
	s.failure = nil
}

func (s *stepper) sweep() {
	s.feed.nextSweep = time.Time{}
	s.finish()
}

// A scan lists names and then looks at each, so it can see half of a rotation.
func TestRotationThatAScanSeesHalfOf(t *testing.T) {
	t.Parallel()
	for name, glimpse := range map[string]func(*stepper){
		"the new file": func(s *stepper) {
			s.write("log.csv", table("B"))
			s.glimpse("log.csv")
		},
		"the gap": func(s *stepper) {
			s.feed.sweeps++
			s.must(s.feed.forgetFiles(s.Context()))
			s.write("log.csv", table("B"))
			s.feed.nextSweep = time.Time{}
		},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStepper(t)
			s.write("log.csv", table("A"))
			s.sweep()
			s.rename("log.csv", "rotated.csv")
			glimpse(s)
			s.finish()
			s.sweep()
			s.expect("A B", "log.csv", "rotated.csv")
		})
	}
}

func TestFileThatIsOutOfSightWhileItsPathIsTaken(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ steps, want string }{
		"swap":              {"a.csv>t.tmp b.csv>a.csv t.tmp>b.csv", ""},
		"rotation":          {"a.csv>t.tmp a.csv=D t.tmp>c.csv", " D"},
		"put back":          {"a.csv>t.tmp a.csv=D t.tmp>a.csv", " D"},
		"over another":      {"a.csv>t.tmp t.tmp>b.csv", ""},
		"over a deleted":    {"a.csv>t.tmp b.csv>u.tmp t.tmp>b.csv u.tmp>a.csv", ""},
		"equal, but new":    {"b.csv>t.tmp b.csv=D c.csv=C", " D C"},
		"several in a path": {"a.csv>t.tmp a.csv=D a.csv>u.tmp a.csv=E t.tmp>c.csv u.tmp>d.csv", " D E"},
	} {
		t.Run(name, func(t *testing.T) {
			s := newStepper(t)
			s.write("a.csv", table("A B"))
			s.write("b.csv", table("C"))
			s.sweep()
			for step := range strings.FieldsSeq(c.steps) {
				if from, to, ok := strings.Cut(step, ">"); ok {
					s.rename(from, to)
				} else {
					path, names, _ := strings.Cut(step, "=")
					s.write(path, table(names))
				}
				s.sweep()
			}
			s.expect("A B C" + c.want)
		})
	}
}

// shuffler makes, adds to and renames files at random, and never destroys a row.
type shuffler struct {
	*rig
	*rand.Rand
	written, log     []string
	files, longEvery int
}

var shuffledPaths = []string{"a.csv", "b.csv", "c.csv", "in/a.csv", "in/d.csv", "out/a.csv", "t.tmp", "u.tmp"}

func newShuffler(r *rig, seed uint64, longEvery int) *shuffler {
	r.must(errors.Join(os.Mkdir(r.path("in"), 0o755), os.Mkdir(r.path("out"), 0o755)))
	return &shuffler{rig: r, Rand: rand.New(rand.NewPCG(seed, 1)), longEvery: longEvery}
}

func (s *shuffler) anyPath() string { return shuffledPaths[s.IntN(len(shuffledPaths))] }

func (s *shuffler) exists(path string) bool {
	_, err := statPath(s.path(path))
	return err == nil
}

func (s *shuffler) change() {
	path, to, names := s.anyPath(), s.anyPath(), make([]string, 1)
	if s.IntN(s.longEvery) == 0 {
		names = make([]string, 2*batchReadings+9)
	}
	for i := range names {
		names[i] = fmt.Sprintf("R%06d", len(s.written)+i)
	}
	name := strings.Join(names, " ")
	switch {
	case s.IntN(20) == 0:
		s.rename("in", "in.tmp")
		s.rename("out", "in")
		s.rename("in.tmp", "out")
		s.log = append(s.log, "in<>out")
		return
	case s.exists(path) && !s.exists(to):
		s.rename(path, to)
		s.log = append(s.log, path+">"+to)
		return
	case s.exists(path):
		s.add(path, rows(name))
	case s.files < 5:
		s.files++
		s.write(path, table(name))
	default:
		return
	}
	s.written, s.log = append(s.written, names...), append(s.log, fmt.Sprint(path, "+", len(names)))
}

// uncover brings the hidden files into sight, and gives the paths of all.
func (s *shuffler) uncover() (paths []string) {
	for _, path := range shuffledPaths {
		if !s.exists(path) {
			continue
		}
		if strings.HasSuffix(path, ".tmp") {
			s.rename(path, path+".csv")
			path += ".csv"
		}
		paths = append(paths, path)
	}
	return paths
}

func (s *shuffler) expectEachOnce() {
	s.Helper()
	if got := slices.Sorted(strings.FieldsSeq(s.names())); !slices.Equal(got, s.written) {
		s.Fatalf("%d rows gave %d readings, %d of them different, after %v", len(s.written), len(got), len(slices.Compact(got)), s.log)
	}
}

func TestRenamesNeitherLoseNorRepeatARow(t *testing.T) {
	t.Parallel()
	for seed := range uint64(15) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			step := newStepper(t)
			s := newShuffler(step.rig, seed, 12)
			for range 150 {
				switch path := s.anyPath(); s.IntN(12) {
				case 0:
					s.log = append(s.log, "sweep")
					step.sweep()
				case 1, 2, 3:
					s.log = append(s.log, "see:"+path)
					step.glimpse(path)
				case 4, 5:
					s.log = append(s.log, "turn")
					s.must(step.feed.turn(t.Context()))
				case 6:
					s.log = append(s.log, "refused")
					step.refusedTurn()
				default:
					s.change()
				}
				if s.IntN(50) == 0 {
					s.log = append(s.log, "restart")
					step.feed.stop()
					step.boot()
				}
			}
			s.uncover()
			step.sweep()
			s.expectEachOnce()
		})
	}
}

func TestWithoutBirthTimes(t *testing.T) {
	useBirthTime = false
	t.Cleanup(func() { useBirthTime = true })
	for name, test := range map[string]func(*testing.T){
		"versions": TestVersionsOfOneFile, "moves": TestMovesAndCopies, "saved anew": TestLogSavedAnewAndRotatedWhileDown,
		"out of sight": TestFileThatIsOutOfSightWhileItsPathIsTaken, "renames": TestRenamesNeitherLoseNorRepeatARow, "beside": TestRenamesBesideARunningFeed,
	} {
		t.Run(name, test)
	}
}

func TestRenamesBesideARunningFeed(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.driver.times.settle, r.driver.waiting.settle = time.Microsecond, time.Microsecond
		s := newShuffler(r, 1, 200)
		r.start()
		for range 1500 {
			s.change()
			_ = r.state(s.anyPath()) // gives the feed time to see some of the steps
		}
		r.awaitRead(s.uncover()...)
		s.expectEachOnce()
	})
}

func TestWatchedFoldersMaySwapNames(t *testing.T) {
	t.Parallel()
	step := newStepper(t)
	f := step.feed
	if f.watcher == nil {
		f.noEvents = false
		f.startWatcher()
	}
	for _, dir := range []string{"in/day", "out/day"} {
		step.must(os.MkdirAll(step.path(dir), 0o755))
		f.watch(dir)
	}
	step.rename("in", "in.tmp")
	step.rename("out", "in")
	f.watch("in/day")
	f.folders["in/day"] = status{}
	f.forgetFolders(nil)
	if watched := f.watcher.WatchList(); slices.Contains(watched, f.abs("in/day")) {
		t.Errorf("still watched: %v", watched)
	}
}
