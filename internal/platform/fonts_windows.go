package platform

import (
	"os"
	"path/filepath"
)

// FontFolders are where the machine keeps its fonts.
func FontFolders() []string { return []string{filepath.Join(os.Getenv("WINDIR"), "Fonts")} }
