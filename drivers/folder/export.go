package folder

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"colord/internal/platform"
)

// OpenExport opens one of the files that a folder with these options would read: the one with that name within the folder
// or, for an empty name, the newest. It gives the name, which is empty, with no error, if the folder has no such file at all.
func OpenExport(ctx context.Context, o Options, name string) (platform.Export, string, error) {
	made, err := New(o)
	if err != nil {
		return nil, "", err
	}
	d := made.(*driver)
	if _, err := d.checkRoot(); err != nil {
		return nil, "", err
	}
	if name == "" {
		if name, err = d.newest(ctx); name == "" || err != nil {
			return nil, "", err
		}
	}
	if !fs.ValidPath(name) || !filepath.IsLocal(name) || !d.isExport(name) {
		return nil, name, fmt.Errorf("%s is not among the folder's exports: it may have been moved or deleted", name)
	}
	file, err := d.openExport(name)
	return file, name, err
}

func (d *driver) isExport(name string) bool {
	st, err := d.stat(name)
	return err == nil && st.regular && d.filter.reaches(name) && !isDatabase(d.abs(name)) && !isStationFile(d.abs(name))
}

// isStationFile knows a file that is named after a database in use, such as its key.
func isStationFile(file string) bool {
	return filepath.Ext(file) != "" && isDatabase(strings.TrimSuffix(file, filepath.Ext(file)))
}

func (d *driver) newest(ctx context.Context) (name string, err error) {
	var latest time.Time
	err = fs.WalkDir(os.DirFS(d.root), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() && path != "." && !d.filter.takesFolder(path) {
			return fs.SkipDir
		}
		if info, err := entry.Info(); err == nil && !entry.IsDir() && !info.ModTime().Before(latest) && d.isExport(path) {
			name, latest = path, info.ModTime()
		}
		return ctx.Err()
	})
	return name, err
}
