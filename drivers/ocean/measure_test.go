package ocean

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/internal/testkit/testenv"
)

func TestMeasures(t *testing.T) {
	each(t, variants, func(r *rig) {
		r.must(r.open())
		if _, err := r.measure(green); !errors.Is(err, acquisition.ErrUncalibrated) || !r.Identity().Uncalibrated {
			r.Errorf("without references: %v, %+v", err, r.Identity())
		}
		r.ready()
		if id := r.Identity(); !strings.Contains(r.Name(), id.Model) || id.Serial != "FLMS00042" || id.Uncalibrated {
			r.Errorf("identity = %+v", id)
		}
		reading := r.expect(green, r.oneCount())
		r.expect(flat(0.004), r.oneCount()) // straight after the green, so stale spectra would show
		r.expect(flat(1.15), r.oneCount())
		if len(reading.Notes) != 1 || !hasNote(reading, "white_tile") {
			r.Errorf("notes = %v", reading.Notes)
		}
	})
}

// A Flame's signal-to-noise ratio is about 250 at full scale; here all pixels have that much noise.
func TestNoisyDetector(t *testing.T) {
	each(t, []variant{flameS, stsVIS}, func(r *rig) {
		r.sim.detector.noise = 0.004
		r.ready()
		r.expect(green, 0.02)
	})
}

func TestIntegrationTimeSuitsTheLamp(t *testing.T) {
	for _, fill := range []time.Duration{3 * time.Millisecond, 15 * time.Millisecond, 333 * time.Millisecond, 1100 * time.Millisecond} {
		each(t, []variant{flameS, flameT, stsVIS}, func(r *rig) {
			r.sim.detector.fillTime = fill
			r.ready()
			if share := r.memory.references.integration.Seconds() / fill.Seconds(); share < 0.6 || share > 0.88 {
				r.Errorf("a lamp that fills a pixel in %v got %v", fill, r.memory.references.integration)
			}
			r.expect(green, r.oneCount())
		})
	}
}

func TestFixedIntegrationTime(t *testing.T) {
	each(t, []variant{flameS}, func(r *rig) {
		r.configure(Options{IntegrationTime: acquisition.Duration(12 * time.Millisecond), LampEnable: true})
		r.ready()
		r.expect(flat(2.5), 2*r.oneCount()) // fluorescent
		if r.ooi().integration != 12*time.Millisecond || r.ooi().lampPin != 1 {
			r.Errorf("the unit integrates for %v with the lamp pin at %d", r.ooi().integration, r.ooi().lampPin)
		}
		r.Close()
		r.configure(Options{IntegrationTime: acquisition.Duration(1500 * time.Microsecond)})
		testenv.WantError(r.T, r.open(), "cannot take the integration_time 1.5ms: use 1ms")
	})
}

func TestCalibrationOnTheWrongThingIsRefused(t *testing.T) {
	each(t, []variant{flameS, stsVIS}, func(r *rig) {
		r.ready()
		r.wantRefusal(r.step(darkStep, 0), "white comes before")
		r.wantRefusal(r.step(whiteStep, 0), "too little light")
		r.wantRefusal(r.step(whiteStep, 1e4), "saturates")
		r.wantRefusal(r.step(darkStep, 0), "white comes before")
		r.wantRefusal(r.step(2, 0), "no calibration step 3")

		r.must(r.step(whiteStep, 0.02)) // a leaky trap passes for a dim white,
		r.wantRefusal(r.step(darkStep, 1), "not much brighter")
		r.wantRefusal(r.step(darkStep, 0.02), "not much brighter")
		r.expect(green, r.oneCount()) // and the old references stand

		r.must(r.step(whiteStep, 1))
		r.wantRefusal(r.step(darkStep, 1), "not much brighter")
		r.wantRefusal(r.step(darkStep, 0.3), "not much brighter")
		r.must(r.step(darkStep, 0))
		r.expect(green, r.oneCount())
	})
}

func TestSaturationIsRefused(t *testing.T) {
	each(t, []variant{flameS, stsVIS}, func(r *rig) {
		if sts, ok := r.sim.firmware.(*simSTS); ok {
			sts.hideClips = true
		}
		r.ready()
		_, err := r.measure(flat(1.5))
		r.wantRefusal(err, "saturated at 5")
		r.expect(green, r.oneCount())
	})
}

func TestLampThatLacksTheViolet(t *testing.T) {
	from := func(first float64) func(float64) float64 {
		return func(nm float64) float64 { return min(1, max(0, (nm-first)/30)) }
	}
	each(t, []variant{flameS, stsVIS}, func(r *rig) {
		r.sim.detector.lamp = from(412)
		r.ready()
		if raster := r.expect(flat(0.5), 5*r.oneCount()).Curves[0].Raster; raster.HeldBelow != 2 {
			r.Errorf("%d bands are marked as held, want 400 and 410 nm", raster.HeldBelow)
		}
		r.sim.detector.lamp = from(450)
		r.must(r.step(whiteStep, 1))
		r.wantRefusal(r.step(darkStep, 0), "too little light in part")
	})
}

