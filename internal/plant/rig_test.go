//go:build linux

package plant

import (
	"bytes"
	"context"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/testkit/planttest"
	"colord/internal/testkit/storetest"
	"colord/store"
)

// TestPlant gives each case a database of its own on one server, which is slow to make.
func TestPlant(t *testing.T) {
	server := planttest.New(t)
	for name, run := range map[string]func(rig){
		"views show what the station has":   viewsShowWhatTheStationHas,
		"views show the station's holds":    viewsShowTheStationsHolds,
		"a released schema is migrated":     aReleasedSchemaIsMigrated,
		"odd rows hold up nothing":          oddRowsHoldUpNothing,
		"server crashes and hangs":          serverCrashesAndHangs,
		"station is restored":               stationIsRestored,
		"chain is cut":                      chainIsCut,
		"a restore mends a row":             aRestoreMendsARow,
		"server is restored":                serverIsRestored,
		"two stations have one name":        twoStationsHaveOneName,
		"many stations start at once":       manyStationsStartAtOnce,
		"documented roles suffice":          documentedRolesSuffice,
		"stations share PgBouncer":          stationsSharePgBouncer,
		"TLS checks the server":             tlsChecksTheServer,
		"standards reach every station":     standardsReachEveryStation,
		"product numbers stay unique":       productNumbersStayUnique,
		"standards never go back unnoticed": standardsNeverGoBackUnnoticed,
	} {
		t.Run(name, func(t *testing.T) { run(rig{t, server, server.NewDatabase(t)}) })
	}
}

type rig struct {
	testing.TB
	server   *planttest.Server
	database string
}

func (r rig) must(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r rig) sql(statement string, into ...any) {
	r.Helper()
	r.server.SQL(r, r.database, statement, into...)
}

func (r rig) count(from string) (n int) {
	r.Helper()
	r.sql(`SELECT count(*) FROM colord.`+from, &n)
	return n
}

func (r rig) want(n int, from string) {
	r.Helper()
	if got := r.count(from); got != n {
		r.Errorf("%d rows in %s, want %d", got, from, n)
	}
}

type testStation struct {
	rig
	settings Settings
	db       *store.Store
}

func (r rig) station(name string) *testStation {
	return &testStation{r, Settings{
		URL: r.server.URL("postgres", r.database), PasswordFile: acquisition.Path(r.server.PasswordFile), Station: name,
		Interval: acquisition.Duration(10 * time.Millisecond), Timeout: acquisition.Duration(time.Minute),
	}, storetest.Open(r)}
}

func (s *testStation) link() *Link {
	s.Helper()
	l, err := Connect(s.Context(), s.settings, s.db)
	s.must(err)
	s.Cleanup(l.Close)
	return l
}

func (s *testStation) measure(n int) []store.Result {
	return storetest.Judged(s, s.db, storetest.Green2(s), n)
}

func (s *testStation) forward() Forwarded {
	s.Helper()
	done, err := s.link().Forward(s.Context())
	s.must(err)
	return done
}

func (s *testStation) restoreFrom(backup string) store.Restored {
	s.Helper()
	s.must(s.db.Close())
	done, err := store.Restoration{Database: s.db.Path(), Backup: backup}.Run(s.Context())
	s.must(err)
	s.db = storetest.OpenAt(s, s.db.Path())
	return done
}

func (s *testStation) status() Status {
	s.Helper()
	status, err := Look(s.Context(), s.settings, s.db)
	s.must(err)
	return status
}

// run does the daemon's part until the test ends.
func (s *testStation) run() *journal {
	ctx, stop := context.WithCancel(s.Context())
	log := &journal{}
	var running sync.WaitGroup
	running.Go(func() { Run(ctx, s.settings, s.db, slog.New(slog.NewTextHandler(log, nil)), func(error) {}) })
	s.Cleanup(func() {
		stop()
		running.Wait()
	})
	return log
}

// inStep holds once the station has noted that the server has all its results.
func (s *testStation) inStep() bool {
	seq, err := s.db.Forwarded(s.Context())
	s.must(err)
	waiting, _, err := s.db.ResultsAfter(s.Context(), seq)
	s.must(err)
	return waiting == 0
}

type journal struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (j *journal) Write(line []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.text.Write(line)
}

func (j *journal) has(text string) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	return strings.Contains(j.text.String(), text)
}
