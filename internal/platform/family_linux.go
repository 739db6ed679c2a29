package platform

import (
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"syscall"

	"golang.org/x/sys/unix"
)

// Family is a program with all that it starts.
type Family struct{ lifeline [2]*os.File }

// Start starts a program. If it has a context, the end of that kills the whole family.
// A tied family also dies when it is closed, or when this process ends in any way.
// The caller of a tied one must stay on its thread until the program has ended.
func Start(cmd *exec.Cmd, tied bool) (f *Family, err error) {
	f, cmd.SysProcAttr = new(Family), &syscall.SysProcAttr{Setpgid: true}
	if cmd.Cancel != nil {
		cmd.Cancel = func() error { return syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) }
	}
	if !tied {
		return f, cmd.Start()
	}
	cmd.SysProcAttr.Pdeathsig = syscall.SIGKILL
	if f.lifeline[0], f.lifeline[1], err = os.Pipe(); err != nil {
		return nil, err
	}
	if err = cmd.Start(); err == nil {
		if err = f.tie(cmd.Process.Pid); err != nil {
			_, _ = cmd.Process.Kill(), cmd.Wait() // err is the one to report
		}
	}
	if err != nil {
		f.Close()
	}
	return f, err
}

// tie has the kernel kill the whole group when the lifeline closes. Pdeathsig alone would spare the program's children.
// Closing either end of a pipe signals the other end's owner: see F_SETSIG in fcntl(2).
func (f *Family) tie(group int) error {
	for _, end := range f.lifeline {
		for _, setting := range [][2]int{{unix.F_SETOWN, -group}, {unix.F_SETSIG, int(unix.SIGKILL)}, {unix.F_SETFL, unix.O_ASYNC}} {
			if _, err := unix.FcntlInt(end.Fd(), setting[0], setting[1]); err != nil {
				return fmt.Errorf("tying the program to the daemon's life: %w", err)
			}
		}
	}
	return nil
}

// Close lets the family go.
func (f *Family) Close() {
	for _, end := range f.lifeline {
		end.Close()
	}
}

// ScriptRemedy says how a script is made a program.
const ScriptRemedy = "a script needs a #! line that names an installed interpreter"

// IgnoreTerminal lets a program go on that reads its terminal from the background, or whose reader has left.
func IgnoreTerminal() { signal.Ignore(syscall.SIGTTIN, syscall.SIGPIPE) }
