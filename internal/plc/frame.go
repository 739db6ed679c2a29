package plc

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net/netip"
	"slices"
)

// Framing, function codes and exceptions are those of the Modbus Application Protocol, V1.1b3.
const (
	headerSize = 7 // transaction, protocol, length, unit
	maxFrame   = 260

	readHolding   = 3
	readInput     = 4
	writeSingle   = 6
	writeMultiple = 16
	writeAndRead  = 23

	maxRead = 125
)

// exception is a Modbus exception code, or 0 for success.
type exception byte

const (
	illegalFunction exception = 1
	illegalAddress  exception = 2
	illegalValue    exception = 3
	deviceFailure   exception = 4
	deviceBusy      exception = 6
	noSuchUnit      exception = 10 // "gateway path unavailable"
)

var wire = binary.BigEndian

// frame is a request with its header. It has at least a function code.
type frame []byte

func readFrame(input io.Reader) (frame, error) {
	f := make(frame, headerSize, maxFrame)
	if _, err := io.ReadFull(input, f); err != nil {
		return nil, err
	}
	size := headerSize - 1 + int(wire.Uint16(f[4:]))
	if wire.Uint16(f[2:]) != 0 || size <= headerSize || size > maxFrame {
		return nil, errors.New("not Modbus TCP")
	}
	f = f[:size]
	_, err := io.ReadFull(input, f[headerSize:])
	return f, err
}

func (s *Server) answer(ctx context.Context, client netip.Addr, request frame) []byte {
	id, function := int(request[headerSize-1]), request[headerSize]
	var data []byte
	failure := noSuchUnit
	u, remedy := s.units[id], "set the PLC's unit to an instrument's modbus_unit"
	if slices.Contains(OwnUnits[:], id) {
		u, remedy = s.own, remedy+", or name the instrument in modbus.default_instrument"
	}
	if u != nil {
		data, failure = s.carryOut(ctx, u, client, function, request[headerSize+1:])
	} else {
		s.complainOfUnit.Do(func() { s.log.Warn("a Modbus request names no instrument's unit: "+remedy, "from", client, "unit", id) })
	}
	if failure != 0 {
		function, data = function|0x80, []byte{byte(failure)}
	}
	response := slices.Concat(request[:headerSize], []byte{function}, data)
	wire.PutUint16(response[4:], uint16(len(data)+2))
	return response
}

func (s *Server) carryOut(ctx context.Context, u *unit, client netip.Addr, function byte, data []byte) ([]byte, exception) {
	if !slices.Contains([]byte{readHolding, readInput, writeSingle, writeMultiple, writeAndRead}, function) {
		return nil, illegalFunction
	}
	if len(data) < 4 {
		return nil, illegalValue
	}
	first, count := int(wire.Uint16(data)), int(wire.Uint16(data[2:]))
	switch {
	case function == writeSingle && len(data) == 4:
		return data, s.write(ctx, u, client, first, words(data[2:]))
	case function == writeMultiple:
		return data[:4], s.writeBlock(ctx, u, client, data)
	case function != writeAndRead && len(data) != 4, count < 1, count > maxRead:
		return nil, illegalValue
	case first+count > registerCount:
		return nil, illegalAddress
	case function == writeAndRead:
		if failure := s.writeBlock(ctx, u, client, data[4:]); failure != 0 {
			return nil, failure
		}
	}
	registers := u.registers(ctx, first <= regProduct && regProduct < first+count)
	response := append(make([]byte, 0, 1+2*count), byte(2*count))
	for _, value := range registers[first : first+count] {
		response = wire.AppendUint16(response, value)
	}
	return response, 0
}

// writeBlock takes an address, a count of registers, a count of bytes and the values. The frame's size bounds them.
func (s *Server) writeBlock(ctx context.Context, u *unit, client netip.Addr, block []byte) exception {
	const head = 5
	if size := len(block) - head; size < 2 || size != int(block[4]) || size != 2*int(wire.Uint16(block[2:])) {
		return illegalValue
	}
	return s.write(ctx, u, client, int(wire.Uint16(block)), words(block[head:]))
}

func words(data []byte) (values []uint16) {
	for pair := range slices.Chunk(data, 2) {
		values = append(values, wire.Uint16(pair))
	}
	return values
}

func (s *Server) write(ctx context.Context, u *unit, client netip.Addr, first int, values []uint16) exception {
	refuse := func(remedy string) exception {
		s.complain.Do(func() { s.log.Warn("a Modbus write was refused: "+remedy, "from", client, "instrument", u.name) })
		return illegalFunction
	}
	if len(s.settings.Allow) == 0 || !s.settings.lists(client) {
		return refuse("see modbus.allow and modbus.write_from")
	}
	// A batch comes whole in one request, or half of one would start a job.
	if first < regSelect || first > regSelect+putBatch || first+len(values) > regSelect+blockSize {
		return illegalAddress
	}
	for i, value := range values {
		// A PLC writes its whole block, with 0 for what it does not use.
		if a := actions[min(first-regSelect+i, putBatch)]; value != 0 && !slices.Contains(s.settings.Allow, a) {
			return refuse("modbus.allow does not have " + string(a))
		}
	}
	return u.accept(ctx, client, first-regSelect, values)
}
