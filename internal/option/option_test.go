package option_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"colord/config"
	"colord/internal/daemon"
	"colord/internal/option"
	"colord/internal/testkit/testenv"
)

var update = flag.Bool("update", false, "write the sample config and the manual's list of settings")

func TestTheSampleAndTheManualFollowTheDescriptions(t *testing.T) {
	for path, want := range map[string]string{"config/sample.toml": option.Sample(), "docs/settings.md": option.Reference()} {
		path = filepath.Join(testenv.Root(), path)
		if *update {
			if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if got, _ := os.ReadFile(path); string(got) != want {
			t.Errorf("%s is out of date: run 'go test ./internal/option -update'", path)
		}
	}
}

// The decoder lists the keys that it knows when it meets another.
func TestEveryKeyIsDescribedAndNoOther(t *testing.T) {
	forms := map[string]option.Form{"[http]": option.HTTP(), "[modbus]": option.Modbus(), "[backup]": option.Backup()}
	for _, v := range option.Drivers() {
		forms[fmt.Sprintf("[[instrument]]\nname = 'a'\ndriver = %q", v.Name)] = option.Instrument(v)
	}
	for _, v := range option.AlertTypes() {
		forms[fmt.Sprintf("[[alert]]\ntype = %q", v.Name)] = option.Alert(v)
	}
	for table, form := range forms {
		_, list, _ := strings.Cut(fmt.Sprint(check(table+"\nzzzzzzzz = 1")), "the keys here are ")
		known := slices.DeleteFunc(strings.Split(list, ", "), func(key string) bool { return slices.Contains([]string{"name", "driver", "type", "user"}, key) })
		var described []string
		for _, o := range form.Options() {
			key, _, _ := strings.Cut(o.Key, ".")
			described = append(described, key)
			if namesAFile := strings.HasSuffix(key, "_file") || key == "traffic_log" || key == "program"; namesAFile && !o.ConfigOnly {
				t.Errorf("%s: a page could set %s", table, key)
			}
		}
		slices.Sort(known)
		slices.Sort(described)
		if !slices.Equal(known, slices.Compact(described)) {
			t.Errorf("%s\nhas %v\nbut these are described: %v", table, known, described)
		}
	}
}

func check(text string) error {
	cfg, err := config.Parse("colord.toml", []byte(text))
	if err != nil {
		return err
	}
	return daemon.Check(cfg)
}

func TestEveryChoiceIsTaken(t *testing.T) {
	needs := map[string]string{"folder": "path = 'x'", "sim": "", "usb2000": "", "sts": "", "argyll": "", "text": "port = 'p'\nfirst_nm = 400\ncount = 31"}
	for _, v := range option.Drivers() {
		for _, o := range v.Own.Options() {
			for _, choice := range o.Choices {
				rest, listed := needs[v.Name]
				if !listed {
					rest = "port = 'p'"
				}
				value, _ := o.Parse([]string{choice})
				if err := check(fmt.Sprintf("[[instrument]]\nname = 'a'\ndriver = %q\n%s\n%s = %s", v.Name, rest, o.Key, option.TOML(value))); err != nil {
					t.Errorf("%s: %v", v.Name, err)
				}
			}
		}
	}
	refusal := fmt.Sprint(check("[[alert]]\ntype = 'webhook'\nurl = 'http://127.0.0.1:9'\non = ['zzz']"))
	if !strings.Contains(refusal, strings.Join(option.Events(), ", ")) {
		t.Errorf("the events differ from those in: %s", refusal)
	}
}

func FuzzAFieldReadsBackWhatItShows(f *testing.F) {
	for _, seed := range []string{"3", "0,5", "15 min", "a\nb", `["MEASURE"]`, `{ X = "y" }`, "1\nw = 2", `"\r"`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		for _, kind := range []option.Kind{option.Text, option.Whole, option.Number, option.Span, option.List, option.Literal} {
			o := option.Option{Key: "a.b", Kind: kind}
			value, err := o.Parse([]string{typed})
			if err != nil || !utf8.ValidString(typed) {
				continue
			}
			values := option.Values{}
			values.Set(o.Key, value)
			if again, err := o.Parse([]string{o.Format(values)}); err != nil || value != nil && option.TOML(again) != option.TOML(value) {
				t.Errorf("%s %q is %#v, and then %#v, %v", kind, typed, value, again, err)
			}
		}
	})
}
