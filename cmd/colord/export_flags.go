package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"colord/internal/export"
	"colord/internal/platform"
)

// exportFlags say where, and in which format, a command exports.
type exportFlags struct {
	format, output string
}

func (f *exportFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.format, "format", "", "export as csv, xlsx, cxf, qtx or cgats (default: by the output's extension)")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "export to this file, not to standard output")
}

func (f *exportFlags) write(cmd *cobra.Command, write func(io.Writer, export.Format) error) error {
	format, err := export.ParseFormat(cmp.Or(f.format, f.output, string(export.CSV)))
	if err != nil {
		return err
	}
	if f.output != "" && f.output != "-" {
		return writeFile(f.output, func(w io.Writer) error { return write(w, format) })
	}
	if format == export.XLSX && isTerminal(cmd.OutOrStdout()) {
		return errors.New("a workbook cannot be shown in a terminal: name a file with --output")
	}
	return write(cmd.OutOrStdout(), format)
}

// writeFile puts a file in place only once it is whole, so a failure costs no earlier one.
func writeFile(path string, write func(io.Writer) error) error {
	target := path
	if info, err := os.Lstat(path); err != nil || info.Mode().IsRegular() {
		target = filepath.Join(filepath.Dir(path), fmt.Sprintf(".%s.%d.tmp", filepath.Base(path), os.Getpid()))
		defer os.Remove(target)
	}
	file, err := os.Create(target)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	buffered := bufio.NewWriter(file)
	if err := errors.Join(write(buffered), buffered.Flush(), file.Close()); err != nil || target == path {
		return err
	}
	return platform.Rename(target, path)
}
