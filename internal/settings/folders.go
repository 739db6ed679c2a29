package settings

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"colord/drivers/folder"
	"colord/drivers/folder/format"
	"colord/internal/option"
	"colord/internal/platform"
	"colord/internal/reason"
)

// Listing is a folder with the folders in it, for choosing one.
type Listing struct {
	Path    string   `json:"path"`
	Above   []string `json:"above"` // the folder above it or, at the top, the other drives
	Folders []string `json:"folders"`
	More    bool     `json:"more"` // not all are listed
}

const (
	maxListed = 500
	maxLooked = 20_000 // names in one folder
)

// ListFolder lists a folder, or the nearest one above it that exists. A relative path starts beside the database.
func (e *Editor) ListFolder(path string) (Listing, error) {
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(pathOf(e.Config())), path)
	}
	for path = filepath.Clean(path); path != filepath.Dir(path); path = filepath.Dir(path) {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			break
		}
	}
	l := Listing{Path: path, Above: []string{filepath.Dir(path)}, Folders: []string{}}
	if path == filepath.Dir(path) {
		l.Above = slices.DeleteFunc(platform.Roots(), func(root string) bool { return root == path })
	}
	dir, err := os.Open(path)
	if err != nil {
		return l, invalid("", "%w; %s", err, platform.FolderRemedy(path, err))
	}
	defer dir.Close()
	entries, _ := dir.ReadDir(maxLooked) // what could be read is listed
	for _, entry := range entries {
		inner, isFolder := filepath.Join(path, entry.Name()), entry.IsDir()
		if entry.Type()&fs.ModeSymlink != 0 {
			info, err := os.Stat(inner)
			isFolder = err == nil && info.IsDir()
		}
		if isFolder && !strings.HasPrefix(entry.Name(), ".") {
			l.Folders = append(l.Folders, inner)
		}
	}
	slices.Sort(l.Folders)
	l.More, l.Folders = len(l.Folders) > maxListed || len(entries) == maxLooked, l.Folders[:min(len(l.Folders), maxListed)]
	return l, nil
}

// folder gives the options of a folder instrument.
func (s *state) folder(name string) (o folder.Options, err error) {
	in, err := s.both.Instrument(name)
	if err != nil || in.Driver != "folder" {
		return o, refuse(reason.ErrNotFound, "", "there is no export folder named %q", name)
	}
	return o, in.Options.Decode(&o)
}

// Preview is how one export of a folder is read.
type Preview struct {
	Folder  string
	File    string // within it; empty if it has none
	Options format.Options
	format.Explanation
	Samples []format.Record // the first
	Refusal error
}

const (
	previewSamples = 8
	maxPreviewed   = 32 << 20
)

var errEnough = errors.New("enough")

// Preview reads a folder's newest export, or the one that is named, and stores nothing.
// values are the instrument's settings as they would be, or nil for those that are saved.
func (e *Editor) Preview(ctx context.Context, name, file string, values option.Values) (p Preview, err error) {
	s := e.state.Load()
	if values != nil {
		table, form, err := e.prepare(s, Instrument, name, values)
		if err != nil {
			return p, err
		}
		if s, err = newState(s.config, s.own.with(Instrument, name, table)); err != nil {
			return p, atField(err, form)
		}
	}
	options, err := s.folder(name)
	if err != nil {
		return p, err
	}
	p.Folder, p.Options = string(options.Path), options.Options
	export, found, err := folder.OpenExport(ctx, options, file)
	if p.File, p.Refusal = found, err; err != nil || found == "" {
		return p, nil
	}
	defer export.Close()
	info, err := export.Status()
	if err != nil {
		return p, err
	}
	if info.Size > maxPreviewed {
		p.Refusal = fmt.Errorf("%s is too large to show, at over 32 MiB: export a few samples to a new file", found)
		return p, nil
	}
	p.Explanation, p.Refusal = format.Explain(found, export, info.Size, p.Options)
	_, _ = format.Read(found, export, info.Size, p.Options, func(r format.Record) error { // its refusal is Explain's
		if p.Samples = append(p.Samples, r); len(p.Samples) == previewSamples {
			return errEnough
		}
		return nil
	})
	return p, nil
}

// WithReading gives a folder's table with other options for reading its files.
func (t Table) WithReading(o format.Options) Table {
	values, c := t.Values.Clone(), o.Columns
	for key, value := range map[string]string{
		"layout": o.Layout, "wavelengths": o.Wavelengths, "scale": string(o.Scale), "encoding": o.Encoding, "decimal": o.Decimal, "date_order": o.DateOrder, "sheet": o.Sheet,
		"columns.name": c.Name, "columns.batch": c.Batch, "columns.standard": c.Standard, "columns.time": c.Time,
		"columns.condition": c.Condition, "columns.wavelength": c.Wavelength, "columns.value": c.Value,
	} {
		if values.Set(key, value); value == "" {
			values.Set(key, nil)
		}
	}
	if values.Set("bands", int64(o.Bands)); o.Bands == 0 {
		values.Set("bands", nil)
	}
	t.Values = values
	return t
}
