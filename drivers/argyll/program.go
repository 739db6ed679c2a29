package argyll

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"colord/acquisition"
	"colord/internal/platform"
)

// The ends of spotread's prompts.
const (
	calibratePrompt = "Q to abort" // an optional step goes on with ", or S to skip"
	measurePrompt   = "to take a reading:"
	retryPrompt     = "to retry:"
)

const (
	maxOutput  = 256 << 10
	maxPrompts = 6
)

// purpose is what a run of spotread is for, which decides the one prompt that may be confirmed.
type purpose int

const (
	looking purpose = iota
	measuring
	calibrating
)

var errSelfCalibrated = fmt.Errorf("%w: spotread calibrated unasked, and may have taken a sample for the white reference", acquisition.ErrSpoilt)

type program struct {
	name    string
	timeout time.Duration
}

// run runs spotread once, and returns what it printed. Its exit status says
// nothing: it is 0 after an instrument's error, and not after the usage text.
func (p program) run(ctx context.Context, args []string, why purpose) (output, error) {
	bounded, stop := context.WithTimeout(ctx, p.timeout)
	defer stop()
	cmd := exec.CommandContext(bounded, p.name, args...)
	cmd.Env = append(os.Environ(), "ARGYLL_NOT_INTERACTIVE=1")
	cmd.WaitDelay = time.Second
	keys, err := cmd.StdinPipe()
	if err != nil {
		return "", err
	}
	talk := &dialogue{keys: keys, stop: stop, purpose: why}
	cmd.Stdout, cmd.Stderr = talk, talk
	family, err := platform.Start(cmd, false)
	if err != nil {
		return "", fmt.Errorf("cannot start %s: %w", p.name, err)
	}
	defer family.Close()
	_ = cmd.Wait()
	out := output(talk.text.String())
	switch {
	case why != calibrating && (talk.keyAtLarge || out.calibrated()):
		return out, errSelfCalibrated // however the run ended
	case ctx.Err() != nil:
		return "", ctx.Err()
	case bounded.Err() == context.DeadlineExceeded:
		return "", fmt.Errorf("spotread did not finish within %v; check the instrument and its cable. It last said: %s", p.timeout, out.lastWords())
	}
	return out, nil
}

// dialogue answers prompts. It confirms one at most, so it cannot loop, and a
// calibration only when the operator has been asked, so never on a sample.
type dialogue struct {
	keys          io.Writer
	stop          func()
	purpose       purpose
	text          strings.Builder
	seen, prompts int
	confirmed     bool
	keyAtLarge    bool // the key that was meant for a reading may have confirmed a calibration
}

func (d *dialogue) Write(data []byte) (int, error) {
	if d.text.Len()+len(data) > maxOutput {
		d.stop()
		return len(data), nil
	}
	d.text.Write(data)
	// The calibration prompt is looked for first: no key may be sent to an earlier prompt while it waits.
	for _, prompt := range []string{calibratePrompt, measurePrompt, retryPrompt} {
		if at := strings.Index(d.text.String()[d.seen:], prompt); at >= 0 {
			d.seen += at + len(prompt)
			d.answer(prompt)
		}
	}
	return len(data), nil
}

func (d *dialogue) answer(prompt string) {
	key := "q\n"
	switch d.prompts++; {
	case d.prompts > maxPrompts:
		d.stop()
	case d.prompts == 1 && (prompt == measurePrompt && d.purpose == measuring || prompt == calibratePrompt && d.purpose == calibrating):
		key, d.confirmed = " \n", true
	case prompt == calibratePrompt && d.purpose == measuring && d.confirmed && !strings.Contains(d.text.String(), spectrumTitle):
		d.keyAtLarge = true
		d.stop()
	}
	_, _ = io.WriteString(d.keys, key) // it may have ended already
}
