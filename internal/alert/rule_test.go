package alert

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"colord/internal/reason"
	"colord/internal/station"
	"colord/pipeline"
	"colord/store"
)

// play runs a script, a letter a minute, and gives what each letter raised.
// P, W, F and N are verdicts, and O is a pass against another standard than the job's.
// H is a pass that gives no green, such as a held one. j is a changeover, a an acknowledgement, x a fault, o its end and d drift.
func play(keys, script string) (told []string) {
	r := must(loadText("", "[[alert]]\ntype = 'webhook'\nurl = 'http://127.0.0.1'\n"+keys))[0].rule
	verdicts := map[rune]pipeline.Verdict{'P': pipeline.Pass, 'W': pipeline.Warn, 'F': pipeline.Fail, 'N': pipeline.NotJudged, 'O': pipeline.Pass, 'H': pipeline.Pass}
	kinds := map[rune]station.EventKind{'j': station.EventJob, 'a': station.EventAcknowledged, 'x': station.EventFault, 'o': station.EventFaultCleared, 'd': "drift"}
	var alarm store.Alarm
	var job store.Job
	for i, letter := range script {
		event := station.Event{Kind: cmp.Or(kinds[letter], station.EventResult), Time: time.Unix(int64(60*i), 0)}
		if verdict, ok := verdicts[letter]; ok {
			event.Result = &store.Result{ID: int64(i + 1), Result: pipeline.Result{Verdict: verdict}}
			if letter == 'H' {
				event.NotGreen = reason.OnHold.With()
			}
			if letter != 'O' {
				event.Result.Standard = job.Standard
			}
		}
		if letter == 'j' {
			job = store.Job{ID: job.ID + 1, Standard: "Green", Began: event.Time}
		}
		told = append(told, cmp.Or(strings.Join(r.apply(&alarm, event, job), "+"), "-"))
	}
	return told
}

func TestRules(t *testing.T) {
	for _, c := range []struct{ keys, script, want string }{
		{"", "PWFFNPPxod", "- - fail fail not-judged recovery - fault fault-cleared drift"},
		{"on = ['fail']", "PFNxoP", "- fail - - - -"},
		{"on = []", "Fx", "- -"},
		{"on = ['pass', 'fail']", "PFP", "pass fail pass"},
		{"on = ['recovery']", "PFNWP", "- - - recovery -"},
		{"on = ['fail', 'recovery']", "FNxoP", "fail - - - recovery"},
		{"on = ['warn', 'recovery']", "WFP", "warn - recovery"},
		{"n_of_m = '2 of 3'", "FPPFPFPPP", "- - - - - fail recovery - -"},
		{"n_of_m = '2 of 3'", "FFPP", "- fail - recovery"},
		{"n_of_m = '2 of 3'", "FjFF", "- - - fail"},
		{"n_of_m = '2 of 3'\non = ['pass', 'fail']", "FP", "- pass"},
		{"hold_off = '3m'", "FjFxFP", "fail - - fault fault-cleared+fail recovery"},
		{"hold_off = '3m'\nn_of_m = '2 of 2'", "jFFFF", "- - - - fail"},
		{"", "FOjFOP", "fail recovery - fail - recovery"},
		{"n_of_m = '2 of 2'", "jFOF", "- - - fail"},
		{"on = ['pass', 'fail', 'recovery']", "HFHP", "not-green fail not-green recovery"},
		{"n_of_m = '2 of 2'", "FHF", "- - -"},
		{"", "FaF", "fail - fail"},
		{"repeat = 'until-acknowledged'", "aFFaFPF", "- fail fail - - recovery fail"},
		{"repeat = 'until-acknowledged'", "NaNFajF", "not-judged - - fail - - fail"},
		{"repeat = 'until-acknowledged'", "FjNaF", "fail - not-judged - fail"},
		{"repeat = 'until-acknowledged'\nhold_off = '3m'", "FjFaFP", "fail - - - fail recovery"},
		{"repeat = 'never'", "FjP", "fail - recovery"},
		{"repeat = 'never'", "NNFFNPF", "not-judged - fail - - recovery fail"},
	} {
		equal(t, c.keys+" "+c.script, strings.Join(play(c.keys, c.script), " "), c.want)
	}
}

