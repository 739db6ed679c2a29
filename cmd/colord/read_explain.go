package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"

	"github.com/pelletier/go-toml/v2"
	"github.com/spf13/cobra"

	"colord/acquisition/spectrum"
	"colord/drivers/folder/format"
	"colord/internal/present"
)

// pins are a file's settings as an [[instrument]] table takes them.
type pins struct {
	Layout      string            `toml:"layout,omitempty" json:"layout,omitempty"`
	Wavelengths string            `toml:"wavelengths,omitempty" json:"wavelengths,omitempty"`
	Bands       int               `toml:"bands,omitempty" json:"bands,omitempty"`
	Scale       spectrum.Scale    `toml:"scale,omitempty" json:"scale,omitempty"`
	Encoding    string            `toml:"encoding,omitempty" json:"encoding,omitempty"`
	Decimal     string            `toml:"decimal,omitempty" json:"decimal,omitempty"`
	DateOrder   string            `toml:"date_order,omitempty" json:"date_order,omitempty"`
	Sheet       string            `toml:"sheet,omitempty" json:"sheet,omitempty"`
	Columns     map[string]string `toml:"columns,inline,omitempty" json:"columns,omitempty"`
}

func pinsOf(o format.Options) pins {
	c := o.Columns
	columns := map[string]string{"name": c.Name, "batch": c.Batch, "standard": c.Standard, "time": c.Time, "condition": c.Condition, "wavelength": c.Wavelength, "value": c.Value}
	maps.DeleteFunc(columns, func(_, heading string) bool { return heading == "" })
	return pins{o.Layout, o.Wavelengths, o.Bands, o.Scale, o.Encoding, o.Decimal, o.DateOrder, o.Sheet, columns}
}

type explainedFile struct {
	File string `json:"file"`
	format.Explanation
	Refusal  string `json:"refusal,omitempty"`
	Settings *pins  `json:"settings,omitempty"`
}

func explainEach(cmd *cobra.Command, files *fileFlags, paths []string, asJSON bool) (status error) {
	for i, path := range paths {
		r, size, err := openExport(cmd, path)
		if err != nil {
			return err
		}
		x := explainedFile{File: path}
		if x.Explanation, err = format.Explain(path, r, size, files.options); err != nil {
			x.Refusal = err.Error()
		} else {
			x.Settings = new(pinsOf(x.Pin))
		}
		if closer, ok := r.(io.Closer); ok {
			closer.Close()
		}
		if err != nil || x.Bad > 0 {
			status = exitError
		}
		if asJSON {
			err = printJSONLines(cmd.OutOrStdout(), []explainedFile{x})
		} else {
			fmt.Fprint(cmd.OutOrStdout(), ifSet(i > 0, "\n"))
			err = x.print(cmd.OutOrStdout())
		}
		if err != nil {
			return err
		}
	}
	return status
}

func (x *explainedFile) print(out io.Writer) error {
	fmt.Fprintf(out, "%s\nFormat: %s\nRecords: %d, of which %d cannot be read\n", present.Text(x.File), cmp.Or(x.Format, "none"), x.Records, x.Bad)
	if x.Scale != "" {
		fmt.Fprintf(out, "Scale: %s (%s)\n", x.Scale, x.ScaleEvidence)
	}
	if len(x.Layouts) > 0 {
		fmt.Fprintln(out)
		table := present.NewTable(out, "Layout", ">Score", "The table has", "Evidence")
		for _, l := range x.Layouts {
			table.Row(l.Layout+ifSet(l.Taken, " (taken)"), fmt.Sprintf("%.1f", l.Score), l.Where, l.Evidence)
		}
		if err := table.Flush(); err != nil {
			return err
		}
	}
	if len(x.Roles) > 0 {
		fmt.Fprintln(out)
		table := present.NewTable(out, "Place", "Role", "Text")
		for _, r := range x.Roles {
			table.Row(r.Place, r.Role, r.Heading)
		}
		if err := table.Flush(); err != nil {
			return err
		}
	}
	if x.Settings == nil {
		_, err := fmt.Fprintf(out, "\nRefused: %s\n", present.Text(x.Refusal))
		return err
	}
	fmt.Fprint(out, "\n# To pin this, add to the folder's [[instrument]] table:\n")
	return toml.NewEncoder(out).Encode(x.Settings)
}
