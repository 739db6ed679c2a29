package folder

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/acquisition/spectrum"
	"colord/internal/platform"
)

func TestVersionsOfOneFile(t *testing.T) {
	for name, c := range map[string]struct{ versions, want string }{
		"appended":              {"A|A B|A B C", "A B C"},
		"overwritten":           {"A|B|A", "A B A"},
		"under its standard":    {"S A|S B|S A", "S A B A"},
		"identical":             {"A B|A B", "A B"},
		"identical rows":        {"A A|A A A|A A|A A A A", "A A A A"},
		"newest first":          {"A|B A|C B A", "A B C"},
		"last three":            {"A B C|B C D|C D E", "A B C D E"},
		"sorted":                {"B A C|A B C", "B A C"},
		"stalled rewrite":       {"A B C||A|A B|A B C D", "A B C D"},
		"stalled, newest first": {"A B|N|N A B", "A B N"},
		"stalled twice":         {"A B C|A||A B C", "A B C"},
		"emptied between":       {"A||B||A", "A B A"},
	} {
		for how, write := range map[string]func(*rig, string, string){"in place": (*rig).write, "by rename": (*rig).replace} {
			t.Run(name+" "+how, func(t *testing.T) {
				eachWay(t, func(r *rig) {
					r.start()
					for version := range strings.SplitSeq(c.versions, "|") {
						write(r, "log.csv", table(version))
						r.awaitRead("log.csv")
					}
					r.expect(c.want)
				})
			})
		}
	}
}

func TestRewriteWithSameSizeAndTime(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.start()
		for _, name := range []string{"A", "B"} {
			r.write("latest.csv", table(name))
			r.must(os.Chtimes(r.path("latest.csv"), time.Time{}, time.Unix(1e9, 0)))
			r.awaitRead("latest.csv")
		}
		r.expect("A B")
	})
}

func TestWriterStallsAtEveryPlaceInARow(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.write("log.csv", table("A"))
		r.start()
		row := rows("B")
		for _, part := range []string{row[:1], row[1:40], row[40 : len(row)-6], "1", "8", ".", "3"} {
			r.add("log.csv", part)
			r.expect("A", "log.csv")
			r.awaitRejected("log.csv:3")
		}
		r.add("log.csv", "2")
		r.expect("A B", "log.csv")
		r.awaitRejected()
		r.add("log.csv", "5")
		r.expect("A B", "log.csv")
		r.add("log.csv", "\n"+rows("C"))
		r.expect("A B C", "log.csv")
		if got := r.readings()[1].Curves[0].Raster.R[30]; got < 0.1831 {
			r.Errorf("700 nm is %g: the row was taken while it was cut", got)
		}
	})
}

func TestColumnThatGrowsIsOneReading(t *testing.T) {
	eachWay(t, func(r *rig) {
		text := "nm,A\n"
		for nm := 400; nm <= 700; nm += 10 {
			text += fmt.Sprintf("%d,41.25\n", nm)
		}
		r.write("scan.csv", text)
		r.start()
		r.expect("A", "scan.csv")
		r.add("scan.csv", "710,42.00\n720,4")
		r.expect("A", "scan.csv")
		r.add("scan.csv", "3.00\n")
		r.expect("A", "scan.csv")
	})
}

func TestAssumedScaleChangesAsTheFileGrows(t *testing.T) {
	eachWay(t, func(r *rig) {
		black := "Black" + strings.Repeat(",0.85", 31) + "\n"
		r.write("log.csv", header+black)
		r.start()
		r.expect("Black", "log.csv")
		r.add("log.csv", rows("A"))
		r.expect("Black A", "log.csv")
		r.write("log.csv", table("B A")+black)
		r.expect("Black A B", "log.csv")
		if got := r.readings()[1].Curves[0]; got.AssumedScale != spectrum.Percent {
			r.Errorf("the added row is in %q", got.AssumedScale)
		}
	})
}

