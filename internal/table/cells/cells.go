// Package cells is the first stage of reading a table: bytes to rows of text.
// It knows encodings and file formats, and recognises them by content.
package cells

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// MaxBytes is the largest table, also once unzipped.
const MaxBytes = 1 << 30

var errTooLarge = errors.New("is larger than the limit of 1 GiB for a table, counting it unzipped")

// Row is one line of a sheet. Its cells are trimmed, and it has no empty ones at the end.
type Row struct {
	// Line counts from 1, as an editor or a spreadsheet does.
	Line  int
	Cells []string
}

// Points says what a point in a number can mean in a format.
type Points int

// A point is always a decimal point in some formats, usually in others.
const (
	PointOrGroup  Points = iota // a decimal point, or a separator of thousands
	PointUsually                // a decimal point, unless the file shows otherwise
	PointAlways                 // a decimal point
	PointInStored               // a decimal point in a workbook's numbers, and usually in its text
)

// Sheet is a grid of text, read once from top to bottom.
type Sheet struct {
	// Name is empty outside a workbook.
	Name string
	// Format describes the file in a few words.
	Format string
	// Titles is what the format says of the table outside its grid.
	Titles []string
	// Declared is what a cube says of its labels and units.
	Declared Declared
	// Points is what a point in its numbers can mean.
	Points Points
	// Unaligned says that empty cells leave no trace, so that no heading can span columns.
	Unaligned bool
	// Rows is the number of rows, if the format says so beforehand.
	Rows int
	// Next returns io.EOF after the last row. A row lasts until the next call.
	Next func() (Row, error)
}

// Known counts the words of a text that the reader can make sense of. Where a
// file does not say what its code page is, that decides.
type Known func(text string) int

// Read calls visit with each sheet of a file.
func Read(file io.Reader, known Known, visit func(Sheet) error) error {
	return read(file, known, visit, 0)
}

// CheckSize finds a file too large before any of it is kept.
func CheckSize(file io.ReadSeeker) error {
	size, err := file.Seek(0, io.SeekEnd)
	if err != nil {
		return nil //nolint:nilerr // a pipe, which is measured as it is read
	}
	defer func() { _, _ = file.Seek(0, io.SeekStart) }()
	// Deflate shrinks at most about 1,030 to 1, so a smaller file cannot unzip past the limit.
	const bestCompression = 1100
	if size > MaxBytes {
		return errTooLarge
	}
	_, err = file.Seek(0, io.SeekStart)
	if err != nil || size < MaxBytes/bestCompression {
		return err
	}
	if unzipped, err := gzip.NewReader(file); err == nil {
		if n, _ := io.CopyN(io.Discard, unzipped, MaxBytes+1); n > MaxBytes {
			return errTooLarge
		}
	}
	return nil
}

// sniffBytes is how much of a file is looked at to tell its format and encoding.
const sniffBytes = 1 << 18

// read is Read for a file that lies inside depth archives.
func read(file io.Reader, known Known, visit func(Sheet) error, depth int) error {
	in := bufio.NewReaderSize(&limited{file, MaxBytes}, sniffBytes)
	head, err := in.Peek(sniffBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return unreadable(err)
	}
	zipped := bytes.HasPrefix(head, []byte("PK\x03\x04"))
	gzipped := bytes.HasPrefix(head, []byte{0x1f, 0x8b})
	// A workbook is itself a zip, so it alone may lie inside an archive.
	switch {
	case gzipped && depth > 0, zipped && depth > 1:
		return input.Errorf("is zipped more than once; unzip it first")
	case gzipped:
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return unreadable(err)
		}
		return read(unzipped, known, visit, depth+1)
	case zipped:
		return readZip(in, known, visit, depth)
	case isJSON(head):
		return readJSONStat(in, visit)
	case bytes.HasPrefix(head, []byte(compoundSignature)):
		return readXLS(in, visit)
	}
	if what := foreign(head); what != "" {
		return input.Errorf("is %s, which cannot be read; save the table as .xlsx or CSV", what)
	}
	text, err := newText(in, known)
	if err != nil {
		return err
	}
	if isPCAxis(text.head) {
		sheet, err := readPCAxis(text)
		if err != nil {
			return err
		}
		return visit(sheet)
	}
	return visit(delimited(text))
}

// foreign names a format that cannot be read, if the file starts like one.
func foreign(head []byte) string {
	const startBytes = 200 // room for blank lines before a signature
	start := string(head[:min(len(head), startBytes)])
	start = strings.ToLower(strings.TrimLeft(start, "\ufeff \r\n\t"))
	switch {
	case strings.HasPrefix(start, "%pdf"):
		return "a PDF"
	case strings.HasPrefix(start, "<!doctype"), strings.HasPrefix(start, "<html"), strings.HasPrefix(start, "<?xml"):
		return "a web page or XML, perhaps a login page saved in place of the data"
	}
	return ""
}

// readZip reads a workbook, or the one file in an archive.
func readZip(in io.Reader, known Known, visit func(Sheet) error, depth int) error {
	data, err := io.ReadAll(in)
	if err != nil {
		return unreadable(err)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return unreadable(err)
	}
	var size uint64
	var names []string
	var only *zip.File
	for _, f := range archive.File {
		size += min(f.UncompressedSize64, MaxBytes+1)
		if size > MaxBytes {
			return unreadable(errTooLarge)
		}
		if !f.FileInfo().IsDir() && !strings.HasPrefix(f.Name, "__MACOSX") {
			names = append(names, f.Name)
			only = f
		}
	}
	switch {
	case slices.Contains(names, "[Content_Types].xml"):
		return readXLSX(data, archive, visit)
	case slices.Contains(names, "content.xml"):
		return input.Errorf("is an OpenDocument file, which cannot be read; save the table as .xlsx or CSV")
	case len(names) != 1:
		return input.Errorf("is an archive of %d files; unzip it, and name the one that holds the table", len(names))
	}
	file, err := only.Open()
	if err != nil {
		return unreadable(err)
	}
	defer func() { _ = file.Close() }()
	return read(file, known, visit, depth+1)
}

func unreadable(err error) error {
	if errors.Is(err, errTooLarge) {
		return input.Errorf("%v", err)
	}
	return input.Errorf("cannot be read (%v); if it is damaged or cut short, download or save it again", err)
}

// limited fails, rather than ends, when too much has been read.
type limited struct {
	r    io.Reader
	left int64
}

func (l *limited) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	l.left -= int64(n)
	if l.left < 0 {
		return 0, errTooLarge
	}
	return n, err
}

// tidy trims a row's cells, and drops the empty ones at its end.
func tidy(cells []string) []string {
	end := 0
	for i, cell := range cells {
		if cell != "" && (mayBePadding(cell[0]) || mayBePadding(cell[len(cell)-1])) {
			cells[i] = strings.TrimSpace(strings.Trim(cell, "\ufeff\u200b\x1a"))
		}
		if cells[i] != "" {
			end = i + 1
		}
	}
	return cells[:end]
}

// mayBePadding reports a byte that could belong to a space or an invisible mark.
func mayBePadding(b byte) bool { return b <= ' ' || b >= utf8.RuneSelf }
