package store

import (
	"context"
	"strings"
)

// checkFile has SQLite check its pages, and each index against its table. The seals do
// not cover an index, yet a damaged one hides a hold from the query that looks for it.
func (v *verifier) checkFile(ctx context.Context) error {
	conn, err := v.db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()
	// Emptying the cache makes a daemon read what is on the disk.
	if _, err := conn.ExecContext(ctx, `PRAGMA shrink_memory`); err != nil {
		return err
	}
	findings, err := collect(ctx, conn, func(row scanner) (finding string, err error) {
		err = row.Scan(&finding)
		return finding, err
	}, `PRAGMA integrity_check(10)`)
	for _, finding := range findings {
		if finding != "ok" {
			v.damageFault(finding)
		}
	}
	if isDamage(err) {
		v.damageFault("SQLite cannot check all of it")
		return nil
	}
	return err
}

func (v *verifier) damageFault(finding string) {
	v.damaged = true
	finding = strings.Join(strings.Fields(strings.TrimPrefix(finding, "*** in database main ***")), " ")
	v.fault(Fault{Kind: fileFault, Problem: "is damaged (" + finding + "): stop colord, keep this file, and restore a backup"})
}
