package cells

import (
	"encoding/binary"
	"unicode/utf16"
)

// records is the rest of an .xls stream.
type records struct{ rest []byte }

// record is read from its start. Reading past its end gives zeros, and sets short.
type record struct {
	kind int
	// data is the rest of the piece being read, and more holds the pieces that continue it.
	data  []byte
	more  [][]byte
	short bool
}

// next returns a record with those that continue it. It reports false if the stream is cut short.
func (s *records) next() (*record, bool) {
	kind, data, ok := s.piece()
	r := &record{kind: kind, data: data}
	for ok && len(s.rest) >= 2 && binary.LittleEndian.Uint16(s.rest) == recordContinue {
		_, data, ok = s.piece()
		r.more = append(r.more, data)
	}
	return r, ok
}

func (s *records) piece() (kind int, data []byte, ok bool) {
	const header = 4
	if len(s.rest) < header {
		return 0, nil, false
	}
	kind = int(binary.LittleEndian.Uint16(s.rest))
	end := header + int(binary.LittleEndian.Uint16(s.rest[2:]))
	if end > len(s.rest) {
		return 0, nil, false
	}
	data = s.rest[header:end]
	s.rest = s.rest[end:]
	return kind, data, true
}

// done moves on to a piece that has bytes left, and reports whether there is none.
func (r *record) done() bool {
	for len(r.data) == 0 && len(r.more) > 0 {
		r.data = r.more[0]
		r.more = r.more[1:]
	}
	return len(r.data) == 0
}

func (r *record) uint8() int {
	if r.done() {
		r.short = true
		return 0
	}
	b := r.data[0]
	r.data = r.data[1:]
	return int(b)
}

func (r *record) uint16() int { return r.uint8() | r.uint8()<<8 }

func (r *record) uint32() int { return r.uint16() | r.uint16()<<16 }

func (r *record) uint64() uint64 { return uint64(uint32(r.uint32())) | uint64(uint32(r.uint32()))<<32 }

func (r *record) skip(bytes int) {
	for ; bytes > 0 && !r.short; bytes-- {
		r.uint8()
	}
}

// The flags of a string.
const (
	wideText     = 1 << 0 // two bytes to a character
	phoneticText = 1 << 2
	richText     = 1 << 3
)

// text reads a string of that many characters, without what it has in raised fonts.
func (r *record) text(length int, raised []bool) string {
	if length == 0 && r.done() {
		return "" // some writers leave out the flags
	}
	flags := r.uint8()
	fontChanges, phoneticBytes := 0, 0
	if flags&richText != 0 {
		fontChanges = r.uint16()
	}
	if flags&phoneticText != 0 {
		phoneticBytes = r.uint32()
	}
	var units []uint16
	for len(units) < length && !r.short {
		if len(r.data) == 0 {
			flags = r.uint8() // each piece says afresh how wide its characters are
		}
		if flags&wideText != 0 {
			units = append(units, uint16(r.uint16()))
		} else {
			units = append(units, uint16(r.uint8()))
		}
	}
	var runs []run
	begin := 0
	isRaised := false
	endRun := func(end int) {
		if end > begin {
			runs = append(runs, run{text: string(utf16.Decode(units[begin:end])), raised: isRaised})
			begin = end
		}
	}
	for ; fontChanges > 0 && !r.short; fontChanges-- {
		endRun(min(r.uint16(), len(units)))
		font := r.uint16()
		isRaised = font < len(raised) && raised[font]
	}
	endRun(len(units))
	r.skip(phoneticBytes)
	return withoutFootnotes(runs)
}
