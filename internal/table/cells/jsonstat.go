package cells

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"
	"strconv"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// maxJSONBytes is lower than MaxBytes, since the whole file is held in memory.
const maxJSONBytes = 128 << 20

// isJSON reports a file that starts with an object, or a list of them.
func isJSON(head []byte) bool {
	const startBytes = 200 // room for blank lines, in any encoding
	start := bytes.ReplaceAll(head[:min(len(head), startBytes)], []byte{0}, nil)
	start = bytes.TrimLeft(start, byteOrderMark+"\xff\xfe \r\n\t")
	start = bytes.TrimLeft(bytes.TrimPrefix(start, []byte("[")), " \r\n\t")
	return bytes.HasPrefix(start, []byte("{"))
}

// dataset is a JSON-stat cube, or a reply that holds some or says why it has none.
type dataset struct {
	// shape lies here in version 2, and among the dimensions in version 1.
	shape
	Label     string
	Dimension map[string]json.RawMessage
	Value     byCell
	Status    byCell

	// Link lists the datasets of a collection.
	Link struct{ Item []dataset }
}

// shape gives the order, sizes and roles of the dimensions.
type shape struct {
	ID   []string
	Size []int
	Role struct{ Time, Metric []string }
}

// readJSONStat presents each dataset as a long table, with a row for each value.
func readJSONStat(in io.Reader, visit func(Sheet) error) error {
	data, err := jsonText(in)
	if err != nil {
		return err
	}
	datasets, err := datasetsIn(data)
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(datasets)) {
		sheet, err := datasets[name].sheet()
		if err != nil {
			return err
		}
		if len(datasets) > 1 {
			sheet.Name = name
		}
		if err := visit(sheet); err != nil {
			return err
		}
	}
	return nil
}

// jsonText returns the file in UTF-8, however it was saved.
func jsonText(in io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(in, maxJSONBytes+1))
	if err != nil {
		return nil, unreadable(err)
	}
	if len(data) > maxJSONBytes {
		return nil, input.Errorf("is larger than the limit of 128 MiB for JSON; download a part of the table, or CSV")
	}
	_, encoding := wideEncoding(data)
	if encoding == nil && !utf8.Valid(data) {
		encoding = charmap.Windows1252
	}
	if encoding != nil {
		data, err = encoding.NewDecoder().Bytes(data)
		if err != nil {
			return nil, unreadable(err)
		}
	}
	return bytes.TrimPrefix(data, []byte(byteOrderMark)), nil
}

// datasetsIn finds by name a lone dataset, those of a collection, or those of a bundle.
func datasetsIn(data []byte) (map[string]*dataset, error) {
	var members map[string]json.RawMessage
	err := json.Unmarshal(data, &members)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(data[:syntax.Offset], []byte("\n"))
		return nil, input.At("", line, "is JSON that is damaged or cut short (%v); download it again", err)
	}
	if err != nil {
		return nil, notJSONStat()
	}
	if members["dimension"] == nil && members["link"] == nil {
		return bundled(members)
	}
	var d dataset
	if err := decode(data, &d); err != nil {
		return nil, err
	}
	if d.Dimension != nil {
		return map[string]*dataset{"": &d}, nil
	}
	datasets := map[string]*dataset{}
	for i, item := range d.Link.Item {
		if item.Dimension != nil && item.Value.given() {
			datasets[strconv.Itoa(i+1)] = &item
		}
	}
	if len(datasets) == 0 {
		return nil, input.Errorf("is a JSON-stat list of tables, with no numbers; download one of the tables")
	}
	return datasets, nil
}

// bundled returns the datasets of version 1, which are the members that have dimensions.
func bundled(members map[string]json.RawMessage) (map[string]*dataset, error) {
	datasets := map[string]*dataset{}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		var probe struct{ Dimension *struct{} }
		if json.Unmarshal(members[name], &probe) != nil || probe.Dimension == nil {
			continue
		}
		datasets[name] = &dataset{}
		if err := decode(members[name], datasets[name]); err != nil {
			return nil, err
		}
	}
	if len(datasets) == 0 {
		return nil, cmp.Or(refusalIn(members["error"]), refusalIn(members["warning"]), notJSONStat())
	}
	return datasets, nil
}

func notJSONStat() error {
	return input.Errorf("is JSON, but not JSON-stat; download the table as JSON-stat, .xlsx or CSV")
}

func decode[T any](data []byte, into *T) error {
	err := json.Unmarshal(data, into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return malformed("%q holds an unexpected %s", wrong.Field, wrong.Value)
	}
	if err != nil {
		return malformed("a part of it is missing or damaged")
	}
	return nil
}

func malformed(format string, args ...any) error {
	return input.Errorf("is not valid JSON-stat: "+format+"; download it again", args...)
}

func (d *dataset) sheet() (Sheet, error) {
	variables, err := d.variables()
	if err != nil {
		return Sheet{}, err
	}
	cells := 1
	for _, v := range variables {
		cells *= v.size()
		if cells > maxCells {
			return Sheet{}, tooManyCells()
		}
	}
	if d.Value.empty() {
		return Sheet{}, input.Errorf("has no values: its publisher has none for what was asked; " +
			"download other years, or another table")
	}
	if err := d.Value.check("value", cells); err != nil {
		return Sheet{}, err
	}
	if len(d.Status.list) > 1 {
		if err := d.Status.check("status", cells); err != nil {
			return Sheet{}, err
		}
	}
	declared := declare(variables)
	if !d.Status.empty() {
		declared.IsBreak = func(line int) bool { return line >= 1 && line <= cells && isBreak(d.Status.at(line-1)) }
	}
	return Sheet{
		Format:   "JSON-stat, whose values count as its lines",
		Titles:   []string{d.Label},
		Declared: declared,
		Points:   PointAlways,
		Rows:     cells,
		Next:     d.rows(variables, cells),
	}, nil
}

// rows gives the headings, and then a row for each cell.
func (d *dataset) rows(variables []variable, cells int) func() (Row, error) {
	var row []string
	cell := 0
	return func() (Row, error) {
		if row == nil {
			row = cubeHeadings(variables)
			return Row{1, row}, nil
		}
		if cell == cells {
			return Row{}, io.EOF
		}
		row = appendLabels(row[:0], variables, cell, cells)
		row = append(row, shown(d.Value.at(cell), d.Status.at(cell)))
		cell++
		return Row{cell, tidy(row)}, nil
	}
}
