package format_test

import (
	"errors"
	"strings"
	"testing"

	"colord/drivers/folder/format"
	"colord/internal/reason"
)

func TestARemedyNamesItsSettingByAReasonCode(t *testing.T) {
	for _, c := range []struct {
		setting, text string
		opt           format.Options
	}{
		{"wavelength-column", "a,b\nc,d\n", format.Options{}},
		{"scale", "Name," + each("D#", ",") + "\nBlack" + strings.Repeat(",1.5", 31) + "\n", format.Options{}},
		{"value-column", "nm,A\n" + down("#,9.5"), format.Options{Columns: format.Columns{Value: "B"}}},
		{"decimal", down("#,9,5"), format.Options{}},
	} {
		_, err := format.Read("a.csv", strings.NewReader(c.text), int64(len(c.text)), c.opt, func(r format.Record) error { return r.Err })
		r, _ := errors.AsType[reason.Reason](err)
		if r.Code != reason.FileSetting || r.Args["setting"] != c.setting || strings.Contains(reason.Text(err, reason.Config), "--") {
			t.Errorf("%s: got %v, with %+v", c.setting, err, r)
		}
	}
}
