package scenario

import (
	"net"
	"testing"

	"colord/config"
	"colord/internal/web"
)

func TestThePagesMoveToAFreePortOnlyIfNobodyChoseOne(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	const free, own = "127.0.0.1:0", "http.listen = '127.0.0.1:7'"
	for name, c := range map[string]struct{ file, flag, usual, want string }{
		"free":       {"", "", free, web.DefaultListen},
		"taken":      {"", "", taken.Addr().String(), free},
		"flag":       {"", "127.0.0.1:9", taken.Addr().String(), "127.0.0.1:9"},
		"configured": {own, "", taken.Addr().String(), "127.0.0.1:7"},
		"both":       {own, "127.0.0.1:9", free, ""},
	} {
		cfg, err := config.Parse("colord.toml", []byte(c.file))
		if err != nil {
			t.Fatal(err)
		}
		var got web.Settings
		if err = chooseAddress(cfg, c.flag, c.usual); err == nil {
			got, err = web.ReadSettings(cfg.HTTP)
		}
		if got.Listen != c.want || (err != nil) != (c.want == "") {
			t.Errorf("%s: %q, %v", name, got.Listen, err)
		}
	}
}
