package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"colord/acquisition"
	"colord/drivers/text"
	"colord/internal/present"
	"colord/pipeline"
)

func newTextCommand() *cobra.Command {
	return newGroupCommand("text", "Set up the text driver for an instrument that prints lines", newTextCaptureCommand(), newTextTryCommand())
}

func newTextCaptureCommand() *cobra.Command {
	var o text.Options
	var lines []string
	var span time.Duration
	cmd := &cobra.Command{
		Use:   "capture PORT",
		Short: "Write what an instrument sends to standard output, until Ctrl-C",
		Long: `Write what an instrument sends to standard output, until Ctrl-C. Press its button, or give --send.

Each pause is marked by a form feed. Stop a daemon that uses the port first.`,
		Example: `  colord text capture /dev/ttyUSB0 --baud 9600 > capture.txt
  colord text capture tcp://192.0.2.20:4001 --send MES --for 10s > capture.txt`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			ctx, stop := untilInterrupted(cmd)
			defer stop()
			if span > 0 {
				ctx, stop = context.WithTimeout(ctx, span)
				defer stop()
			}
			o.Port, o.LineEnd = acquisition.Path(args[0]), strings.NewReplacer(`\r`, "\r", `\n`, "\n").Replace(o.LineEnd)
			return text.Capture(ctx, o, lines, cmd.OutOrStdout())
		},
	}
	cmd.Flags().IntVar(&o.Baud, "baud", 9600, "the instrument's speed")
	cmd.Flags().StringArrayVar(&lines, "send", nil, "send this `LINE` (repeatable)")
	cmd.Flags().StringVar(&o.LineEnd, "line-end", `\r`, "what ends a line that is sent")
	cmd.Flags().DurationVar(&span, "for", 0, "stop after this long")
	return cmd
}

func newTextTryCommand() *cobra.Command {
	var station configFlag
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "try INSTRUMENT CAPTURE",
		Short:   "Read a capture with an instrument's settings, and show each record's colour or fault",
		Example: "  colord text try bench capture.txt",
		Args:    cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			cfg, err := station.load()
			if err != nil {
				return err
			}
			in, err := cfg.Instrument(args[0])
			if err != nil {
				return err
			}
			var o text.Options
			if in.Driver != "text" {
				return fmt.Errorf("the driver of %q is %s, not text", in.Name, in.Driver)
			} else if err := in.Options.Decode(&o); err != nil {
				return err
			}
			return tryCapture(cmd, o, args[1], asJSON)
		},
	}
	station.register(cmd)
	cmd.Flags().BoolVar(&asJSON, "json", false, "one JSON object a line, as from 'colord read'")
	return cmd
}

func tryCapture(cmd *cobra.Command, o text.Options, path string, asJSON bool) error {
	const maxCapture = 16 << 20
	if info, err := os.Stat(path); err == nil && info.Size() > maxCapture {
		return fmt.Errorf("%s is larger than %d MB: capture a few records", path, maxCapture>>20)
	}
	capture, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	under, err := pipeline.DefaultTolerance().Weights("")
	if err != nil {
		return err
	}
	write, finish := spectrumTable(cmd.OutOrStdout(), under, false)
	if asJSON {
		write, finish = spectrumLines(cmd.OutOrStdout(), under)
	}
	var status error
	records := 0
	err = text.Try(o, string(capture), func(line int, reading acquisition.Reading, fault error) {
		records++
		reading.Name, reading.File, reading.Line = fmt.Sprint("record ", records), path, line
		for _, curve := range reading.Curves {
			fault = cmp.Or(fault, write(&reading, curve))
		}
		if fault != nil {
			fmt.Fprintf(cmd.ErrOrStderr(), "colord: %s, up to line %d: %s\n", path, line, present.Text(fault.Error()))
			status = exitError
		}
	})
	if err == nil && records == 0 {
		err = fmt.Errorf("%s has no record with these settings: check start and strip", path)
	}
	return cmp.Or(err, finish(), status)
}
