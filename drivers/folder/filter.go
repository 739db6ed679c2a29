package folder

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"colord/drivers/folder/format"
)

// filter chooses files and subfolders by their paths within the folder.
type filter struct {
	include, exclude []string
	subfolders       bool
}

// A station's own files may lie among the exports.
var ownSuffixes = []string{".db", ".sqlite", ".sqlite3", "-wal", "-shm", "-journal", ".sock", ".toml"}

// Deleted files and snapshots, which would be counted again.
var systemFolders = []string{"$recycle.bin", "#recycle", "@recycle", "#snapshot", "@eadir", "lost+found", "system volume information"}

func newFilter(o Options) (f filter, err error) {
	f.subfolders = o.Subfolders == nil || *o.Subfolders
	if f.include, err = patterns("include", o.Include); err == nil {
		f.exclude, err = patterns("exclude", o.Exclude)
	}
	return f, err
}

func patterns(key string, given []string) ([]string, error) {
	var lower []string
	for _, pattern := range given {
		if _, err := path.Match(pattern, ""); err != nil || pattern == "" || strings.Contains(pattern, "**") {
			return nil, fmt.Errorf(`%s has the bad pattern %q: write one like "*.qtx" or "line-1/*.csv"`, key, pattern)
		}
		lower = append(lower, strings.ToLower(strings.TrimSuffix(pattern, "/")))
	}
	return lower, nil
}

func matches(patterns []string, file string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		subject := strings.ToLower(file)
		if !strings.Contains(pattern, "/") {
			subject = path.Base(subject)
		}
		ok, _ := path.Match(pattern, subject) // checked by patterns
		return ok
	})
}

func (f filter) takesFolder(dir string) bool {
	return f.subfolders && !format.Ignored(dir) && !matches(f.exclude, dir) &&
		!slices.Contains(systemFolders, strings.ToLower(path.Base(dir)))
}

func (f filter) takesFile(file string) bool {
	own := slices.ContainsFunc(ownSuffixes, func(suffix string) bool { return strings.HasSuffix(strings.ToLower(file), suffix) })
	return !own && !format.Ignored(file) && !matches(f.exclude, file) && (f.include == nil || matches(f.include, file))
}

// isDatabase finds an open SQLite database under any name, without opening
// it: closing the station's own would drop all of this process's locks on it.
func isDatabase(file string) bool {
	if target, err := filepath.EvalSymlinks(file); err == nil {
		file = target
	}
	_, err := os.Lstat(file + "-wal")
	return err == nil
}

// leadsOutside reports whether a link's target is neither in the folder,
// where it is read under its own name, nor a folder above it.
func leadsOutside(root, link string) bool {
	root, rootErr := filepath.EvalSymlinks(root)
	target, err := filepath.EvalSymlinks(link)
	return rootErr == nil && err == nil && !within(root, target) && !within(target, root)
}

func within(dir, file string) bool {
	rel, err := filepath.Rel(dir, file)
	return err == nil && filepath.IsLocal(rel)
}
