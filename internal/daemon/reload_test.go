package daemon

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"

	"colord/config"
	"colord/internal/testkit/testenv"
)

// busyLine never has a standard, so each of its readings raises an alert.
const busyLine = `
[http]
listen = "off"

[[instrument]]
name = "line"
driver = "sim"
interval = "1ms"

[[alert]]
type = "webhook"
url = "%s/%d"
on = ["not-judged"]
`

func TestNoAlertIsLostWhileItsReceiverChangesAddress(t *testing.T) {
	var count atomic.Int64
	receiver := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { count.Add(1) }))
	defer receiver.Close()
	file := filepath.Join(t.TempDir(), "colord.toml")
	edition := func(n int) *config.Config {
		cfg, err := config.Parse(file, fmt.Appendf(nil, busyLine, receiver.URL, n))
		if err != nil {
			t.Fatal(err)
		}
		return cfg
	}
	d, err := New(t.Context(), edition(0), slog.New(slog.DiscardHandler))
	if err != nil {
		t.Fatal(err)
	}
	defer d.Close()
	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() {
		if err := d.Run(ctx); err != nil {
			t.Error(err)
		}
	})
	defer running.Wait()
	defer stop()

	const reloads = 30
	for n := 1; n <= reloads; n++ {
		before := count.Load()
		testenv.Eventually(t, "alerts arrive", func() bool { return count.Load() > before })
		if err := d.Reload(ctx, edition(n)); err != nil {
			t.Fatal(err)
		}
	}
	receivers, err := d.store.Receivers(ctx)
	if err != nil || len(receivers) != 1 {
		t.Fatalf("receivers %v, %v", receivers, err)
	}
	waiting, err := d.store.Undelivered(ctx, -1)
	if err != nil {
		t.Fatal(err)
	}
	for _, a := range waiting {
		if a.Receiver != receivers[0].Name {
			t.Errorf("alert %d waits for %s, which is no more", a.ID, a.Receiver)
		}
	}
}
