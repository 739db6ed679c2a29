package alert

import (
	"bufio"
	"encoding/json"
	"fmt"
	"net"
	"net/url"
	"os/exec"
	"os/user"
	"strings"
	"syscall"
	"testing"
	"time"

	"colord/internal/signal"
	"colord/internal/station"
	"colord/internal/testkit/testenv"
)

const awkwardTopic = "colord/line%2F1 %2B%23"

// mosquitto is a real broker on loopback, which keeps its sessions when it is stopped.
type mosquitto struct {
	t       *testing.T
	address string
	config  string
	process *exec.Cmd
}

// newMosquitto puts listeners in the config after its plain, open one.
func newMosquitto(t *testing.T, r *rig, listeners string) *mosquitto {
	m := &mosquitto{t: t, address: testenv.FreeAddress(t).String()}
	m.config = r.file("mosquitto.conf", fmt.Sprintf("per_listener_settings true\nuser %s\npersistence true\npersistence_location %s/\nlistener %s 127.0.0.1\nallow_anonymous true\n%s",
		must(user.Current()).Username, r.folder, portOf(m.address), listeners))
	m.start()
	t.Cleanup(m.stop)
	return m
}

func portOf(address string) string { return address[strings.LastIndex(address, ":")+1:] }

func (m *mosquitto) start() {
	m.process = exec.Command(testenv.Program(m.t, "mosquitto", "mosquitto"), "-c", m.config)
	if err := m.process.Start(); err != nil {
		m.t.Fatal(err)
	}
	testenv.Eventually(m.t, "the broker answers", func() bool { return m.sub("-t", "x", "-E").Run() == nil })
}

func (m *mosquitto) stop() {
	_ = m.process.Process.Signal(syscall.SIGTERM)
	_ = m.process.Wait()
}

func (m *mosquitto) sub(args ...string) *exec.Cmd {
	program := testenv.Program(m.t, "mosquitto_sub", "mosquitto-clients")
	return exec.Command(program, append([]string{"-h", "127.0.0.1", "-p", portOf(m.address), "-q", "1", "-W", "60"}, args...)...)
}

// subscribe starts a lasting session, and returns a function that collects its next messages.
func (m *mosquitto) subscribe(topic string) func(n int) []Message {
	must(m.sub("-c", "-i", "mes", "-t", topic, "-E").Output())
	return func(n int) (all []Message) {
		for line := range strings.Lines(string(must(m.sub("-c", "-i", "mes", "-t", topic, "-C", fmt.Sprint(n), "-F", "%q %p").Output()))) {
			var one Message
			if err := json.Unmarshal([]byte(strings.TrimPrefix(line, "1 ")), &one); err != nil {
				m.t.Fatalf("not JSON at QoS 1: %s", line)
			}
			all = append(all, one)
		}
		return all
	}
}

func (m *mosquitto) awaitRetained(topic, text string) {
	m.t.Helper()
	testenv.Eventually(m.t, topic+" retains "+text, func() bool {
		payload, _ := m.sub("-t", topic, "--retained-only", "-C", "1").Output()
		return strings.Contains(string(payload), text)
	})
}

func (m *mosquitto) table() string {
	return "[[alert]]\ntype = 'mqtt'\nurl = 'mqtt://" + m.address + "'\n"
}

func TestMosquittoReceivesAFailAlsoAfterItWasDown(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	broker := newMosquitto(t, r, "")
	next := broker.subscribe("colord/+/alert")
	r.start(broker.table()).fail("up")
	r.awaitEmpty()
	broker.awaitRetained(awkwardTopic+"/state", `"state":"fail"`)

	broker.stop()
	r.fail("down")
	r.awaitError()
	r.start(broker.table()).pass()
	r.awaitError()
	broker.start()
	var got []string
	for _, m := range next(3) {
		got = append(got, fmt.Sprint(m.Event, " ", m.Name, " ", m.Verdict))
	}
	equal(t, "alerts", strings.Join(got, ", "), "fail up fail, fail down fail, recovery Green-1 pass")
	broker.awaitRetained(awkwardTopic+"/state", `"state":"pass"`)
	broker.awaitRetained("colord/status", "online")

	r.stop()
	broker.awaitRetained(awkwardTopic+"/state", `"online":false,"state":"none"`)
	broker.awaitRetained("colord/status", "offline")
}

func TestBrokenConnectionLeavesNoPassAndIsMended(t *testing.T) {
	t.Parallel()
	broker := newMosquitto(t, newRig(t), "")
	receiver := must(loadText("", broker.table()))[0]
	q, lines := receiver.display.(*mqtt), []view{{Status: station.Status{Instrument: "a", State: signal.Pass}}}
	defer q.rest() //nolint:errcheck // it cannot fail
	for range 2 {
		testenv.Eventually(t, "it is shown", func() bool { return q.show(t.Context(), lines) == nil })
		broker.awaitRetained("colord/a/state", `"state":"pass"`)
		must(receiver.Test(t.Context()))
		equal(t, "connected after a test", q.main.link.upSince(time.Now()), true)

		q.states["a"].link.conn.Close() // as when the process is killed
		broker.awaitRetained("colord/a/state", `"state":"none"`)
	}
}

