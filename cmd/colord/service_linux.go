package main

import (
	"github.com/spf13/cobra"
)

// serviceCommands has none here, where systemctl does their work.
func serviceCommands() []*cobra.Command { return nil }
