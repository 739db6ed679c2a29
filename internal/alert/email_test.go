package alert

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"colord/internal/testkit/testenv"
)

type receivedMail struct {
	To            []string
	Subject, Body string
}

// mailServer starts aiosmtpd, and gives its address and a function that waits for the next mail.
func mailServer(t *testing.T, r *rig, mode string) (string, func() receivedMail) {
	const python = "/usr/bin/python3" // the one that sees Debian's packages
	if exec.Command(python, "-c", "import aiosmtpd").Run() != nil {
		testenv.Missing(t, "aiosmtpd is not installed (Debian package python3-aiosmtpd)")
	}
	address := testenv.FreeAddress(t).String()
	cert, key := r.certificate("cert")
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	server := exec.CommandContext(ctx, python, "testdata/mailserver.py", portOf(address), mode, cert, key)
	must(server.StdinPipe())
	mails := json.NewDecoder(must(server.StdoutPipe()))
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		cancel()
		_ = server.Wait()
	})
	next := func() (m receivedMail) {
		if err := mails.Decode(&m); err != nil {
			t.Fatal("no mail came:", err)
		}
		return m
	}
	next()
	return address, next
}

const (
	mailTable = "[[alert]]\ntype = 'email'\nfrom = 'Linie Süd <colord@example.com>'\n"
	mailLogin = "username = 'qc'\npassword = 's3cret'\nca_file = 'cert.pem'\n"
	mailTo    = "to = ['lab@example.com', 'Shift <shift@example.com>']\n"
)

func TestMailIsReadableAndSumsUpWhatItHeldBack(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	address, next := mailServer(t, r, "starttls")
	table := mailTable + mailLogin + mailTo + "every = '1h'\nurl = 'smtp://" + address + "'"
	r.start(table).fail("Größe\r\nBcc: other@example.com")
	first := next()
	equal(t, "to", fmt.Sprint(first.To), "[lab@example.com shift@example.com]")
	equal(t, first.Subject, strings.HasPrefix(first.Subject, "colord: FAIL on "+awkward+": sample Größe"), true)
	equal(t, first.Body, strings.Contains(first.Body, "Result 1: ΔE 1.35 with a limit of 1.00"), true)
	r.awaitEmpty()

	r.fail(slices.Repeat([]string{"again"}, 60)...)
	r.pass()
	equal(t, "held back", len(r.undelivered()), 61)
	r.start(table) // which loses none, and need not wait
	summary := next()
	equal(t, "subject", summary.Subject, "colord: 61 alerts: 60 × FAIL on "+awkward+", 1 × RECOVERY on "+awkward)
	equal(t, "listed", strings.Count(summary.Body, "Result "), maxListed)
	r.awaitEmpty()

	r.start(strings.Replace(table, "1h", "1s", 1)).fail("one")
	next()
	r.fail("two")
	equal(t, "sent once it is due", strings.Contains(next().Subject, "sample two"), true)
}

func TestMailServersAndTheirRefusals(t *testing.T) {
	t.Parallel()
	for mode, cases := range map[string]map[string]string{
		"starttls": {
			mailTo + mailLogin: "",
			mailTo + strings.Replace(mailLogin, "s3cret", "wrong", 1): "refuses the login",
			mailTo + "username = 'qc'\npassword = 's3cret'":           "ca_file",
			mailTo + "ca_file = 'cert.pem'":                           "and the login",
			"to = ['nobody@example.com']\n" + mailLogin:               "no such user",
		},
		"implicit": {mailTo + mailLogin: ""},
		"plain":    {mailTo + "unencrypted = true": "", mailTo + mailLogin: "offers no encryption"},
	} {
		r, scheme := newRig(t), "smtp"
		address, next := mailServer(t, r, mode)
		if mode == "implicit" {
			scheme = "smtps"
		}
		for keys, want := range cases {
			_, err := must(loadText(r.folder, mailTable+"url = '"+scheme+"://"+address+"'\n"+keys))[0].Test(t.Context())
			if want != "" {
				testenv.WantError(t, err, want)
			} else if err != nil || !strings.Contains(next().Subject, "TEST") {
				t.Errorf("%s: %v", mode, err)
			}
		}
	}
}

func TestSilentMailServerTimesOut(t *testing.T) {
	t.Parallel()
	silent := must(net.Listen("tcp", "127.0.0.1:0"))
	defer silent.Close()
	_, err := must(loadText("", mailTable+mailTo+"timeout = '1s'\nurl = 'smtp://"+silent.Addr().String()+"'"))[0].Test(t.Context())
	equal(t, "error", fmt.Sprint(err), "no answer within 1s")
}

func TestMailMistakesNameTheirKey(t *testing.T) {
	for keys, want := range map[string]string{
		"to = []":                                      "to needs a list",
		"to = ['a@example.com, b@example.com']":        "to needs a list",
		mailTo + "username = 'qc'\nunencrypted = true": "could read the password",
	} {
		_, err := loadText("", mailTable+"url = 'smtp://127.0.0.1'\n"+keys)
		testenv.WantError(t, err, want)
	}
}
