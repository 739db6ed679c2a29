package plc

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"

	"github.com/simonvetter/modbus"

	"colord/internal/app"
	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

const (
	flagAlarm, flagAcknowledged              = 1 << 1, 1 << 2
	flagBusy, flagRefused, flagTriggerFailed = 1 << 7, 1 << 8, 1 << 9
	regTrigger                               = regSelect + 1
)

func (r *rig) awaitFlags(mask, want uint16) {
	r.t.Helper()
	testenv.Eventually(r.t, "the flags are as expected", func() bool { return r.read()[regFlags]&mask == want })
}

// audited lists the kinds of the PLC's entries in the audit trail.
func (r *rig) audited() (kinds string) {
	db := must(sql.Open("sqlite3", r.station.Store().Path()))
	defer db.Close()
	if err := db.QueryRow(`SELECT coalesce(group_concat(kind, ' ' ORDER BY kind), '') FROM audit WHERE who = 'PLC 127.0.0.1'`).Scan(&kinds); err != nil {
		r.t.Fatal(err)
	}
	return kinds
}

func TestWritesNeedLeaveAndAListedAddress(t *testing.T) {
	t.Parallel()
	for keys, want := range map[string]error{
		"":                           modbus.ErrIllegalFunction,
		"write_from = ['127.0.0.1']": modbus.ErrIllegalFunction,
		"allow = ['product']\nwrite_from = ['127.0.0.2', '127.1.0.0/16']": modbus.ErrIllegalFunction,
		"allow = ['trigger']\nwrite_from = ['127.0.0.1']":                 modbus.ErrIllegalFunction,
		"allow = ['product']\nwrite_from = ['127.0.0.0/24']":              nil,
	} {
		_, in := fed("line")
		r := newRig(t, keys, in)
		equal(t, keys, r.WriteRegisters(regSelect, []uint16{2, 0, 0}), want)
		r.awaitFlags(flagBusy, 0)
		equal(t, keys+": selected", r.read()[regProduct] == 2, want == nil)
	}
}

func TestCyclicWritesActOnce(t *testing.T) {
	t.Parallel()
	instrument := make(gated)
	r := newRig(t, allowAll, station.Instrument{Name: "line", Driver: instrument, Standard: "Green-1"})
	r.awaitFlags(1, 1)
	scan := func(values ...uint16) {
		for range 5 {
			equal(t, "write", r.WriteRegisters(regSelect, values), nil)
		}
	}
	scan(2, 1, 0)
	equal(t, "busy", r.read()[regFlags]&flagBusy, flagBusy)
	equal(t, "a second trigger", r.WriteRegister(regTrigger, 2), error(modbus.ErrServerDeviceBusy))
	instrument <- storetest.Green1(t)
	r.awaitFlags(flagBusy|flagAlarm, flagAlarm)
	equal(t, "judged against the new product", r.read()[regState], 3)

	// The acknowledgement does not wait for the measurement.
	scan(2, 2, 0)
	scan(2, 2, 1)
	r.awaitFlags(flagBusy|flagAlarm|flagAcknowledged, flagBusy|flagAcknowledged)
	instrument <- storetest.Green2(t)
	r.awaitFlags(flagBusy, 0)
	equal(t, "state and count", fmt.Sprint(r.read()[regState], r.read()[regResults]), "1 2")
	equal(t, "read back", fmt.Sprint(must(r.ReadRegisters(regSelect, 3, modbus.HOLDING_REGISTER))), "[2 2 1]")
	equal(t, "audit trail", r.audited(), "acknowledgement jobs trigger trigger")
}

func TestOldPassEndsAsSoonAsAProductIsWritten(t *testing.T) {
	t.Parallel()
	feed, in := fed("line")
	r := newRig(t, allowAll, in)
	feed.Send(t, storetest.Green1(t))
	// The job cannot be stored while this transaction is open, and yet the PLC is answered.
	storetest.Write(t, r.station.Store(), func(*store.Tx) error {
		equal(t, "write", r.WriteRegister(regSelect, 2), nil)
		equal(t, "state", r.read()[regState], 0)
		equal(t, "an unknown product meanwhile", r.WriteRegister(regSelect, 99), error(modbus.ErrServerDeviceBusy))
		return nil
	})
	r.await(regProduct, 2)
	equal(t, "state", r.read()[regState], 0)
}

func TestUnknownProductLeavesNoPass(t *testing.T) {
	t.Parallel()
	feed, in := fed("line")
	r := newRig(t, allowAll, in)
	for _, mend := range []func(){
		func() { equal(t, "write", r.WriteRegister(regSelect, 1), nil) },
		func() { must(app.Of(r.station).SetJob(t.Context(), "line", "Green-1", "B7", storetest.Author)) },
	} {
		equal(t, "write", r.WriteRegister(regSelect, 99), error(modbus.ErrIllegalDataValue))
		feed.Send(t, storetest.Green1(t))
		equal(t, "state and flag", fmt.Sprint(r.read()[regState], r.read()[regFlags]&flagRefused), "4 256")
		mend()
		r.awaitFlags(flagRefused|flagBusy, 0)
		equal(t, "state once mended", r.read()[regState], 0)
	}
}

func TestAPassOfAnotherProductThanTheSelectedOneIsHidden(t *testing.T) {
	t.Parallel()
	feed, in := fed("line")
	r := newRig(t, allowAll, in)
	other := storetest.Green2(t)
	other.Standard = "Green-2"
	feed.Send(t, other)
	equal(t, "state with no product selected", r.read()[regState], 0)
	equal(t, "the screen's state", r.station.Statuses()[0].State, signal.Pass)
	equal(t, "write", r.WriteRegister(regSelect, 1), nil)
	equal(t, "state", r.read()[regState], 0)
	feed.Send(t, storetest.Green1(t))
	equal(t, "state after the product's own pass", r.read()[regState], 1)
}

func TestTriggerOnAFolderFails(t *testing.T) {
	t.Parallel()
	_, in := fed("line")
	r := newRig(t, allowAll, in)
	equal(t, "write", r.WriteRegister(regTrigger, 1), nil)
	r.awaitFlags(flagBusy|flagTriggerFailed, flagTriggerFailed)
}

func TestSettingsMistakesNameTheirLine(t *testing.T) {
	for keys, want := range map[string]string{
		"listen = '1502'": ":2: listen needs",
		"listen = '127.0.0.1:1502'\nallow = ['trigger']": ":3: Modbus has no login",
		"listen = '127.0.0.1:1502'\nallow = ['reboot']":  `:3: "reboot" cannot be allowed`,
		"write_from = ['plc-1']":                         `:2: write_from: "plc-1" is neither`,
		"write_from = [7]":                               `:2: write_from`,
	} {
		if _, err := readText(keys); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gave %v, want %q", keys, err, want)
		}
	}
}
