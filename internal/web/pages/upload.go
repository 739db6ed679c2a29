package pages

import (
	"fmt"
	"net/url"

	"colord/internal/app"
	"colord/internal/names"
	"colord/store"
)

func (p Pages) upload(f form, by store.Author) (string, error) {
	results, err := p.Upload(f.Context(), app.Upload{File: f.fileName("file"), Standard: f.text("standard"), Batch: f.text("batch"), Read: f.readFile}, by)
	switch {
	case err != nil:
		return "", err
	case f.text("next") != "":
		return ownPage(f.text("next")), nil
	case len(results) == 1:
		return fmt.Sprintf("/results/%d", results[0].ID), nil
	}
	return "/results?" + url.Values{"instrument": {names.Upload}}.Encode(), nil
}
