package table

import (
	"io/fs"
	"math"
	"os"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// Source says where a table is, and settles whatever the file leaves open.
type Source struct {
	Path string
	// FS holds the file; nil is the operating system.
	FS fs.FS
	// Where holds filters, as COLUMN=VALUE or COLUMN!=VALUE.
	Where []string
	// Sum names the columns, such as a region's, to add up.
	Sum []string
	// Labels holds the user's own meanings, as LABEL=MEANING.
	Labels []string
	// Decimal is "point" or "comma".
	Decimal string
	// Unit is one of [Units].
	Unit string
	// Measure is one of [Measures], for a table of mortality.
	Measure string
	// Shared makes a filter or sum on a column that the table lacks a warning.
	Shared bool
	// Year, unless 0, is taken for a table that names none.
	Year int
	// OtherSex is the path of a second file, where each sex has its own.
	OtherSex string

	// oneOfPair says that the file is one sex's, so that its name may say which.
	oneOfPair bool
}

// Units lists the names of the units that values may be in.
func Units() []string {
	return []string{"per-100000", "per-10000", "per-1000", "percent", "ones", "thousands", "millions"}
}

// unitPowers holds the power of ten of each of [Units].
var unitPowers = []int8{-5, -4, -3, -2, 0, 3, 6}

// power returns the power of ten that the user's unit stands for.
func (s Source) power() (power int8, given bool, err error) {
	for i, name := range Units() {
		if name == strings.ToLower(s.Unit) {
			return unitPowers[i], true, nil
		}
	}
	if s.Unit != "" {
		err = input.Errorf("%q is not a unit; %s", s.Unit, input.Suggest(s.Unit, Units()))
	}
	return 0, false, err
}

func scaled(v float64, power int8) float64 {
	if power < 0 {
		return v / math.Pow10(int(-power)) // exact where multiplying by 0.001 is not
	}
	return v * math.Pow10(int(power))
}

func (s Source) request(kind Kind) (request layout.Request, err error) {
	request = layout.Request{Where: s.Where, Sum: s.Sum, Shared: s.Shared}
	switch strings.ToLower(s.Decimal) {
	case "":
	case "point", ".":
		request.Decimal = labels.DecimalPoint
	case "comma", ",":
		request.Decimal = labels.DecimalComma
	default:
		return request, input.Errorf("%q is not a decimal mark; use point or comma", s.Decimal)
	}
	newReader := labels.NewReader
	if kind == Cohabiting {
		newReader = labels.NewCohabitantsReader
	}
	request.Labels, err = newReader(s.Labels)
	return request, err
}

func (s Source) open() (fs.File, error) {
	open := func(name string) (fs.File, error) { return os.Open(name) }
	if s.FS != nil {
		open = s.FS.Open
	}
	if s.Path == "" {
		return nil, input.Errorf("a table's file name is empty")
	}
	file, err := open(s.Path)
	if err != nil {
		return nil, input.Unreadable(s.Path, err)
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		_ = file.Close()
		return nil, input.At(s.Path, 0, "is a folder; name the file that holds the table")
	}
	return file, nil
}
