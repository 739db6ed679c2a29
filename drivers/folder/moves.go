package folder

import (
	"context"
	"errors"
	"io/fs"
	"path"
	"slices"
	"time"

	"colord/acquisition"
)

// traceRenames carries the ledger's entries along with renamed files. It runs before anything
// is read, as a rotated log's old path may hold a new file by now, and files may have swapped names.
func (f *feed) traceRenames(ctx context.Context) error {
	arrivals := map[uint64]*sighting{}
	for _, s := range f.waiting.settling {
		if !s.traced && s.status.regular && f.known[s.path].node != s.status.node {
			arrivals[s.status.node] = s
		}
		s.traced = true
	}
	if len(arrivals) == 0 {
		return nil
	}
	var moves []acquisition.Move
	for path, k := range f.known {
		s := arrivals[k.node]
		if s == nil {
			continue
		}
		if f.isAt(path, k.node) {
			continue // a second link to one file
		}
		earlier, err := f.ledger.File(ctx, path)
		if err != nil {
			return err
		}
		if earlier.Node == k.node && f.wasRenamed(earlier, s) {
			moves = append(moves, acquisition.Move{From: path, To: s.path})
			delete(arrivals, k.node)
		}
	}
	return f.move(ctx, moves...)
}

// findEntry gives a pass the ledger's entry for its file, wherever that was last seen.
func (f *feed) findEntry(ctx context.Context, p *pass) (ready bool, err error) {
	if p.earlier.Head != 0 && p.earlier.Node == p.status.node {
		return true, nil
	}
	origin, err := f.findByNode(ctx, p)
	if err == nil && origin == "" && p.earlier.Head != 0 {
		if ready, err := f.followDisplaced(ctx, p); !ready || err != nil {
			return false, err
		}
	}
	if err == nil && origin == "" && p.earlier.Head == 0 {
		origin, err = f.findOrigin(ctx, p)
	}
	if err != nil {
		return false, err
	}
	if !f.isAt(p.sighting.path, p.status.node) { // renamed again, so its old path may have looked like a second link
		f.waiting.putBack(p.sighting, time.Now().Add(f.times.settle))
		return false, nil
	}
	if origin == "" {
		return true, nil
	}
	return true, f.adopt(ctx, p, origin)
}

// findByNode gives the path of the file's own entry, even if another file has taken that path since.
func (f *feed) findByNode(ctx context.Context, p *pass) (string, error) {
	// The ledger must not lag: the entry may be waiting in the batch, or be about to make way for another file's.
	if slices.ContainsFunc(f.batch.progress.Files, func(file acquisition.FileProgress) bool { return file.Node == p.status.node || file.SetAside }) {
		if err := f.flush(ctx); err != nil {
			return "", err
		}
	}
	candidates, err := f.ledger.Alike(ctx, acquisition.FileState{Node: p.status.node})
	for _, earlier := range candidates {
		// Without a birth time, the node may be a deleted file's, and equal content a new measurement.
		before := decode(earlier)
		same := p.status.born || (before.Modified == p.status.modified || before.Size < p.status.size) && beginsWith(p.file, earlier)
		if same && earlier.Node == p.status.node && !f.isAt(earlier.Path, earlier.Node) {
			return earlier.Path, nil
		}
	}
	return "", err
}

func (f *feed) isAt(path string, node uint64) bool {
	st, err := f.stat(path)
	return err == nil && st.node == node
}

func (f *feed) adopt(ctx context.Context, p *pass, origin string) (err error) {
	if err := f.move(ctx, acquisition.Move{From: origin, To: p.sighting.path}); err != nil {
		return err
	}
	p.earlier, err = f.ledger.File(ctx, p.sighting.path)
	p.tally.grown = beginsWith(p.file, p.earlier)
	return err
}

// followDisplaced deals with a path that holds another file than the ledger has. A scan, or events
// that come late, can show half of a rotation, and the rotated file would then count as new.
// So the path is read only after a whole scan that began later.
func (f *feed) followDisplaced(ctx context.Context, p *pass) (ready bool, err error) {
	s, other := p.sighting, f.waiting.byNode[p.earlier.Node]
	if other != nil && other.path != s.path && f.known[other.path].node != p.earlier.Node && f.wasRenamed(p.earlier, other) {
		p.earlier = acquisition.FileState{}
		return true, f.move(ctx, acquisition.Move{From: s.path, To: other.path})
	}
	if f.scanned.After(s.arrived) {
		return true, nil
	}
	if folder, ok := f.folders[path.Dir(s.path)]; ok {
		folder.stamp = 0 // a coarse one may not have changed
		f.folders[path.Dir(s.path)] = folder
	}
	f.waiting.putBack(s, time.Now())
	s.afterScan, f.nextGlance = true, time.Time{}
	return false, nil
}

// wasRenamed tells a renamed file from a new one that was given a deleted file's inode.
func (f *feed) wasRenamed(earlier acquisition.FileState, s *sighting) bool {
	if earlier.Head == 0 {
		return false // it has nothing to carry along, and the target may have
	}
	return s.status.born || f.holds(s.path, earlier)
}

// findOrigin gives the vanished file that a file under a new path was moved from, by any means, if there is one.
func (f *feed) findOrigin(ctx context.Context, p *pass) (string, error) {
	like := acquisition.FileState{Node: p.status.node, Content: p.content, Head: p.firstKey()}
	candidates, err := f.ledger.Alike(ctx, like)
	for _, earlier := range candidates {
		st, err := f.stat(earlier.Path)
		gone := errors.Is(err, fs.ErrNotExist)
		sameNode := earlier.Node == like.Node && (p.status.born || earlier.Head == like.Head)
		if gone && (sameNode || earlier.Content == like.Content) || sameNode && err == nil && st.node != earlier.Node {
			return earlier.Path, nil
		}
		// A log that was moved or rotated and kept no node: it was saved anew, or the share has no lasting ones.
		replaced := err == nil && (st.node != f.known[earlier.Path].node || !st.born)
		before := decode(earlier)
		telling := before.Records > 1 || before.Modified == p.status.modified // one record may be a standard that every file begins with
		if (gone || replaced) && telling && beginsWith(p.file, earlier) && !f.holds(earlier.Path, earlier) {
			return earlier.Path, nil
		}
	}
	return "", err
}

// holds reports whether the file at a path starts with all that an earlier file held.
func (f *feed) holds(path string, earlier acquisition.FileState) bool {
	file, err := f.openExport(path)
	if err != nil {
		return false
	}
	defer file.Close()
	return beginsWith(file, earlier)
}

func (f *feed) move(ctx context.Context, moves ...acquisition.Move) error {
	if len(moves) == 0 {
		return nil
	}
	if err := f.flush(ctx); err != nil {
		return err
	}
	if err := f.deliver(ctx, acquisition.Delivery{Progress: &acquisition.Progress{Moves: moves}, More: f.more}); err != nil {
		return err
	}
	moved := make(map[string]known, len(moves))
	for _, m := range moves {
		moved[m.To] = known{node: f.known[m.From].node, sweep: f.sweeps}
		delete(f.known, m.From)
		f.long = slices.DeleteFunc(f.long, func(p *pass) bool {
			if p.sighting.path != m.From && p.sighting.path != m.To {
				return false
			}
			if s := f.waiting.all[m.To]; s != nil && p.sighting.path == m.From {
				s.seen, s.backlog, s.missed = p.sighting.seen, p.sighting.backlog, p.sighting.missed
			}
			p.close()
			return true
		})
	}
	for path, k := range moved {
		f.known[path] = k
	}
	return nil
}
