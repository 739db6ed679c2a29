package folder

import (
	"errors"
	"os"
	"syscall"
	"testing"

	"colord/store"
)

func TestOddEntriesAreLeftAlone(t *testing.T) {
	eachWay(t, func(r *rig) {
		for _, name := range []string{"~$a.csv", ".~lock.a.csv#", "a.csv.part", "colord.toml", "$RECYCLE.BIN/a.csv", "Old/a.csv", "sub/a.PDF"} {
			r.write(name, table("X"))
		}
		own, err := store.Open(r.Context(), r.path("results.dat"))
		r.must(err)
		defer own.Close()
		outside := r.TempDir()
		r.must(errors.Join(
			syscall.Mkfifo(r.path("pipe.csv"), 0o644),
			os.Symlink("..", r.path("sub/up")), os.Symlink("loop", r.path("loop")), os.Symlink("sub/a.csv", r.path("latest.csv")),
			os.Symlink(outside, r.path("out")), os.Symlink(outside, outside+"/self"), os.Symlink("/", r.path("root")),
		))
		r.write("sub/a.csv", table("A"))
		r.write("out/b.csv", table("B"))
		r.configure(Options{Exclude: []string{"old", "sub/*.pdf"}})
		r.start()
		r.awaitRead("sub/a.csv", "out/b.csv")
		r.write("gr\xfcn.csv", table("C"))
		r.awaitRead("gr\xfcn.csv")
		if got := r.readings(); len(got) != 3 || got[2].File != "gr\uFFFDn.csv" {
			r.Errorf("the readings are %q, want A, B and C", r.names())
		}
		r.awaitRejected()
	})
}
