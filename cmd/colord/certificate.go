package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"colord/internal/language"
	"colord/internal/present"
	"colord/internal/report"
	"colord/store"
)

type certificateOptions struct {
	queryFlags
	by            authorFlags
	wanted        store.Certificate
	paper, output string
}

func newCertificateCommand() *cobra.Command {
	var o certificateOptions
	cmd := &cobra.Command{
		Use:   "certificate {--batch NAME --customer TEXT | --number N} --output FILE",
		Short: "Issue the customer's one-page certificate for a batch, or print one again",
		Long: `Issue a numbered certificate on a batch's final result, and record that.
It is refused for a batch that is on hold, or that has neither passed nor been conceded.`,
		Example: `  colord certificate --batch B-1042 --customer "Example Machines Ltd" --order 7731 --output B-1042.pdf
  colord certificate --number 12 --output again.pdf`,
		Args: cobra.NoArgs,
	}
	o.by.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.wanted.Batch, "batch", "", "the batch")
	flags.StringVar(&o.wanted.Customer, "customer", "", "whom it is for")
	flags.StringVar(&o.wanted.Order, "order", "", "the customer's order or other reference")
	flags.StringVar(&o.wanted.Language, "language", "", "en, de, es, fr, zh or one of the plant's own (default: the station's)")
	flags.StringVar(&o.paper, "paper", "", "a4 or letter (default: the letterhead's)")
	flags.Int64Var(&o.wanted.Number, "number", 0, "print this certificate again, just as it was issued")
	flags.StringVarP(&o.output, "output", "o", "", "the PDF file to write")
	_ = cmd.MarkFlagRequired("output") // it has just been made
	cmd.MarkFlagsOneRequired("batch", "number")
	for _, flag := range []string{"batch", "customer", "order", "language", "paper"} {
		cmd.MarkFlagsMutuallyExclusive("number", flag)
	}
	cmd.AddCommand(newCertificateListCommand(), newLetterheadCommand())
	return o.bind(cmd, o.run)
}

func (o *certificateOptions) run(cmd *cobra.Command, db *store.Store, _ []string) error {
	if o.output == "-" || o.output == "" {
		return errors.New("name a file with --output")
	}
	// The file is made first, so that a wrong path uses up no number.
	return writeFile(o.output, func(w io.Writer) (err error) {
		var pdf []byte
		if cmd.Flags().Changed("number") {
			pdf, err = db.CertificatePDF(cmd.Context(), o.wanted.Number)
		} else {
			pdf, err = o.issue(cmd, db)
		}
		if err == nil {
			_, err = w.Write(pdf)
		}
		return err
	})
}

func (o *certificateOptions) issue(cmd *cobra.Command, db *store.Store) (_ []byte, err error) {
	a := o.station.app(db)
	if a.Languages, err = language.Load(o.station.loaded.Language); err != nil {
		return nil, err
	}
	o.wanted.Author = o.by.author()
	issued, pdf, err := report.Issue(cmd.Context(), a, o.wanted, o.paper)
	if err != nil {
		return nil, err
	}
	if o.asJSON {
		return pdf, present.JSONLines(cmd.OutOrStdout()).Encode(issued)
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Certificate %d is issued for batch %s, on result %d.\n", issued.Number, present.Text(issued.Batch), issued.ResultID)
	return pdf, nil
}

func newCertificateListCommand() *cobra.Command {
	var o queryFlags
	cmd := &cobra.Command{Use: "list [BATCH]", Short: "List the certificates that were issued", Example: "  colord certificate list B-1042", Args: cobra.MaximumNArgs(1)}
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, args []string) error {
		issued, err := db.Certificates(cmd.Context(), strings.Join(args, ""), -1)
		if err != nil || o.asJSON {
			return cmp.Or(err, printJSONLines(cmd.OutOrStdout(), issued))
		}
		table := present.NewTable(cmd.OutOrStdout(), ">Number", "Issued", "By", "Batch", "Customer", "Order")
		for _, c := range issued {
			table.Row(fmt.Sprint(c.Number), present.Time(c.Time), c.Who, c.Batch, c.Customer, c.Order)
		}
		return table.Flush()
	})
}

func newLetterheadCommand() *cobra.Command {
	var station configFlag
	var by authorFlags
	var company, logo, paper string
	var address []string
	cmd := &cobra.Command{
		Use:     "letterhead",
		Short:   "Set the company's name, address and logo for certificates",
		Example: `  colord certificate letterhead --company "Example Paints" --address "1 Mill Lane" --address Leeds --logo logo.png`,
		Args:    cobra.NoArgs,
	}
	flags := cmd.Flags()
	change := func(l *store.Letterhead) (err error) {
		if flags.Changed("company") {
			l.Company = company
		}
		if flags.Changed("address") {
			l.Address = strings.Join(address, "\n")
		}
		if flags.Changed("paper") {
			l.Letter, err = report.IsLetter(paper)
		}
		if err == nil && flags.Changed("logo") {
			l.Logo, err = readLogo(logo)
		}
		return err
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		return station.withStore(cmd, func(db *store.Store) error { return station.app(db).SetLetterhead(cmd.Context(), by.author(), change) })
	}
	station.register(cmd)
	by.register(cmd)
	flags.StringVar(&company, "company", "", "the company's name")
	flags.StringArrayVar(&address, "address", nil, "a line of its address; may be repeated")
	flags.StringVar(&logo, "logo", "", `a PNG or JPEG file, or "" for none`)
	flags.StringVar(&paper, "paper", "", "a4 or letter")
	cmd.MarkFlagsOneRequired("company", "address", "logo", "paper")
	return cmd
}

func readLogo(path string) ([]byte, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return report.ReadLogo(path, file)
}
