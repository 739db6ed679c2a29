package alert

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"colord/config"
	"colord/internal/platform"
)

// command runs a program for each message, which it gets on standard input and nowhere else.
type command struct {
	program, folder string
	args            []string
}

const exitDataError = 65 // EX_DATAERR of sysexits.h

func (r *Receiver) readCommand(section config.Section, configFile string) (destination string, err error) {
	var keys struct {
		Command []string `toml:"command"`
	}
	if err := section.Decode(&keys); err != nil {
		return "", err
	}
	if len(keys.Command) == 0 {
		return "", section.Errorf("command", `give the program and its arguments, like command = ["./print-label", "--red"]`)
	}
	c := &command{program: keys.Command[0], args: keys.Command[1:]}
	if c.folder, err = filepath.Abs(filepath.Dir(configFile)); err != nil {
		return "", err
	}
	if strings.Contains(filepath.ToSlash(c.program), "/") && !filepath.IsAbs(c.program) {
		c.program = filepath.Join(c.folder, c.program)
	}
	if _, err := exec.LookPath(c.program); err != nil {
		return "", section.Errorf("command", "its first item must be a program that can be run, with no arguments and no shell: %w", errors.Unwrap(err))
	}
	r.sender = c
	r.secrets.add(c.args...)
	return strings.Join(keys.Command, "\x00"), nil
}

func (c *command) send(ctx context.Context, p parcel) error {
	run := exec.CommandContext(ctx, c.program, c.args...)
	run.Dir, run.Stdin = c.folder, bytes.NewReader(append(p.body, '\n'))
	run.WaitDelay = time.Second // for a child that it left holding a pipe

	// What a program prints may hold secrets of its own, so only the person who tests it sees that.
	var complaint head
	if p.Test {
		run.Stderr = &complaint
	}
	family, err := platform.Start(run, false)
	if err == nil {
		defer family.Close()
		err = run.Wait()
	}
	if err == nil || errors.Is(err, exec.ErrWaitDelay) {
		return nil
	}
	err = fmt.Errorf("%s: %w", filepath.Base(c.program), err)
	if len(complaint) > 0 {
		err = fmt.Errorf("%w: %s", err, bytes.TrimSpace(complaint))
	}
	if run.ProcessState.ExitCode() == exitDataError {
		return refusal{err}
	}
	return err
}

// head keeps the beginning of what is written to it.
type head []byte

func (h *head) Write(p []byte) (int, error) {
	*h = append(*h, p[:min(len(p), 2*maxErrorText-len(*h))]...)
	return len(p), nil
}
