package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"colord/internal/present"
	"colord/internal/report"
	"colord/store"
)

type reportFlags struct {
	station               configFlag
	batch, format, output string
	given                 report.Particulars
}

func newReportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report {ID | --batch BATCH} --output FILE",
		Short: "Write the test report of a result or a batch, as PDF or HTML",
		Long: `Write the test report of a result or a batch, with the contents that ISO 18314-5 lists.
Deviations and anomalies that colord knows of are listed by themselves; the flags add
what only a person knows. The exit status does not depend on the verdict.`,
		Example: `  colord report 42 --config colord.toml --output 42.pdf
  colord report --batch B-1042 --output B-1042.html --customer "Example Machines Ltd" \
      --deviation "Panels were dried for 30 min at 60 °C."`,
		Args: cobra.MaximumNArgs(1),
		RunE: f.run,
	}
	f.station.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.batch, "batch", "", "report on this batch's attempts")
	flags.StringVarP(&f.output, "output", "o", "", "the file to write, or - for standard output")
	flags.StringVar(&f.format, "format", "", "pdf or html (default: by the output's extension)")
	flags.StringVar(&f.given.Laboratory, "laboratory", "", "who issues the report")
	flags.StringVar(&f.given.Customer, "customer", "", "whom the report is for")
	flags.StringVar(&f.given.Order, "order", "", "the customer's order or other reference")
	flags.StringVar(&f.given.Product, "product", "", "what identifies the product (default: the standard's name)")
	flags.StringArrayVar(&f.given.Deviations, "deviation", nil, "a further deviation from the procedure; may be repeated")
	flags.StringArrayVar(&f.given.Anomalies, "anomaly", nil, "a further anomaly that was seen; may be repeated")
	flags.StringVar(&f.given.Annex, "annex", "", "metamerism adds the colours under each light, the curves and the gamuts")
	flags.StringArrayVar(&f.given.Remarks, "remark", nil, "a remark; may be repeated")
	return cmd
}

func (f *reportFlags) run(cmd *cobra.Command, args []string) error {
	if (len(args) == 1) == (f.batch != "") {
		return errors.New("name either a result's id or a --batch: see 'colord results'")
	}
	if f.format == "" && (f.output == "" || f.output == "-") {
		return errors.New("name a .pdf or .html file with --output, or a --format for standard output")
	}
	format, err := report.ParseFormat(cmp.Or(f.format, f.output))
	if err != nil {
		return err
	}
	return f.station.withStore(cmd, func(db *store.Store) error {
		r, err := f.build(cmd, db, args)
		if err != nil {
			return err
		}
		r.Font = string(f.station.loaded.Language.FontFile)
		return f.write(cmd, r, format)
	})
}

func (f *reportFlags) build(cmd *cobra.Command, db *store.Store, args []string) (*report.Report, error) {
	if f.batch != "" {
		return report.OfBatch(cmd.Context(), db, f.batch, f.given)
	}
	id, err := parseID(args[0])
	if err != nil {
		return nil, err
	}
	return report.OfResult(cmd.Context(), db, id, f.given)
}

func (f *reportFlags) write(cmd *cobra.Command, r *report.Report, format report.Format) error {
	write := func(w io.Writer) error {
		lacking, err := r.Write(w, format)
		if len(lacking) > 0 {
			fmt.Fprintf(cmd.ErrOrStderr(), "colord: the PDF's font lacks the characters %s, and gives their Unicode numbers; a report in HTML shows them\n",
				present.Text(string(lacking)))
		}
		return err
	}
	if f.output != "" && f.output != "-" {
		return writeFile(f.output, write)
	}
	if format == report.PDF && isTerminal(cmd.OutOrStdout()) {
		return errors.New("a PDF cannot be shown in a terminal: name a file with --output")
	}
	return write(cmd.OutOrStdout())
}
