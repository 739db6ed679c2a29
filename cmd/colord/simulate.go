package main

import (
	"errors"
	"fmt"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"colord/drivers/folder/format"
	"colord/drivers/simulator"
	"colord/internal/operate"
	"colord/internal/platform"
	"colord/internal/scenario"
)

type simulateOptions struct {
	files                 fileFlags
	link, listen, spectra string
	faults                []string
	uncalibrated          bool
}

// maxSimulated bounds the spectra that a simulator holds in memory.
const maxSimulated = 200_000

func newSimulateCommand() *cobra.Command {
	var o simulateOptions
	cmd := &cobra.Command{
		Use:   "simulate MODEL",
		Short: "Play a serial instrument on a pseudo-terminal, or on TCP",
		Long: `Play a calibrated datacolor, cm700d, cm3700d, ce7000, hunterlab-xe, spectrolino, sp62, cr30 or text,
which measures the file's spectra in turn, over and over. Name the link, or tcp://ADDRESS, as an instrument's port.

It runs until it is interrupted. Meanwhile, type a fault's name to show it, "press"
for the button, or "help".`,
		Example: `  colord simulate spectrolino --link /tmp/line-1 --spectra batches.csv
  colord simulate ce7000 --listen 127.0.0.1:4001
  colord simulate cm700d --link /tmp/line-1 --spectra batches.csv --uncalibrated --fault garbled:2`,
		Args: cobra.ExactArgs(1),
		RunE: o.run,
	}
	o.files.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.link, "link", "", "make this `PATH` a link to the pseudo-terminal")
	flags.StringVar(&o.listen, "listen", "", "instead, listen on this `ADDRESS` as a serial device server does")
	flags.StringVar(&o.spectra, "spectra", "", "the `FILE` of spectra to measure (default: a mid grey)")
	flags.StringArrayVar(&o.faults, "fault", nil, "start with a `FAULT` that stays, or FAULT:N for N measurements: "+
		"silent, split, garbled, bad-checksum, truncated, late, unplugged, lamp-failure, magnet (repeatable)")
	flags.BoolVar(&o.uncalibrated, "uncalibrated", false, "start without a calibration")
	return cmd
}

func (o *simulateOptions) run(cmd *cobra.Command, args []string) error {
	switch {
	case o.link == "" && o.listen == "" && !platform.HasTerminals:
		o.link = "tcp://127.0.0.1:4001"
	case o.link == "" && o.listen == "":
		return errors.New("--link is missing: name the port to make, like --link /tmp/line-1, or give --listen an address")
	case o.link != "" && o.listen != "":
		return errors.New("give either --link or --listen")
	case o.listen != "":
		o.link = "tcp://" + strings.TrimPrefix(o.listen, "tcp://")
	}
	samples, err := o.samples(cmd)
	if err != nil {
		return err
	}
	instrument, err := scenario.NewSerial(args[0], samples...)
	if err != nil {
		return err
	}
	console := operate.Console{Simulator: instrument, Out: cmd.OutOrStdout()}
	if o.uncalibrated {
		o.faults = append(o.faults, string(simulator.Uncalibrated))
	}
	for _, fault := range o.faults {
		if err := console.Inject(fault); err != nil {
			return fmt.Errorf("--fault: %w", err)
		}
	}
	platform.IgnoreTerminal()
	ctx, stop := untilInterrupted(cmd)
	defer stop()
	if !signal.Ignored(syscall.SIGHUP) {
		ctx, stop = signal.NotifyContext(ctx, syscall.SIGHUP)
		defer stop()
	}
	if err := instrument.Serve(o.link); err != nil {
		return err
	}
	fmt.Fprintf(console.Out, "Simulating %s on %s. Type help for the commands.\n", args[0], instrument.Port())
	console.Run(ctx, cmd.InOrStdin())
	return instrument.Close()
}

func (o *simulateOptions) samples(cmd *cobra.Command) (samples []simulator.Sample, err error) {
	if o.spectra == "" {
		return nil, nil
	}
	err = o.files.read(cmd, o.spectra, func(record format.Record) error {
		if record.Err != nil {
			return record.Err
		}
		sample, err := simulator.SampleOf(record.Reading)
		if err != nil {
			return fmt.Errorf("%s, spectrum %d: %w", o.spectra, len(samples)+1, err)
		}
		if samples = append(samples, sample); len(samples) > maxSimulated {
			return fmt.Errorf("%s has more than %d spectra: use a part of it", o.spectra, maxSimulated)
		}
		return nil
	})
	if err == nil && len(samples) == 0 {
		err = fmt.Errorf("%s has no spectrum", o.spectra)
	}
	return samples, err
}
