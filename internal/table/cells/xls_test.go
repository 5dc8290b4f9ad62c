package cells_test

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// pack lays out fields as an .xls file does. An int takes two bytes.
func pack(fields ...any) (data []byte) {
	for _, field := range fields {
		switch f := field.(type) {
		case int:
			field = uint16(f)
		case string:
			field = []byte(f)
		}
		data = testkit.Must(binary.Append(data, binary.LittleEndian, field))
	}
	return data
}

func record(kind int, fields ...any) []byte {
	data := pack(fields...)
	return pack(kind, len(data), data)
}

func wide(text string) []uint16 { return utf16.Encode([]rune(text)) }

// container wraps a stream in a compound file: a header, an index, a directory and the stream's sectors.
func container(name string, stream []byte) string {
	const sector, sectors, entry = 512, 16, 128
	const none, last, index = uint32(0xffffffff), uint32(0xfffffffe), uint32(0xfffffffd)
	padded := func(data []byte, size int) []byte { return append(data, make([]byte, max(0, size-len(data)))...) }
	header := pack("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", [16]byte{}, 0x3e, 3, 0xfffe, 9, 6, [10]byte{},
		[]uint32{1, 1, 0, 4096, last, 0, last, 0, 0}, slices.Repeat([]uint32{none}, 108))
	chain := []uint32{index, last}
	for next := range uint32(sectors - 1) {
		chain = append(chain, next+3)
	}
	describe := func(name string, kind byte, child, start, size uint32) []byte {
		return pack(padded(pack(wide(name)), 64), 2*len(name)+2, kind, byte(1), none, none, child, [36]byte{},
			start, size, uint32(0))
	}
	return string(slices.Concat(header, padded(pack(chain, last), sector),
		describe("Root Entry", 5, 1, last, 0), describe(name, 2, none, 2, sector*sectors), make([]byte, 2*entry),
		padded(stream, sector*sectors)))
}

// oldWorkbook returns the records of a workbook, with each kind of cell. They follow [MS-XLS].
func oldWorkbook(more ...[]byte) []byte {
	const plain, percent, date, thousands = 0, 1, 2, 3
	begin := record(0x809, 0x600, 5)
	end := record(0x0a)
	font := func(position int) []byte { return record(0x31, [8]byte{}, position) }
	shared := func(offset uint32) []byte {
		return slices.Concat(begin, slices.Concat(more...),
			font(0), font(0), font(0), font(0), font(1), // the last is number 5
			record(0x41e, 164, 6, "\x00#,##0,"),
			record(0xe0, 0, 0), record(0xe0, 0, 10), record(0xe0, 0, 14), record(0xe0, 0, 164),
			record(0x85, offset, 0, "\x04\x00data"), record(0x85, offset, 1, "\x06\x00hidden"),
			// The first string goes on in wide characters, and the second has a raised end.
			record(0xfc, uint32(3), uint32(3), 4, "\x00mu"),
			record(0x3c, "\x01", wide("ži"), 5, "\x0c", 1, uint32(2), "10001", 4, 5),
			record(0x3c, "ph", 3, "\x00age"),
			end)
	}
	return slices.Concat(shared(uint32(len(shared(0)))), begin,
		record(0xfd, 0, 0, plain, uint32(2)), record(0xfd, 0, 2, plain, uint32(1)), record(0xfd, 0, 1, plain, uint32(0)),
		record(0x203, 1, 0, percent, 0.0345), record(0x27e, 1, 1, date, uint32(43830<<2|2)),
		record(0xbd, 1, 2, thousands, uint32(12345<<2|2), plain, int32(-150<<2|3),
			plain, uint32(math.Float64bits(2.5)>>32), 4),
		record(0x06, 3, 0, plain, 41.234), record(0x06, 3, 1, plain, 0, 0, 0, 0xffff), record(0x207, 3, "\x0085+"),
		record(0x205, 3, 2, plain, "\x2a\x01"), record(0x204, 3, 3, plain, 2, "\x00\xe5r"),
		begin, record(0x203, 0, 0, plain, 99.0), end, // a chart
		end)
}

func TestOldWorkbook(t *testing.T) {
	const want = "[data] / age|muži|1000 / 3.45%|%s|12.3450×10³|-1.5|2.5 /  / 41.2340|85+|#N/A|år"
	before, after, _ := strings.Cut(want, "%s")
	wantGrid(t, "1900", container("Workbook", oldWorkbook()), before+"2019-12-31"+after)
	wantGrid(t, "1904", container("Workbook", oldWorkbook(record(0x22, 1))), before+"2024-01-01"+after)
}

func TestOldWorkbookRefusals(t *testing.T) {
	whole := oldWorkbook()
	for file, words := range map[string]string{
		container("Workbook", oldWorkbook(record(0x2f, 1))): "password",
		container("EncryptedPackage", nil):                  "password",
		container("Book", nil):                              "Excel 95",
		container("WordDocument", nil):                      "not a workbook",
		container("Workbook", whole[:len(whole)-4]):         "damaged",
		container("Workbook", whole)[:2000]:                 "damaged",
	} {
		_, err := grid(file)
		wantRefusal(t, err, words)
	}
}

func wantGridOrBadInput(t *testing.T, file string) {
	t.Helper()
	if _, err := grid(file); err != nil && !errors.Is(err, demog.ErrInput) {
		t.Errorf("%v is not reported as bad input", err)
	}
}

func FuzzXLSRecords(f *testing.F) {
	f.Add(oldWorkbook())
	f.Fuzz(func(t *testing.T, stream []byte) { wantGridOrBadInput(t, container("Workbook", stream)) })
}

// FuzzXLSContainer varies the header, the index and the directory.
func FuzzXLSContainer(f *testing.F) {
	const head = 3 * 512
	file := container("Workbook", oldWorkbook())
	f.Add(file[:head])
	f.Fuzz(func(t *testing.T, start string) { wantGridOrBadInput(t, start+file[head:]) })
}
