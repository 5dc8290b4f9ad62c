package cells

import (
	"bytes"
	"io"
	"strings"

	"github.com/richardlehane/mscfb"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// compoundSignature starts the container of an .xls file, and of any workbook with a password.
const compoundSignature = "\xd0\xcf\x11\xe0"

// The kinds of record that are read, from Microsoft's [MS-XLS], section 2.3.
const (
	recordFormula    = 0x0006
	recordEnd        = 0x000a
	recordDate1904   = 0x0022
	recordPassword   = 0x002f
	recordFont       = 0x0031
	recordContinue   = 0x003c
	recordSheet      = 0x0085
	recordShortRun   = 0x00bd // MulRk
	recordRichLabel  = 0x00d6
	recordStyle      = 0x00e0 // XF
	recordStrings    = 0x00fc // SST
	recordSharedText = 0x00fd
	recordNumber     = 0x0203
	recordLabel      = 0x0204
	recordBoolError  = 0x0205
	recordResultText = 0x0207
	recordShort      = 0x027e // RK
	recordFormat     = 0x041e
	recordBegin      = 0x0809
)

// xlsBook is what the sheets of a workbook of Excel 97 to 2003 share.
type xlsBook struct {
	from1904 bool
	sheets   []xlsSheet
	strings  []string
	// raised says of each font whether it is superscript.
	raised []bool
	// styles holds the number of each style's format.
	styles []int
	own    map[int]numberFormat
}

type xlsSheet struct {
	name   string
	offset int
}

// readXLS visits the sheets that are not hidden.
func readXLS(in io.Reader, visit func(Sheet) error) error {
	data, err := io.ReadAll(in)
	if err != nil {
		return unreadable(err)
	}
	stream, err := workbookStream(data)
	if err != nil {
		return err
	}
	return readRecords(stream, visit)
}

func readRecords(stream []byte, visit func(Sheet) error) error {
	book := xlsBook{own: map[int]numberFormat{}}
	if err := book.readShared(&records{rest: stream}); err != nil {
		return err
	}
	unread := len(stream) // sheets that overlap could multiply the work
	for _, sheet := range book.sheets {
		if sheet.offset < 0 || sheet.offset >= len(stream) {
			return damaged()
		}
		source := records{rest: stream[sheet.offset:]}
		rows, ok := book.readSheet(&source)
		unread -= len(stream) - sheet.offset - len(source.rest)
		if !ok || unread < 0 {
			return damaged()
		}
		w := worksheet{ahead: rows, ended: true, from1904: book.from1904}
		if err := visit(w.sheet(sheet.name)); err != nil {
			return err
		}
	}
	return nil
}

func protected() error {
	return input.Errorf("is a password-protected workbook; save the table without a password, as .xlsx or CSV")
}

func tooOld() error {
	return input.Errorf("is a workbook of Excel 95 or earlier, which cannot be read; save the table as .xlsx or CSV")
}

// workbookStream takes the workbook's records out of their container.
func workbookStream(data []byte) ([]byte, error) {
	// A workbook's directory is small, and a vast one would take the library much memory.
	const directoryBytes, bytesPerIndexByte = 1 << 18, 10_000
	file := &rationed{file: bytes.NewReader(data), left: directoryBytes + len(data)/bytesPerIndexByte}
	var container *mscfb.Reader
	err := guard(func() (err error) {
		container, err = mscfb.New(file)
		return err
	})
	if err != nil {
		return nil, damaged()
	}
	file.left = 2 * len(data)
	refusal := input.Errorf("is an Office file but not a workbook; save the table as .xlsx or CSV")
	for _, entry := range container.File {
		switch name := strings.ToLower(entry.Name); {
		case len(entry.Path) > 0:
		case name == "encryptedpackage":
			refusal = protected()
		case name == "book":
			refusal = tooOld()
		case name == "workbook":
			return readEntry(entry, len(data))
		}
	}
	return nil, refusal
}

func readEntry(entry *mscfb.File, fileSize int) ([]byte, error) {
	if entry.Size < 0 || entry.Size > int64(fileSize) {
		return nil, damaged()
	}
	stream := make([]byte, entry.Size)
	err := guard(func() error {
		_, err := io.ReadFull(entry, stream)
		return err
	})
	if err != nil {
		return nil, damaged()
	}
	return stream, nil
}

// rationed fails once too much has been read, which ends any loop in a damaged container.
type rationed struct {
	file io.ReaderAt
	left int
}

func (r *rationed) ReadAt(p []byte, offset int64) (int, error) {
	r.left -= len(p)
	if r.left < 0 {
		return 0, errDamaged
	}
	return r.file.ReadAt(p, offset)
}

// readShared reads the records before the first sheet.
func (b *xlsBook) readShared(source *records) error {
	const excel97 = 0x0600
	first, ok := source.next()
	if !ok || first.kind != recordBegin {
		return damaged()
	}
	if first.uint16() != excel97 {
		return tooOld()
	}
	for {
		r, ok := source.next()
		if !ok {
			return damaged()
		}
		switch r.kind {
		case recordEnd:
			return nil
		case recordPassword:
			return protected()
		case recordDate1904:
			b.from1904 = r.uint16() == 1
		case recordFont:
			b.addFont(r)
		case recordFormat:
			id := r.uint16()
			b.own[id] = parseFormat(r.text(r.uint16(), nil))
		case recordStyle:
			r.uint16() // the font
			b.styles = append(b.styles, r.uint16())
		case recordSheet:
			offset := r.uint32()
			visibleWorksheet := r.uint16() == 0
			name := r.text(r.uint8(), nil)
			if visibleWorksheet {
				b.sheets = append(b.sheets, xlsSheet{name: name, offset: offset})
			}
		case recordStrings:
			r.uint32() // how often they are used
			for count := r.uint32(); count > 0 && !r.done(); count-- {
				b.strings = append(b.strings, r.text(r.uint16(), b.raised))
			}
		}
		if r.short {
			return damaged()
		}
	}
}

func (b *xlsBook) addFont(r *record) {
	const (
		beforePosition = 8 // bytes of height, style, colour and weight
		superscript    = 1
		skippedFont    = 4 // no font has this number
	)
	if len(b.raised) == skippedFont {
		b.raised = append(b.raised, false)
	}
	r.skip(beforePosition)
	b.raised = append(b.raised, r.uint16() == superscript)
}
