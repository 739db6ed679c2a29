//go:build linux

package main

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/internal/testkit/testenv"
)

var (
	sequences = flag.Int("sequences", 25, "how many sequences the model of the green light plays")
	firstSeed = flag.Int("first-seed", 0, "the seed of the first of them")
)

// The model states the rule for a green light by itself, and shares no code with the daemon.
type (
	modelResult struct {
		standard, batch string
		version         int
		passed          bool
		replacedBy      int
	}
	modelLine struct {
		standard, batch string // the job's
		newest          int    // its result, or 0 if something has come between
		dated           string // the last export that stated a time
		datedID         int
	}
	modelHold struct {
		result          int
		standard, batch string
	}
	model struct {
		results  []modelResult // by id
		lines    [2]modelLine  // the folder, and an instrument that measures Green-1's colour
		versions map[string]int
		holds    []modelHold
	}
)

// green gives the rule's answer for the screen, and for register 0.
func (m *model) green(line int) (screen, plc bool) {
	l := m.lines[line]
	r := m.results[l.newest]
	held := slices.ContainsFunc(m.holds, func(h modelHold) bool {
		return h.result == l.newest || h.batch != "" && (strings.EqualFold(h.batch, r.batch) || strings.EqualFold(h.batch, l.batch))
	})
	screen = r.passed && r.replacedBy == 0 && r.version == m.versions[r.standard] && !held && (l.standard == "" || l.standard == r.standard)
	return screen, screen && r.standard == cmp.Or(l.standard, "Green-1")
}

// judge adds the result of a sample of one of the two colours, with what its export or label says.
func (m *model) judge(job modelLine, colour, standard, batch string) int {
	standard = cmp.Or(standard, job.standard, "Green-1")
	if job.standard == "" || job.standard == standard {
		batch = cmp.Or(batch, job.batch)
	}
	m.results = append(m.results, modelResult{standard: standard, batch: batch, version: m.versions[standard], passed: colour == standard})
	return len(m.results) - 1
}

func (m *model) lift(lifts func(modelHold) bool) { m.holds = slices.DeleteFunc(m.holds, lifts) }

// player does to a real daemon what it does to the model.
type player struct {
	model
	*floor
	dice *rand.Rand
}

func TestTheLineIsGreenExactlyWhenTheRuleSaysSo(t *testing.T) {
	template, checks, greens := newRig(t), 0, 0
	template.colord("standard", "add", "Green-2", testenv.Data("green-2.csv"))
	for seed := *firstSeed; seed < *firstSeed+*sequences && !t.Failed(); seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			p := player{model{results: make([]modelResult, 1), versions: map[string]int{"Green-1": 1, "Green-2": 1}}, newFloor(t, template), rand.New(rand.NewPCG(uint64(seed), 11))}
			for range 20 {
				p.step()
				for line := range p.lines {
					screen, plc := p.green(line)
					if gotAPI, gotScreen, gotPLC := p.outputs(line); gotAPI != screen || gotScreen != screen || gotPLC != plc {
						t.Fatalf("line %d is green: API %t, screen %t, PLC %t; want %t and %t for the PLC. It says %q, after\n%s",
							line, gotAPI, gotScreen, gotPLC, screen, plc, p.status(line).Reason, strings.Join(p.done, "\n"))
					}
					if checks++; screen {
						greens++
					}
				}
			}
		})
	}
	t.Logf("%d checks, of which %d were green", checks, greens)
	if greens*10 < checks {
		t.Error("too few were green to show anything")
	}
}

func pick[T any](p *player, from ...T) T { return from[p.dice.IntN(len(from))] }

func (p *player) anyStandard() string { return pick(p, "", "", "Green-1", "Green-2") }
func (p *player) anyBatch() string    { return pick(p, "", "", "lot 1", "LOT 1", "lot 2") }

func (p *player) step() {
	pick(p, p.export, p.export, p.export, p.export, p.measure, p.measure, p.measure, p.oddExport, p.job, p.job,
		p.hold, p.hold, p.release, p.release, p.releaseBatch, p.edit, p.assign, p.disturb)()
}

func (p *player) export() {
	l, standard, batch, date := &p.lines[0], p.anyStandard(), p.anyBatch(), ""
	rows := pick(p, 1, 1, 2, 3)
	if rows == 1 && p.dice.IntN(2) == 0 {
		date = time.Now().Add(time.Duration(len(p.results)) * time.Minute).Format(time.DateTime)
	}
	text, allPass := "", true
	for range rows {
		wanted := cmp.Or(standard, l.standard, "Green-1")
		colour := pick(p, wanted, wanted, wanted, "Green-1", "Green-2")
		text += strings.Join([]string{colour, standard, batch, date}, ",") + p.colours[colour]
		l.newest = p.judge(*l, colour, standard, batch)
		allPass = allPass && colour == wanted
	}
	if date != "" {
		l.dated, l.datedID = text, l.newest
	}
	if !allPass {
		l.newest = 0
	}
	p.save(text, rows)
}

