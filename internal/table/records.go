package table

import (
	"io"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// Records is a file of named columns, such as a survey's.
type Records struct {
	*layout.Records
	File, SHA256 string
	// Words reads its labels.
	Words *labels.Reader

	source Source
}

// ReadRecords reads a file whose headings include the column key.
func ReadRecords(source Source, key string) (*Records, error) {
	r := &Records{File: source.Path, source: source}
	request, err := source.request(Population)
	if err != nil {
		return nil, err
	}
	r.Words = request.Labels
	r.SHA256, err = source.hashed(func(file io.Reader) (err error) {
		r.Records, err = layout.ReadRecords(file, request, func(row []string) bool { return r.find(row, key) >= 0 })
		return err
	})
	if err == nil && r.Records == nil {
		err = input.Errorf("has no %s column; add it, or name it with --label NAME=%[1]s", key)
	}
	return r, input.InFile(r.File, err)
}

// Column returns the place of the first of these columns that there is, or −1.
func (r *Records) Column(names ...string) int { return r.find(r.Columns, names...) }

func (r *Records) find(headings []string, names ...string) int {
	for _, name := range names {
		if i := slices.IndexFunc(headings, func(h string) bool { return r.means(h, name) }); i >= 0 {
			return i
		}
	}
	return -1
}

func (r *Records) means(heading, name string) bool {
	for _, pair := range r.source.Labels {
		if from, to, _ := strings.Cut(pair, "="); labels.Fold(from) == labels.Fold(heading) {
			return labels.Fold(to) == labels.Fold(name)
		}
	}
	if named, ok := r.Words.Name(heading); name == "age" && ok {
		return named.Exact && named.Dimension == Age
	}
	return labels.Fold(heading) == labels.Fold(name)
}

// Errorf returns a problem with one row, or with the file if that is −1.
func (r *Records) Errorf(row int, format string, args ...any) error {
	if row < 0 {
		return input.At(r.File, 0, format, args...)
	}
	return input.At(r.File, r.Rows[row].Line, format, args...)
}

// Filled reads a column that must have a number in a range in every row.
func (r *Records) Filled(column int, valid input.Range) ([]float64, error) {
	small := valid.Max < 1000 // so that no number has a separator of thousands
	numbers, err := r.Numbers(column, small, nil)
	for i, v := range numbers {
		if math.IsNaN(v) {
			return nil, r.Errorf(i, "the %s is blank; give a number", r.Columns[column])
		}
		if problem := valid.Check("", v); problem != nil {
			return nil, r.Errorf(i, "the %s: %v", r.Columns[column], problem)
		}
	}
	return numbers, input.InFile(r.File, err)
}

// Scale returns what the user's unit multiplies rates by.
func (r *Records) Scale() (float64, error) {
	power, _, err := r.source.power()
	return scaled(1, power), err
}

// Adjustment reads a table of Kaneko's ξ: z, and the named columns beside it.
func Adjustment(source Source, names ...string) (z []float64, xi [][]float64, sha256 string, err error) {
	r, err := ReadRecords(source, "z")
	if r != nil && r.Records == nil && r.SHA256 != "" { // it takes no labels, so none is offered
		return nil, nil, "", r.Errorf(-1, "has no z column; an adjustment needs z, %s", input.Join(names, "and"))
	}
	if err != nil {
		return nil, nil, "", err
	}
	const farthest = 100 // z is in standard deviations of age, so no real one comes near
	z, err = r.Filled(r.Column("z"), input.Range{Min: -farthest, Max: farthest})
	if err != nil {
		return nil, nil, "", err
	}
	for _, name := range names {
		column := r.Column(name)
		if column < 0 {
			return nil, nil, "", r.Errorf(-1, "has no %s column; an adjustment needs z, %s",
				name, input.Join(names, "and"))
		}
		values, err := r.Filled(column, input.Range{Min: -1, Max: 1})
		if err != nil {
			return nil, nil, "", err
		}
		xi = append(xi, values)
	}
	return z, xi, r.SHA256, nil
}
