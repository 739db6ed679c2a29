package report

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/present"
	"colord/pipeline"
	"colord/store"
)

// builder words one result. For a batch, that is its last attempt.
type builder struct {
	app.Record
	numbers
	given Particulars
}

func newBuilder(ctx context.Context, db *store.Store, id int64, p Particulars) (*builder, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	if p.Issued.IsZero() {
		p.Issued = time.Now()
	}
	record, err := app.RecordOf(ctx, db, id)
	if err != nil {
		return nil, err
	}
	return &builder{record, numbersOf(&record.Result, record.JudgedBy), p}, nil
}

func numbersOf(r *store.Result, standard *store.Standard) numbers {
	if standard == nil {
		return numbers{}
	}
	return numbers{r.Checks, standard.Tolerance.Warn}
}

// OfResult makes the report of a stored result.
func OfResult(ctx context.Context, db *store.Store, id int64, p Particulars) (*Report, error) {
	b, err := newBuilder(ctx, db, id, p)
	if err != nil {
		return nil, err
	}
	decisions, notice, err := b.decisionsThatBear(ctx, db)
	if err != nil {
		return nil, err
	}
	r := b.start(fmt.Sprintf("Result %d", id), "Verdict", app.Standing(decisions, b.Holds))
	r.Notices = written(r.Notices, []string{notice})
	var noted findings
	noted.add(&b.Result, b.JudgedBy, 0)
	r.add(b.identity(Fact{"Sample", cmp.Or(b.Name, "not named")}, b.dates()...))
	r.add(b.results("Results")...)
	r.add(b.method("Method"))
	r.add(noted.sections(&b.given)...)
	r.add(b.decisions(decisions), Section{Title: "Remarks", Items: written(p.Remarks)})
	return r, b.addAnnex(ctx, db, r)
}

// decisionsThatBear looks at decisions on other results too: those of the batch, and those that this one replaces.
// A hold overtakes this result's own release. A release of another attempt is only mentioned.
func (b *builder) decisionsThatBear(ctx context.Context, db *store.Store) (decisions []store.Disposition, notice string, err error) {
	if len(b.Holds) > 0 {
		return app.WithHolds(b.Dispositions, b.Holds), "", nil
	}
	batch, err := db.BatchDispositions(ctx, b.Batch)
	if err != nil || len(batch) == 0 || batch[len(batch)-1].ResultID == b.ID {
		return b.Dispositions, "", err
	}
	d := batch[len(batch)-1]
	return b.Dispositions, fmt.Sprintf("The latest decision on this batch concerns result %d, which was %s on %s.", d.ResultID, d.Decision, b.when(d.Time)), nil
}

func (b *builder) start(subject, verdictLabel string, standing *store.Disposition) *Report {
	r := &Report{Subject: subject, Laboratory: b.given.Laboratory, Issued: b.given.Issued, Verdict: b.verdict(verdictLabel), Notices: b.notices()}
	if standing != nil {
		d := *standing
		if !fitsStamp(d.Why) {
			d.Why = "The reason is under Decisions, below."
		}
		cell := decisionCell(d.Decision)
		r.Decision = &Stamp{"Decision", strings.ToUpper(cell.Text), []string{d.Who + ", " + b.when(d.Time), d.Why}, cell.Tone}
		if d.ResultID != b.ID {
			r.Decision.Label = fmt.Sprintf("Standing decision, made on result %d", d.ResultID)
		}
		if d.ResultID < b.ID && d.Decision != store.Held {
			r.Notices = append(r.Notices, fmt.Sprintf("The decision was made on an earlier result, and not on result %d.", b.ID))
		}
	}
	return r
}

func fitsStamp(text string) bool { return len(text) < 400 && len(paragraphs(text)) < 5 }

// add keeps the sections that have something to show.
func (r *Report) add(sections ...Section) {
	for _, s := range sections {
		if len(s.Facts)+len(s.Swatches)+len(s.Tables)+len(s.Figures)+len(s.Items) > 0 {
			r.Sections = append(r.Sections, s)
		}
	}
}

func (b *builder) when(t time.Time) string { return when(t, b.given.Issued.Location()) }

