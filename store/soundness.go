package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync/atomic"
	"time"

	"github.com/mattn/go-sqlite3"

	"colord/internal/platform"
)

// SQLite goes on committing to a file that has been deleted, and to one that is
// corrupt wherever its cache does not reach. Such a commit is no record.

// soundness is what a Store knows of its files.
type soundness struct {
	files   map[string]platform.Status // as they were opened; the log's are absent for an archive
	size    atomic.Int64               // of the main file, at the last Check
	folded  atomic.Bool                // the log was emptied after a file had gone
	checked atomic.Pointer[checked]
	damage  atomic.Pointer[error] // lasts until the database is opened anew
}

// leastRoom is about what the commit of one reading adds to the log.
const leastRoom = 64 << 10

func (s *Store) noteFiles() {
	s.files = map[string]platform.Status{}
	for _, name := range []string{s.path, s.path + "-wal", s.path + "-shm"} {
		if info, err := platform.Stat(name, true); err == nil {
			s.files[name] = info
		}
	}
}

// inPlace checks that the files that are open are still those that the next start would open.
func (s *Store) inPlace() error {
	for _, name := range []string{s.path, s.path + "-wal", s.path + "-shm"} {
		opened, known := s.files[name]
		if !known {
			continue
		}
		if now, err := platform.Stat(name, true); err != nil || !opened.SameFile(now) {
			return fmt.Errorf("database %s was deleted, moved or replaced while in use; put it back, or restart colord", name)
		}
	}
	return nil
}

// writable is nil unless a commit would be lost, or would add to damage.
func (s *Store) writable() error {
	if err := s.inPlace(); err != nil {
		return err
	}
	if damage := s.damage.Load(); damage != nil {
		return *damage
	}
	return nil
}

// noteDamage explains an error, and remembers it if it shows the file to be corrupt.
func (s *Store) noteDamage(err error) error {
	if err = s.failure(err); isDamage(err) {
		s.damage.CompareAndSwap(nil, &err)
	}
	return err
}

func isDamage(err error) bool {
	cause, _ := errors.AsType[sqlite3.Error](err)
	return cause.Code == sqlite3.ErrCorrupt || cause.Code == sqlite3.ErrNotADB
}

// Check says why the database is unfit for readings, if it can tell without
// writing: it is gone, it is corrupt, or its disk is full. It is cheap enough
// for every second, since it reads only the ends of the tables.
func (s *Store) Check(ctx context.Context) error {
	if err := s.inPlace(); err != nil {
		s.foldLog(ctx)
		return err
	}
	s.folded.Store(false)
	if s.dueForIntegrity() {
		if err := s.CheckIntegrity(ctx); err != nil {
			s.checked.Store(nil)
			return err
		}
	}
	if free, known := platform.FreeBytes(s.path); known && free < leastRoom {
		return s.failure(sqlite3.Error{Code: sqlite3.ErrFull})
	}
	return nil
}

// checked is the main file as it was before an integrity check that it passed.
type checked struct {
	file os.FileInfo
	at   time.Time
}

// dueForIntegrity spares an idle station most checks: a file that nothing has written to seldom goes bad.
func (s *Store) dueForIntegrity() bool {
	now, err := os.Stat(s.path)
	last := s.checked.Load()
	if err == nil && s.damage.Load() == nil && last != nil && time.Since(last.at) < time.Minute &&
		now.Size() == last.file.Size() && now.ModTime().Equal(last.file.ModTime()) {
		return false
	}
	// File times are coarse, so one that is this fresh may hide a later write.
	if err == nil && time.Since(now.ModTime()).Abs() > time.Second {
		s.checked.Store(&checked{now, time.Now()})
	}
	return true
}

// foldLog empties the log into the file that it belongs to, wherever that is now. Left
// behind, it would be played into any file that takes the name. That is done just
// once, since later entries may be another process's, for the new file.
func (s *Store) foldLog(ctx context.Context) {
	if s.folded.Load() {
		return
	}
	var busy bool
	err := s.write.QueryRowContext(ctx, `PRAGMA wal_checkpoint(TRUNCATE)`).Scan(&busy, new(int), new(int))
	s.folded.Store(err == nil && !busy)
}

// CheckIntegrity is the part of Check that looks for corruption.
func (s *Store) CheckIntegrity(ctx context.Context) error {
	if damage := s.damage.Load(); damage != nil {
		return *damage
	}
	// Emptying the writer's cache makes it read what is on the disk.
	query := `PRAGMA shrink_memory;`
	for _, table := range []string{"standards", "jobs", "calibrations", "readings", "results", "audit", "outbox"} {
		query += fmt.Sprintf(`SELECT (SELECT min(rowid) FROM %s NOT INDEXED), (SELECT max(rowid) FROM %[1]s NOT INDEXED);`, table)
	}
	_, err := s.write.ExecContext(ctx, query)
	if err == nil && s.hasShrunk() {
		var verdict string
		if err = s.write.QueryRowContext(ctx, `PRAGMA quick_check(1)`).Scan(&verdict); err == nil && verdict != "ok" {
			err = sqlite3.Error{Code: sqlite3.ErrCorrupt}
		}
	}
	return s.noteDamage(err)
}

// hasShrunk is true once after a VACUUM, and after an older copy was written over the file.
func (s *Store) hasShrunk() bool {
	info, err := os.Stat(s.path)
	return err == nil && s.size.Swap(info.Size()) > info.Size()
}

// Probe makes a commit that changes nothing, to learn whether one can be made.
func (s *Store) Probe(ctx context.Context) error {
	return s.Write(ctx, func(tx *Tx) error {
		_, err := tx.exec(fmt.Sprint(`PRAGMA application_id = `, applicationID))
		return err
	})
}
