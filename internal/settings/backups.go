package settings

import (
	"context"
	"io"
	"path/filepath"
	"slices"

	"colord/internal/reason"
	"colord/internal/retention"
	"colord/store"
)

// Backups is the state of a station's backups.
type Backups struct {
	Folder    string                 `json:"folder"`
	Scheduled bool                   `json:"scheduled"`
	Problem   string                 `json:"problem,omitempty"`
	Files     []retention.BackupFile `json:"files"`
}

func (e *Editor) backups() (_ retention.Backups, scheduled bool) {
	set, _ := retention.ReadSettings(e.Config()) // they are in force
	return set.Backups.OrBeside(e.daemon.Running().Store().Path()), set.Backups.Folder != ""
}

// Backups lists the backups that there are.
func (e *Editor) Backups() (b Backups) {
	set, scheduled := e.backups()
	files, err := set.Files(e.daemon.Running().Store().Path())
	if b = (Backups{Folder: string(set.Folder), Scheduled: scheduled, Files: files}); err != nil {
		b.Problem = err.Error()
	}
	for _, trouble := range e.daemon.Running().Troubles() {
		if trouble.Code == reason.BackupFails {
			b.Problem = trouble.Text
		}
	}
	return b
}

// BackUp makes a backup now.
func (e *Editor) BackUp(ctx context.Context) (store.Copy, error) {
	set, _ := e.backups()
	made, err := set.Now(ctx, e.daemon.Running().Store())
	if err != nil {
		return made, refuse(reason.ErrConflict, "", "%w", err)
	}
	e.daemon.Running().Report(string(reason.BackupFails), reason.Reason{})
	return made, nil
}

// Download writes one of the listed backups, without its secrets.
func (e *Editor) Download(ctx context.Context, w io.Writer, name string) error {
	b := e.Backups()
	if !slices.ContainsFunc(b.Files, func(f retention.BackupFile) bool { return f.Name == name }) {
		return refuse(reason.ErrNotFound, "", "there is no backup named %.80q", name)
	}
	return store.WriteBackup(ctx, w, filepath.Join(b.Folder, name), forDownload)
}
