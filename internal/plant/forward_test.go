//go:build linux

package plant

import (
	"crypto/rand"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"colord/acquisition"
	"colord/internal/testkit/planttest"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

func viewsShowWhatTheStationHas(r rig) {
	s := r.station("mill")
	results := s.measure(3)
	s.forward()
	again, average := results[0], results[2]
	again.Supersedes, again.Who, average.Readings = again.ID, "test", []int64{1, 2}
	storetest.Write(r, s.db, func(tx *store.Tx) error {
		for _, decision := range []store.Decision{store.Held, store.Conceded} {
			_, err := tx.Dispose(2, decision, storetest.Author)
			r.must(err)
		}
		r.must(tx.AddResult(&again))
		return tx.AddResult(&average)
	})
	if status := s.status(); status.Waiting != 2 || status.Lag <= 0 {
		r.Errorf("%+v", status)
	}
	s.forward()
	r.want(5, `v_results WHERE station = 'mill' AND name = 'Green-2' AND verdict = 'fail' AND standard_version = 1 AND NOT read_again`)
	r.want(1, `v_results WHERE superseded AND id = 1`)
	r.want(1, `v_results WHERE disposition = 'conceded' AND id = 2`)
	r.want(2, `v_results v JOIN colord.readings d ON d.key = ANY (v.reading_keys) WHERE v.id = 5 AND d.id < 3`)
	r.want(2, `v_dispositions`)
	r.want(1, `v_stations WHERE last_result IS NOT NULL`)
	r.want(1, fmt.Sprintf(`v_heads WHERE head = '%s'`, storetest.Verified(r, s.db).Head))

	for _, pair := range [][2]string{
		{`sum(reflectance * nm) FROM %sv_spectra`, "spectra"}, {`sum(m_add + 2 * m_multipl + 3 * m_spectr) FROM %sv_metamerism`, "metamerism"},
		{`sum(delta_e + delta_e_limit + l + 2 * a + 3 * b + delta_l + 2 * delta_a + 3 * delta_b + 4 * delta_c + 5 * delta_h + de_cielab +
			2 * de_cie94 + 3 * de_cmc + 4 * de_ciede2000 + 5 * de_din99o + 6 * de_osa_ucs + 7 * de_cam16_ucs + readings) FROM %sv_results`, "results"},
	} {
		var here, there float64
		storetest.SQL(r, s.db.Path(), "SELECT "+fmt.Sprintf(pair[0], ""), &here)
		r.sql("SELECT "+fmt.Sprintf(pair[0], "colord."), &there)
		if !(math.Abs(here-there) < 1e-9*here) {
			r.Errorf("%s sum to %v at the station, and %v at the plant", pair[1], here, there)
		}
	}
}

func oddRowsHoldUpNothing(r rig) {
	s := r.station("mill")
	odd := storetest.Green1(r)
	odd.Name, odd.File, odd.SourceTime = "a\x00b\xff \\u0000 '; --", "\xfe.csv", time.Date(0, 1, 2, 0, 0, 0, 0, time.UTC)
	for range 400 {
		odd.Batch += rand.Text()
	}
	odd.Curves[0].Raster.R[10] = math.NaN()
	storetest.Judged(r, s.db, odd, 1)
	s.measure(2)
	storetest.SQL(r, s.db.Path(), `UPDATE results SET verdict = 'pass' WHERE id = 2`)
	if done := s.forward(); done.Results != 2 || done.Absent != 1 {
		r.Errorf("%+v", done)
	}
	r.want(0, `v_results WHERE verdict = 'pass'`)
	r.want(1, `v_spectra WHERE reflectance IS NULL`)
	r.want(2, `v_metamerism WHERE m_add IS NOT NULL`)
	var name string
	if r.sql(`SELECT name FROM colord.v_results WHERE verdict = 'not-judged'`, &name); name != "a\ufffdb\ufffd \\u0000 '; --" {
		r.Errorf("the name is %q", name)
	}
}

func serverCrashesAndHangs(r rig) {
	s := r.station("mill")
	s.link()
	r.server.Crash()
	s.measure(600)
	if status := s.status(); status.Waiting != 600 || status.InOrder() {
		r.Errorf("%+v", status)
	}
	log := s.run()
	testenv.Eventually(r, "the outage is logged", func() bool { return log.has("out of step") })
	for range 2 {
		r.server.Start()
		testenv.Eventually(r, "all is sent", s.inStep)
		s.measure(300)
		r.server.Crash()
	}
	r.server.Start()
	testenv.Eventually(r, "all is sent", s.inStep)

	// The server takes the shipment, and does not answer.
	blocker := r.server.Connect(r, r.database)
	_, err := blocker.Exec(r.Context(), `BEGIN; LOCK colord.results`)
	r.must(err)
	for range 5 {
		s.measure(1)
	}
	impatient := s.link()
	impatient.settings.Timeout = acquisition.Duration(200 * time.Millisecond)
	if _, err := impatient.Forward(r.Context()); err == nil || !strings.Contains(err.Error(), "did not answer") || s.inStep() {
		r.Errorf("under the lock: %v", err)
	}
	r.must(blocker.Close(r.Context()))
	testenv.Eventually(r, "all is sent", s.inStep)
	r.want(1205, `v_results WHERE name IS NOT NULL`)
	r.want(1205, `results WHERE key IN (SELECT DISTINCT ON (id) key FROM colord.results)`)
	if log.has("s3cret") {
		r.Error("the log has the password")
	}
}

func stationIsRestored(r rig) {
	s, backup := r.station("mill"), filepath.Join(r.TempDir(), "backup.db")
	s.measure(2)
	s.forward()
	s.measure(3) // these are in the backup, and reach the server after it
	_, err := store.Backup(r.Context(), s.db.Path(), backup, false)
	r.must(err)
	s.measure(4)
	s.forward()
	s.restoreFrom(backup)
	if first := s.measure(6)[0]; first.ID != 6 {
		r.Fatalf("the ids do not repeat: %d", first.ID)
	}
	if done := s.forward(); done.Results != 6 {
		r.Errorf("%+v", done)
	}
	r.want(15, `v_results WHERE name IS NOT NULL`)
}

func aRestoreMendsARow(r rig) {
	s, backup := r.station("mill"), filepath.Join(r.TempDir(), "backup.db")
	s.measure(3)
	_, err := store.Backup(r.Context(), s.db.Path(), backup, false)
	r.must(err)
	storetest.SQL(r, s.db.Path(), `UPDATE results SET verdict = 'pass' WHERE id = 2`)
	s.forward()
	r.want(2, `v_results`)
	s.restoreFrom(backup)
	if done := s.forward(); done != (Forwarded{Results: 1}) {
		r.Errorf("%+v", done)
	}
	r.want(3, `v_results WHERE verdict = 'fail'`)
}

func chainIsCut(r rig) {
	s := r.station("mill")
	for _, grown := range []int{0, 3} {
		s.measure(2)
		s.forward()
		storetest.SQL(r, s.db.Path(), `DELETE FROM audit WHERE seq > 3; DELETE FROM results WHERE id > 1; DELETE FROM readings WHERE id > 1`)
		s.measure(grown)
		if done := s.forward(); !done.Cut || done.Rewound || done.Results != grown {
			r.Errorf("with %d results after the cut: %+v", grown, done)
		}
	}
}

func serverIsRestored(r rig) {
	s := r.station("mill")
	s.measure(2)
	s.forward()
	r.server.Run("pg_dump", "-Fc", "-f", "dump", r.database)
	s.measure(3)
	link := s.link()
	_, err := link.Forward(r.Context())
	r.must(err)
	// The link stays connected, and the station has nothing new to say.
	r.server.Run("pg_restore", "--clean", "-1", "-d", r.database, "dump")
	r.want(2, `results`)
	if done, err := link.Forward(r.Context()); err != nil || !done.Rewound || done.Results != 3 {
		r.Errorf("%+v, %v", done, err)
	}
	r.want(5, `v_results WHERE name IS NOT NULL`)

	log := s.run()
	testenv.Eventually(r, "it is in step", func() bool { return log.has("in step") })
	r.sql(`SET lock_timeout = '30s'; TRUNCATE colord.publications, colord.stations, colord.heads, colord.standards, colord.readings, colord.results RESTART IDENTITY`)
	testenv.Eventually(r, "an emptied server has all again", func() bool { return r.count(`v_results WHERE standard_version = 1`) == 5 })
}

func twoStationsHaveOneName(r rig) {
	a, b := r.station("mill"), r.station("mill")
	for range 3 {
		for _, s := range []*testStation{a, b} {
			s.measure(2)
			if done := s.forward(); done.Results != 2 || done.Rewound {
				r.Errorf("%+v", done)
			}
		}
	}
	r.want(12, `v_results`)
	if status := a.status(); len(status.Namesakes) != 1 || status.Namesakes[0].Database != b.db.Path() || status.InOrder() {
		r.Errorf("%+v", status)
	}
	log := a.run()
	testenv.Eventually(r, "the namesake is logged", func() bool { return log.has("has this station's name too") })
	b.settings.Station = "mill-2"
	if done := b.forward(); done.Results != 0 {
		r.Errorf("a new name doubles results: %+v", done)
	}
}

func manyStationsStartAtOnce(r rig) {
	var stations []*testStation
	for i := range 8 {
		stations = append(stations, r.station(fmt.Sprint("mill-", i)))
		stations[i].measure(2)
	}
	var group errgroup.Group
	for _, s := range stations {
		group.Go(func() error {
			l, err := Connect(r.Context(), s.settings, s.db)
			if err == nil {
				defer l.Close()
				_, err = l.Forward(r.Context())
			}
			return err
		})
	}
	r.must(group.Wait())
	r.want(16, `v_results`)
	r.want(1, `migrations WHERE version_id = 1`)
	r.sql(`INSERT INTO colord.migrations (version_id, is_applied) VALUES (999, true)`)
	stations[0].measure(1)
	if done := stations[0].forward(); done.Results != 1 {
		r.Errorf("under a newer schema: %+v", done)
	}
}

// documentedRolesSuffice runs the manual's own SQL.
func documentedRolesSuffice(r rig) {
	page, err := os.ReadFile(filepath.Join(testenv.Root(), "docs", "plant.md"))
	r.must(err)
	blocks := regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(string(page), 2)
	for statement := range strings.Lines(blocks[0][1]) {
		r.sql(strings.ReplaceAll(statement, "'…'", "'"+planttest.Password+"'"))
	}
	r.database = "colour"
	as := func(role string) *testStation {
		s := r.station(role)
		s.settings.URL = r.server.URL(role, r.database)
		return s
	}
	s, lab := as("colord_station"), as("colord_lab")
	if status := s.status(); !strings.Contains(status.Error, "colord plant init") {
		r.Errorf("%+v", status)
	}
	r.Setenv("PGPASSWORD", planttest.Password)
	r.must(Init(r.Context(), r.server.URL("colord_owner", r.database)))
	_, err = as("colord_owner").link().conn.Exec(r.Context(), blocks[1][1])
	r.must(err)

	lab.measure(1)
	lab.forward()
	r.must(lab.publish("Green-1"))
	s.take()
	s.measure(2)
	s.forward()
	if status := s.status(); !status.InOrder() || status.Standards != 1 {
		r.Errorf("%+v", status)
	}
	s.change("Green-1", func(standard *store.Standard) { standard.Tolerance.Limit = 9 })
	if err := s.publish("Green-1"); err == nil || !strings.Contains(err.Error(), "permission denied") {
		r.Errorf("a station publishes: %v", err)
	}
	for _, statement := range []string{`DELETE FROM colord.results`, `UPDATE colord.results SET verdict = 'pass'`, `DELETE FROM colord.heads`} {
		if _, err := s.link().conn.Exec(r.Context(), statement); err == nil {
			r.Errorf("a station may %s", statement)
		}
	}
	config, err := as("colord_reader").settings.connConfig()
	r.must(err)
	reader, err := pgx.ConnectConfig(r.Context(), config)
	r.must(err)
	defer reader.Close(r.Context())
	var n int
	if err := reader.QueryRow(r.Context(), `SELECT count(*) FROM colord.v_results WHERE plant_version = 1`).Scan(&n); err != nil || n != 3 {
		r.Errorf("the reader sees %d results: %v", n, err)
	}
}
