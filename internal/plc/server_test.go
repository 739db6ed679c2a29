package plc

import (
	"bytes"
	"io"
	"net"
	"net/netip"
	"testing"

	"github.com/simonvetter/modbus"
)

var readState = []byte{0, 7, 0, 0, 0, 6, 1, readInput, 0, 0, 0, 1}

func TestIdleClientsLockNobodyOut(t *testing.T) {
	t.Parallel()
	_, in := fed("line")
	r := newRig(t, "", in)
	r.read()
	for i := range 2 * maxClients {
		idle := must(net.Dial("tcp", r.server.Addr()))
		t.Cleanup(func() { idle.Close() })
		must(idle.Write(readState[:i%5])) // nothing, or a request that is never finished
	}
	_, err := r.connect().ReadRegister(regState, modbus.INPUT_REGISTER)
	equal(t, "a new PLC", err, nil)
	_, err = r.ReadRegister(regState, modbus.INPUT_REGISTER)
	equal(t, "the PLC that was there before", err, nil)
	r.server.mu.Lock()
	defer r.server.mu.Unlock()
	equal(t, "within the limit", len(r.server.clients) <= maxClients, true)
}

func TestRequestsMayComeTogetherOrInPieces(t *testing.T) {
	t.Parallel()
	_, in := fed("line")
	conn := must(net.Dial("tcp", newRig(t, "", in).server.Addr()))
	defer conn.Close()
	must(conn.Write(bytes.Repeat(readState, 2)))
	for i := range readState {
		must(conn.Write(readState[i : i+1]))
	}
	must(conn.Write([]byte("GET / H")))
	equal(t, "answers, and then a hang-up", string(must(io.ReadAll(conn))), string(bytes.Repeat([]byte{0, 7, 0, 0, 0, 5, 1, readInput, 2, 0, 0}, 3)))
}

func FuzzEveryFrameGetsAWellFormedAnswer(f *testing.F) {
	f.Add(readState)
	f.Add([]byte{0, 1, 0, 0, 0, 6, 1, readHolding, 0, 3, 0, 125})
	f.Add([]byte{0, 1, 0, 0, 0, 6, 1, writeSingle, 0, 100, 0, 9})
	f.Add([]byte{0, 1, 0, 0, 0, 11, 1, writeMultiple, 0, 102, 0, 2, 4, 0, 0, 0, 0})
	f.Add([]byte{0, 1, 0, 0, 0, 6, 1, writeMultiple, 0, 100, 0, 1})
	f.Add([]byte{0, 1, 0, 0, 0, 15, 255, writeAndRead, 0, 0, 0, 36, 0, 103, 0, 2, 4, 66, 55, 0, 0})
	_, in := fed("line")
	server := newRig(f, allowAll, in).server
	f.Fuzz(func(t *testing.T, input []byte) {
		request, err := readFrame(bytes.NewReader(input))
		if err != nil {
			return
		}
		response := server.answer(t.Context(), netip.MustParseAddr("127.0.0.1"), request)
		again, err := readFrame(bytes.NewReader(response))
		if err != nil || len(again) != len(response) || !bytes.Equal(response[:4], input[:4]) || response[headerSize]|0x80 != input[headerSize]|0x80 {
			t.Fatalf("% x was answered with % x", input, response)
		}
	})
}
