package hunterlab

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"colord/acquisition"
	"colord/drivers/internal/serialport"
)

// A frame is a class, the body's length, a message number, the body and a checksum.
const (
	fromHost       = '\x01'
	fromInstrument = '\x05'
	headSize       = 5
	sumSize        = 4
)

func checksum(data string) string {
	var sum uint16
	for i := range len(data) {
		sum += uint16(data[i])
	}
	return fmt.Sprintf("%04X", sum)
}

func seal(class byte, body string) string {
	frame := fmt.Sprintf("%c%03X1%s", class, len(body), body)
	return frame + checksum(frame)
}

// cut takes a head without a length as a frame of its own, which parse then refuses.
func cut(input []byte) int {
	if len(input) < headSize {
		return 0
	}
	size, err := strconv.ParseUint(string(input[1:4]), 16, 16)
	if err != nil {
		return len(input)
	}
	if n := headSize + int(size) + sumSize; n <= len(input) {
		return n
	}
	return 0
}

// parse gives a frame's body, which is not empty.
func parse(frame []byte) (string, error) {
	end := len(frame) - sumSize
	if end <= headSize || !strings.EqualFold(string(frame[end:]), checksum(string(frame[:end]))) {
		return "", serialport.Damaged("its checksum is wrong")
	}
	return string(frame[headSize:end]), nil
}

// reals reads IEEE singles of eight hexadecimal digits each.
func reals(text string, n int) ([]float64, error) {
	data, err := hex.DecodeString(text)
	if err != nil || len(data) != 4*n {
		return nil, serialport.Damaged("%d characters are not %d values", len(text), n)
	}
	var values []float64
	for word := range slices.Chunk(data, 4) {
		values = append(values, float64(math.Float32frombits(binary.BigEndian.Uint32(word))))
	}
	return values, nil
}

// The bits of the measurement's word in an error reply.
const (
	lowSignal       = 1 << 0
	saturated       = 1 << 1
	wrongTile       = 1<<2 | 1<<3
	notStandardized = 1<<8 | 1<<9 | 1<<10
	wrongPlate      = 1 << 11
)

// fault reads the words after a Z. They are counted from the end, as the length of an earlier one is in doubt.
func fault(words string) error {
	const wordSize, lastWords = 4, 3 // of the measurement, the host's message and the processor
	at := len(words) - lastWords*wordSize
	if at < 0 {
		return serialport.Damaged("%.20q is no error that it can report", words)
	}
	measurement, _ := strconv.ParseUint(words[at:at+wordSize], 16, 16) // 0 ends as a fault without a name
	switch {
	case strings.Trim(words[at+wordSize:at+2*wordSize], "0") != "":
		return errors.New("the instrument did not understand a request: check the cable, and model in the config")
	case strings.Trim(words[:at], "0") != "":
		return acquisition.Refuse("A mirror, filter, lens or tile of the instrument did not move. Switch it off and on.")
	case measurement&wrongPlate != 0:
		return acquisition.Refuse("The port plate is not the one in the config. Fit that one, or change port_plate.")
	case measurement&wrongTile != 0:
		return acquisition.Refuse("The black is too bright, or the white too dark. Clean both, and start again with the black.")
	case measurement&notStandardized != 0:
		return acquisition.ErrUncalibrated
	case measurement&(lowSignal|saturated) != 0:
		return acquisition.Refuse("The instrument's signal is too low or too high. Measure again, and have the lamp checked if that recurs.")
	}
	return acquisition.Refuse("The instrument reports the fault %s. Switch it off and on.", serialport.Printable(words))
}
