package retention

import (
	"context"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/config"
	"colord/internal/testkit/storetest"
)

func TestBackupsFollowTheirScheduleAcrossRestarts(t *testing.T) {
	withRig(t, func(r rig) {
		folder := r.TempDir()
		b := Backups{Folder: acquisition.Path(folder), Every: acquisition.Duration(day), Keep: 2}
		runFor := func(span time.Duration, want ...int) {
			r.Helper()
			ctx, stop := context.WithTimeout(r.Context(), span)
			defer stop()
			b.Run(ctx, r.db, slog.New(slog.DiscardHandler), func(error) {})
			files, err := b.list(r.db.Path())
			r.must(err)
			if !slices.EqualFunc(files, want, func(f backupFile, serial int) bool { return f.serial == serial }) {
				r.Errorf("the backups are %v, want %v", files, want)
			}
		}
		// The first was made while the clock was ahead.
		for _, name := range []string{"colord-000001-20500101T000000Z.db", "colord-monday.db", "colord-000002-20000101T000000Z.db.1.partial"} {
			r.must(os.WriteFile(filepath.Join(folder, name), nil, 0o600))
		}
		r.days(1)
		runFor(time.Hour, 1, 2)
		runFor(time.Hour, 1, 2)
		runFor(2*day, 3, 4)
		storetest.SQL(r, r.db.Path(), `UPDATE results SET verdict = 'pass'`)
		runFor(3*day, 4, 6, 7)
		if left, _ := os.ReadDir(folder); len(left) != 4 || left[3].Name() != "colord-monday.db" {
			r.Errorf("the folder has %v", left)
		}
		r.db = storetest.Open(r) // the database is lost, and begun anew
		r.days(1)
		runFor(3*day+time.Hour, 4, 6, 7, 10, 11)
	})
}

func TestABackupThatCannotBeReadStaysAndHurriesNothing(t *testing.T) {
	withRig(t, func(r rig) {
		b := Backups{Folder: acquisition.Path(r.TempDir()), Every: acquisition.Duration(day), Keep: 1}
		r.must(os.Symlink("unmounted/backup.db", filepath.Join(string(b.Folder), "colord-000001-19990101T000000Z.db")))
		ctx, stop := context.WithTimeout(r.Context(), time.Hour)
		defer stop()
		b.Run(ctx, r.db, slog.New(slog.DiscardHandler), func(error) {})
		if files, err := b.list(r.db.Path()); err != nil || len(files) != 2 || files[1].serial != 2 {
			r.Errorf("%v, %v", files, err)
		}
	})
}

func TestBadSettingsNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"[backup]\nkeep = 3":                                               ":1: backups need a folder",
		"[backup]\nfolder = 'b'\nkeep = 0":                                 ":3: keep is",
		"[retention]\nkeep_days = 9":                                       ":1: nothing is removed without an archive",
		"[retention]\nfolder = 'a'":                                        ":1: keep_days must",
		"[retention]\nfolder = 'a'\nkeep_days = 999999":                    ":3: keep_days must",
		"[backup]\nfolder = 'a'\n[retention]\nfolder = 'a'\nkeep_days = 9": ":4: backups are replaced",
	} {
		cfg, err := config.Parse("colord.toml", []byte(text))
		if err == nil {
			_, err = ReadSettings(cfg)
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