func TestMosquittoOverTLSWithALogin(t *testing.T) {
	t.Parallel()
	r, secure := newRig(t), testenv.FreeAddress(t).String()
	cert, key := r.certificate("cert")
	logins := r.file("logins", "")
	must(exec.Command(testenv.Program(t, "mosquitto_passwd", "mosquitto"), "-b", logins, "qc", "s3cret").Output())
	broker := newMosquitto(t, r, fmt.Sprintf("listener %s 127.0.0.1\ncertfile %s\nkeyfile %s\npassword_file %s\n", portOf(secure), cert, key, logins))
	next := broker.subscribe("colord/+/alert")

	table := "[[alert]]\ntype = 'mqtt'\nurl = 'mqtts://" + secure + "'\nusername = 'qc'\n"
	for keys, want := range map[string]string{"password = 's3cret'": "certificate", "password = 'wrong'\nca_file = 'cert.pem'": "refuses the login"} {
		if _, err := must(loadText(r.folder, table+keys))[0].Test(t.Context()); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gave %v, want %q", keys, err, want)
		}
	}
	r.file("password", "s3cret\n")
	r.start(table + "password_file = 'password'\nca_file = 'cert.pem'").fail("a")
	equal(t, "event", next(1)[0].Event, "fail")
}

func TestMosquittoThatWantsAClientCertificate(t *testing.T) {
	t.Parallel()
	r, secure := newRig(t), testenv.FreeAddress(t).String()
	cert, key := r.certificate("broker")
	client, _ := r.certificate("station")
	r.certificate("stranger")
	broker := newMosquitto(t, r, fmt.Sprintf("listener %s 127.0.0.1\ncertfile %s\nkeyfile %s\ncafile %s\nrequire_certificate true\nuse_identity_as_username true\n",
		portOf(secure), cert, key, client))
	next := broker.subscribe("colord/+/alert")

	table := "[[alert]]\ntype = 'mqtt'\nurl = 'mqtts://" + secure + "'\nca_file = 'broker.pem'\n"
	for _, keys := range []string{"", "cert_file = 'stranger.pem'\nkey_file = 'stranger.key'"} {
		if _, err := must(loadText(r.folder, table+keys))[0].Test(t.Context()); err == nil {
			t.Errorf("the broker took %q", keys)
		}
	}
	r.start(table + "cert_file = 'station.pem'\nkey_file = 'station.key'").fail("a")
	equal(t, "event", next(1)[0].Event, "fail")
}

// certificate writes name.pem and name.key.
func (r *rig) certificate(name string) (certFile, keyFile string) {
	cert, key := testenv.Certificate(r.t, name)
	return r.file(name+".pem", cert), r.file(name+".key", key)
}

func TestSilentBrokerTimesOut(t *testing.T) {
	t.Parallel()
	silent := must(net.Listen("tcp", "127.0.0.1:0"))
	defer silent.Close()
	_, err := must(loadText("", (&mosquitto{address: silent.Addr().String()}).table()+"timeout = '50ms'"))[0].Test(t.Context())
	equal(t, "error", fmt.Sprint(err), "no answer within 50ms")
}

func FuzzNameIsOneTopicLevel(f *testing.F) {
	for _, name := range []string{awkward, "$SYS", "%2F", "Straße\x00\uffff"} {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		level := topicLevel(name)
		equal(t, "has a special character", strings.ContainsAny(level, "/+#$\x00\uffff"), false)
		equal(t, "decoded", must(url.PathUnescape(level)), string([]rune(name)))
	})
}

func TestBrokersThatLimitWhatColordMayDo(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ setting, remedy string }{
		{"", ""},
		{"retain_available false", "simple = true"},
		{"use_username_as_clientid true", "simple = true"},
		{"max_connections 1", "simple = true"},
		{"max_qos 0", "qos = 0"},
	} {
		for version := range versions {
			t.Run(c.setting+" "+version, func(t *testing.T) {
				t.Parallel()
				r, limited := newRig(t), testenv.FreeAddress(t).String()
				broker := newMosquitto(t, r, fmt.Sprintf("listener %s 127.0.0.1\nallow_anonymous true\n%s\n", portOf(limited), c.setting))
				next := broker.subscribe("colord/+/alert")
				table := fmt.Sprintf("[[alert]]\ntype = 'mqtt'\nurl = 'mqtt://qc@%s'\nversion = %q\n", limited, version)
				if c.remedy != "" {
					_, err := must(loadText(r.folder, table))[0].Test(t.Context())
					testenv.WantError(t, err, "set "+c.remedy)
					broker.stop() // it loses count of its connections once it has refused one
					broker.start()
					equal(t, "the daemon names the remedy", strings.Contains(r.start(table).awaitError(), "set "+c.remedy), true)
					r.stop()
				}
				table += c.remedy
				testenv.Eventually(t, "the test works", func() bool {
					_, err := must(loadText(r.folder, table))[0].Test(t.Context())
					return err == nil
				})
				states := broker.sub("-t", "colord/+/state", "-t", "colord/status", "-F", "%p")
				shown := bufio.NewScanner(must(states.StdoutPipe()))
				if err := states.Start(); err != nil {
					t.Fatal(err)
				}
				t.Cleanup(func() { _, _ = states.Process.Kill(), states.Wait() })
				await := func(text string) {
					for shown.Scan() && !strings.Contains(shown.Text(), text) {
						continue
					}
					equal(t, "shown: "+text, strings.Contains(shown.Text(), text), true)
				}
				r.start(table).fail("a")
				await(`"state":"fail"`)
				if c.remedy != "qos = 0" { // which a broker does not keep for a subscriber
					equal(t, "event", next(1)[0].Event, "fail")
				}
				r.stop()
				await(`"online":false,"state":"none"`)
			})
		}
	}
}

func TestATestLeavesNothingRetained(t *testing.T) {
	t.Parallel()
	broker := newMosquitto(t, newRig(t), "")
	next := broker.subscribe("colord/test")
	for version := range versions {
		must(must(loadText("", broker.table()+"version = '"+version+"'"))[0].Test(t.Context()))
		equal(t, "event", next(1)[0].Event, "test")
		left, _ := broker.sub("-t", "#", "--retained-only", "-W", "1").Output()
		equal(t, "retained", string(left), "")
	}
}
