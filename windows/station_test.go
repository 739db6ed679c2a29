//go:build wine && linux

package windows

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/creack/pty"

	"colord/internal/testkit/planttest"
	"colord/internal/testkit/testenv"
)

const bench = "http.listen = 'off'\n[[instrument]]\nname = 'bench'\ndriver = 'folder'\npath = 'exports'\nstandard = 'Green-1'\n"

// wantOnce checks that the samples 0 to n-1 have one result each, and that there is no other.
func (p pc) wantOnce(colord string, n int) {
	p.Helper()
	counts := map[string]int{}
	for line := range strings.Lines(p.run(colord, "results", "--json")) {
		var result struct{ Name string }
		p.must(json.Unmarshal([]byte(line), &result))
		counts[result.Name]++
	}
	for i := range n {
		if got := counts[fmt.Sprint("s", i)]; got != 1 {
			p.Errorf("sample %d has %d results", i, got)
		}
	}
	if len(counts) != n {
		p.Errorf("%d samples have results, want %d", len(counts), n)
	}
	p.run(colord, "audit", "verify")
}

func TestKillsWhileFilesArrive(t *testing.T) {
	p, random := newPC(t), rand.New(rand.NewPCG(1, 6))
	p.put("colord.toml", bench)
	heading, _, _ := strings.Cut(p.export(""), "\n")
	p.put("exports/log.csv", heading+"\n")
	p.run(exe, "standard", "add", "Green-1", "green-1.csv")
	samples, stored := 0, func() int { return strings.Count(p.run(exe, "results", "--json"), "\n") }
	for round := range 30 {
		daemon := p.start(exe, "run")
		if round%5 != 0 { // the others die while they start
			daemon.await("colord is running")
		}
		for range 5 + random.IntN(25) {
			if text := p.export(fmt.Sprint("s", samples)); random.IntN(2) == 0 {
				p.put(fmt.Sprint("exports/", samples%3, "/", samples, ".csv"), text)
			} else {
				log, err := os.OpenFile(p.path("exports/log.csv"), os.O_WRONLY|os.O_APPEND, 0)
				p.must(err)
				_, err = log.WriteString(text[len(heading)+1:])
				p.must(errors.Join(err, log.Close()))
			}
			samples++
			time.Sleep(time.Duration(random.IntN(60)) * time.Millisecond)
		}
		if round%5 == 3 { // on a slow machine none might else die in the middle of its work
			before := stored()
			testenv.Eventually(t, "the daemon stores", func() bool { return stored() > before || before == samples })
		}
		daemon.kill()
	}
	p.start(exe, "run")
	testenv.Eventually(t, "all is read", func() bool { return stored() >= samples })
	p.wantOnce(exe, samples)
}

func TestADatabaseMovesBetweenTheSystems(t *testing.T) {
	p := newPC(t)
	linux := p.build("colord", "./cmd/colord")
	p.put("colord.toml", bench)
	p.run(linux, "standard", "add", "Green-1", "green-1.csv")
	for i, colord := range []string{linux, exe, linux, exe} {
		// The exports move too, and so become other files with the same content.
		for earlier := range i + 1 {
			name := fmt.Sprint("exports/lab/", earlier, ".csv")
			p.put("new.csv", p.export(fmt.Sprint("s", earlier)))
			p.must(errors.Join(os.MkdirAll(p.path("exports/lab"), 0o755), os.Rename(p.path("new.csv"), p.path(name))))
		}
		p.run(colord, "job", "set", "bench", "--standard", "Green-1", "--batch", fmt.Sprint("B", i))
		daemon := p.start(colord, "run").await("colord is running")
		p.until(fmt.Sprintf(`"name":"s%d"`, i), colord, "results", "--json")
		daemon.kill()
		p.wantOnce(colord, i+1)
	}
	p.run(exe, "backup", "backup.db")
	p.run(linux, "restore", "backup.db")
	p.run(linux, "backup", "backup.db", "--overwrite")
	p.run(exe, "restore", "backup.db")
	p.wantOnce(exe, 4)
}

