package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/internal/present"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
)

type deltaOptions struct {
	light                      lightFlags
	lab, xyz, din99o, formulas []string
	white, blocks              string
	asJSON                     bool
}

func newDeltaCommand() *cobra.Command {
	var o deltaOptions
	cmd := &cobra.Command{
		Use:   "delta (--lab L,a,b --lab L,a,b | --xyz X,Y,Z --xyz X,Y,Z)",
		Short: "Calculate every colour difference between two colours",
		Long:  "Calculate every colour difference between two colours. The standard comes first.",
		Example: `  colord delta --lab 50,10,10 --lab 50.5,11,9.2
  colord delta --lab 50,10,10 --lab 50.5,11,9.2 --formula cmc:1:1 --formula cie94:textiles
  colord delta --xyz 18.69,19.70,20.85 --xyz 16.30,17.19,18.23 --white 97.29,100,116.15 --json`,
		Args: cobra.NoArgs,
		RunE: o.run,
	}
	o.light.register(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&o.lab, "lab", nil, "a colour as `L,a,b`; give it twice")
	flags.StringArrayVar(&o.xyz, "xyz", nil, "a colour as `X,Y,Z`, where white has Y = 100; give it twice")
	flags.StringArrayVar(&o.din99o, "din99o", nil, "a colour as DIN99o `L,a,b`; give it twice")
	flags.StringVar(&o.white, "white", "", "the white as `X,Y,Z` (default: that of --illuminant and --observer)")
	flags.StringArrayVar(&o.formulas, "formula", nil, "a formula with its parameters, such as cmc:1:1 (repeatable)")
	flags.StringVar(&o.blocks, "shade", "", "give the 555 shade number for blocks of this whole `WIDTH`: 0.5, or 0.5,0.3,0.3 with or without ,lch")
	flags.BoolVar(&o.asJSON, "json", false, "one JSON object")
	cmd.MarkFlagsMutuallyExclusive("white", "illuminant")
	cmd.MarkFlagsMutuallyExclusive("white", "observer")
	return cmd
}

func (o *deltaOptions) run(cmd *cobra.Command, _ []string) error {
	white, err := o.parseWhite(cmd)
	if err != nil {
		return err
	}
	formulas := make([]difference.Formula, len(o.formulas))
	din99o := difference.Formula{Name: difference.DIN99o}
	for i, text := range o.formulas {
		if formulas[i], err = difference.ParseFormula(text); err != nil {
			return err
		}
		if formulas[i].Name == difference.DIN99o {
			din99o = formulas[i]
		}
	}
	pair, err := o.parsePair(white, din99o.WithDefaults())
	if err != nil {
		return err
	}
	c := pipeline.Compare(pair[0], pair[1], white, formulas...)
	trade, err := newTradeIndices(pair, white, o.blocks)
	if err != nil {
		return err
	}
	if o.asJSON {
		return present.JSONLines(cmd.OutOrStdout()).Encode(newDeltaJSON(c, pair, white, trade))
	}
	return writeDelta(cmd.OutOrStdout(), c, white, trade)
}

func (o *deltaOptions) parseWhite(cmd *cobra.Command) (colorimetry.XYZ, error) {
	if o.white != "" {
		v, err := parseTriple(o.white)
		if err == nil && (min(v[0], v[2]) <= 0 || v[1] < 50 || v[1] > 150) {
			err = fmt.Errorf("--white %s: X and Z must be above 0, on the scale where Y is 100", o.white)
		}
		return colorimetry.XYZ{X: v[0], Y: v[1], Z: v[2]}, err
	}
	t := pipeline.DefaultTolerance()
	if err := o.light.applyTo(cmd, &t); err != nil {
		return colorimetry.XYZ{}, err
	}
	w, err := t.Weights("")
	if err != nil {
		return colorimetry.XYZ{}, err
	}
	return w.White(), nil
}

func (o *deltaOptions) parsePair(white colorimetry.XYZ, din99o difference.Formula) (pair [2]difference.Colour, err error) {
	texts := slices.Concat(o.lab, o.xyz, o.din99o)
	if len(texts) != 2 || max(len(o.lab), len(o.xyz), len(o.din99o)) != 2 {
		return pair, errors.New("give --lab twice, or --xyz twice: first the standard, then the sample")
	}
	for i, text := range texts {
		switch v, err := parseTriple(text); {
		case err != nil:
			return pair, err
		case o.xyz != nil:
			pair[i] = difference.FromXYZ(colorimetry.XYZ{X: v[0], Y: v[1], Z: v[2]}, white)
		case o.lab != nil:
			pair[i] = difference.FromLab(colorimetry.Lab{L: v[0], A: v[1], B: v[2]}, white)
		default:
			pair[i] = difference.FromLab(difference.LabFromDIN99o(difference.Point{L: v[0], A: v[1], B: v[2]}, din99o.KE, din99o.KCH), white)
		}
	}
	return pair, nil
}

