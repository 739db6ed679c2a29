package store

import (
	"context"
	"strings"
)

// StandardFilter chooses among the latest versions of the standards.
type StandardFilter struct {
	Text    string // a part of the name, the description or the group, in any case
	Group   string
	Retired bool
	ByGroup bool // sorts by group before name
}

func (f StandardFilter) where() (string, []any) {
	clause, args := `WHERE retired = ? AND `, []any{f.Retired}
	if f.Text != "" {
		clause += AnyPart.finds(`name || ' ' || coalesce(description, '') || ' ' || coalesce(group_name, '')`, f.Text) + ` AND `
		args = append(args, strings.ToUpper(f.Text))
	}
	if f.Group != "" {
		clause, args = clause+`group_name = ? AND `, append(args, f.Group)
	}
	return clause + isLatest, args
}

// FindStandards returns up to n of the chosen standards, after passing over skip of them, and counts all.
func (s *Store) FindStandards(ctx context.Context, f StandardFilter, skip, n int) (found []Standard, all int, err error) {
	where, args := f.where()
	order := ` ORDER BY name COLLATE NOCASE, name`
	if f.ByGroup {
		order = ` ORDER BY group_name IS NULL, group_name, name COLLATE NOCASE, name`
	}
	ids, err := collect(ctx, s.read, scanOne[int64], `SELECT id FROM standards s `+where+order, args...)
	if all = len(ids); err != nil || skip >= all {
		return nil, all, err
	}
	found, err = collect(ctx, s.read, scanStandard, selectStandard+`WHERE id IN (SELECT value FROM json_each(?))`+order, idList(ids[skip:skip+min(n, all-skip)]))
	return found, all, err
}

// StandardGroups lists the groups of the standards in use.
func (s *Store) StandardGroups(ctx context.Context) ([]string, error) {
	return collect(ctx, s.read, scanOne[string], `SELECT DISTINCT group_name FROM standards s WHERE group_name IS NOT NULL AND NOT retired AND `+isLatest+` ORDER BY 1`)
}
