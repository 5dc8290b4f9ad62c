package cells

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

const (
	// maxLineBytes bounds the memory that a file with no line ends can take.
	maxLineBytes = 16 << 20
	// scanBytes is the size at which the buffer for lines starts.
	scanBytes = 1 << 16

	byteOrderMark = "\ufeff"
)

// text gives the lines of a file in UTF-8.
type text struct {
	// head is the start of the file, for recognising its format.
	head string
	// encoding is a name to show the user.
	encoding string
	// page decodes any line that is not UTF-8.
	page    encoding.Encoding
	scanner *bufio.Scanner
	// line is the number of the last line read.
	line int
}

// codePages are tried in this order.
var codePages = []struct {
	name string
	page encoding.Encoding
}{
	{"Windows-1252", charmap.Windows1252},
	{"Windows-1250", charmap.Windows1250},
	{"ISO 8859-2", charmap.ISO8859_2},
	{"Windows-1251", charmap.Windows1251},
	{"Windows-1257", charmap.Windows1257},
	{"DOS 850", charmap.CodePage850},
	{"Mac Roman", charmap.Macintosh},
	{"Shift JIS", japanese.ShiftJIS},
}

func newText(in *bufio.Reader, known Known) (*text, error) {
	head, _ := in.Peek(sniffBytes)
	t := &text{encoding: "UTF-8", page: charmap.Windows1252}
	if name, wide := wideEncoding(head); wide != nil {
		t.encoding = name
		in = bufio.NewReaderSize(wide.NewDecoder().Reader(in), sniffBytes)
		head, _ = in.Peek(sniffBytes)
	}
	if bytes.HasPrefix(head, []byte(byteOrderMark)) {
		_, _ = in.Discard(len(byteOrderMark))
		head = head[len(byteOrderMark):]
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return nil, input.Errorf("is not text or a workbook; save the table as .xlsx or CSV")
	}
	// The head of a longer file may stop in the middle of a character.
	if end := bytes.LastIndexAny(head, "\r\n"); end > 0 && len(head) >= sniffBytes-len(byteOrderMark) {
		head = head[:end]
	}
	if !utf8.Valid(head) {
		t.choosePage(head, known)
	}
	t.head = t.decode(head)
	t.scanner = bufio.NewScanner(in)
	t.scanner.Buffer(make([]byte, scanBytes), maxLineBytes)
	t.scanner.Split(splitLines)
	return t, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by a mark, or by where the zeros fall.
func wideEncoding(head []byte) (string, encoding.Encoding) {
	const probeBytes = 1000
	probe := head[:min(len(head), probeBytes)]
	var zeros [2]int // at even places, and at odd
	for i, b := range probe {
		if b == 0 {
			zeros[i%2]++
		}
	}
	many := len(probe) / 4 // half the characters, at two bytes each
	switch {
	case bytes.HasPrefix(head, []byte{0xff, 0xfe, 0, 0}), bytes.HasPrefix(head, []byte{0, 0, 0xfe, 0xff}):
		return "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte{0xff, 0xfe}), zeros[1] > many && zeros[0] == 0:
		return "UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(head, []byte{0xfe, 0xff}), zeros[0] > many && zeros[1] == 0:
		return "UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return "", nil
}

// choosePage picks the code page in which the most words are known.
func (t *text) choosePage(head []byte, known Known) {
	// A few lines are enough, and every page has to decode them.
	const enoughBytes, bytesPerLine = 1 << 14, 2000
	var sample []byte
	for line := range bytes.FieldsFuncSeq(head, isLineEnd) {
		if !utf8.Valid(line) && len(sample) < enoughBytes {
			sample = append(sample, line[:min(len(line), bytesPerLine)]...)
			sample = append(sample, '\n')
		}
	}
	best := -1
	for _, candidate := range codePages {
		decoded, _ := candidate.page.NewDecoder().Bytes(sample)
		if n := known(string(decoded)); n > best {
			best = n
			t.encoding = candidate.name
			t.page = candidate.page
		}
	}
}

func (t *text) decode(raw []byte) string {
	if !utf8.Valid(raw) {
		raw, _ = t.page.NewDecoder().Bytes(raw)
	}
	return string(raw)
}

func (t *text) next() (string, error) {
	if t.scanner.Scan() {
		t.line++
		return t.decode(t.scanner.Bytes()), nil
	}
	switch err := t.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return "", input.At("", t.line+1, "is longer than the limit of 16 MiB for a line")
	case err != nil:
		return "", unreadable(err)
	}
	return "", io.EOF
}

// splitLines ends a line at LF, CRLF or a lone CR.
func splitLines(data []byte, atEOF bool) (advance int, token []byte, err error) {
	end := lineEnd(data)
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0:
		return 0, nil, nil
	case data[end] == '\n':
		return end + 1, data[:end], nil
	case end+1 == len(data) && !atEOF: // an LF may follow
		return 0, nil, nil
	case end+1 < len(data) && data[end+1] == '\n':
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

// lineEnd returns the place of the first CR or LF, or -1. Two searches for one byte are much faster than one for either.
func lineEnd(data []byte) int {
	// window keeps a file with no LF from being searched to its end for every line.
	const window = 512
	for from := 0; from < len(data); from += window {
		part := data[from:min(from+window, len(data))]
		feed := bytes.IndexByte(part, '\n')
		if feed >= 0 {
			part = part[:feed]
		}
		if carriage := bytes.IndexByte(part, '\r'); carriage >= 0 {
			return from + carriage
		}
		if feed >= 0 {
			return from + feed
		}
	}
	return -1
}

// Decode returns a small text file in UTF-8, however an editor saved it.
func Decode(data []byte) (string, error) {
	in := bufio.NewReaderSize(bytes.NewReader(data), sniffBytes)
	t, err := newText(in, func(string) int { return 0 })
	if err != nil {
		return "", input.Errorf("is not a text file")
	}
	var all strings.Builder
	for {
		line, err := t.next()
		if errors.Is(err, io.EOF) {
			return all.String(), nil
		}
		if err != nil {
			return "", err
		}
		all.WriteString(line + "\n")
	}
}