// parseTriple reads "50,1.5,-2", or with decimal commas "50;1,5;-2".
func parseTriple(text string) (v [3]float64, err error) {
	parts := strings.Split(text, ";")
	if len(parts) == 1 {
		parts = strings.Split(text, ",")
	}
	if len(parts) != len(v) {
		return v, fmt.Errorf("%q is not three numbers like 50,1.5,-2 (or '50;1,5;-2' with decimal commas)", text)
	}
	for i, part := range parts {
		if v[i], err = pipeline.ParseNumber(part); err != nil {
			return v, err
		}
	}
	return v, nil
}

type deltaJSON struct {
	White       [3]float64                                `json:"white"`
	DeltaE      pipeline.Differences                      `json:"delta_e"`
	CAM16Prime  pipeline.Number                           `json:"cam16_delta_e_prime"`
	Coordinates map[string][2][3]pipeline.Number          `json:"coordinates"`
	Components  map[difference.Name]pipeline.Components   `json:"components"`
	Parameters  map[difference.Name]string                `json:"parameters"`
	Direction   string                                    `json:"direction,omitempty"`
	Notes       []acquisition.Note                        `json:"notes,omitempty"`
	ChromaHue   map[difference.Name][2][2]pipeline.Number `json:"chroma_hue"`
	tradeIndices
}

func newDeltaJSON(c pipeline.Comparison, pair [2]difference.Colour, white colorimetry.XYZ, trade tradeIndices) deltaJSON {
	var xyz [2][3]pipeline.Number
	for i, colour := range pair {
		xyz[i] = [3]pipeline.Number{pipeline.Number(colour.XYZ.X), pipeline.Number(colour.XYZ.Y), pipeline.Number(colour.XYZ.Z)}
	}
	out := deltaJSON{
		White: [3]float64{white.X, white.Y, white.Z}, DeltaE: c.DeltaE, CAM16Prime: c.CAM16Prime, Direction: c.Direction, Notes: c.Notes,
		Coordinates: map[string][2][3]pipeline.Number{"xyz": xyz},
		Components:  map[difference.Name]pipeline.Components{}, Parameters: map[difference.Name]string{},
		ChromaHue: map[difference.Name][2][2]pipeline.Number{}, tradeIndices: trade,
	}
	for _, f := range c.Formulas {
		name := f.Formula.Name
		out.Components[name], out.Parameters[name] = f.Components, f.Formula.Parameters()
		if hasOwnSpace(name) {
			out.Coordinates[string(name)] = [2][3]pipeline.Number{f.Standard, f.Sample}
			out.ChromaHue[name] = [2][2]pipeline.Number{chromaHue(name, f.Standard), chromaHue(name, f.Sample)}
		}
	}
	return out
}

func hasOwnSpace(name difference.Name) bool { return name == difference.CIELAB || name.InISO18314() }

// chromaHue gives the hue in degrees. OSA-UCS counts it from −G towards J.
func chromaHue(space difference.Name, point [3]pipeline.Number) [2]pipeline.Number {
	c := colorimetry.Lab{A: float64(point[1]), B: float64(point[2])}
	if space == difference.OSAUCS {
		c.A = 0 - c.A
	}
	return [2]pipeline.Number{pipeline.Number(c.Chroma()), pipeline.Number(c.Hue())}
}

func writeDelta(w io.Writer, c pipeline.Comparison, white colorimetry.XYZ, trade tradeIndices) error {
	spaces := present.NewTable(w, "Space", ">Standard", ">", ">", ">Sample", ">", ">")
	polar := present.NewTable(w, "Chroma, hue (°)", ">Standard", ">", ">Sample", ">")
	for _, f := range c.Formulas {
		if hasOwnSpace(f.Formula.Name) {
			cells := []string{f.Formula.Name.Title()}
			for _, v := range append(f.Standard[:], f.Sample[:]...) {
				cells = append(cells, v.String())
			}
			spaces.Row(cells...)
			from, to := chromaHue(f.Formula.Name, f.Standard), chromaHue(f.Formula.Name, f.Sample)
			polar.Row(cells[0], from[0].String(), from[1].String(), to[0].String(), to[1].String())
		}
	}
	err := present.Formulas(w, c.Formulas)
	fmt.Fprintln(w)
	for _, table := range []*present.Table{spaces, polar} {
		err = errors.Join(err, table.Flush())
		fmt.Fprintln(w)
	}
	err = errors.Join(err, trade.write(w))
	fmt.Fprintf(w, "\nWhite: %.2f, %.2f, %.2f\n", white.X, white.Y, white.Z)
	if c.Direction != "" {
		fmt.Fprintf(w, "The sample is %s.\n", c.Direction)
	}
	return errors.Join(err, present.Notes(w, c.Notes))
}