func TestHotPixelsAreLeftOut(t *testing.T) {
	each(t, []variant{flameS, stsVIS}, func(r *rig) {
		r.sim.detector.hot = []int{500, 300, 301}
		r.ready()
		r.expect(green, r.oneCount())
		for _, hot := range r.sim.detector.hot {
			if slices.Contains(r.memory.references.pixels, hot) {
				r.Errorf("pixel %d is in use", hot)
			}
		}
	})
	each(t, []variant{stsVIS}, func(r *rig) {
		r.sim.detector.hot = []int{400, 60000}
		r.must(r.open())
		r.sim.detector.hot = nil // on the unit's list, but quiet today
		r.must(errors.Join(r.step(whiteStep, 1), r.step(darkStep, 0)))
		if slices.Contains(r.memory.references.pixels, 400) {
			r.Error("a listed pixel is in use")
		}
	})
}

func TestMaskedPixelsFollowDrift(t *testing.T) {
	each(t, []variant{flameS, flameT}, func(r *rig) {
		r.ready()
		r.sim.detector.offset += 400
		r.expect(green, r.oneCount())
	})
}

func TestNonlinearity(t *testing.T) {
	each(t, []variant{flameS, stsVIS}, func(r *rig) {
		r.configure(Options{SkipNonlinearity: true})
		r.ready()
		reading, err := r.measure(flat(0.4))
		r.must(err)
		if miss := worstBand(reading, flat(0.4)); miss < 10*r.oneCount() || hasNote(reading, "nonlinearity") {
			r.Errorf("uncorrected, the grey is off by only %g; notes %v", miss, reading.Notes)
		}
	})
	for _, slots := range []map[byte]string{{slotOrder: ""}, {slotOrder: "9"}, {7: "\xFF\xFF"}, {6: "NaN"}, {6: "0", 7: "0", 8: "0"}} {
		each(t, []variant{flameS}, func(r *rig) {
			r.sim.detector.nonlinearity = nil
			for slot, text := range slots {
				r.ooi().slots[slot] = text
			}
			r.ready()
			if !hasNote(r.expect(green, r.oneCount()), "not linearised") {
				r.Errorf("no note for the slots %q", slots)
			}
		})
	}
	each(t, []variant{stsVIS}, func(r *rig) {
		r.sim.detector.nonlinearity = nil
		r.ready()
		if !hasNote(r.expect(green, r.oneCount()), "not linearised") {
			r.Error("no note")
		}
	})
}

func certificate(t *testing.T, tiles ...func(float64) float64) acquisition.Path {
	text := "name"
	for nm := 400; nm <= 700; nm += 10 {
		text += fmt.Sprint(",", nm)
	}
	for _, tile := range tiles {
		text += "\ntile"
		for nm := 400.0; nm <= 700; nm += 10 {
			text += fmt.Sprintf(",%.4f", 100*tile(nm))
		}
	}
	return acquisition.Path(writeFile(t, "tile.csv", text+"\n"))
}

func TestWhiteTileCertificate(t *testing.T) {
	ceramic := func(nm float64) float64 { return 0.92 - 0.1*math.Exp((400-nm)/80) }
	each(t, []variant{flameS, stsVIS}, func(r *rig) {
		r.configure(Options{WhiteTile: certificate(r.T, ceramic), Specular: acquisition.SCE})
		r.must(r.open())
		r.sim.detector.inFront = ceramic
		r.must(errors.Join(r.Calibrate(r.Context(), whiteStep), r.step(darkStep, 0)))
		reading := r.expect(green, r.oneCount())
		c := reading.Curves[0]
		if len(reading.Notes)+c.Raster.HeldBelow+c.Raster.HeldAbove != 0 || len(c.Raster.R) != 31 || c.Condition.Specular != acquisition.SCE {
			r.Errorf("got %+v under %v with the notes %v, want just the certified bands", c.Raster, c.Condition, reading.Notes)
		}
	})
}

func TestBadOptions(t *testing.T) {
	for want, options := range map[string]Options{
		"no such file":     {WhiteTile: "absent.csv"},
		"not a white tile": {WhiteTile: certificate(t, green)},
		"gives no number":  {WhiteTile: certificate(t, flat(math.NaN()))},
		"several spectra":  {WhiteTile: certificate(t, flat(0.9), flat(0.8))},
		"scans is 2":       {Scans: 2},
		"discard is -1":    {Discard: -1},
		`"SCI" or "SCE"`:   {Specular: "spin"},
		"only one":         {IntegrationTime: 1, MaxIntegrationTime: 1},
		"at most 1m5s":     {IntegrationTime: acquisition.Duration(time.Hour)},
	} {
		_, err := NewUSB2000(options)
		testenv.WantError(t, err, want)
	}
}