func (b *builder) verdict(label string) Stamp {
	cell := verdictCell(b.Verdict)
	s := Stamp{Label: label, Word: strings.ToUpper(cell.Text), Tone: cell.Tone}
	if b.SupersededBy != 0 {
		s.Word, s.Tone = s.Word+" (SUPERSEDED)", Plain
	}
	if b.Verdict == pipeline.NotJudged || len(b.Checks) == 0 {
		s.Lines = []string{finding(b.Reason)}
		return s
	}
	deciding := b.Checks[0]
	s.Lines = []string{fmt.Sprintf("%s = %s, limit %s, under %s/%s.", deciding.Name, b.plain(deciding.Value), bound(deciding.Max), b.Illuminant, b.Observer)}
	var named []string
	for _, c := range b.Checks {
		if c.Outcome == b.Verdict && c.Role != pipeline.ReportOnly {
			named = append(named, quantityName(c.Name))
		}
	}
	summary := "All deciding limits are met."
	switch b.Verdict {
	case pipeline.Fail:
		summary = "Outside the limit: " + strings.Join(named, ", ") + "."
	case pipeline.Warn:
		if len(named) > 0 {
			summary = "All deciding limits are met, with a warning on " + strings.Join(named, ", ") + "."
		}
	}
	if slices.ContainsFunc(b.Notes, func(n acquisition.Note) bool { return n.Code == store.NoteTileWaived }) {
		summary += " The instrument's tile check was waived."
	}
	if index := present.OnlyMetameric(&b.Result.Result); index != "" {
		summary += b.metamericDirection(index)
	} else if b.Direction != "" {
		summary += " The sample is " + b.Direction + "."
	}
	s.Lines = append(s.Lines, summary)
	var noted findings
	if noted.add(&b.Result, b.JudgedBy, 0); len(noted.anomalies.entries)+len(written(b.given.Anomalies)) > 0 {
		s.Lines = append(s.Lines, "See also the anomalies below.")
	}
	return s
}

func (b *builder) notices() (notices []string) {
	if b.SupersededBy != 0 {
		notices = append(notices, fmt.Sprintf("This result is superseded: the sample was judged again as result %d, which takes its place.", b.SupersededBy))
	}
	if b.Verdict == pipeline.NotJudged {
		notices = append(notices, fmt.Sprintf("Result %d was not judged. Its figures are for information, and do not show that the sample meets a tolerance.", b.ID))
	}
	if b.TileCheck {
		notices = append(notices, "This is a check of the instrument with a tile, and says nothing of a product.")
	}
	if b.Supersedes != 0 {
		notices = append(notices, fmt.Sprintf("Result %d replaces result %d: the same measurement was judged again %s", b.ID, b.Supersedes, b.author()))
	}
	if n := len(b.Readings); n > 1 {
		notice := fmt.Sprintf("Result %d is the average of %d readings.", b.ID, n)
		if b.Average == nil {
			notice = fmt.Sprintf("Result %d comes from %d readings that were taken for an average.", b.ID, n)
		}
		if b.Supersedes == 0 && b.Who != "" {
			notice += " They were chosen " + b.author()
		}
		notices = append(notices, notice)
	}
	return notices
}

func (b *builder) author() string {
	return "on " + b.when(b.Judged) + prefixed(" by ", b.Who) + cmp.Or(prefixed(". Reason: ", b.Why), ".")
}

func (b *builder) identity(tested Fact, dates ...Fact) Section {
	standard := Fact{"Standard", cmp.Or(prefixed("none in use by the name ", b.Standard), "none")}
	product := b.given.Product
	if s := b.JudgedBy; s != nil {
		standard.Text = join("\n", fmt.Sprintf("%s, version %d of %s", s.Name, s.Version, b.when(s.Time)), s.Description)
		product = cmp.Or(product, s.Name)
	}
	facts := []Fact{{"Customer", b.given.Customer}, {"Order", b.given.Order}, {"Product", product}, {"Batch", b.Batch}, tested, standard}
	return Section{Title: "Product tested", Facts: stated(append(facts, dates...)...)}
}

func (b *builder) dates() []Fact {
	if stated := b.Reading.SourceTime; !stated.IsZero() {
		return []Fact{{"Date of test", b.when(stated) + ", as the instrument's export states"}, {"Recorded", b.when(b.Time)}}
	}
	if b.File != "" {
		return []Fact{{"Date of test", b.when(b.Time) + ", when " + filepath.Base(b.File) + " was read; the export states no date"}}
	}
	return []Fact{{"Date of test", b.when(b.Time)}}
}

// decisions lists the history, where there is more of it than the stamp shows.
func (b *builder) decisions(all []store.Disposition) Section {
	s := Section{Title: "Decisions", Notes: []string{"A decision is a person's, and never changes a verdict. A hold stands until a decision lifts it."}}
	if len(all) == 0 || len(all) == 1 && fitsStamp(all[0].Why) {
		return s
	}
	if over := len(all) - maxListed; over > 0 {
		all, s.Notes = all[over:], append(s.Notes, "Not listed: "+count(over, "earlier decision")+".")
	}
	t := Table{Columns: []Column{{"Date", 2.4, false}, {"Result", 0.9, true}, {"Decision", 1.3, false}, {"By", 2, false}, {"Reason", 3.4, false}}}
	for _, d := range all {
		t.Rows = append(t.Rows, slices.Concat(cells(b.when(d.Time), fmt.Sprint(d.ResultID)), []Cell{decisionCell(d.Decision)}, cells(d.Who, d.Why)))
	}
	s.Tables = []Table{t}
	return s
}
