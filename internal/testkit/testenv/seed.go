package testenv

import (
	"flag"
	"os"

	_ "pgregory.net/rapid" // it defines the flag
)

// Property tests repeat from run to run, unless RAPID_SEED or -rapid.seed says otherwise. 0 is a random seed.
func init() {
	if os.Getenv("RAPID_SEED") != "" {
		return
	}
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}
