package plugin

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"time"
	"unicode"

	"colord/internal/platform"
)

const (
	longestLine = 1 << 20
	stderrKept  = 1000 // bytes
	// grace is how long a program has to leave by itself, once its input or its output has ended.
	grace = time.Second
)

// process is a running program in a process group of its own.
type process struct {
	stdin, stdout *os.File
	family        *platform.Family
	stderr        tail

	lines   chan []byte // closed when the output ends
	readErr error       // valid after that
	exited  chan struct{}
	status  string // valid after that
	stopped chan struct{}
}

func start(command []string, directory string, environment []string) (_ *process, err error) {
	p := &process{lines: make(chan []byte), exited: make(chan struct{}), stopped: make(chan struct{})}
	defer func() {
		if err != nil {
			p.closeFiles()
		}
	}()
	var theirIn, theirOut *os.File
	if theirIn, p.stdin, err = os.Pipe(); err != nil {
		return nil, err
	}
	defer theirIn.Close()
	if p.stdout, theirOut, err = os.Pipe(); err != nil {
		return nil, err
	}
	defer theirOut.Close()

	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = directory
	cmd.Env = append(cmd.Environ(), environment...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = theirIn, theirOut, &p.stderr
	cmd.WaitDelay = grace / 4 // a child of the program may keep standard error open
	started := make(chan error)
	go p.run(cmd, started)
	if err := <-started; err != nil {
		return nil, err
	}
	go p.read()
	return p, nil
}

func (p *process) run(cmd *exec.Cmd, started chan<- error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	family, err := platform.Start(cmd, true)
	if err != nil {
		started <- err
		return
	}
	p.family = family
	started <- nil
	_ = cmd.Wait() // ProcessState says it all
	p.status = cmd.ProcessState.String()
	close(p.exited)
}

func (p *process) read() {
	defer close(p.lines)
	reader := bufio.NewReader(p.stdout)
	for {
		var line []byte
		if line, p.readErr = readLine(reader); p.readErr != nil {
			return
		}
		select {
		case p.lines <- line:
		case <-p.stopped:
			return
		}
	}
}

// readLine never returns a line that lacks its end.
func readLine(reader *bufio.Reader) (line []byte, err error) {
	for {
		part, err := reader.ReadSlice('\n')
		if line = append(line, part...); len(line) > longestLine {
			return nil, fmt.Errorf("it wrote a line of more than %d bytes", longestLine)
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			return line, err
		}
	}
}

// ended says why no more lines come.
func (p *process) ended() error {
	if !errors.Is(p.readErr, io.EOF) {
		return p.readErr
	}
	return p.gone("it closed its standard output")
}

// gone gives the program's exit, or what was seen if it is still running.
func (p *process) gone(seen string) error {
	select {
	case <-p.exited:
		return fmt.Errorf("it ended (%s)", p.status)
	case <-time.After(grace):
		return errors.New(seen)
	}
}

// stop ends the program's input, which asks it to leave, and then kills what is left of its group.
func (p *process) stop() {
	close(p.stopped)
	p.stdin.Close()
	p.await()
	p.closeFiles()
	p.await() // not for ever: a process that is stuck in a device driver outlasts even SIGKILL
}

func (p *process) await() {
	select {
	case <-p.exited:
	case <-time.After(grace):
	}
}

func (p *process) closeFiles() {
	if p.family != nil {
		p.family.Close()
	}
	p.stdin.Close()
	p.stdout.Close()
}

// tail keeps the end of what is written to it.
type tail struct {
	mu   sync.Mutex
	kept []byte
}

func (t *tail) Write(data []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.kept = append(t.kept, data[max(0, len(data)-stderrKept):]...)
	t.kept = t.kept[max(0, len(t.kept)-stderrKept):]
	return len(data), nil
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return oneLine(string(t.kept))
}

// oneLine makes a program's text safe for a log or a terminal.
func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(strings.ToValidUTF8(text, "?"), func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r)
	}), " ")
}
