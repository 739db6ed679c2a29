package app

import (
	"context"

	"colord/pipeline"
	"colord/store"
)

// Trial is a tolerance that is not stored, with how past results would fare under it.
type Trial struct {
	Standard  string             `json:"standard"`
	Tolerance pipeline.Tolerance `json:"tolerance"`
	Basis     Basis              `json:"basis,omitempty"` // of a proposal
	Accepted  []int64            `json:"accepted,omitempty"`
	Preview   Preview            `json:"preview"`
}

// Try previews the tolerance in s on the newest n results that f chooses.
func Try(ctx context.Context, db *store.Store, s store.Standard, f store.Filter, n int) (Trial, error) {
	preview, err := PreviewOf(ctx, db, s.Standard, f, n)
	return Trial{Standard: s.Name, Tolerance: s.Tolerance, Preview: preview}, err
}

// TryProposal is Propose with a preview. That is not narrowed by f, since it must show the bad batches too.
func TryProposal(ctx context.Context, db *store.Store, s store.Standard, f store.Filter, chosen []int64, n int) (Trial, error) {
	p, err := Propose(ctx, db, s, f, chosen)
	if err != nil {
		return Trial{}, err
	}
	s.Tolerance = p.Tolerance
	t, err := Try(ctx, db, s, store.Filter{}, n)
	t.Basis, t.Accepted = p.Basis, p.Results
	return t, err
}
