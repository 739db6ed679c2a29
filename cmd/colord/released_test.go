//go:build release

package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
	"github.com/rogpeppe/go-internal/testscript"

	"colord/internal/testkit/testenv"
)

// TestReleasedScripts runs the last release's scripts, on its own samples, against the present command.
func TestReleasedScripts(t *testing.T) {
	scripts := t.TempDir()
	exceptions, err := readExceptions(testenv.Data("release", "exceptions.toml"))
	if err := errors.Join(err, os.CopyFS(scripts, os.DirFS(testenv.Data("release", "script")))); err != nil {
		t.Fatal(err)
	}
	for i, e := range exceptions {
		if err := e.apply(scripts); err != nil {
			t.Fatalf("exceptions.toml, exception %d: %v", i+1, err)
		}
		fmt.Printf("exception in %s: %s\n", e.Script, e.Why) // t.Log shows only on failure
	}
	runReleased(t, scripts)
}

// TestReleasedRecords opens a database and an archive that the last release wrote.
func TestReleasedRecords(t *testing.T) { runReleased(t, testenv.Data("release", "records")) }

func runReleased(t *testing.T, scripts string) {
	testscript.Run(t, testscript.Params{
		Dir: scripts,
		Setup: func(env *testscript.Env) error {
			env.Setenv("RELEASE", testenv.Data("release"))
			env.Setenv("FREE_ADDRESS", testenv.FreeAddress(t).String())
			env.Setenv("TESTDATA", testenv.Data("release", "samples"))
			return nil
		},
		Cmds: scriptCommands,
	})
}

// exception corrects a released script where it expects a wrong result.
type exception struct{ Script, Why, Released, Now string }

func readExceptions(path string) ([]exception, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var list struct{ Exception []exception }
	if err := toml.NewDecoder(file).DisallowUnknownFields().Decode(&list); err != nil {
		return nil, fmt.Errorf("%s: %w; each [[exception]] has script, why, released and now", path, err)
	}
	return list.Exception, nil
}

func (e exception) apply(scripts string) error {
	if strings.TrimSpace(e.Why) == "" || strings.TrimSpace(e.Now) == "" {
		return errors.New("say why the released script was wrong, and what is expected now")
	}
	path := filepath.Join(scripts, e.Script)
	script, err := os.ReadFile(path)
	if err != nil {
		return fmt.Errorf("%w; name a file in testdata/release/script", err)
	}
	if n := strings.Count(string(script), e.Released); n != 1 {
		return fmt.Errorf("%s has %q %d times: quote text that it has once", e.Script, e.Released, n)
	}
	return os.WriteFile(path, []byte(strings.Replace(string(script), e.Released, e.Now, 1)), 0o600)
}