// oddExport is a file that cannot be read, or one that repeats a record.
func (p *player) oddExport() {
	l := &p.lines[0]
	if l.dated == "" || p.dice.IntN(3) == 0 {
		l.newest = 0
		p.save("torn,,,,1,2,x\n", 0)
		return
	}
	if l.newest != l.datedID {
		l.newest = 0
	}
	fields := strings.Split(l.dated, ",")
	p.judge(modelLine{}, fields[0], fields[1], fields[2])
	p.save(l.dated, 1)
}

func (p *player) measure() {
	standard, batch := pick(p, "", "", "", "Green-2"), p.anyBatch()
	switch p.dice.IntN(3) {
	case 0:
		p.command("measure", "probe", "--standard", standard, "--batch", batch)
	case 1:
		p.call("POST", "/instruments/probe/measure", "standard", standard, "batch", batch)
	default:
		standard, batch = "", ""
		p.trigger()
	}
	p.lines[1].newest = p.judge(p.lines[1], "Green-1", standard, batch)
}

func (p *player) job() {
	line, standard, batch := p.dice.IntN(2), p.anyStandard(), p.anyBatch()
	switch name := floorLines[line]; {
	case p.dice.IntN(2) == 0:
		p.call("PUT", "/instruments/"+name+"/job", "standard", standard, "batch", batch)
	case standard+batch == "":
		p.command("job", "end", name)
	default:
		p.command("job", "set", name, "--standard", standard, "--batch", batch)
	}
	p.lines[line].standard, p.lines[line].batch, p.lines[line].newest = standard, batch, 0
}

// recent picks a result that has not been judged again, or 0.
func (p *player) recent() int {
	id := max(len(p.results)-1-p.dice.IntN(4), 0)
	if len(p.holds) > 0 && p.dice.IntN(2) == 0 {
		id = pick(p, p.holds...).result
	}
	for p.results[id].replacedBy != 0 {
		id = p.results[id].replacedBy
	}
	return id
}

func (p *player) decide(verb string, id int) {
	switch path := fmt.Sprint("/results/", id, "/", verb); p.dice.IntN(3) {
	case 0:
		p.command(verb, fmt.Sprint(id), "--why", "seeds")
	case 1:
		p.call("POST", path, "why", "seeds")
	default:
		p.submit(fmt.Sprint("/results/", id), path)
	}
}

func (p *player) hold() {
	if id := p.recent(); id != 0 {
		p.decide("hold", id)
		p.holds = append(p.holds, modelHold{id, p.results[id].standard, p.results[id].batch})
	}
}

func (p *player) verbFor(id int) string {
	if p.results[id].passed {
		return "release"
	}
	return "concede"
}

func (p *player) release() {
	if id := p.recent(); id != 0 {
		p.decide(p.verbFor(id), id)
		p.lift(func(h modelHold) bool { return h.result == id })
	}
}

// releaseBatch leaves it to the daemon to say whether that takes a concession.
func (p *player) releaseBatch() {
	r := p.results[p.recent()]
	if r.batch == "" {
		return
	}
	byCommand := p.dice.IntN(2) == 0
	for _, verb := range []string{"release", "concede"} {
		if byCommand && p.try(verb, "--batch", r.batch, "--standard", r.standard, "--why", "good") == nil ||
			!byCommand && p.ask("POST", "/batches/"+r.batch+"/"+verb, "standard", r.standard, "why", "good") == http.StatusOK {
			p.lift(func(h modelHold) bool { return strings.EqualFold(h.batch, r.batch) && h.standard == r.standard })
			return
		}
	}
	p.Fatal("the batch can be neither released nor conceded, after\n", strings.Join(p.done, "\n"))
}

func (p *player) edit() {
	name := pick(p, "Green-1", "Green-2")
	if p.versions[name]++; p.dice.IntN(2) == 0 {
		p.command("standard", "edit", name, "--limit", pick(p, "0.9", "1"))
	} else {
		p.call("PUT", "/standards/"+name, "description", "enamel")
	}
}

func (p *player) assign() {
	id := p.recent()
	if id == 0 {
		return
	}
	switch path := fmt.Sprint("/results/", id, "/assign"); p.dice.IntN(3) {
	case 0:
		p.command("assign", fmt.Sprint(id))
	case 1:
		p.call("POST", path)
	default:
		p.submit(fmt.Sprint("/results/", id), path)
	}
	p.results = append(p.results, p.results[id])
	p.results[id].replacedBy = len(p.results) - 1
	for i := range p.holds {
		if p.holds[i].result == id {
			p.holds[i].result = len(p.results) - 1
		}
	}
}

func (p *player) disturb() {
	switch line := p.dice.IntN(4); line {
	case 0, 1:
		p.reload(line)
		p.lines[line].newest = 0
	case 2:
		p.reload(-1)
	default:
		p.restart()
		p.lines[0].newest, p.lines[1].newest = 0, 0
	}
}
