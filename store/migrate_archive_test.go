package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

func TestAnOlderArchiveIsReadAndLeftAsItIs(t *testing.T) {
	for _, mode := range []os.FileMode{0o440, 0o640} {
		path, temporary := olderDatabase(t), t.TempDir()
		db, err := connect(path, draftOptions, 1)
		if err != nil {
			t.Fatal(err)
		}
		_, err = db.Exec(fmt.Sprint(`PRAGMA user_version = `, archiveMark))
		if err := errors.Join(err, db.Close(), os.Chmod(path, mode)); err != nil {
			t.Fatal(err)
		}
		before, _ := checksum(path)
		t.Setenv("TMPDIR", temporary)

		s := openAt(t, path)
		job, jobErr := s.Job(t.Context(), "bench")
		_, resultsErr := s.LastResults(t.Context(), Filter{}, 1) // needs tables that format 4 lacks
		if err := errors.Join(jobErr, resultsErr); err != nil || job.Batch != "B1" || s.Path() != path {
			t.Errorf("%s gives %+v, %v", s.Path(), job, err)
		}
		if s.Write(t.Context(), func(tx *Tx) error { return tx.Audit("note", Author{Who: "test"}, "lost with the copy") }) == nil {
			t.Error("it took a change")
		}
		if err := s.Close(); err != nil {
			t.Error(err)
		}

		if after, err := checksum(path); err != nil || after != before {
			t.Errorf("with mode %v it was changed (%v)", mode, err)
		}
		beside, _ := os.ReadDir(filepath.Dir(path))
		beside = slices.DeleteFunc(beside, func(e os.DirEntry) bool { return e.Name() == ".colord.lock" }) // Windows cannot lock a folder itself
		if copies, _ := os.ReadDir(temporary); len(copies) != 0 || len(beside) != 1 {
			t.Errorf("left behind: %v, and beside it %v", copies, beside)
		}
	}
}
