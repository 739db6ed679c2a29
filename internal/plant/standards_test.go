//go:build linux

package plant

import (
	"slices"
	"strings"

	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

func (s *testStation) standard(name string) store.Standard {
	s.Helper()
	standard, err := s.db.Standard(s.Context(), name)
	s.must(err)
	return standard
}

// change adds a version, and the standard too if need be.
func (s *testStation) change(name string, edit func(*store.Standard)) {
	s.Helper()
	standard, err := s.db.Standard(s.Context(), name)
	if err != nil {
		green := storetest.Green1(s)
		green.Name = name
		standard = storetest.AddStandard(s, s.db, green)
	}
	edit(&standard)
	storetest.Write(s, s.db, func(tx *store.Tx) error {
		_, err := tx.AddStandard(standard, storetest.Author)
		return err
	})
}

func limit(value float64) func(*store.Standard) {
	return func(s *store.Standard) { s.Tolerance.Limit = value }
}

func number(n int) func(*store.Standard) { return func(s *store.Standard) { s.Number = n } }

func (s *testStation) publish(names ...string) error {
	var standards []store.Standard
	for _, name := range names {
		standards = append(standards, s.standard(name))
	}
	_, err := s.link().Publish(s.Context(), standards, storetest.Author)
	return err
}

func (s *testStation) take(revert ...string) ([]string, []Difference) {
	s.Helper()
	added, differences, err := s.link().TakeStandards(s.Context(), revert...)
	s.must(err)
	return added, differences
}

// expect takes the plant's standards, and checks a limit and the one difference, if any.
func (s *testStation) expect(name string, limit float64, difference string) {
	s.Helper()
	_, differences := s.take()
	if got := s.standard(name).Tolerance.Limit; got != limit {
		s.Errorf("the limit is %v, want %v", got, limit)
	}
	if len(differences) != min(len(difference), 1) || difference != "" && !strings.Contains(differences[0].Reason, difference) {
		s.Errorf("differences %v, want %q", differences, difference)
	}
	if seen := s.status().Differences; !slices.Equal(seen, differences) {
		s.Errorf("the status has %v, want %v", seen, differences)
	}
}

func standardsReachEveryStation(r rig) {
	lab, line := r.station("lab"), r.station("line")
	lab.change("Green-1", func(s *store.Standard) {
		s.Tolerance.Limit, s.Number, s.Description = 0.1+0.7, 12, `"Moss" <Ж>`
	})
	line.change("Green-1", limit(5))
	r.must(lab.publish("Green-1"))
	r.must(lab.publish("Green-1"))
	r.want(1, `v_plant_standards WHERE in_use AND number = 12`)
	line.expect("Green-1", 0.1+0.7, "")
	if got := line.standard("Green-1"); got.Version != 3 || !sameContent(got, lab.standard("Green-1")) {
		r.Errorf("%+v", got)
	}
	for _, s := range []*testStation{lab, line} {
		if added, _ := s.take(); len(added) > 0 {
			r.Errorf("taken again: %v", added)
		}
	}

	line.change("Green-1", limit(4))
	line.expect("Green-1", 4, "changed here")
	line.measure(1)
	line.take("Green-1")
	line.expect("Green-1", 0.1+0.7, "")
	line.measure(1)
	line.forward()
	r.want(1, `v_results WHERE verdict = 'pass' AND plant_version IS NULL`)
	r.want(1, `v_results WHERE verdict = 'fail' AND plant_version = 1`)

	lab.change("Green-1", limit(2))
	r.must(lab.publish("Green-1"))
	line.change("Green-1", limit(3))
	if err := line.publish("Green-1"); err == nil || !strings.Contains(err.Error(), "has not taken") {
		r.Errorf("over another's work: %v", err)
	}
	line.expect("Green-1", 2, "")

	line.run()
	storetest.Write(r, lab.db, func(tx *store.Tx) error {
		_, err := tx.RetireStandard("Green-1", storetest.Author)
		return err
	})
	r.must(lab.publish("Green-1"))
	testenv.Eventually(r, "it is retired at the line", func() bool { return line.standard("Green-1").Retired })
	storetest.Verified(r, line.db)
}

func productNumbersStayUnique(r rig) {
	lab, line := r.station("lab"), r.station("line")
	lab.change("A", number(1))
	lab.change("B", number(2))
	r.must(lab.publish("A", "B"))
	line.change("Own", number(2))
	line.expect("B", 1, `lacks its product number 2, which "Own" has`)
	if err := line.publish("Own"); err == nil || !strings.Contains(err.Error(), `both "B" and "Own"`) {
		r.Errorf("a number twice: %v", err)
	}
	r.want(2, `publications`)
	line.change("Own", number(7))
	line.expect("B", 1, "")
	if got := line.standard("B").Number; got != 2 {
		r.Errorf("B has the number %d", got)
	}

	lab.change("A", number(0))
	lab.change("B", number(1))
	lab.change("A", number(2))
	r.must(lab.publish("A", "B"))
	line.expect("A", 1, "")
	if a, b := line.standard("A").Number, line.standard("B").Number; a != 2 || b != 1 {
		r.Errorf("after a swap, A has %d and B %d", a, b)
	}
}

func standardsNeverGoBackUnnoticed(r rig) {
	lab, line := r.station("lab"), r.station("line")
	for _, value := range []float64{3, 0.5} {
		lab.change("A", limit(value))
		r.must(lab.publish("A"))
	}
	line.take()
	r.sql(`DELETE FROM colord.publications WHERE version = 2`) // as in an older backup
	line.expect("A", 0.5, "no longer has")
	r.must(line.publish("A"))
	lab.expect("A", 0.5, "")

	// A newer colord publishes a kind of limit that this one does not know.
	r.sql(`INSERT INTO colord.publications SELECT name, 3, now(), station, who, why,
		jsonb_set(content, '{tolerance,gloss_limit}', '1') FROM colord.publications WHERE version = 1`)
	lab.change("B", limit(2))
	r.must(lab.publish("B"))
	line.expect("A", 0.5, "newer colord")
	line.expect("B", 2, "newer colord")
}
