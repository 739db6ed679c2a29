package web

import (
	"context"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"colord/internal/reason"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/version"
	"colord/pipeline"
)

// metrics reads the station at each scrape, and keeps no counts of its own.
type metrics struct{ handler func() http.Handler }

// newMetrics returns the metrics of a station.
func newMetrics(s *station.Station) *metrics {
	return &metrics{sync.OnceValue(func() http.Handler {
		registry := prometheus.NewRegistry()
		registry.MustRegister(collector{s}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
		return promhttp.HandlerFor(registry, promhttp.HandlerOpts{DisableCompression: true, MaxRequestsInFlight: 4})
	})}
}

// Serve answers a scrape.
func (m *metrics) Serve(w http.ResponseWriter, r *http.Request) error {
	m.handler().ServeHTTP(w, r)
	return nil
}

type collector struct{ station *station.Station }

// Describe sends nothing, since the series come and go.
func (collector) Describe(chan<- *prometheus.Desc) {}

type sink chan<- prometheus.Metric

func (s sink) add(kind prometheus.ValueType, name, help string, value float64, labels prometheus.Labels) {
	desc := prometheus.NewDesc("colord_"+name, help, nil, labels)
	metric, err := prometheus.NewConstMetric(desc, kind, value)
	if err != nil {
		metric = prometheus.NewInvalidMetric(desc, err)
	}
	s <- metric
}

func (s sink) gauge(name, help string, value float64, labels prometheus.Labels) {
	s.add(prometheus.GaugeValue, name, help, value, labels)
}

func flag(on bool) float64 {
	if on {
		return 1
	}
	return 0
}

func (c collector) Collect(metrics chan<- prometheus.Metric) {
	out := sink(metrics)
	out.gauge("build_info", "The running version.", 1, prometheus.Labels{"version": version.String()})
	for _, status := range c.station.Statuses() {
		out.instrument(status)
		if status.Result != nil {
			out.result(status.Instrument, &status.Result.Result)
		}
	}
	works := func(failure reason.Code) float64 {
		return flag(!slices.ContainsFunc(c.station.Troubles(), func(t station.Trouble) bool { return t.Code == failure }))
	}
	out.gauge("backup_up", "0 while the scheduled backup fails.", works(reason.BackupFails), nil)
	out.gauge("plant_up", "0 while results do not reach the plant's server.", works(reason.PlantAbsent), nil)
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	receivers, err := c.station.Store().Receivers(ctx)
	out.gauge("database_up", "1 if the database can be read.", flag(err == nil), nil)
	for _, r := range receivers {
		labels := prometheus.Labels{"receiver": r.Name}
		out.gauge("alerts_undelivered", "Alerts that their receiver does not have yet.", float64(r.Count), labels)
		out.gauge("receiver_up", "0 while deliveries to a receiver fail.", flag(r.LastError == ""), labels)
	}
}

func (s sink) instrument(status station.Status) {
	labels := prometheus.Labels{"instrument": status.Instrument}
	for _, state := range []signal.State{signal.None, signal.Pass, signal.Warn, signal.Fail, signal.NotJudged, signal.Fault} {
		s.gauge("state", "1 for the state that the line shows.", flag(status.State == state), prometheus.Labels{"instrument": status.Instrument, "state": string(state)})
	}
	s.add(prometheus.CounterValue, "results_total", "Results since the daemon started.", float64(status.Results), labels)
	s.gauge("instrument_connected", "1 while the instrument is open.", flag(status.Health.Connected), labels)
	if t := status.Health.LastSuccess; !t.IsZero() {
		s.gauge("last_success_timestamp_seconds", "When the instrument last answered.", float64(t.Unix()), labels)
	}
	if t := status.Health.CalibrationExpires; !t.IsZero() {
		s.gauge("calibration_expiry_timestamp_seconds", "When the calibration expires.", float64(t.Unix()), labels)
	}
}

func (s sink) result(instrument string, r *pipeline.Result) {
	for quantity, value := range map[string]pipeline.Number{"dE": r.Deciding, "dL": r.Delta.L, "da": r.Delta.A, "db": r.Delta.B} {
		if value.Finite() {
			s.gauge("difference", "The current result's deciding ΔE, and its CIELAB components.", float64(value), prometheus.Labels{"instrument": instrument, "quantity": quantity})
		}
	}
	if r.Limit.Finite() {
		s.gauge("limit", "The current result's limit on ΔE.", float64(r.Limit), prometheus.Labels{"instrument": instrument})
	}
}
