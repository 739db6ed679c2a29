package store

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"time"

	"colord/internal/names"
)

// Letterhead is the company as its certificates show it.
type Letterhead struct {
	Company, Address string
	Logo             []byte // a PNG, or nil
	Letter           bool   // US Letter paper is usual, not A4
}

// Letterhead returns the latest one. It is empty if none was set.
func (s *Store) Letterhead(ctx context.Context) (l Letterhead, err error) {
	err = s.read.QueryRowContext(ctx, `SELECT company, address, logo, letter FROM letterheads ORDER BY id DESC LIMIT 1`).Scan(&l.Company, &l.Address, &l.Logo, &l.Letter)
	if errors.Is(err, sql.ErrNoRows) {
		return l, nil
	}
	return l, explain(err)
}

// SetLetterhead stores the one for later certificates.
func (tx *Tx) SetLetterhead(l Letterhead, by Author) error {
	if err := cmp.Or(names.CheckLength("the company", l.Company), names.CheckRemark("the address", l.Address)); err != nil {
		return err
	}
	logo := column{name: "logo"}
	if len(l.Logo) > 0 {
		logo.value = l.Logo
	}
	_, err := tx.insert("letterheads", by, fmt.Sprintf("the certificates' letterhead set to %q", l.Company),
		text("company", l.Company), text("address", l.Address), logo, boolean("letter", l.Letter), instant("time", tx.now))
	return err
}

// Certificate is the record of one that was issued.
type Certificate struct {
	Number   int64     `json:"number"`
	Batch    string    `json:"batch"`
	ResultID int64     `json:"result_id"`
	Customer string    `json:"customer"`
	Order    string    `json:"order,omitempty"`
	Language string    `json:"language"`
	Time     time.Time `json:"time"`
	Author
}

// NextCertificate is the number that the next one will have.
func (tx *Tx) NextCertificate() (number int64, err error) {
	err = tx.queryRow(`SELECT coalesce(max(id), 0) + 1 FROM certificates`).Scan(&number)
	return number, err
}

// AddCertificate keeps the document itself, so that it prints the same whatever changes later. c must have the next number.
func (tx *Tx) AddCertificate(c Certificate, pdf []byte) error {
	id, err := tx.insert("certificates", c.Author, fmt.Sprintf("certificate %d for batch %q issued to %q, on result %d", c.Number, c.Batch, c.Customer, c.ResultID),
		text("batch", c.Batch), text("batch_key", names.BatchKey(c.Batch)), integer("result_id", c.ResultID), text("customer", c.Customer),
		optional("customer_order", c.Order), text("language", c.Language), instant("time", c.Time), text("who", c.Who), optional("why", c.Why), column{"pdf", pdf})
	if err == nil && id != c.Number {
		return invalid("the next certificate is %d, not %d", id, c.Number)
	}
	return err
}

// Certificates returns the last n of a batch, or of all if batch is empty, newest first.
func (s *Store) Certificates(ctx context.Context, batch string, n int) ([]Certificate, error) {
	where, args := ``, []any{n}
	if batch != "" {
		where, args = `WHERE batch_key = ?`, []any{names.BatchKey(batch), n}
	}
	return collect(ctx, s.read, func(row scanner) (c Certificate, err error) {
		err = row.Scan(&c.Number, &c.Batch, &c.ResultID, &c.Customer, orZero(&c.Order), &c.Language, fromTime(&c.Time), &c.Who, orZero(&c.Why))
		return c, err
	}, `SELECT id, batch, result_id, customer, customer_order, language, time, who, why FROM certificates `+where+` ORDER BY id DESC LIMIT ?`, args...)
}

// CertificatePDF returns a certificate as it was issued.
func (s *Store) CertificatePDF(ctx context.Context, number int64) (pdf []byte, err error) {
	err = s.read.QueryRowContext(ctx, `SELECT pdf FROM certificates WHERE id = ?`, number).Scan(&pdf)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, notFound("there is no certificate %d", number)
	}
	return pdf, explain(err)
}
