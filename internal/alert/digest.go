package alert

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"colord/internal/present"
)

// maxListed bounds a mail, however long its receiver was away.
const maxListed = 50

// digest is the alerts of one mail, in words.
type digest struct {
	count  int
	kinds  []tally
	first  time.Time
	latest []Message
}

type tally struct {
	event, instrument string
	count             int
}

func (d *digest) add(m Message) {
	if d.count++; d.count == 1 {
		d.first = m.Time
	}
	i := slices.IndexFunc(d.kinds, func(t tally) bool { return t.event == m.Event && t.instrument == m.Instrument })
	if i < 0 {
		i, d.kinds = len(d.kinds), append(d.kinds, tally{event: m.Event, instrument: m.Instrument})
	}
	d.kinds[i].count++
	d.latest = append(d.latest[max(0, len(d.latest)-maxListed+1):], m)
}

func (d digest) subject() string {
	const longest = 160
	subject := d.latest[0].Summary
	if d.count > 1 {
		subject = fmt.Sprintf("%d alerts: %s", d.count, strings.Join(d.tallies(), ", "))
	}
	if letters := []rune(subject); len(letters) > longest {
		subject = string(letters[:longest]) + "…"
	}
	return "colord: " + present.Text(subject)
}

func (d digest) tallies() (all []string) {
	for _, t := range d.kinds {
		all = append(all, present.Text(fmt.Sprintf("%d × %s on %s", t.count, strings.ToUpper(t.event), cmp.Or(t.instrument, "the station"))))
	}
	return all
}

func (d digest) text() string {
	const clock = "2006-01-02 15:04:05 MST"
	var text strings.Builder
	if d.count > 1 {
		fmt.Fprintf(&text, "%d alerts since %s:\n\n  %s\n\n", d.count, d.first.Local().Format(clock), strings.Join(d.tallies(), "\n  "))
		fmt.Fprintf(&text, "The last %d, newest first:\n\n", len(d.latest))
	}
	for _, m := range slices.Backward(d.latest) {
		fmt.Fprintf(&text, "%s\n%s\n", m.Time.Local().Format(clock), m.Summary)
		if r := m.Result; r != nil && r.Deciding.Finite() {
			fmt.Fprintf(&text, "Result %d: ΔE %s with a limit of %s; ΔL %s, Δa %s, Δb %s\n", r.ID, r.Deciding, r.Limit, r.Delta.L, r.Delta.A, r.Delta.B)
		}
		if m.Backlog {
			text.WriteString("This is an old record, and not the line's present state.\n")
		}
		text.WriteString("\n")
	}
	host, _ := os.Hostname() // the mail is of use without it
	fmt.Fprintf(&text, "Sent by colord on %s. The station's pages show the present state.\n", host)
	return text.String()
}