func TestWindowAgreesWithCounting(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		m := rapid.IntRange(1, maxWindow).Draw(t, "m")
		n := rapid.IntRange(1, m).Draw(t, "n")
		script := rapid.StringOfN(rapid.RuneFrom([]rune("PFF")), 70, 200, -1).Draw(t, "script")
		for i, word := range play(fmt.Sprintf("n_of_m = '%d of %d'", n, m), script) {
			due := script[i] == 'F' && strings.Count(script[max(0, i+1-m):i+1], "F") >= n
			if due != (word == onFail) || word == onRecovery && script[i] != 'P' {
				t.Fatalf("result %d raised %q", i, word)
			}
		}
	})
}

// A fail that is due may be left out only as a repeat: of one told in this job, with no recovery since.
func TestNoRuleMutesAFailThatWasNeverTold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		repeat := rapid.SampledFrom([]string{repeatUntil, repeatNever}).Draw(t, "repeat")
		keys := fmt.Sprintf("n_of_m = '%d of 3'\nhold_off = '%dm'\n", rapid.IntRange(1, 3).Draw(t, "n"), rapid.IntRange(0, 4).Draw(t, "hold-off"))
		script := rapid.StringOfN(rapid.RuneFrom([]rune("FFPWNOjaxo")), 100, 200, -1).Draw(t, "script")
		due, told, muted := play(keys, script), false, false
		for i, words := range play(keys+fmt.Sprintf("repeat = %q", repeat), script) {
			fail := strings.HasSuffix(words, onFail)
			if want := strings.HasSuffix(due[i], onFail) && !muted; fail != want {
				t.Fatalf("%s raised %q", script[:i+1], words)
			}
			told = fail || told && script[i] != 'j' && !strings.HasSuffix(words, onRecovery)
			muted = told && (muted || repeat == repeatNever || script[i] == 'a')
		}
	})
}

func TestConfigMistakesNameTheirLine(t *testing.T) {
	const hook, lamp = "type = 'webhook'\nurl = 'http://127.0.0.1'\n", "type = 'modbus-relay'\nurl = 'tcp://127.0.0.1'\n"
	for _, c := range []struct{ keys, want string }{
		{"type = 'pigeon'", ":2: an alert's type is"},
		{"type = 'webhook'\nurl = 'htp://127.0.0.1/s3cret'", ":3: url must name a host"},
		{"type = 'webhook'\nurl = 'http://127.0.0.1:x/s3cret'", ":3: url must name a host"},
		{hook + "on = ['failed']", `:4: "failed" is not an event`},
		{hook + "n_of_m = '3 of 2'", ":4: n_of_m: write it like"},
		{hook + "n_of_m = '2 of 3 of 4'", ":4: n_of_m: write it like"},
		{hook + "instruments = ['nope']", `no instrument named "nope"`},
		{hook + "topic = 'x'", `:4: unknown key "topic"`},
		{hook + "secret_file = 'absent'", ":4: secret_file: open"},
		{hook + "ca_file = 'ca.pem'", ":3: certificates are given"},
		{hook + "template = '{{.Nope}}'", "can't evaluate field Nope"},
		{hook + `template = '{"text": {{.Summary}}}'`, ":4: the template does not give valid JSON"},
		{hook + `headers = { Key = "s3cret\n" }`, `:4: header "Key" needs`},
		{hook + "name = 'a'\n[[alert]]\n" + hook + "name = 'a'", ":8: two alerts are named"},
		{"type = 'mqtt'\nurl = 'mqtt://127.0.0.1'\ntopic = 'plant/#'", ":4: topic is where"},
		{lamp + "coils = { green = 1, red = 1 }", ":4: give each signal a coil"},
		{lamp + "coils = { green = 70000 }", ":4: coils"},
		{lamp + "coils = { red = 1 }\non = ['pass']", ":5: for a relay"},
		{"type = 'command'\ncommand = ['echo s3cret']", ":3: its first item must be a program"},
	} {
		_, err := loadText(t.TempDir(), "[[alert]]\n"+c.keys)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s\ngave %v, want %q", c.keys, err, c.want)
		}
	}
}

func TestOtherEventsCarryNoVerdict(t *testing.T) {
	result := &store.Result{ID: 7, Result: pipeline.Result{Verdict: pipeline.Pass}}
	body := string(must(newMessage("drift", station.Event{Kind: "drift", Instrument: "a", Message: "darker", Result: result}).pack()).body)
	if strings.Contains(body, "verdict") || !strings.Contains(body, `"summary":"DRIFT on a: darker","result_id":7`) {
		t.Error(body)
	}
}
