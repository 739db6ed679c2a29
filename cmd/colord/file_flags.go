package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"
	"golang.org/x/term"

	"colord/drivers/folder/format"
)

// fileFlags are the flags of every command that reads export files.
type fileFlags struct {
	options format.Options
}

func (f *fileFlags) register(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &f.options
	flags.StringVar((*string)(&o.Scale), "scale", "", "the files' values are percent or factor (default: what each file says or shows)")
	flags.StringVar(&o.Encoding, "encoding", "", "code page of files that are not Unicode, such as windows-1251 or shift_jis")
	flags.StringVar(&o.Decimal, "decimal", "", "the decimal mark: point or comma (default: either)")
	flags.StringVar(&o.DateOrder, "date-order", "", "order of a date such as 01/02/2024: dmy, mdy or ymd")
	flags.StringVar(&o.Sheet, "sheet", "", "the workbook's sheet to read (default: all with spectra)")
	flags.StringVar(&o.Layout, "layout", "", "a table has rows or columns of samples; or a format, such as qtx (default: the best fit)")
	flags.StringVar(&o.Wavelengths, "wavelengths", "", "the range of every spectrum, such as 400-700; with --layout, nothing is guessed")
	flags.IntVar(&o.Bands, "bands", 0, "the number of wavelengths in every spectrum")
	flags.StringVar(&o.Columns.Name, "name-column", "", "heading of the column with the sample's name")
	flags.StringVar(&o.Columns.Batch, "batch-column", "", "heading of the column with the batch")
	flags.StringVar(&o.Columns.Standard, "standard-column", "", "heading of the column with the standard's name")
	flags.StringVar(&o.Columns.Time, "time-column", "", "heading of the column with the time")
	flags.StringVar(&o.Columns.Condition, "condition-column", "", "heading of the column with SCI, SCE or M0-M3")
	flags.StringVar(&o.Columns.Wavelength, "wavelength-column", "", "heading of the column of wavelengths")
	flags.StringVar(&o.Columns.Value, "value-column", "", "heading of the one column of values to read")
}

// read yields the records of the file at path ("-" is standard input). A file that is cut
// short is an error, after the records before the cut. A long file shows its progress.
func (f *fileFlags) read(cmd *cobra.Command, path string, yield func(format.Record) error) error {
	r, size, err := openExport(cmd, path)
	if err != nil {
		return err
	}
	if closer, ok := r.(io.Closer); ok {
		defer closer.Close()
	}
	// A table with a column for each sample is held whole. Collect garbage sooner rather than double that.
	if size > 16<<20 && os.Getenv("GOMEMLIMIT") == "" {
		defer debug.SetMemoryLimit(debug.SetMemoryLimit(110 << 20))
	}
	if path == "-" {
		path = "stdin"
	}
	if showsProgress(cmd) {
		p := &progress{ReaderAt: r, size: size, out: cmd.ErrOrStderr(), began: time.Now()}
		defer p.clear()
		r = p
		if isTerminal(cmd.OutOrStdout()) {
			yield = p.aside(yield)
		}
	}
	summary, err := format.Read(path, r, size, f.options, yield)
	if err != nil {
		return err
	}
	return summary.Unfinished
}

// maxPiped bounds what is held in memory for input that cannot be read twice.
const maxPiped = 64 << 20

func openExport(cmd *cobra.Command, path string) (io.ReaderAt, int64, error) {
	piped := cmd.InOrStdin()
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return nil, 0, err
		}
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return file, info.Size(), nil
		}
		defer file.Close()
		piped = file
	}
	data, err := io.ReadAll(io.LimitReader(piped, maxPiped+1))
	if len(data) > maxPiped {
		err = fmt.Errorf("%s: more than %d MB through a pipe: save it as a file", path, maxPiped>>20)
	}
	return bytes.NewReader(data), int64(len(data)), err
}

func showsProgress(cmd *cobra.Command) bool { return isTerminal(cmd.ErrOrStderr()) }

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// progress draws how far a file has been read, once that has taken a while.
type progress struct {
	io.ReaderAt
	size  int64
	out   io.Writer
	began time.Time
	bar   *progressbar.ProgressBar
	drawn bool
}

func (p *progress) ReadAt(b []byte, offset int64) (int, error) {
	if time.Since(p.began) > 500*time.Millisecond {
		if p.bar == nil {
			p.bar = progressbar.NewOptions64(p.size+1, progressbar.OptionSetWriter(p.out),
				progressbar.OptionSetDescription("reading"), progressbar.OptionThrottle(100*time.Millisecond))
		}
		_ = p.bar.Set64(offset) // a bar that cannot be drawn is no reason to stop
		p.drawn = true
	}
	return p.ReaderAt.ReadAt(b, offset)
}

func (p *progress) clear() {
	if p.drawn {
		_ = p.bar.Clear()
		p.drawn = false
	}
}

// aside keeps the bar out of the way of what yield prints.
func (p *progress) aside(yield func(format.Record) error) func(format.Record) error {
	return func(record format.Record) error {
		p.clear()
		return yield(record)
	}
}
