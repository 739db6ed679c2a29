package web

import (
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"testing"

	"colord/docs"
	"colord/internal/option"
)

func TestEveryPageLinksToAPartOfTheManualThatExists(t *testing.T) {
	r := newRig(t, anyPort)
	r.sendShades("B-1", 1)
	links := map[string]string{"/manual/README.md": "the contents"}
	for _, row := range r.routes(r.settings, nil) {
		if got := r.call(example(row.Pattern), ""); strings.Contains(got.body, "<nav>") {
			links[regexp.MustCompile(`href="(/manual/[^"]+)"[^>]*>Help<`).FindStringSubmatch(got.body)[1]] = row.Pattern
		}
	}
	for _, variant := range slices.Concat(option.Drivers(), option.AlertTypes()) {
		links["/manual/"+variant.Page+".md"] = variant.Name
	}
	pages, _ := fs.Glob(docs.Files, "*.md")
	for _, page := range pages {
		_, article, _ := strings.Cut(r.call("GET /manual/"+page, "").want(200).body, "<article")
		for _, link := range regexp.MustCompile(`(?:href|src)="([^":]+)"`).FindAllStringSubmatch(article, -1) {
			if strings.HasPrefix(link[1], "#") {
				link[1] = page + link[1]
			}
			links["/manual/"+link[1]] = page
		}
	}
	for link, from := range links {
		path, anchor, _ := strings.Cut(link, "#")
		if got := r.call("GET "+path, ""); got.status != 200 || anchor != "" && !strings.Contains(got.body, `id="`+anchor+`"`) {
			t.Errorf("%s links to %s, which is not there", from, link)
		}
	}
}
