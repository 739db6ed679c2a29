// Package docs is the manual, which the daemon serves.
package docs

import "embed"

// Files holds the manual's pages, in Markdown, and their pictures.
//
//go:embed *.md images
var Files embed.FS
