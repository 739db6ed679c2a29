// Package sidecar names the files that belong beside a database.
package sidecar

import "path/filepath"

// Settings is the file that the settings pages write, whatever links lead to the database.
func Settings(database string) string {
	if target, err := filepath.EvalSymlinks(database); err == nil {
		database = target
	}
	return database + ".settings.toml"
}
