package ocean

import (
	"errors"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"colord/acquisition"
	"colord/internal/testkit/testenv"
)

// damages are what can happen to a reply.
var damages = map[string]func(data []byte, at int) []byte{
	"high bit":   func(data []byte, at int) []byte { data[at] ^= 0x10; return data },
	"low bit":    func(data []byte, at int) []byte { data[at] ^= 0x01; return data },
	"byte lost":  func(data []byte, at int) []byte { return slices.Delete(data, at, at+1) },
	"byte added": func(data []byte, at int) []byte { return slices.Insert(data, at, ooiSync) },
	"cut short":  func(data []byte, at int) []byte { return data[:at] },
	"burst":      func(data []byte, at int) []byte { clear(data[at:min(at+200, len(data))]); return data },
}

// Whichever one reply of an opening and a measurement is damaged, and however,
// the outcome is an error or the right spectrum, and the references stand.
func TestOneDamagedReplyNeverSpoilsAReading(t *testing.T) {
	type fault struct {
		kind         string
		reply, place int // the place in thousandths
		inOpen       bool
	}
	faults := rapid.Custom(func(t *rapid.T) fault {
		return fault{
			rapid.SampledFrom(slices.Sorted(maps.Keys(damages))).Draw(t, "kind"),
			rapid.IntRange(0, 27).Draw(t, "reply"), rapid.IntRange(0, 999).Draw(t, "place"), rapid.Bool().Draw(t, "inOpen"),
		}
	})
	each(t, []variant{flameS, flameT, stsVIS}, func(r *rig) {
		if sts, ok := r.sim.firmware.(*simSTS); ok {
			sts.checksums = false
		}
		r.ready()
		failed, outvoted := 0, 0
		for seed := range 60 {
			f, replies := faults.Example(seed), 0
			if !f.inOpen {
				f.reply %= 8
			}
			r.sim.tamper = func(reply simReply) []byte {
				if replies++; replies-1 != f.reply {
					return reply.data
				}
				return damages[f.kind](reply.data, len(reply.data)*f.place/1000)
			}
			var reading acquisition.Reading
			var err error
			if f.inOpen {
				err = r.open()
			}
			if err == nil {
				reading, err = r.measure(green)
			}
			r.sim.tamper = nil
			switch {
			case errors.Is(err, acquisition.ErrUncalibrated):
				r.Fatalf("%+v cost the references", f)
			case err != nil:
				failed++
				r.must(r.open())
			case worstBand(reading, green) > r.oneCount():
				r.Errorf("%+v put a band off by %g", f, worstBand(reading, green))
			default:
				outvoted++
			}
		}
		if failed == 0 || outvoted == 0 {
			r.Errorf("%d errors and %d right readings: want some of each", failed, outvoted)
		}
	})
}

func TestDetectorThatGivesZeros(t *testing.T) {
	each(t, []variant{flameS, stsVIS}, func(r *rig) {
		r.ready()
		r.sim.detector.fixed = func(int) uint16 { return 0 }
		_, err := r.measure(green)
		testenv.WantError(r.T, err, "nothing but zeros")
	})
}
