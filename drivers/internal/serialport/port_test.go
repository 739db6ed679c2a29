package serialport

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/drivers/internal/pseudoterminal"
	"colord/internal/testkit/testenv"
)

func config(path string) Config {
	return Config{Path: acquisition.Path(path), Baud: 115200, Timeout: 200 * time.Millisecond}
}

func connected(t *testing.T) (*Port, *pseudoterminal.Pair) {
	t.Helper()
	line, err := pseudoterminal.Open()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(line.Close)
	port, err := open(t.Context(), config(line.Path()))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { port.Close() })
	return port, line
}

// say leaves a failure to the read that follows.
func say(line *pseudoterminal.Pair, text string) { _, _ = line.Instrument.WriteString(text) }

// The library reports a timeout as (0, nil), on which io.ReadFull spins for ever.
func TestSilenceEndsAtTheDeadline(t *testing.T) {
	port, line := connected(t)
	_, err := port.Read(t.Context(), Until("\n"), port.Quick)
	testenv.WantError(t, err, "no answer")

	say(line, "half.")
	_, err = port.Read(t.Context(), Until("\n"), time.Second)
	testenv.WantError(t, err, "broke off after 5 bytes")
}

func TestEndlessFrameIsRefused(t *testing.T) {
	port, line := connected(t)
	go say(line, strings.Repeat("x", 2*maxFrame))
	_, err := port.Read(t.Context(), Until("\n"), time.Hour)
	testenv.WantError(t, err, "without the end")
}

func TestReadEndsWithItsContext(t *testing.T) {
	port, _ := connected(t)
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if _, err := port.Read(ctx, Until("\n"), time.Hour); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

// The library's Write would block here for ever, even through Close.
func TestStuckLineHoldsUpNeitherSendNorClose(t *testing.T) {
	port, _ := connected(t)
	if err := port.Send(t.Context(), make([]byte, 1<<20)); !errors.Is(err, os.ErrDeadlineExceeded) {
		t.Errorf("got %v", err)
	}
	if err := port.Close(); err != nil {
		t.Error(err)
	}
}

func TestHangUpIsALostConnection(t *testing.T) {
	port, line := connected(t)
	line.Close()
	testenv.WantError(t, port.Pause(t.Context(), time.Hour), "check the cable")
}

func TestOldReplyIsNoAnswer(t *testing.T) {
	port, line := connected(t)
	say(line, "first\nold\n")
	if _, err := port.Read(t.Context(), Until("\n"), time.Minute); err != nil {
		t.Fatal(err)
	}
	if frame, err := port.Ask(t.Context(), "new?", Until("\n"), port.Quick); !errors.Is(err, ErrSilent) {
		t.Errorf("got %q, %v", frame, err)
	}
}

func TestOneOwner(t *testing.T) {
	port, line := connected(t)
	_, err := open(t.Context(), config(line.Path()))
	testenv.WantError(t, err, "in use")
	port.Close()
	again, err := open(t.Context(), config(line.Path()))
	if err != nil {
		t.Fatal(err)
	}
	again.Close()
}

// A replugged adapter gets a new device, and its stable name then leads there.
func TestStableNameIsFollowedAtEachOpening(t *testing.T) {
	link := filepath.Join(t.TempDir(), "by-id")
	for range 2 {
		_, err := open(t.Context(), config(link))
		testenv.WantError(t, err, "/dev/serial/by-id")

		line, err := pseudoterminal.Open()
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(line.Close) // so that the next one has another name
		if err := os.Symlink(line.Path(), link); err != nil {
			t.Fatal(err)
		}
		port, err := open(t.Context(), config(link))
		if err != nil {
			t.Fatal(err)
		}
		say(line, line.Path()+"\n")
		if frame, err := port.Read(t.Context(), Until("\n"), time.Minute); string(frame) != line.Path()+"\n" {
			t.Errorf("got %q, %v", frame, err)
		}
		port.Close()
		os.Remove(link)
	}
}

func TestPlainFileIsNoPort(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := open(t.Context(), config(path))
	testenv.WantError(t, err, "as a serial port")
}

func TestDecimals(t *testing.T) {
	if got, err := Decimals("\r\n050.0, -1,\r\n+.5,", 3, 100); err != nil || !slices.Equal(got, []float64{0.5, -0.01, 0.005}) {
		t.Errorf("got %v, %v", got, err)
	}
	for _, text := range []string{"1,2", "1,2,3,4", "1,,3", "1,NaN,3", "1,1e2,3", "1,0x10,3", "1,2.0.0,3", "1,1_0,3"} {
		if got, err := Decimals(text, 3, 100); err == nil {
			t.Errorf("%q gave %v", text, got)
		}
	}
}

func FuzzDecimals(f *testing.F) {
	f.Add("12.000,13.5 -1\r\n")
	f.Fuzz(func(t *testing.T, text string) {
		values, err := Decimals(text, 3, 1)
		if err == nil && (len(values) != 3 || !(slices.Min(values) >= -1e6 && slices.Max(values) <= 1e6)) {
			t.Errorf("%q gave %v", text, values)
		}
	})
}
