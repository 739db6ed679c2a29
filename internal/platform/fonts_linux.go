package platform

// FontFolders are where the machine keeps its fonts.
func FontFolders() []string { return []string{"/usr/share/fonts", "/usr/local/share/fonts"} }