func TestMovesAndCopies(t *testing.T) {
	type change struct {
		do   func(*rig)
		want string
		read []string
	}
	for name, c := range map[string]change{
		"copy":   {func(r *rig) { r.write("c.csv", table("A B")) }, " A B", []string{"c.csv"}},
		"rename": {func(r *rig) { r.rename("in/a.csv", "c.csv") }, "", []string{"c.csv"}},
		"across devices": {func(r *rig) {
			r.write("c.tmp", table("A B"))
			r.must(os.Remove(r.path("in/a.csv")))
			r.rename("c.tmp", "c.csv")
		}, "", []string{"c.csv"}},
		"across devices, then added to": {func(r *rig) {
			r.write("c.tmp", table("A B D"))
			r.must(os.Remove(r.path("in/a.csv")))
			r.rename("c.tmp", "c.csv")
		}, " D", []string{"c.csv"}},
		"subfolder": {func(r *rig) {
			r.rename("in", "done")
			r.add("done/a.csv", rows("D"))
		}, " D", []string{"done/a.csv", "done/b.csv"}},
		"rotation": {func(r *rig) {
			r.rename("in/a.csv", "in/z.csv")
			r.write("in/a.csv", table("A"))
		}, " A", []string{"in/a.csv", "in/z.csv"}},
		"chain of rotations": {func(r *rig) {
			r.rename("in/b.csv", "in/c.csv")
			r.rename("in/a.csv", "in/b.csv")
			r.write("in/a.csv", table("D"))
		}, " D", []string{"in/a.csv", "in/b.csv", "in/c.csv"}},
		"swap": {func(r *rig) {
			r.rename("in/a.csv", "in/t.tmp")
			r.rename("in/b.csv", "in/a.csv")
			r.rename("in/t.tmp", "in/b.csv")
		}, "", []string{"in/a.csv", "in/b.csv"}},
	} {
		for _, down := range []bool{false, true} {
			t.Run(fmt.Sprint(name, " down=", down), func(t *testing.T) {
				eachWay(t, func(r *rig) {
					r.write("in/a.csv", table("A B"))
					r.write("in/b.csv", table("C"))
					r.start()
					r.expect("A B C", "in/a.csv", "in/b.csv")
					if down {
						r.restart(Options{}, func() { c.do(r) })
					} else {
						c.do(r)
					}
					r.expect("A B C"+c.want, c.read...)
				})
			})
		}
	}
}

func TestLogSavedAnewAndRotatedWhileDown(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.write("log.csv", table("A B"))
		r.start()
		r.awaitRead("log.csv")
		r.restart(Options{}, func() {
			r.replace("log.csv", table("A B C"))
			r.rename("log.csv", "monday.csv")
			r.must(os.Chtimes(r.path("monday.csv"), time.Time{}, time.Unix(1e9, 0)))
			r.write("log.csv", table("D"))
		})
		r.expect("A B C D", "monday.csv", "log.csv")
	})
}

func TestBacklogComesOldestFirst(t *testing.T) {
	eachWay(t, func(r *rig) {
		for i, name := range []string{"C", "A", "B"} {
			r.write(name+".csv", table(name))
			r.must(os.Chtimes(r.path(name+".csv"), time.Time{}, time.Unix(1e9+int64(i), 0)))
		}
		r.start()
		r.expect("C A B", "A.csv", "B.csv", "C.csv")
		before := time.Now()
		r.write("new/deep/D.csv", table("D"))
		r.expect("C A B D", "new/deep/D.csv")
		if got := r.backlog(); !slices.Equal(got, []string{"C", "A", "B"}) {
			r.Errorf("the backlog is %v", got)
		}
		if d := r.readings()[3]; d.File != "new/deep/D.csv" || d.Time.Before(before) || d.Time.After(time.Now()) {
			r.Errorf("D is from %s at %v", d.File, d.Time)
		}
	})
}

func TestFilesOfOneAgeComeInTheOrderOfTheirNames(t *testing.T) {
	t.Parallel()
	s := newStepper(t)
	for _, name := range strings.Fields("D F A C G B E") {
		s.write(name+".csv", table(name))
		s.must(os.Chtimes(s.path(name+".csv"), time.Time{}, time.Unix(1e9, 0)))
	}
	s.sweep()
	s.expect("A B C D E F G")
}

func TestFileThatNeverRestsIsRead(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.driver.times.settle, r.driver.waiting.settle = 100*time.Millisecond, 100*time.Millisecond
		r.write("log.csv", header)
		r.start()
		var want []string
		r.await("a reading", func() bool {
			want = append(want, fmt.Sprint("R", len(want)))
			r.add("log.csv", rows(want[len(want)-1]))
			return len(r.readings()) > 0
		})
		r.expect(strings.Join(want, " "), "log.csv")
	})
}

func TestLongFileHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	const n = 20 * batchReadings
	r.write("a.csv", header+strings.Repeat(rows("A"), n))
	r.write("b.csv", table("B"))
	r.start()
	r.await("a first part", func() bool { return len(r.readings()) > 0 })
	r.restart(Options{}, func() {})
	r.awaitRead("a.csv", "b.csv")
	names := strings.Fields(r.names())
	if at := slices.Index(names, "B"); len(names) != n+1 || at > n/2 {
		t.Errorf("%d readings with B at %d, want %d with B early", len(names), at, n+1)
	}
	r.must(r.stop())
	for _, d := range r.deliveries {
		if len(d.Readings) > batchReadings {
			t.Errorf("a delivery of %d readings", len(d.Readings))
		}
	}
}

func cgats(names, end string) string {
	fields := strings.ReplaceAll(strings.TrimPrefix(header, "Name"), ",", " SPECTRAL_NM")
	return fmt.Sprintf("CGATS.17\nNUMBER_OF_FIELDS 32\nBEGIN_DATA_FORMAT\nSAMPLE_NAME%sEND_DATA_FORMAT\nNUMBER_OF_SETS %d\nBEGIN_DATA\n%s%s",
		fields, len(strings.Fields(names)), strings.ReplaceAll(rows(names), ",", " "), end)
}

func TestCGATSWhoseHeaderCountsItsRows(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.start()
		r.write("log.txt", cgats("A", ""))
		r.expect("A", "log.txt")
		r.awaitRejected("log.txt:0")
		for _, names := range []string{"A", "A B", "A B C", "A X C D"} {
			r.write("log.txt", cgats(names, "END_DATA"))
			r.awaitRead("log.txt")
		}
		r.expect("A B C X D")
		r.awaitRejected()
	})
}

func TestSecondCurveArrivesLate(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.write("log.csv", strings.Replace(header, "Name", "Name,Specular", 1)+rows("A,SCI A,SCE B,SCI"))
		r.start()
		r.expect("A B", "log.csv")
		r.add("log.csv", rows("B,SCE C,SCI C,SCE"))
		r.expect("A B C", "log.csv")
	})
}

func TestColumnThatStopsShortIsWaitedFor(t *testing.T) {
	eachWay(t, func(r *rig) {
		r.driver.times.doubtful = time.Hour
		text := "nm,A\n"
		for nm := 400; nm <= 690; nm += 10 {
			text += fmt.Sprintf("%d,41.25\n", nm)
		}
		r.write("scan.csv", text)
		r.start()
		r.await("an entry for it", func() bool { return r.state("scan.csv").Path != "" })
		r.expect("")
		r.add("scan.csv", "700,42.00\n")
		r.expect("A", "scan.csv")
	})
}

func TestAFileWrittenWhileStartingIsNoBacklog(t *testing.T) {
	eachWay(t, func(r *rig) {
		if !platform.IsLocal(r.dir) {
			r.Skip("the temporary folder is on no known local file system")
		}
		r.write("old.csv", table("A"))
		r.driver.made = time.Now()
		r.await("a later file time", func() bool { // the kernel's clock for files is coarse
			r.write("new.csv", table("B"))
			st, err := statPath(r.path("new.csv"))
			return err == nil && st.changed > r.driver.made.UnixNano()
		})
		r.run()
		r.awaitRead("old.csv", "new.csv")
		if got := r.backlog(); !slices.Equal(got, []string{"A"}) || len(r.readings()) != 2 {
			r.Errorf("of %s, the backlog is %v", r.names(), got)
		}
	})
}

// A writer that saves anew empties the file first, and may stall anywhere.
func TestRewriteThatIsSeenAtAnyLength(t *testing.T) {
	t.Parallel()
	for name, text := range map[string]func(string) string{"table": table, "CGATS": func(names string) string { return cgats(names, "END_DATA\n") }} {
		t.Run(name, func(t *testing.T) {
			s := newStepper(t)
			s.driver.times.complete, s.driver.times.problem, s.driver.times.doubtful = 0, 0, 0
			s.write("latest.txt", text("First"))
			s.sweep()
			want := "First"
			for length := 0; length < len(text("X"))-30; length += 1 + length/8 {
				sample := fmt.Sprint("R", length)
				for _, version := range []string{text(sample)[:length], text(sample)} {
					s.write("latest.txt", version)
					s.sweep()
				}
				want += " " + sample
				s.expect(want)
			}
		})
	}
}
