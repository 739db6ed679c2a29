package contract

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"colord/acquisition"
	"colord/acquisition/spectrum"
	"colord/drivers/internal/pseudoterminal"
	"colord/drivers/internal/traffic"
	"colord/drivers/simulator"
	"colord/internal/platform"
)

// Replay plays the instrument's side of a log to the driver through a
// pseudo-terminal, insists on the host's side byte for byte, and returns the outcomes.
func (s Protocol[Options]) Replay(t *testing.T, calls []traffic.Call) string {
	t.Helper()
	needTerminal(t)
	line, err := pseudoterminal.Open()
	if err != nil {
		t.Fatal(err)
	}
	defer line.Close()
	outcomes := Replay(t, calls,
		func(options string) acquisition.Driver {
			return s.mustDriver(t, options, acquisition.Path(line.Path()), "")
		},
		func(player *traffic.Player) error { return playInstrument(player, line.Instrument) })
	expectSilence(t, line.Instrument)
	return strings.ReplaceAll(outcomes, line.Path(), "PORT")
}

// Exchange is Replay for a log written in a test. It checks that the outcomes hold each of the texts.
func (s Protocol[Options]) Exchange(t *testing.T, log string, texts ...string) {
	t.Helper()
	calls, err := traffic.Parse(log)
	if err != nil {
		t.Fatal(err)
	}
	outcomes := s.Replay(t, calls)
	for _, text := range texts {
		if !strings.Contains(outcomes, text) {
			t.Errorf("want %q in\n%s", text, outcomes)
		}
	}
}

func needTerminal(t *testing.T) {
	if !platform.HasTerminals {
		t.Skip("a log is replayed through a pseudo-terminal")
	}
}

func playInstrument(player *traffic.Player, line *os.File) error {
	for entry, ok := player.Next(); ok; entry, ok = player.Next() {
		if data, due := player.Receive(0); due {
			if _, err := line.Write(data); err != nil {
				return err
			}
			continue
		}
		got, err := readLike(line, entry)
		if err != nil {
			return err
		}
		if err := player.Send(0, got); err != nil {
			return err
		}
	}
	return nil
}

// readLike reads as many bytes as an entry has, or fewer once they differ from it.
func readLike(line *os.File, entry traffic.Entry) ([]byte, error) {
	if err := line.SetReadDeadline(time.Now().Add(patience)); err != nil {
		return nil, err
	}
	got, n := make([]byte, len(entry.Data)), 0
	for n < len(got) && bytes.HasPrefix(entry.Data, got[:n]) {
		more, err := line.Read(got[n:])
		if n += more; err != nil {
			return nil, fmt.Errorf("got only %q of %s: %w", got[:n], entry, err)
		}
	}
	return got[:n], nil
}

func expectSilence(t *testing.T, line *os.File) {
	t.Helper()
	if err := line.SetReadDeadline(time.Now().Add(20 * time.Millisecond)); err != nil {
		t.Fatal(err)
	}
	if extra, _ := io.ReadAll(line); len(extra) > 0 {
		t.Errorf("%q came after the end of the recording", extra)
	}
}

// ReplayHost plays the host's side of a log to a simulator, and insists on the instrument's side
// byte for byte. A call of Listen that starts with the instrument speaking is a press of the button.
func ReplayHost(t *testing.T, sim *simulator.Serial, calls []traffic.Call) {
	t.Helper()
	needTerminal(t)
	line, err := os.OpenFile(string(Serve(t, sim)), os.O_RDWR|syscall.O_NOCTTY|syscall.O_NONBLOCK, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer line.Close()
	for _, call := range calls {
		for i, entry := range call.Entries {
			got := entry.Data
			if entry.FromHost {
				_, err = line.Write(entry.Data)
			} else if i == 0 && call.Name == traffic.Listen {
				err = sim.Press()
			}
			if !entry.FromHost && err == nil {
				got, err = readLike(line, entry)
			}
			if err != nil || !bytes.Equal(got, entry.Data) {
				t.Fatalf("in %s: got %s, want %s (%v)", call.Name, traffic.Entry{Data: got}, entry, err)
			}
		}
	}
	expectSilence(t, line)
}

// Ramp is a spectrum of n bands that rises evenly.
func Ramp(firstNM, n int, first, step float64) spectrum.Spectrum {
	return spectrum.Spectrum{FirstNM: firstNM, R: spectrum.Grid(first, step, n)}
}

// Seed gives a fuzzer each frame of a log.
func Seed(f *testing.F, file string) {
	for _, call := range Load(f, file) {
		for _, entry := range call.Entries {
			f.Add(entry.Data)
		}
	}
}

// Feed gives a simulator's protocol any input, as a fuzzer does.
func Feed(t *testing.T, protocol simulator.Protocol, input []byte) {
	for n := protocol.Cut(input); n > 0; n = protocol.Cut(input) {
		if reply := protocol.Answer(input[:n]); len(reply.Data) == 0 || reply.To > len(reply.Data) {
			t.Errorf("%q drew the reply %+v", input[:n], reply)
		}
		input = input[n:]
	}
}

func withoutLines(text, holding string) string {
	var kept strings.Builder
	for line := range strings.Lines(text) {
		if !strings.Contains(line, holding) {
			kept.WriteString(line)
		}
	}
	return kept.String()
}
