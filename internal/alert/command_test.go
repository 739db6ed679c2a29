package alert

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"colord/internal/testkit/testenv"
)

func TestCommandGetsDataOnStandardInputOnly(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.start("[[alert]]\ntype = 'command'\ncommand = ['tee', '$HOME; {{.Name}}']").fail("$(touch made)")
	r.awaitEmpty()
	var m Message
	if err := json.Unmarshal(must(os.ReadFile(filepath.Join(r.folder, "$HOME; {{.Name}}"))), &m); err != nil {
		t.Fatal(err)
	}
	equal(t, "name", m.Name, "$(touch made)")
	equal(t, "files", len(must(os.ReadDir(r.folder))), 1)
}

// This is not parallel: a script cannot be run while another test's fork holds it open for writing.
func TestCommandsThatFail(t *testing.T) {
	r := newRig(t)
	r.file("moan", "#!/bin/sh\necho out of labels >&2\nexit $1\n")
	const moan = "[[alert]]\ntype = 'command'\ncommand = ['./moan', '%d']"
	_, err := must(loadText(r.folder, fmt.Sprintf(moan, 3)))[0].Test(t.Context())
	equal(t, "a test's error", fmt.Sprint(err), "moan: exit status 3: out of labels")
	r.start(fmt.Sprintf(moan, 3)).fail("a")
	equal(t, "the stored error", r.awaitError(), "moan: exit status 3")
	r.start(fmt.Sprintf(moan, exitDataError))
	testenv.Eventually(t, "it is set aside", func() bool { return r.undelivered()[0].Refusal == "moan: exit status 65" })
}

func TestOverdueCommandIsKilledWithItsChildren(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.start("[[alert]]\ntype = 'command'\ntimeout = '300ms'\ncommand = ['sh', '-c', 'sleep 600 & echo $! >> pids; wait']").fail("a")
	equal(t, "error", r.awaitError(), "no answer within 300ms")
	testenv.Eventually(t, "the first child is dead", func() bool {
		pids, _ := os.ReadFile(filepath.Join(r.folder, "pids"))
		pid, _, found := strings.Cut(string(pids), "\n")
		stat, err := os.ReadFile("/proc/" + pid + "/stat")
		return found && (err != nil || strings.Contains(string(stat), ") Z "))
	})
}
