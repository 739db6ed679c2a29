package main

import (
	"cmp"
	"fmt"
	"io"

	"colord/internal/present"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/pipeline/index"
)

// tradeIndices are what labs expect beside the standards' differences. Each says how far its formula was confirmed.
type tradeIndices struct {
	Hunter     hunterLab  `json:"hunter"`
	GreyChange *greyScale `json:"grey_change"` // nil unless the white is that of D65/10°
	GreyStain  *greyScale `json:"grey_stain"`
	Shade      *shade     `json:"shade,omitempty"`
}

type hunterLab struct {
	Standard [3]pipeline.Number `json:"standard"`
	Sample   [3]pipeline.Number `json:"sample"`
	DeltaE   pipeline.Number    `json:"delta_e"`
	Basis    string             `json:"basis"`
}

type greyScale struct {
	DeltaE pipeline.Number `json:"delta_e"`
	Rating pipeline.Number `json:"rating"`
	Grade  string          `json:"grade"`
	Basis  string          `json:"basis"`
}

type shade struct {
	Number string `json:"number"` // empty beyond four blocks
	Basis  string `json:"basis"`
}

func newTradeIndices(pair [2]difference.Colour, white colorimetry.XYZ, blocks string) (t tradeIndices, err error) {
	var points [2]difference.Point
	for i, colour := range pair {
		points[i].L, points[i].A, points[i].B = index.Hunter(colour.XYZ, white)
	}
	numbers := func(p difference.Point) [3]pipeline.Number {
		return [3]pipeline.Number{pipeline.Number(p.L), pipeline.Number(p.A), pipeline.Number(p.B)}
	}
	t.Hunter = hunterLab{numbers(points[0]), numbers(points[1]), pipeline.Number(points[0].Distance(points[1])), pipeline.HunterL.Basis()}
	grey := func(g index.GreyScale) *greyScale {
		return &greyScale{pipeline.Number(g.DeltaE), pipeline.Number(g.Rating), index.GradeName(g.Grade), pipeline.GreyChange.Basis()}
	}
	if isD65Ten := difference.NewMetric(difference.Formula{Name: difference.OSAUCS}, white).Defined(); isD65Ten {
		t.GreyChange, t.GreyStain = grey(index.GreyChange(pair[0].Lab, pair[1].Lab)), grey(index.GreyStain(pair[0].Lab, pair[1].Lab))
	}
	if blocks == "" {
		return t, nil
	}
	sorting, err := pipeline.ParseBlocks(blocks)
	if err != nil {
		return t, fmt.Errorf("--shade %s: %w", blocks, err)
	}
	number, _ := sorting.Shade(difference.Point(pair[0].Lab).To(difference.Point(pair[1].Lab)))
	t.Shade = &shade{number, pipeline.Shade.Basis()}
	return t, nil
}

func (t tradeIndices) write(w io.Writer) error {
	table, h := present.NewTable(w, "Index", "Value", "Its formula is"), t.Hunter
	table.Row("Hunter Lab", fmt.Sprintf("%s to %s, ΔE %s", h.Standard, h.Sample, h.DeltaE), h.Basis)
	for i, g := range []*greyScale{t.GreyChange, t.GreyStain} {
		if name := []string{"Grey scale, change", "Grey scale, staining"}[i]; g == nil {
			table.Row(name, "for D65/10° alone", "")
		} else {
			table.Row(name, fmt.Sprintf("grade %s (%s)", g.Grade, g.Rating), g.Basis)
		}
	}
	if t.Shade != nil {
		table.Row("555 shade", cmp.Or(t.Shade.Number, "none: more than four blocks off"), t.Shade.Basis)
	}
	return table.Flush()
}
