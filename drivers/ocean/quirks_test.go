package ocean

import (
	"errors"
	"testing"

	"colord/acquisition"
	"colord/internal/testkit/testenv"
)

func TestMoreStaleSpectraNeedDiscard(t *testing.T) {
	each(t, []variant{flameS}, func(r *rig) {
		r.ooi().staleSpectra = 6
		r.configure(Options{Discard: 6})
		r.ready()
		r.expect(green, r.oneCount())
		r.expect(flat(0.9), r.oneCount())
	})
}

func TestSlotsAsUnitsWriteThem(t *testing.T) {
	each(t, []variant{flameS}, func(r *rig) {
		r.ooi().longSlots = true
		r.ooi().slots[slotSerial] = "USB2+H123456789" // fills the slot
		r.ooi().slots[1], r.ooi().slots[2], r.ooi().slots[slotOrder] = "339,5", " 3,8E-001", "2.000000"
		r.ready()
		r.expect(green, r.oneCount())
		if id := r.Identity(); id.Model != "USB2000+" || id.Serial != "USB2+H123456789" {
			r.Errorf("identity = %+v", id)
		}
	})
	each(t, []variant{flameS}, func(r *rig) {
		r.ooi().slots[slotSaturation], r.sim.detector.fullScale = "", 65535
		r.ready()
		r.expect(green, r.oneCount())
	})
}

func TestUnitThatCannotMeasureColour(t *testing.T) {
	for want, slots := range map[string][2]string{
		"covers 508-":         {"500", "0.38"},
		"do not rise":         {"900", "-0.38"},
		"are not numbers":     {"339.5", "\xFF"},
		"colour needs 400-70": {"200", "0.2"},
	} {
		each(t, []variant{flameS}, func(r *rig) {
			r.ooi().slots[1], r.ooi().slots[2] = slots[0], slots[1]
			testenv.WantError(r.T, r.open(), want, "Flame-S FLMS00042")
			if r.sim.resets != 0 || r.sim.owner != nil {
				r.Errorf("%d resets, and claimed by %v", r.sim.resets, r.sim.owner)
			}
		})
	}
}

func TestUnitHungByATriggerMode(t *testing.T) {
	each(t, []variant{flameT}, func(r *rig) {
		r.ooi().hung = true
		testenv.WantError(r.T, r.open(), "unplug it")
		if r.sim.resets != 1 {
			r.Errorf("the port was reset %d times", r.sim.resets)
		}
		r.sim.replug()
		r.ready()
	})
}

func TestLeftoversOfAnEarlierUser(t *testing.T) {
	each(t, variants, func(r *rig) {
		for _, command := range [][]byte{{ooiSpectrum}, {ooiStatus}, message{kind: stsRawSpectrum, regarding: 1}.encode()} {
			r.sim.answer(command)
		}
		r.ready()
		r.expect(green, r.oneCount())
	})
}

func TestSpectrumThatComesAfterTheDrain(t *testing.T) {
	each(t, []variant{flameS}, func(r *rig) {
		r.sim.tamper = func(reply simReply) []byte {
			if reply.isSpectrum {
				r.sim.tamper = nil
				r.sim.queue(reply.endpoint, reply.data)
			}
			return reply.data
		}
		r.must(r.open())
		if waiting := len(r.sim.packets[spectrumEndpoint]); waiting != 0 {
			r.Errorf("%d packets wait, so each scan is one behind", waiting)
		}
	})
}

func TestSTSEitherWay(t *testing.T) {
	each(t, []variant{stsVIS}, func(r *rig) {
		r.sts().checksums, r.sts().defers = false, true
		r.ready()
		r.sim.packets[replyEndpoint] = [][]byte{{}} // a zero-length packet, and then a late spectrum
		r.sim.queue(replyEndpoint, message{flags: flagReply, kind: stsCorrectedSpectrum, regarding: 1, data: make([]byte, 2048)}.encode())
		r.expect(green, r.oneCount())
	})
}

func TestSTSErrorsBecomeSentences(t *testing.T) {
	each(t, []variant{stsVIS}, func(r *rig) {
		r.ready()
		r.sts().refusal = obpNotReady
		_, err := r.measure(green)
		r.wantRefusal(err, "not ready")
		r.sts().refusal = obpInternal
		_, err = r.measure(green)
		testenv.WantError(r.T, err, "internal fault (error 13)", "serviced")
	})
}

func TestWhatTheReferencesSurvive(t *testing.T) {
	each(t, []variant{flameS, stsVIS}, func(r *rig) {
		wantCalibrated := func(want bool, after string) {
			r.Helper()
			_, err := r.measure(green)
			if r.Identity().Uncalibrated == want || errors.Is(err, acquisition.ErrUncalibrated) == want {
				r.Errorf("after %s: %+v, %v", after, r.Identity(), err)
			}
		}
		r.ready()
		r.must(r.open())
		wantCalibrated(true, "a reopen")
		r.expect(green, r.oneCount())

		r.sim.replug()
		r.must(r.open())
		wantCalibrated(false, "a replug")

		r.ready()
		r.sim.firmware.restart()
		if err := r.Ping(r.Context()); !errors.Is(err, acquisition.ErrUncalibrated) {
			r.Errorf("ping after a restart: %v", err)
		}
		wantCalibrated(false, "a restart")

		r.sim.firmware.restart()
		r.must(errors.Join(r.step(whiteStep, 1), r.step(darkStep, 0)))
		r.expect(green, r.oneCount())
	})
}

func TestChoosingAmongUnits(t *testing.T) {
	each(t, []variant{flameS, stsVIS}, func(r *rig) {
		other := newSimulator(r.sim.unit.ID.Product, "OTHER", true)
		other.unit.Address = 9
		r.configure(Options{}, other)
		testenv.WantError(r.T, r.open(), "serial_number must say which", "OTHER; FLMS00042")
		r.configure(Options{SerialNumber: "X"}, other)
		testenv.WantError(r.T, r.open(), `serial_number "X"`, "OTHER; FLMS00042")

		_, err := other.claim()
		r.must(err)
		r.configure(Options{SerialNumber: "OTHER"}, other)
		testenv.WantError(r.T, r.open(), "device 009", "in use by another")
		r.configure(Options{SerialNumber: "FLMS00042"}, other)
		r.ready()
		r.expect(green, r.oneCount())
	})
	driver, _ := newDriver(simBus{newSimulator(productSTS, "S", false)}, ooiFamily, Options{})
	_, err := driver.Open(t.Context())
	testenv.WantError(t, err, "no Ocean USB2000+, USB4000 or Flame is attached")
}
