//go:build wine && linux

package windows

import (
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strings"
	"testing"

	"colord/internal/testkit/testenv"
)

func TestInstallUpgradeAndRemove(t *testing.T) {
	p := newPC(t)
	installed, state := driveC("Program Files", "colord-qc", "colord.exe"), driveC("ProgramData", "colord-qc")
	self, err := user.Current()
	p.must(err)
	// Wine gives a machine's Start menu entry to the user.
	shortcut := driveC("users", self.Username, "AppData", "Roaming", "Microsoft", "Windows", "Start Menu", "Programs", "colord.url")
	for _, version := range []string{"1.0.1", "1.0.2"} {
		p.run("env", "-C", testenv.Root(), "MSI_VERSION="+version, "windows/build", "msi", exe, p.path(version+".msi"))
	}
	p.has(p.run("msiinfo", "export", "1.0.1.msi", "ServiceInstall"), `NT SERVICE\colord-qc`)
	t.Cleanup(func() {
		for _, msi := range []string{"1.0.1.msi", "1.0.2.msi"} {
			_ = exec.Command("wine", "msiexec", "/x", p.path(msi), "/qn").Run() // after a failure
		}
		os.RemoveAll(state)
	})
	p.must(os.RemoveAll(state))

	p.run("msiexec.exe", "/i", "1.0.1.msi", "/qn")
	p.has(p.text(shortcut), "URL=http://127.0.0.1:8314/")
	const pages = "http://127.0.0.1:8314/"
	testenv.Eventually(t, "the pages lead into the guide", func() bool { return strings.Contains(call("GET "+pages, ""), "Make the admin") })
	p.has(call("GET "+pages+"settings/instrument/edit?new=folder", ""), `colord-exports`)
	exports := driveC("users", "Public", "colord-exports")
	p.must(os.RemoveAll(exports))
	p.has(call("PUT "+pages+"api/v1/settings/instruments/lab", `{"driver": "folder", "path": "C:\\users\\Public\\colord-exports", "standard": "Green-1"}`), `"folder":`)
	p.run(installed, "standard", "add", "Green-1", "green-1.csv")
	judge := func(n int) {
		t.Helper()
		p.put(filepath.Join(exports, fmt.Sprint(n, ".csv")), p.export(fmt.Sprint("s", n)))
		p.until(fmt.Sprintf(`"name":"s%d"`, n), installed, "results", "--json", "--verdict", "fail")
		p.wantOnce(installed, n+1)
	}
	judge(0)

	p.put(filepath.Join(state, "colord.toml"), "[[instrument]]\nname = 'own'\ndriver = 'sim'\n")
	p.run(installed, "service", "reload")
	testenv.Eventually(t, "the config is reloaded", func() bool { return strings.Contains(call("GET "+pages+"api/v1/instruments", ""), `"own"`) })
	log := driveC("..", "..", "services.log") // Wine prints the event log there
	before := len(p.text(log))
	p.run("net.exe", "stop", "colord-qc")
	testenv.Eventually(t, "the service has stopped", func() bool { return strings.Contains(p.text(log)[before:], "colord has stopped") })
	if p.text(filepath.Join(state, "colord.db-wal")) != "" || call("GET "+pages, "") != "" {
		t.Error("the service has not stopped cleanly")
	}
	p.until("success", "net.exe", "start", "colord-qc")
	judge(1)

	p.run("msiexec.exe", "/i", "1.0.2.msi", "/qn")
	judge(2)
	p.has(call("GET "+pages+"api/v1/instruments", ""), `"own"`, `"lab"`)
	if _, status := p.try("msiexec.exe", "/i", "1.0.1.msi", "/qn"); status == 0 {
		t.Error("an older version was installed over a newer")
	}

	// Wine's installer does not wait for a service to stop, and would then find its program in use.
	p.run("net.exe", "stop", "colord-qc")
	testenv.Eventually(t, "the program has ended", func() bool { return !strings.Contains(p.run("ps", "ax"), `colord-qc\colord.exe`) })
	p.run("msiexec.exe", "/x", "1.0.2.msi", "/qn")
	testenv.Eventually(t, "the service is gone", func() bool {
		_, status := p.try("sc.exe", "query", "colord-qc")
		return status != 0 && call("GET "+pages, "") == ""
	})
	for _, file := range []string{installed, shortcut} {
		if p.text(file) != "" {
			t.Errorf("%s is still there", file)
		}
	}
	p.wantOnce(exe, 3)
}
