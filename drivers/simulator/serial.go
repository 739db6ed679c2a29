package simulator

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"time"
)

// Protocol is an instrument's side of a serial line. Serial makes one call at a time.
type Protocol interface {
	// Cut is the length of the first whole request in input, or 0 if there is none yet.
	Cut(input []byte) int
	// Answer carries out a request.
	Answer(request []byte) Reply
}

// button is a Protocol whose instrument has one.
type button interface {
	// Press measures, and returns what the instrument sends unasked.
	Press() Reply
}

// Reply is what an instrument sends.
type Reply struct {
	Data []byte

	// In a reply that holds a spectrum, Data[From:To] is the values, and Fault is what struck their measurement.
	From, To int
	Fault    Fault
}

const (
	maxRequest  = 4096                   // input is forgotten beyond this
	replugDelay = 300 * time.Millisecond // how long a cable pulled during a measurement stays out
	pieceDelay  = time.Millisecond
	pieceSize   = 17
)

// LineFaults lists the faults that Serial shows for any protocol, followed by an instrument's own.
func LineFaults(own ...Fault) []Fault {
	return append([]Fault{Silent, Split, Garbled, BadChecksum, Truncated, Late, Unplugged}, own...)
}

// UncheckedFaults is LineFaults for a protocol with no checksum and no second fetch, in which a changed digit cannot be noticed.
func UncheckedFaults(own ...Fault) []Fault {
	return slices.DeleteFunc(LineFaults(own...), func(f Fault) bool { return f == BadChecksum })
}

// Serial is a simulated serial instrument. It is safe for concurrent use.
type Serial struct {
	bench    *Bench
	protocol Protocol
	readers  sync.WaitGroup

	mu      sync.Mutex
	link    string // empty unless serving
	line    socket // nil while unplugged
	input   []byte
	late    []byte
	plugErr error
}

// NewSerial joins a protocol to the bench that it measures on.
func NewSerial(bench *Bench, protocol Protocol) *Serial {
	return &Serial{bench: bench, protocol: protocol}
}

// Serve opens a pseudo-terminal, makes link a symbolic link to it, and answers there until Close.
// With a link like "tcp://127.0.0.1:4001" it listens there instead, as a serial device server does.
func (s *Serial) Serve(link string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.link != "" {
		return errors.New("the simulator already serves " + s.link)
	}
	s.link = link
	err := s.plug()
	if err != nil {
		s.link = ""
	}
	return err
}

// Close stops serving and removes the link. It reports a replugging that failed meanwhile.
func (s *Serial) Close() error {
	defer s.readers.Wait()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.unplug()
	s.link = ""
	return s.plugErr
}

// Queue is Bench.Queue.
func (s *Serial) Queue(samples ...Sample) { s.bench.Queue(samples...) }

// Faults is Bench.Faults.
func (s *Serial) Faults() []Fault { return s.bench.Faults() }

// Inject is Bench.Inject. Unplugged until cleared, the link is gone when it returns.
func (s *Serial) Inject(fault Fault, measurements int) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.bench.Inject(fault, measurements)
	if s.bench.Holds(Unplugged) {
		s.unplug()
	}
	return err
}

// Clear is Bench.Clear. After Unplugged, the link leads to a new pseudo-terminal when it returns.
func (s *Serial) Clear(fault Fault) {
	s.bench.Clear(fault)
	if fault == Unplugged {
		s.replug()
	}
}

// Press presses the instrument's button. It fails if there is none.
func (s *Serial) Press() error {
	b, ok := s.protocol.(button)
	if !ok {
		return errors.New("this instrument has no button that the host can hear")
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if reply := b.Press(); !s.bench.Holds(Silent) {
		s.send(reply)
	}
	return nil
}

func (s *Serial) replug() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.plugErr = errors.Join(s.plugErr, s.plug())
}

func (s *Serial) plug() error {
	if s.link == "" || s.line != nil || s.bench.Holds(Unplugged) {
		return nil
	}
	line, err := s.openSocket()
	if err != nil {
		return err
	}
	s.line = line
	s.readers.Go(func() {
		buffer := make([]byte, 512)
		for {
			n, err := line.read(buffer)
			if err != nil {
				return
			}
			s.receive(line, buffer[:n])
		}
	})
	return nil
}

// socket is where a host plugs in.
type socket interface {
	read(buffer []byte) (int, error)
	write(data []byte)
	close()
}

func (s *Serial) openSocket() (socket, error) {
	address, remote := strings.CutPrefix(s.link, "tcp://")
	if !remote {
		return openTerminal(s.link)
	}
	server, err := listen(address)
	if err == nil {
		s.link = "tcp://" + server.listener.Addr().String() // the same port after a replug
	}
	return server, err
}

// Port is what a driver's port option must say. For TCP's port 0 it has the one that was chosen.
func (s *Serial) Port() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.link
}

func (s *Serial) unplug() {
	if s.line != nil {
		s.line.close()
	}
	s.line, s.input, s.late = nil, nil, nil
}

func (s *Serial) receive(from socket, data []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.line != from || s.bench.Holds(Silent) {
		return
	}
	s.input = append(s.input, data...)
	for n := s.protocol.Cut(s.input); n > 0; n = s.protocol.Cut(s.input) {
		request := s.input[:n]
		s.input = s.input[n:]
		s.send(s.protocol.Answer(request))
	}
	if len(s.input) > maxRequest {
		s.input = nil
	}
}

func (s *Serial) send(reply Reply) {
	if s.line == nil {
		return
	}
	data := slices.Concat(s.late, s.bench.Damage(reply.Fault, reply.Data, reply.From, reply.To))
	s.late = nil
	switch {
	case reply.Fault == Late:
		s.late = data
	case reply.Fault == Unplugged:
		s.line.write(data[:len(data)/2])
		s.unplug()
		time.AfterFunc(replugDelay, s.replug)
	case reply.Fault == Split || s.bench.Holds(Split):
		for piece := range slices.Chunk(data, min(pieceSize, len(data)/2+1)) {
			time.Sleep(pieceDelay)
			s.line.write(piece)
		}
	default:
		s.line.write(data)
	}
}