func TestAWholeStation(t *testing.T) {
	p, plant := newPC(t), planttest.New(t)
	linux := p.build("colord", "./cmd/colord")
	helper := filepath.Base(p.build("helper-of-colord.exe", "./windows/testdata/helper", "GOOS=windows"))
	pages, plc, server := testenv.FreeAddress(t), testenv.FreeAddress(t), testenv.FreeAddress(t)

	p.start(linux, "simulate", "cm700d", "--link", "port", "--spectra", "green-2.csv").await("Simulating")
	terminal, err := os.Readlink(p.path("port"))
	p.must(err)
	for name, target := range map[string]string{"com9": terminal, "unc/lab-pc/exports": p.path("share")} {
		link := filepath.Join(os.Getenv("WINEPREFIX"), "dosdevices", name)
		os.Remove(link)
		p.must(errors.Join(os.MkdirAll(filepath.Dir(link), 0o755), os.Symlink(target, link)))
		t.Cleanup(func() { os.Remove(link) })
	}
	p.must(os.Mkdir(p.path("share"), 0o755))
	p.start(exe, "simulate", "sp62", "--listen", server.String(), "--spectra", "green-1.csv").await("Simulating")
	database := plant.NewDatabase(t)
	p.put("password", planttest.Password)
	p.put("colord.toml", fmt.Sprintf(`http.listen = %q
modbus.listen = %q
backup.folder = 'backups'
plant = {url = %q, password_file = 'password', station = 'pc'}
alert = [{type = 'command', command = ['.\%s', 'alert.json'], on = ['fail']}]
instrument = [
  {name = 'cable', driver = 'cm700d', port = 'COM9', standard = 'Green-1'},
  {name = 'server', driver = 'sp62', port = 'tcp://%s', standard = 'Green-1', timeout = '3s'},
  {name = 'plugin', driver = 'exec', program = '%[4]s', standard = 'Green-1'},
  {name = 'share', driver = 'folder', path = '\\lab-pc\exports', standard = 'Green-1'},
  {name = 'usb', driver = 'sts'}, {name = 'mapped', driver = 'folder', path = 'Q:\exports'}, {name = 'absent', driver = 'cr30', port = 'COM77'},
]`, pages, plc, plant.URL("postgres", database), helper, server))
	p.run(exe, "standard", "add", "Green-1", "green-1.csv")
	daemon := p.start(exe, "run").await("colord is running")

	for _, remedy := range []string{"libusb-1.0.dll", "never sees a mapped one", "Device Manager"} {
		p.until(remedy, exe, "instruments", "--json")
	}
	for _, instrument := range []string{"cable", "server", "plugin"} {
		want := map[bool]string{false: `"verdict":"fail"`, true: `"verdict":"pass"`}[instrument == "server"]
		p.until(want, exe, "measure", instrument, "--yes", "--json")
	}
	p.run(exe, "calibrate", "cable", "--yes")
	p.put("share/a.csv", p.export("from the share"))
	p.until(`"name":"from the share"`, exe, "results", "--json")
	testenv.Eventually(t, "the alert command has run", func() bool { return strings.Contains(p.text("alert.json"), `"event":"fail"`) })
	testenv.Eventually(t, "the plant has the results", func() bool {
		var n int
		p.run(exe, "plant", "sync")
		plant.SQL(t, database, "SELECT count(*) FROM colord.v_results", &n)
		return n >= 4
	})
	p.has(p.run("mbpoll", "-1", "-0", "-p", fmt.Sprint(plc.Port()), "-a", "2", "-t", "3", "-r", "0", "127.0.0.1"), "[0]: \t1")
	p.has(call("GET http://"+pages.String()+"/results/1/report", ""), "%PDF")
	p.has(call("PUT http://"+pages.String()+"/api/v1/settings/http", `{"session": "1h"}`), `"session":"1h"`)
	p.has(call("POST http://"+pages.String()+"/api/v1/backups", ""), `"results":`)
	p.has(p.run(exe, "instruments", "--json"), `"connected":true`) // the pipe has outlasted the reload
	if refusal, _ := p.try(exe, "run"); !strings.Contains(refusal, "already running") {
		t.Errorf("a second daemon: %s", refusal)
	}

	daemon.kill()
	testenv.Eventually(t, "the plugin has died with the daemon", func() bool { return !isRunning(helper) })
}

func isRunning(program string) bool {
	processes, _ := filepath.Glob("/proc/*/cmdline")
	return slices.ContainsFunc(processes, func(path string) bool {
		line, _ := os.ReadFile(path)
		return strings.Contains(string(line), program)
	})
}

func TestTheConsoleShowsDeltaEAndTheLocalTime(t *testing.T) {
	p := newPC(t)
	p.put("colord.toml", "")
	p.run(exe, "standard", "add", "Grün", "green-1.csv")
	cmd := exec.Command("wine", exe, "compare", "green-1.csv", "green-2.csv")
	cmd.Dir = p.dir
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 50, Cols: 200})
	p.must(err)
	defer terminal.Close()
	shown, _ := io.ReadAll(terminal) // it ends with an error when the program does
	_ = cmd.Wait()                   // the sample fails
	p.has(string(shown), "ΔE", "10°")

	heading, row, _ := strings.Cut(p.text("green-1.csv"), "\n")
	p.put("dated.csv", "Timestamp,"+heading+"\n2026-07-01 12:00:00,"+row)
	p.has(p.run("env", "TZ=Europe/Berlin", "wine", exe, "read", "dated.csv", "--json"), "2026-07-01T12:00:00+02:00")
}

func TestTheOtherCommands(t *testing.T) {
	p := newPC(t)
	p.put("colord.toml", bench+"[retention]\nfolder = 'archive'\nkeep_days = 1\n")
	p.put("exports/a.csv", p.export("s0")+strings.SplitAfter(p.export("s1"), "\n")[1])
	p.run(exe, "standard", "add", "Green-1", "green-1.csv", "--limit", "20")
	daemon := p.start(exe, "run")
	p.until(`"name":"s1"`, exe, "results", "--json")
	for line := range strings.Lines(`version
		verify
		config check
		read green-1.csv --explain
		compare green-1.csv green-1.csv --detail
		delta --lab 50,0,0 --lab 50,0.1,0
		gamut green-1.csv --output gamut.svg
		nearest green-2.csv
		standard export --output library.cxf
		standard import library.cxf --yes
		standard edit Green-1 --limit 25
		job set bench --standard Green-1 --batch B1
		average 1 2
		assign 1 --batch B1
		hold --batch B1 --why gloss
		release --batch B1 --why good
		batch show B1
		show 1
		report 1 --output report.pdf
		results --output results.xlsx
		drift
		clock-reset bench
		rejected
		alert list
		audit list
		archive run
		archive check
		demo --readings 3 --interval 50ms --listen 127.0.0.1:0
		scenario ` + filepath.ToSlash("Z:"+testenv.Data("scenarios", "green-line.toml")) + ` --model cm700d,sts`) {
		p.run(exe, strings.Fields(line)...)
	}
	daemon.kill()
}
