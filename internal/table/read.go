package table

import (
	"crypto/sha256"
	"encoding/csv"
	"encoding/hex"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Read reads a long CSV table of the given kind.
func Read(source Source, kind Kind) (*Table, error) {
	open := func(name string) (fs.File, error) { return os.Open(name) }
	if source.FS != nil {
		open = source.FS.Open
	}
	file, err := open(source.Path)
	if err != nil {
		return nil, input.Unreadable(source.Path, err)
	}
	defer func() { _ = file.Close() }()
	t := &Table{Kind: kind, File: source.Path}
	if info, err := file.Stat(); err == nil && info.Size() > MaxBytes {
		return nil, t.errorf(0, "is larger than the limit of 1 GiB for a table")
	}
	hash := sha256.New()
	r := csv.NewReader(io.TeeReader(file, hash))
	header, err := r.Read()
	if err != nil {
		return nil, t.errorf(0, "has no header: %v", err)
	}
	for i := range header {
		header[i] = strings.ToLower(strings.Trim(header[i], " \ufeff"))
	}
	if err := t.readRows(r, header); err != nil {
		return nil, err
	}
	t.SHA256 = hex.EncodeToString(hash.Sum(nil))
	return t, nil
}

func (t *Table) readRows(r *csv.Reader, header []string) error {
	var problems input.List
	var at [dimensions]int
	for d := range dimensions {
		at[d] = slices.Index(header, t.Kind.column(d))
		t.has[d] = at[d] >= 0 && t.Kind.takes(d)
		if at[d] < 0 && slices.Contains(schemas[t.Kind].needed, d) {
			problems.Add(t.errorf(1, "has no %s column; add it", t.Kind.column(d)))
		}
	}
	value, chances := slices.Index(header, schemas[t.Kind].value), false
	if value < 0 && t.Kind == Mortality {
		value, chances = slices.Index(header, "qx"), true
	}
	if value < 0 {
		problems.Add(t.errorf(1, "has no %s column; add it", schemas[t.Kind].value))
	}
	if problems.Len() > 0 {
		return problems.Err()
	}
	seen := map[Key]int{}
	for problems.Len() < maxProblems {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return t.errorf(0, "%v", err)
		}
		line, _ := r.FieldPos(0)
		row := Row{Line: line, Value: math.NaN()}
		for d := range dimensions {
			if t.has[d] && err == nil {
				err = row.parse(d, strings.TrimSpace(cells[at[d]]))
			}
		}
		if text := strings.TrimSpace(cells[value]); text != "" && err == nil {
			if row.Value, err = strconv.ParseFloat(text, 64); err != nil || !(math.Abs(row.Value) < 1e15) || (row.Value < 0 && !schemas[t.Kind].signed) {
				err = input.Errorf("%q is not a %s; give a number, 0 or more", text, header[value])
			} else if chances {
				row.Value = rateOf(row.Age, row.Value)
			}
		}
		if first, ok := seen[row.Key]; ok && err == nil {
			err = input.Errorf("repeats line %d; remove one", first)
		}
		if seen[row.Key] = line; err != nil {
			problems.Add(t.errorf(line, "%v", err))
		}
		t.Rows = append(t.Rows, row)
	}
	return problems.Err()
}

func (k *Key) parse(d Dimension, text string) (err error) {
	whole := func(dst *int, most int) {
		if *dst, err = strconv.Atoi(text); err != nil || *dst < 0 || *dst > most {
			err = input.Errorf("%q is not a whole number from 0 to %d", text, most)
		}
	}
	sexes, statuses := demog.Sexes(), demog.Statuses()
	switch d {
	case Sex:
		k.Sex, err = input.Choose(text, sexes[:]...)
	case Status:
		k.Status, err = input.Choose(text, statuses[:]...)
	case Age:
		whole(&k.Age, MaxAge)
	case PartnerAge:
		whole(&k.PartnerAge, MaxAge)
	case Order:
		whole(&k.Order, 30)
	default:
		whole(&k.Year, 9999)
	}
	return err
}
