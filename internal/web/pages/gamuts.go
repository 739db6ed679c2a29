package pages

import (
	"context"
	"io"
	"net/http"
	"slices"

	"colord/internal/gamuts"
	"colord/internal/web/route"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/gamut"
	"colord/store"
)

// gamutSection is a standard's gamuts, or why there are none. A page never fails for want of them.
type gamutSection struct {
	Views   []gamutView
	Problem string
}

type gamutView struct {
	store.GamutView
	Sample *gamut.Location // where a result's corrected sample lies
}

// Left is the percentage of the gamut's volume that a second matching illuminant leaves.
func (v gamutView) Left(gain store.GamutGain) pipeline.Number {
	return pipeline.Number(100 * gain.Volume / v.Gamut.Volume)
}

// gamuts places the sample in each gamut, unless detail is nil.
func (p Pages) gamuts(ctx context.Context, standard store.Standard, detail *pipeline.Detail) gamutSection {
	stored, err := gamuts.Load(ctx, p.DB, standard)
	if err != nil {
		return gamutSection{Problem: err.Error()}
	}
	section := gamutSection{Problem: stored.Failure}
	for _, view := range stored.Views {
		shown := gamutView{GamutView: view}
		if detail != nil {
			if location, err := gamuts.Locate(view.Gamut, *detail); err == nil {
				shown.Sample = &location
			}
		}
		section.Views = append(section.Views, shown)
	}
	return section
}

func (s gamutSection) writeSVG(w io.Writer, illuminant string) error {
	at := slices.IndexFunc(s.Views, func(v gamutView) bool { return v.Gamut.View.Name == illuminant })
	if at < 0 {
		return route.Errorf(http.StatusNotFound, "%w", errNoChart)
	}
	var sample *colorimetry.Lab
	if location := s.Views[at].Sample; location != nil {
		sample = &location.Lab
	}
	return gamuts.Picture(s.Views[at].GamutView, sample).WriteSVG(w)
}

func (p Pages) standardGamut(w io.Writer, r *http.Request) error {
	standard, err := p.version(r)
	if err != nil {
		return err
	}
	return p.gamuts(r.Context(), standard, nil).writeSVG(w, r.PathValue("name"))
}

func (p Pages) resultGamut(w io.Writer, r *http.Request) error {
	e, err := p.examine(r)
	if err != nil {
		return err
	}
	var section gamutSection
	if e.Detail != nil {
		section = p.gamuts(r.Context(), e.Against, e.Detail)
	}
	return section.writeSVG(w, r.PathValue("name"))
}
