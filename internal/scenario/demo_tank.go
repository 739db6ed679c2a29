package scenario

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"time"

	"colord/acquisition/spectrum"
	"colord/internal/app"
	"colord/internal/present"
	"colord/internal/tank"
	"colord/internal/wait"
	"colord/pipeline"
	"colord/pipeline/tint"
	"colord/store"
)

const (
	tankName     = "tank"
	tankStandard = "Ocean Blue"
	tankRecipe   = "base=800 blue=4 ochre=2.4 magenta=1.2"
	tankSet      = "Demo enamel"
)

func addTankStandard(ctx context.Context, a app.App) error {
	by := store.Author{Who: "demo"}
	recipe, err := tint.ParseRecipe(tankRecipe)
	if err != nil {
		return err
	}
	if _, err := a.AcceptSet(ctx, app.SetChange{Name: tankSet, Step: new(0.005), Add: tank.Letdowns()}, "", by); err != nil {
		return err
	}
	_, err = a.Put(ctx, tankStandard, by, func(s *store.Standard) error {
		s.SetCurve(tank.New(0, 0).Add(recipe).Measure())
		s.Number, s.Description, s.Source = 2, "Simulated enamel, tinted in a tank", "the simulated tank's recipe"
		s.Tinting = store.Tinting{Set: tankSet, Recipe: recipe, Size: recipe.Base, Room: 200}
		return nil
	})
	return err
}

// Tinter plays the person at the demo's tank. It mixes a batch, measures it into the export folder,
// and adds what is advised, unless a visitor has recorded another addition by then.
type Tinter struct {
	App   app.App
	Dir   string        // the demo's
	Pause time.Duration // between its steps
	Tell  func(batch, text string)
}

// Run works until ctx ends. A demo that was made without a tank has nothing for it to do.
func (t Tinter) Run(ctx context.Context) error {
	standard, err := t.App.DB.Standard(ctx, tankStandard)
	if errors.Is(err, store.ErrNotFound) {
		return nil
	}
	for err == nil {
		err = t.makeBatch(ctx, standard.Tinting.Recipe)
	}
	if ctx.Err() != nil {
		return nil
	}
	return err
}

func (t Tinter) makeBatch(ctx context.Context, recipe tint.Recipe) error {
	const mostAttempts = 4
	last, err := t.App.DB.LastResults(ctx, store.Filter{Instrument: tankName}, 1)
	if err != nil {
		return err
	}
	number := uint64(500)
	if len(last) > 0 {
		_, _ = fmt.Sscanf(last[0].Batch, "T-%d", &number) // a batch of a visitor's has no number
	}
	number++
	// The lots of paste vary, and one is dosed short.
	recipe.Colorants = maps.Clone(recipe.Colorants)
	if names := recipe.Names(); len(names) > 0 {
		recipe.Colorants[names[number%uint64(len(names))]] *= 0.6
	}
	vessel := tank.New(number, 0.12).Add(recipe)
	for attempt := 1; attempt <= mostAttempts; attempt++ {
		r, err := t.measure(ctx, vessel, fmt.Sprint("T-", number), attempt)
		if err = cmp.Or(err, wait.For(ctx, t.Pause)); err != nil || r.Verdict != pipeline.Fail {
			return err
		}
		added, err := t.correct(ctx, &r)
		if err != nil || added.IsZero() {
			return err
		}
		vessel.Add(added)
		t.Tell(r.Batch, "added "+present.DosesText(added, "kg"))
	}
	return nil
}

func (t Tinter) correct(ctx context.Context, r *store.Result) (tint.Recipe, error) {
	g, err := app.GuidanceFor(ctx, t.App.DB, r, tint.Tank{})
	switch {
	case err != nil || g.Advice == nil:
		return tint.Recipe{}, err
	case g.Added != nil && !g.Added.Added.IsZero():
		return g.Added.Added, nil
	}
	_, err = t.App.RecordAddition(ctx, r.ID, tint.Tank{}, g.Advice.Recipe(), store.Author{Who: "demo"})
	return g.Advice.Recipe(), err
}

// measure writes an export, and waits for its result.
func (t Tinter) measure(ctx context.Context, vessel *tank.Tank, batch string, attempt int) (store.Result, error) {
	name, s := fmt.Sprint("Drawdown ", attempt), vessel.Measure().Raster
	heading, row := "Name,Batch", name+","+batch
	for i, r := range s.R {
		heading, row = fmt.Sprint(heading, ",", s.FirstNM+i*spectrum.StepNM), fmt.Sprintf("%s,%.3f", row, 100*r)
	}
	err := os.WriteFile(filepath.Join(t.Dir, tankName, fmt.Sprintf("%s-%d.csv", batch, attempt)), []byte(heading+"\n"+row+"\n"), 0o600)
	for err == nil {
		var found []store.Result
		if found, err = t.App.DB.LastResults(ctx, store.Filter{Batch: batch, Name: name}, 1); len(found) > 0 {
			return found[0], err
		}
		err = cmp.Or(err, wait.For(ctx, 100*time.Millisecond))
	}
	return store.Result{}, err
}
