//go:build linux

package main

import (
	"encoding/json"
	"errors"
	"math"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"colord/internal/testkit/testenv"
)

// TestMain puts this binary on the PATH as colord, for scripts and for exec.Command("colord").
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"colord": main})
}

var scriptCommands = map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus, "until": repeatUntil, "near": expectNear}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("TESTDATA", testenv.Data())
			env.Setenv("FREE_ADDRESS", testenv.FreeAddress(t).String())
			return nil
		},
		Cmds: scriptCommands,
	})
}

// expectStatus is "status N COMMAND...": like exec, but it checks the exit status.
func expectStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// repeatUntil is "until PATTERN COMMAND...": it repeats the command until its output matches.
func repeatUntil(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile("(?m)" + args[0])
	for deadline := time.Now().Add(time.Minute); ts.Exec(args[1], args[2:]...) != nil || !pattern.MatchString(ts.ReadFile("stdout")); {
		if time.Now().After(deadline) {
			ts.Fatalf("the output never matched %s", args[0])
		}
		time.Sleep(50 * time.Millisecond)
	}
}

// expectNear is "near a.b.c VALUE TOLERANCE", for a number in the last JSON line of the output.
func expectNear(ts *testscript.TestScript, _ bool, args []string) {
	lines := strings.Split(strings.TrimSpace(ts.ReadFile("stdout")), "\n")
	value := json.RawMessage(lines[len(lines)-1])
	for key := range strings.SplitSeq(args[0], ".") {
		var object map[string]json.RawMessage
		ts.Check(json.Unmarshal(value, &object))
		value = object[key]
	}
	var numbers [3]float64
	for i, text := range []string{string(value), args[1], args[2]} {
		var err error
		numbers[i], err = strconv.ParseFloat(text, 64)
		ts.Check(err)
	}
	if math.Abs(numbers[0]-numbers[1]) > numbers[2] {
		ts.Fatalf("%s is %v, want %v ± %v", args[0], numbers[0], numbers[1], numbers[2])
	}
}
