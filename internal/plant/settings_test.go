//go:build linux

package plant

import (
	"encoding/json"
	"net"
	"strings"
	"testing"
	"time"

	"colord/acquisition"
	"colord/config"
	"colord/internal/testkit/storetest"
	"colord/internal/testkit/testenv"
	"colord/store"
)

func TestBadSettingsNameTheirLineAndNoPassword(t *testing.T) {
	for table, want := range map[string]string{
		"station = 'a'\nurl = 'host=db password=s3cret'":                         ":3: url must",
		"station = 'a'\nurl = 'postgres://u:s3cret%@db/c'":                       ":3: url must",
		"station = 'a'\nurl = 'postgres://u:12/s3cret@db/c'":                     ":3: url has an @",
		"url = 'postgres://u:s3cret@db/c'":                                       ":1: station must",
		"url = 'postgres://db/c'\nstation = 'a'\ninterval = '0s'":                ":4: interval must",
		"url = 'postgres://u:s3cret@db/c?sslmode=often'\nstation = 'a'":          "sslmode is invalid",
		"url = 'postgres://db/c?password=s3cret&port=x'\nstation = 'a'":          "plant.url cannot be used",
		"url = 'postgres://db/c'\nstation = 'a'\npassword_file = 'no-such.file'": "plant.password_file",
	} {
		cfg, err := config.Parse("colord.toml", []byte("[plant]\n"+table))
		if err != nil {
			t.Fatal(err)
		}
		settings, err := ReadSettings(cfg.Plant)
		if err == nil {
			_, err = settings.connConfig()
		}
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestAServerThatNeverAnswersIsGivenUp(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	settings := Settings{URL: "postgres://u:s3cret@" + listener.Addr().String() + "/c", Timeout: acquisition.Duration(50 * time.Millisecond)}
	if _, err := Connect(t.Context(), settings, nil); err == nil || !strings.Contains(err.Error(), "did not answer") {
		t.Error(err)
	}
}

func tlsChecksTheServer(r rig) {
	s := r.station("mill-1")
	s.measure(2)
	s.settings.URL = strings.Replace(s.settings.URL, "sslmode=disable", "sslmode=verify-full", 1)
	if _, err := Connect(r.Context(), s.settings, s.db); err == nil || !strings.Contains(err.Error(), "certificate") {
		r.Errorf("a server that nobody vouches for gave %v", err)
	}
	s.settings.URL += "&sslrootcert=" + r.server.CertificateFile
	s.forward()
	r.want(2, "results")
}

func FuzzWithoutNUL(f *testing.F) {
	f.Add("a\x00\\\x00\\u0000\\\\u0000")
	f.Fuzz(func(t *testing.T, text string) {
		text = strings.ToValidUTF8(text, "?")
		data, _ := json.Marshal(text)
		var got string
		if err := json.Unmarshal([]byte(withoutNUL(data)), &got); err != nil || got != strings.ReplaceAll(text, "\x00", "\ufffd") {
			t.Errorf("%q became %q, %v", text, got, err)
		}
	})
}

func FuzzPublishedStandard(f *testing.F) {
	seed, err := storetest.AddStandard(f, storetest.Open(f), storetest.Green1(f)).Content()
	if err != nil {
		f.Fatal(err)
	}
	f.Add(seed)
	f.Add([]byte(`{"curve":{"first_nm":-10,"reflectance":[null]}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		first, err := store.ParseStandard("A", data)
		if err != nil {
			return
		}
		data, _ = first.Content()
		if second, err := store.ParseStandard("A", data); err != nil || !sameContent(first, second) {
			t.Errorf("%s does not come back as it went: %v", data, err)
		}
	})
}

func stationsSharePgBouncer(r rig) {
	lab, line := r.station("lab"), r.station("line")
	lab.link() // the schema is made directly
	pooled := r.server.Pooled(r, r.database)
	lab.settings.URL, line.settings.URL = pooled, pooled
	lab.link()
	_, err := Connect(r.Context(), line.settings, line.db)
	testenv.WantError(r, err, "add default_query_exec_mode=exec")

	lab.settings.URL += "&default_query_exec_mode=exec"
	line.settings.URL = lab.settings.URL
	lab.change("Green-1", limit(2))
	r.must(lab.publish("Green-1"))
	line.expect("Green-1", 2, "")
	for _, s := range []*testStation{lab, line} {
		s.measure(3)
		s.forward()
		r.want(3, `v_results WHERE station = '`+s.settings.Station+`'`)
	}
}
