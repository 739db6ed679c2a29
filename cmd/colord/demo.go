package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/internal/app"
	"colord/internal/daemon"
	"colord/internal/present"
	"colord/internal/scenario"
	"colord/internal/station"
)

type demoOptions struct {
	dir      string
	listen   string
	interval time.Duration
	readings int
}

func newDemoCommand() *cobra.Command {
	var o demoOptions
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Try colord on a simulated paint line, with good and bad batches",
		Example: `  colord demo
  colord demo --dir my-demo --readings 60 --interval 100ms`,
		Args: cobra.NoArgs,
		RunE: o.run,
	}
	cmd.Flags().StringVar(&o.dir, "dir", "", "keep the demo's config and database in this folder (default: a temporary one)")
	cmd.Flags().StringVar(&o.listen, "listen", "", "the address of the pages (default: 127.0.0.1:8314, else a free port)")
	cmd.Flags().DurationVar(&o.interval, "interval", 0, "the time between readings (default 1.5s)")
	cmd.Flags().IntVar(&o.readings, "readings", 0, "stop after this many readings of the line (default: run until Ctrl-C)")
	return cmd
}

func (o *demoOptions) run(cmd *cobra.Command, _ []string) (err error) {
	ctx, stop := untilInterrupted(cmd)
	defer stop()
	if o.dir == "" {
		if o.dir, err = os.MkdirTemp("", "colord-demo-"); err != nil {
			return err
		}
		defer os.RemoveAll(o.dir)
	}
	cfg, err := scenario.PrepareDemo(ctx, o.dir)
	if err != nil {
		return err
	}
	if err := scenario.ChooseAddress(cfg, o.listen); err != nil {
		return err
	}
	if o.interval > 0 && len(cfg.Instruments) > 0 {
		cfg.Instruments[0].Interval = acquisition.Duration(o.interval)
	}
	d, err := daemon.New(ctx, cfg, slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), &slog.HandlerOptions{Level: slog.LevelError})))
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	if d.URL != "" {
		fmt.Fprintf(out, "Open %s in a browser.\n\n", d.URL)
	}
	fmt.Fprintf(out, "A simulated paint line is running; Ctrl-C stops it. It passes, drifts, fails, is corrected,\n"+
		"and takes a batch that matches only in daylight. A tank fails, is advised, tinted and passes.\nBeside them, try\n  colord results --config %s\n\n", cfg.File)

	ctx, finish := context.WithCancel(ctx)
	defer finish()
	events, ended := d.Station.Subscribe(ctx), make(chan error, 1)
	go func() {
		ended <- d.Run(ctx)
		finish()
	}()
	tinted := make(chan error, 1)
	tinter := scenario.Tinter{App: app.Of(d.Station), Dir: o.dir, Pause: 10 * cmp.Or(o.interval, 1500*time.Millisecond), Tell: func(batch, text string) {
		fmt.Fprintf(out, "%s  %-7s %-8s %s\n", time.Now().Format(time.TimeOnly), "tank", batch, present.Text(text))
	}}
	go func() { tinted <- tinter.Run(ctx) }()
	o.narrate(out, events)
	finish()
	return errors.Join(<-tinted, <-ended, d.Close())
}

func (o *demoOptions) narrate(out io.Writer, events <-chan station.Event) {
	shown := 0
	for event := range events {
		if slices.Contains([]station.EventKind{station.EventDrift, station.EventRejected, station.EventFault}, event.Kind) {
			fmt.Fprintf(out, "%s  %-7s ALERT    %s\n", event.Time.Local().Format(time.TimeOnly), event.Instrument, present.Text(event.Message))
		}
		if event.Kind != station.EventResult {
			continue
		}
		r := event.Result
		fmt.Fprintf(out, "%s  %-7s %-8s %-10s ΔE %s  %s\n", r.Time.Local().Format(time.TimeOnly),
			r.Instrument, present.Text(r.Batch), r.Verdict, r.Deciding, present.Text(present.Remark(&r.Result)))
		if r.File != "" {
			continue
		}
		if shown++; shown == o.readings {
			return
		}
	}
}
