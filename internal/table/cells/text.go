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

const maxLineBytes = 16 << 20

// text gives the lines of a file in UTF-8.
type text struct {
	// head is the start of the file, for recognising its format.
	head     string
	encoding string
	// page decodes any line that is not UTF-8.
	page    encoding.Encoding
	scanner *bufio.Scanner
	line    int
}

// codePages are tried in this order.
var codePages = []struct {
	name string
	page encoding.Encoding
}{
	{"Windows-1252", charmap.Windows1252}, {"Windows-1250", charmap.Windows1250}, {"ISO 8859-2", charmap.ISO8859_2},
	{"Windows-1251", charmap.Windows1251}, {"Windows-1257", charmap.Windows1257}, {"DOS 850", charmap.CodePage850},
	{"Mac Roman", charmap.Macintosh}, {"Shift JIS", japanese.ShiftJIS},
}

func newText(in *bufio.Reader, known Known) (*text, error) {
	head, _ := in.Peek(sniffBytes)
	t := &text{encoding: "UTF-8", page: charmap.Windows1252}
	if name, wide := wideEncoding(head); wide != nil {
		t.encoding, in = name, bufio.NewReaderSize(wide.NewDecoder().Reader(in), sniffBytes)
		head, _ = in.Peek(sniffBytes)
	}
	if bytes.HasPrefix(head, []byte("\ufeff")) {
		_, _ = in.Discard(3)
		head = head[3:]
	}
	if bytes.IndexByte(head, 0) >= 0 {
		return nil, input.Errorf("is not text or a workbook; save the table as .xlsx or CSV")
	}
	if end := bytes.LastIndexAny(head, "\r\n"); end > 0 && len(head) >= sniffBytes-3 {
		head = head[:end]
	}
	if !utf8.Valid(head) {
		t.choosePage(head, known)
	}
	t.head = t.decode(head)
	t.scanner = bufio.NewScanner(in)
	t.scanner.Buffer(make([]byte, 1<<16), maxLineBytes)
	t.scanner.Split(splitLines)
	return t, nil
}

// wideEncoding recognises UTF-16 and UTF-32 by a mark, or by where the zeros fall.
func wideEncoding(head []byte) (string, encoding.Encoding) {
	var zeros [2]int
	for i, b := range head[:min(len(head), 1000)] {
		if b == 0 {
			zeros[i%2]++
		}
	}
	many := min(len(head), 1000) / 4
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

func (t *text) choosePage(head []byte, known Known) {
	var sample []byte
	for line := range bytes.FieldsFuncSeq(head, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if !utf8.Valid(line) && len(sample) < 1<<14 {
			sample = append(append(sample, line[:min(len(line), 2000)]...), '\n')
		}
	}
	best := -1
	for _, candidate := range codePages {
		decoded, _ := candidate.page.NewDecoder().Bytes(sample)
		if n := known(string(decoded)); n > best {
			best, t.encoding, t.page = n, candidate.name, candidate.page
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
	for i, b := range data {
		switch {
		case b > '\r':
		case b == '\n':
			return i + 1, data[:i], nil
		case b == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil
		case b == '\r' && i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		case b == '\r':
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// Decode returns a small text file in UTF-8, however an editor saved it.
func Decode(data []byte) (string, error) {
	t, err := newText(bufio.NewReaderSize(bytes.NewReader(data), sniffBytes), func(string) int { return 0 })
	if err != nil {
		return "", input.Errorf("is not a text file")
	}
	var all strings.Builder
	for {
		line, err := t.next()
		if errors.Is(err, io.EOF) {
			return all.String(), nil
		} else if err != nil {
			return "", err
		}
		all.WriteString(line + "\n")
	}
}
