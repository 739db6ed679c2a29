package app

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"colord/internal/names"
	"colord/internal/reason"
	"colord/internal/rules"
	"colord/store"
)

// Certified is all that a certificate says.
type Certified struct {
	store.Certificate
	Letterhead store.Letterhead
	Finals     []store.Result // the last attempt at each standard
	Products   []store.Standard
	Release    *store.Disposition // nil if nobody has released the batch
}

// certifiable gives the results that a batch's certificate rests on, or why it gets none.
func certifiable(tx *store.Tx, c *Certified) error {
	last, err := tx.LastAttempts(c.Batch)
	if err != nil || len(last) == 0 || c.Batch == "" {
		return cmp.Or(err, error(reason.NoBatch.With(c.Batch)))
	}
	holds, err := tx.Holds()
	if err != nil {
		return err
	}
	if hold := store.NewestHold(rules.BatchHolds(holds, c.Batch, "", last)); hold != nil {
		return reason.CertificateHeld.With(c.Batch, hold.Who, hold.Why)
	}
	c.Finals = rules.Finals(last, "")
	for _, r := range c.Finals {
		switch {
		case r.TileCheck:
			return reason.NotAProduct.With(r.ID)
		case rules.Open(r):
			return reason.CertificateOpen.With(c.Batch, r.ID, r.Verdict)
		}
	}
	decisions, err := tx.BatchDispositions(c.Batch)
	if err != nil {
		return err
	}
	final := c.Finals[len(c.Finals)-1]
	c.Batch, c.ResultID, c.Release = final.Batch, final.ID, rules.Release(c.Finals, decisions)
	c.Number, err = tx.NextCertificate()
	return err
}

// basis changes whenever the certificate would have to.
func (c *Certified) basis() string {
	basis := fmt.Sprint(c.Number, c.Release)
	for _, r := range c.Finals {
		basis += fmt.Sprint(r.ID, r.Disposition)
	}
	return basis
}

// Certify issues a certificate for the batch, customer, order and language that wanted names. Drawing it takes
// a while, so that happens between two transactions, where it keeps no verdict waiting. The second checks that it still holds.
func (a App) Certify(ctx context.Context, wanted store.Certificate, draw func(*Certified) ([]byte, error)) (store.Certificate, []byte, error) {
	wanted.Customer, wanted.Order = strings.TrimSpace(wanted.Customer), strings.TrimSpace(wanted.Order)
	if wanted.Customer == "" {
		return wanted, nil, fmt.Errorf("%w certificate: name the customer", store.ErrInvalid)
	}
	if err := cmp.Or(names.CheckLength("the customer", wanted.Customer), names.CheckLength("the order", wanted.Order), wanted.Check()); err != nil {
		return wanted, nil, err
	}
	for range 10 {
		c := Certified{Certificate: wanted}
		c.Time = time.Now().UTC().Truncate(time.Microsecond)
		if err := a.gatherCertified(ctx, &c); err != nil {
			return wanted, nil, err
		}
		pdf, err := draw(&c)
		if err != nil {
			return wanted, nil, err
		}
		stands, err := write(ctx, a, func(tx *store.Tx) (bool, error) {
			now := Certified{Certificate: wanted}
			if err := certifiable(tx, &now); err != nil || now.basis() != c.basis() {
				return false, err
			}
			return true, tx.AddCertificate(c.Certificate, pdf)
		})
		if stands || err != nil {
			return c.Certificate, pdf, err
		}
	}
	return wanted, nil, fmt.Errorf("%w: batch %q is still being measured: issue its certificate when it is finished", reason.ErrConflict, wanted.Batch)
}

func (a App) gatherCertified(ctx context.Context, c *Certified) (err error) {
	if err := a.DB.Write(ctx, func(tx *store.Tx) error { return certifiable(tx, c) }); err != nil {
		return err
	}
	c.Products = make([]store.Standard, len(c.Finals))
	for i, r := range c.Finals {
		if r.StandardID == 0 {
			continue
		}
		if c.Products[i], err = a.DB.StandardByID(ctx, r.StandardID); err != nil {
			return err
		}
	}
	c.Letterhead, err = a.DB.Letterhead(ctx)
	return err
}

// SetLetterhead changes what later certificates show of the company.
func (a App) SetLetterhead(ctx context.Context, by store.Author, change func(*store.Letterhead) error) error {
	l, err := a.DB.Letterhead(ctx)
	if err = cmp.Or(err, change(&l)); err != nil {
		return err
	}
	_, err = write(ctx, a, func(tx *store.Tx) (none struct{}, err error) { return none, tx.SetLetterhead(l, by) })
	return err
}
