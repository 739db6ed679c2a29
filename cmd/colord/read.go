package main

import (
	"bufio"
	"errors"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/internal/present"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
)

func newReadCommand() *cobra.Command {
	var (
		files                    fileFlags
		light                    lightFlags
		asJSON, indices, explain bool
	)
	cmd := &cobra.Command{
		Use:   "read FILE...",
		Short: "Show the spectra in export files, with their colour",
		Long: `Show the spectra in export files, with their colour. A measurement with several
curves (SCI and SCE) gives a line for each. A bad row or file is reported, costs
no other, and makes the exit status 2.`,
		Example: `  colord read batch.csv
  colord read whites.txt --illuminant C --observer 2 --indices
  colord read batch.csv --explain
  colord read export.qtx --json`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, paths []string) error {
			t := pipeline.DefaultTolerance()
			if err := errors.Join(files.options.Validate(), light.applyTo(cmd, &t)); err != nil {
				return err
			}
			if explain {
				return explainEach(cmd, &files, paths, asJSON)
			}
			under, err := t.Weights("")
			if err != nil {
				return err
			}
			write, finish := spectrumTable(cmd.OutOrStdout(), under, indices)
			if asJSON {
				write, finish = spectrumLines(cmd.OutOrStdout(), under)
			}
			complete, err := readEach(cmd, &files, paths, func(r *acquisition.Reading) (err error) {
				for _, curve := range r.Curves {
					err = write(r, curve)
				}
				return err
			})
			if err = errors.Join(err, finish()); err == nil && !complete {
				return exitError
			}
			return err
		},
	}
	files.register(cmd)
	light.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "one JSON object a line, with the spectrum and all indices")
	cmd.Flags().BoolVar(&explain, "explain", false, "show how each file is read and why, and the settings that pin that")
	cmd.Flags().BoolVar(&indices, "indices", false, "add whiteness, tint, yellowness, blackness, jetness and undertone to the table")
	return cmd
}

type spectrumWriter func(*acquisition.Reading, acquisition.Curve) error

type spectrumJSON struct {
	Name        string                `json:"name"`
	Batch       string                `json:"batch,omitempty"`
	Standard    string                `json:"standard,omitempty"`
	IsStandard  bool                  `json:"is_standard,omitempty"`
	Time        time.Time             `json:"time,omitzero"`
	File        string                `json:"file"`
	Line        int                   `json:"line,omitempty"`
	Condition   acquisition.Condition `json:"condition,omitzero"`
	FirstNM     int                   `json:"first_nm"`
	LastNM      int                   `json:"last_nm"`
	Reflectance []pipeline.Number     `json:"reflectance"`
	Illuminant  string                `json:"illuminant"`
	Observer    colorimetry.Observer  `json:"observer"`
	XYZ         [3]pipeline.Number    `json:"xyz"`
	Lab         [3]pipeline.Number    `json:"lab"`
	Indices     pipeline.Indices      `json:"indices"`
	Notes       []acquisition.Note    `json:"notes,omitempty"`
}

func spectrumLines(w io.Writer, under *colorimetry.Weights) (write spectrumWriter, finish func() error) {
	out := bufio.NewWriter(w)
	lines := present.JSONLines(out)
	return func(r *acquisition.Reading, c acquisition.Curve) error {
		look, xyz := pipeline.AppearanceOf(c.Raster, under), under.XYZ(c.Raster)
		values := make([]pipeline.Number, len(c.Raster.R))
		for i, v := range c.Raster.R {
			values[i] = pipeline.Number(v)
		}
		return lines.Encode(spectrumJSON{
			Name: r.Name, Batch: r.Batch, Standard: r.Standard, IsStandard: r.IsStandard, Time: r.SourceTime, File: r.File, Line: r.Line,
			Condition: c.Condition, FirstNM: c.Raster.FirstNM, LastNM: c.Raster.LastNM(), Reflectance: values,
			Illuminant: under.Illuminant().Name, Observer: under.Observer(), Lab: look.Lab, Indices: look.Indices,
			XYZ:   [3]pipeline.Number{pipeline.Number(xyz.X), pipeline.Number(xyz.Y), pipeline.Number(xyz.Z)},
			Notes: append(pipeline.CurveNotes(c), r.Notes...),
		})
	}, out.Flush
}

func spectrumTable(w io.Writer, under *colorimetry.Weights, indices bool) (write spectrumWriter, finish func() error) {
	headings := []string{"Name", "Condition", "nm", ">L*", ">a*", ">b*", ">C*", ">h"}
	if indices {
		headings = append(headings, ">Whiteness", ">Tint", ">Yellowness", ">My", ">Mc", ">dM")
	}
	table, rows := present.NewTable(w, append(headings, under.String())...), 0
	var notes present.Footnotes
	write = func(r *acquisition.Reading, c acquisition.Curve) error {
		lab := under.Lab(c.Raster)
		cells := []string{present.Label(r), c.Condition.String(), strconv.Itoa(c.Raster.FirstNM) + "-" + strconv.Itoa(c.Raster.LastNM())}
		hue := lab.Hue()
		if lab.Chroma() < 0.005 { // it prints as 0.00, and its angle is that of rounding errors
			hue = math.NaN()
		}
		for _, v := range []float64{lab.L, lab.A, lab.B, lab.Chroma(), hue} {
			cells = append(cells, pipeline.Number(v).String())
		}
		if indices {
			i, whiteness, tint := pipeline.IndicesOf(c.Raster, under), "n/a", "n/a"
			if i.IsWhite {
				whiteness, tint = i.Whiteness.String(), i.Tint.String()
			}
			cells = append(cells, whiteness, tint, i.Yellowness.String(), i.Blackness.String(), i.Jetness.String(), i.Undertone.String())
		}
		table.Row(append(cells, notes.Marks(append(pipeline.CurveNotes(c), r.Notes...)))...)
		rows++
		return nil
	}
	return write, func() error {
		if rows == 0 {
			return nil
		}
		return errors.Join(table.Flush(), notes.Write(w))
	}
}
