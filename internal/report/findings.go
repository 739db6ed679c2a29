package report

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"colord/acquisition"
	"colord/pipeline"
	"colord/pipeline/colorimetry"
	"colord/pipeline/difference"
	"colord/store"
)

// maxListed bounds a list that grows with a batch.
const maxListed = 30

// findings are the deviations and anomalies that colord knows of by itself.
type findings struct {
	deviations, anomalies tally
}

// add takes in a result. attempt is its number in a batch, else 0.
func (f *findings) add(r *store.Result, standard *store.Standard, attempt int) {
	if standard != nil {
		for _, text := range deviations(r, &standard.Tolerance) {
			f.deviations.add(text, 0)
		}
	}
	for _, n := range r.Notes {
		if standard != nil {
			n = withoutUnusedFormulas(n, &standard.Tolerance)
		}
		if n.Text != "" {
			f.anomalies.add(anomaly(n), attempt)
		}
	}
	if r.Verdict == pipeline.NotJudged {
		f.anomalies.add(finding("not judged: "+r.Reason), attempt)
	}
}

// withoutUnusedFormulas takes from a note what concerns a formula that the report does not give. It may leave no text.
func withoutUnusedFormulas(n acquisition.Note, t *pipeline.Tolerance) acquisition.Note {
	for _, name := range []difference.Name{difference.OSAUCS, difference.CAM16UCS} {
		switch {
		case t.Formula.Name == name || slices.ContainsFunc(t.Limits, func(l pipeline.Limit) bool { return l.Formula.Name == name }):
		case n.Code == pipeline.NoteBeyondRange:
			n.Text = strings.Replace(n.Text, ", "+name.Title(), "", 1)
		case n.Code == pipeline.NoteOSA && name == difference.OSAUCS:
			n.Text = ""
		}
	}
	return n
}

func (f *findings) sections(given *Particulars) []Section {
	orNone := func(items []string) []string {
		if len(items) == 0 {
			return []string{"None recorded."}
		}
		return items
	}
	return []Section{
		{Title: "Deviations from the procedure", Items: orNone(written(f.deviations.items(), given.Deviations))},
		{Title: "Anomalies", Items: orNone(written(f.anomalies.items(), given.Anomalies))},
	}
}

const agreed = " The parties must have agreed to this."

func deviations(r *store.Result, t *pipeline.Tolerance) (texts []string) {
	if !r.Formula.InISO18314() {
		texts = append(texts, "The deciding formula, "+r.Formula.Title()+", is not one of the three of ISO 18314-5 (DIN99o, OSA-UCS, CAM16-UCS). DIN99o is given too.")
	}
	for _, name := range furtherFormulas(t) {
		texts = append(texts, "A further deciding limit is in "+name.Title()+", which is not one of the three formulas of ISO 18314-5. DIN99o is given too.")
	}
	if r.Illuminant != colorimetry.D65.Name || r.Observer != colorimetry.Observer10 {
		texts = append(texts, fmt.Sprintf("The reference condition is %s/%s, and not D65/10°.", r.Illuminant, r.Observer)+agreed)
	}
	formulas := []difference.Formula{t.Formula}
	for _, l := range t.Limits {
		formulas = append(formulas, l.Formula)
	}
	for _, f := range formulas {
		f = f.WithDefaults()
		switch weighted := slices.ContainsFunc([]float64{f.KL, f.KC, f.KH, f.KE, f.KCH}, func(k float64) bool { return k != 0 && k != 1 }); {
		case weighted:
			texts = append(texts, f.Name.Title()+" is used with k factors other than 1: "+f.Parameters()+"."+agreed)
		case f.Name != difference.CMC && !f.IsDefault():
			texts = append(texts, f.Name.Title()+" is used with other parameters than its usual ones: "+f.Parameters()+"."+agreed)
		}
	}
	return texts
}

// furtherFormulas lists those from outside ISO 18314-5 in which a further limit on ΔE decides.
func furtherFormulas(t *pipeline.Tolerance) (names []difference.Name) {
	for _, l := range t.Limits {
		if name := l.Formula.Name; l.Quantity == pipeline.DeltaE && l.Role == pipeline.Decides && name != "" && name != t.Formula.Name && !name.InISO18314() {
			names = append(names, name)
		}
	}
	return names
}

// tally gathers texts, each once, with the attempts that they are true of.
type tally struct {
	entries []entry
	over    int
}

type entry struct {
	text     string
	attempts []int
}

func (t *tally) add(text string, attempt int) {
	i := slices.IndexFunc(t.entries, func(e entry) bool { return e.text == text })
	if i < 0 && len(t.entries) == maxListed {
		t.over++
		return
	}
	if i < 0 {
		i, t.entries = len(t.entries), append(t.entries, entry{text: text})
	}
	if e := &t.entries[i]; attempt > 0 && (len(e.attempts) == 0 || e.attempts[len(e.attempts)-1] != attempt) {
		e.attempts = append(e.attempts, attempt)
	}
}

func (t *tally) items() (items []string) {
	for _, e := range t.entries {
		items = append(items, join(" ", e.text, attemptsText(e.attempts)))
	}
	if t.over > 0 {
		items = append(items, fmt.Sprintf("Not listed: %d more, which the single results' reports give.", t.over))
	}
	return items
}

func attemptsText(attempts []int) string {
	const most = 6
	switch n := len(attempts); {
	case n == 0:
		return ""
	case n == 1:
		return fmt.Sprintf("(Attempt %d)", attempts[0])
	case n > most:
		return fmt.Sprintf("(%d attempts, from %d to %d)", n, attempts[0], attempts[n-1])
	}
	numbers := make([]string, len(attempts))
	for i, a := range attempts {
		numbers[i] = strconv.Itoa(a)
	}
	return "(Attempts " + strings.Join(numbers, ", ") + ")"
}
