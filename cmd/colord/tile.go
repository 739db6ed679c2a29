package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"colord/config"
	"colord/internal/app"
	"colord/internal/daemon"
	"colord/internal/present"
	"colord/internal/rules"
	"colord/store"
)

func newTileCommand() *cobra.Command {
	tile := newGroupCommand("tile", "Follow each instrument's check of its green tile", newTileStatusCommand(), newTileTrendCommand(), newTileWaiveCommand())
	tile.Long = `Follow each instrument's check of its green tile.

A reading whose standard is the instrument's tile_standard is a check. Take one with
'colord measure --standard', or in an export that names the tile as its standard.`
	return tile
}

// tiled gives the named instruments, or all that have a tile check.
func (f *queryFlags) tiled(names []string) ([]config.Instrument, error) {
	const remedy = `set tile_standard in its [[instrument]] table, like tile_standard = "Green tile"`
	all, err := f.instruments(names)
	if err != nil {
		return nil, err
	}
	untiled := func(in config.Instrument) bool { return in.TileStandard == "" }
	if at := slices.IndexFunc(all, untiled); at >= 0 && len(names) > 0 {
		return nil, fmt.Errorf("the instrument %q has no tile check: %s", all[at].Name, remedy)
	}
	if all = slices.DeleteFunc(slices.Clone(all), untiled); len(all) == 0 {
		return nil, errors.New("no instrument has a tile check: " + remedy)
	}
	return all, nil
}

type instrumentTile struct {
	Instrument string `json:"instrument"`
	rules.TileStatus
}

func newTileStatusCommand() *cobra.Command {
	var o queryFlags
	return o.bind(&cobra.Command{
		Use:     "status [INSTRUMENT...]",
		Short:   "Show whether each check has passed, failed or is due; exit with 1 unless all have passed",
		Example: "  colord tile status",
	}, func(cmd *cobra.Command, db *store.Store, names []string) error {
		instruments, err := o.tiled(names)
		if err != nil {
			return err
		}
		all, err := mapEach(instruments, func(in config.Instrument) (instrumentTile, error) {
			tile := daemon.TileOf(in)
			last, err := tile.Last(cmd.Context(), db, in.Name)
			return instrumentTile{in.Name, tile.Status(last, time.Now())}, err
		})
		if err == nil {
			err = printTiles(cmd.OutOrStdout(), all, o.asJSON)
		}
		if err == nil && slices.ContainsFunc(all, func(t instrumentTile) bool { return t.State != rules.TilePassed }) {
			return exitFail
		}
		return err
	})
}

func printTiles(out io.Writer, all []instrumentTile, asJSON bool) error {
	if asJSON {
		return printJSONLines(out, all)
	}
	table := present.NewTable(out, "Instrument", "Tile", "State", "Checked", "Due", "Remark")
	for _, t := range all {
		table.Row(t.Instrument, t.Standard, string(t.State), present.Time(t.Checked), present.Time(t.Due), ifSet(t.Blocking, "nothing is judged; ")+t.Problem)
	}
	return table.Flush()
}

func newTileTrendCommand() *cobra.Command {
	o := driftOptions{points: true}
	cmd := &cobra.Command{
		Use:     "trend [INSTRUMENT...]",
		Short:   "Show the checks over time, with their control chart",
		Example: "  colord tile trend bench --last 60",
	}
	cmd.Flags().IntVar(&o.last, "last", app.DefaultTrend, "the newest `N` checks")
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, names []string) error {
		instruments, err := o.tiled(names)
		if err != nil {
			return err
		}
		for i, in := range instruments {
			trend, err := app.TrendOf(cmd.Context(), db, in.Name, in.TileStandard, o.last)
			if err == nil {
				err = o.print(cmd.OutOrStdout(), trend, i == 0)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func newTileWaiveCommand() *cobra.Command {
	var o queryFlags
	var by authorFlags
	cmd := &cobra.Command{
		Use:   "waive ID... --why REASON",
		Short: "Judge readings that the check held back, as new results",
		Long: `Judge readings that the check held back, as new results.

The instrument must have passed a check since. A new result is at best a warn, and keeps the
check, your name and the reason as an anomaly, also in its test report.`,
		Example: `  colord tile waive 41 42 --why "the tile was dirty; it passed once cleaned"`,
		Args:    cobra.MinimumNArgs(1),
	}
	by.register(cmd)
	return o.bind(cmd, func(cmd *cobra.Command, db *store.Store, ids []string) error {
		if by.why == "" {
			return errors.New("give the reason with --why: it goes into the audit trail and the test report")
		}
		return judgeEach(cmd.OutOrStdout(), ids, o.asJSON, func(id int64) (store.Result, error) {
			return o.station.app(db).WaiveTile(cmd.Context(), id, by.author())
		})
	})
}
