//go:build linux

package main

import (
	"bytes"
	"fmt"
	"io"
	"syscall"
	"testing"

	"github.com/creack/pty"

	"colord/acquisition"
	"colord/internal/operate"
	"colord/internal/signal"
	"colord/internal/testkit/testenv"
	"colord/internal/web/client"
)

// bothWays runs a test through the daemon, and without one.
func bothWays(t *testing.T, model, options string, flags []string, test func(rig, background)) {
	t.Parallel()
	for _, way := range []string{"daemon", "alone"} {
		t.Run(way, func(t *testing.T) {
			t.Parallel()
			r := newRig(t)
			simulator := r.simulate(model, options, flags...)
			if way == "daemon" {
				r.daemon()
			}
			test(r, simulator)
		})
	}
}

func onlyGreen1() []string { return []string{"--spectra", testenv.Data("green-1.csv")} }

func TestMeasureEndsWithItsVerdict(t *testing.T) {
	bothWays(t, "sp62", "", nil, func(r rig, simulator background) {
		out, _ := r.expect(0, "", "measure", "--name", "drum 4", "--batch", "17", "--json")
		r.contains(out, `"name":"drum 4","batch":"17"`, `"verdict":"pass"`)
		out, _ = r.expect(1, "", "measure", "sp62")
		r.contains(out, "fail", "redder, bluer")
		out, _ = r.expect(3, "", "measure", "--standard", "Blue")
		r.contains(out, "not-judged")
		simulator.order("lamp-failure 1")
		_, complaint := r.expect(2, "", "measure")
		r.contains(complaint, "lamp")
		if n := len(r.results("sp62")); n != 3 {
			r.Errorf("%d results, want 3", n)
		}
		out, _ = r.expect(0, "", "instruments")
		r.contains(out, "X-Rite SP62", "first-contact, valid until")
	})
}

func TestCalibrationIsGuidedAndRecorded(t *testing.T) {
	bothWays(t, "cm700d", "", append(onlyGreen1(), "--uncalibrated"), func(r rig, simulator background) {
		_, complaint := r.expect(2, "", "measure", "--yes")
		r.contains(complaint, "needs calibration")
		_, complaint = r.expect(2, "", "calibrate", "--confirm")
		r.contains(complaint, "itself says")

		out, prompts := r.expect(0, "\n\n", "calibrate", "--who", "shift B")
		r.contains(prompts, "Step 1 of 2, zero", "Step 2 of 2, white")
		r.contains(out, "calibrated, valid until")
		r.awaitOverview("cm700d", "is calibrated", func(o operate.Overview) bool { return o.Calibration.Who == "shift B" && o.Fault == "" })

		// Cancelled before its first step, it leaves the last one standing.
		if status := r.start("calibrate").await("Step 1").end(syscall.SIGINT); status != 2 {
			r.Errorf("interrupted with status %d", status)
		}
		r.expect(0, "", "measure")

		_, complaint = r.expect(2, "\n", "calibrate")
		r.contains(complaint, "end of input", "will not be judged")
		simulator.order("clear")
		out, _ = r.expect(3, "", "measure")
		r.contains(out, "not finished")
		r.expect(0, "", "calibrate", "--confirm")
		r.expect(0, "", "measure")
	})
}

func TestAtATerminalMeasureOffersCalibrationAndCountsReadings(t *testing.T) {
	bothWays(t, "spectrolino", "average = 2", []string{"--uncalibrated"}, func(r rig, _ background) {
		cmd := r.command("measure")
		terminal, err := pty.Start(cmd)
		r.must(err)
		defer terminal.Close()
		fmt.Fprint(terminal, "\ny\n\n\n\n")
		var screen bytes.Buffer
		_, _ = io.Copy(&screen, terminal) // it ends with an error when the command does
		_ = cmd.Wait()
		r.contains(screen.String(), "Calibrate it now?", "white tile", "Reading 1 of 2 taken.", "another spot", "Green-1")
		if got := r.results("spectrolino"); len(got) != 1 || got[0].Average.Count != 2 {
			r.Errorf("%+v", got)
		}
	})
}

func TestThePassHasEndedWhenJobSetReturns(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.simulate("sp62", "", onlyGreen1()...)
	r.daemon()
	daemon, err := client.Dial(t.Context(), r.database())
	r.must(err)
	r.expect(0, "", "measure")
	r.expect(0, "", "job", "set", "sp62", "--batch", "B7", "--who", "shift B")
	if status, err := daemon.Status(t.Context(), "sp62"); err != nil || status.State != signal.None || status.Job.Who != "shift B" {
		r.Errorf("the state is %s, in job %+v: %v", status.State, status.Job, err)
	}
	_, complaint := r.expect(2, "", "job", "set", "sp62", "--standard", "Blue")
	r.contains(complaint, `no standard named "Blue"`)
}

func TestCalibrationExpires(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.simulate("cr30", "calibration_expiry = '1s'")
	daemon := r.daemon()
	r.expect(0, "", "calibrate", "--yes")
	r.awaitOverview("cr30", "has expired", func(o operate.Overview) bool {
		return o.State == signal.NotJudged && o.Calibration.Kind == acquisition.Calibrated
	})
	daemon.end(syscall.SIGTERM)
	out, _ := r.expect(3, "", "measure")
	r.contains(out, "calibration expired")
	out, remark := r.expect(0, "", "instruments")
	r.contains(out+remark, "stopped", "expired", "No daemon is running")
}

func TestAMagnetIsRememberedUntilACalibration(t *testing.T) {
	bothWays(t, "cr30", "", append(onlyGreen1(), "--fault", "magnet"), func(r rig, simulator background) {
		_, complaint := r.expect(2, "", "measure")
		r.contains(complaint, "magnet")
		simulator.order("clear")
		r.awaitOverview("cr30", "is on record as spoilt", func(o operate.Overview) bool { return o.Calibration.Kind == acquisition.Unfinished })
		// A daemon still refuses to measure. A new process does not judge what it measures.
		out, _ := r.command("measure").CombinedOutput()
		if !bytes.Contains(out, []byte("magnet")) && !bytes.Contains(out, []byte("not-judged")) {
			r.Errorf("with the cap off:\n%s", out)
		}
		r.expect(0, "", "calibrate", "--yes")
		r.expect(0, "", "measure")
	})
}

func TestADaemonWaitsForACommandAndFindsItsAlerts(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.simulate("sp62", "")
	r.add("colord.toml", "[[alert]]\ntype = 'command'\ncommand = ['tee', '-a', 'alerts.txt']\non = ['fail']\n")
	r.expect(0, "", "measure")
	r.expect(1, "", "measure")
	command := r.start("calibrate").await("Step 1")
	daemon := r.start("run").await("waiting for")
	fmt.Fprintln(command.input)
	if status := command.end(0); status != 0 {
		t.Errorf("calibrate ended with status %d", status)
	}
	daemon.await("colord is running")
	background{rig: r, log: "alerts.txt"}.await(`"verdict":"fail"`)
	_, complaint := r.expect(2, "", "run")
	r.contains(complaint, "already running")
}
