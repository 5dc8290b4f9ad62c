package table

import (
	"slices"
	"strconv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// Curves is a table of settings for the unmarried, with the columns sex, age, status and one of values.
type Curves struct {
	// Paths holds, by sex and status, a path over age. It is empty for a group that has no rows.
	Paths [2][4]demog.Path
	// SHA256 is the hash of the file.
	SHA256 string
}

// ReadCurves reads a table whose values stand under the given heading.
func ReadCurves(source Source, heading string, valid input.Range) (*Curves, error) {
	p, err := readPlain(source, []string{"sex", "age", "status", heading})
	if err != nil {
		return nil, input.InFile(source.Path, err)
	}
	curves := &Curves{SHA256: p.sha256}
	var problems input.List
	for _, record := range p.records {
		fault := curves.add(record.cells, heading, valid)
		if fault != nil && problems.Len() < layout.MaxProblems {
			problems.Add(input.At(source.Path, record.line, "%v", fault))
		}
	}
	return curves, problems.Err()
}

// add takes a row's sex, age, status and value.
func (c *Curves) add(row []string, heading string, valid input.Range) error {
	sexes := demog.Sexes()
	sex, err := input.Choose(row[0], sexes[:]...)
	if err != nil {
		return err
	}
	age, err := strconv.Atoi(row[1])
	if err != nil || age < 0 || age > demog.OpenAge {
		return input.Errorf("%q is not an age from 0 to %d", row[1], demog.OpenAge)
	}
	unmarried := demog.Unmarried()
	status, err := input.Choose(row[2], unmarried[:]...)
	if err != nil {
		return err
	}
	value, ok := plainNumber(row[3])
	if !ok {
		return input.Errorf("%q is not a number", row[3])
	}
	if err := valid.Check(heading, value); err != nil {
		return err
	}
	path := c.Paths[sex][status]
	at, found := slices.BinarySearchFunc(path, age, func(p demog.Point, age int) int { return p.Year - age })
	if found {
		return input.Errorf("is a second row for %v, %d, %v", sex, age, status)
	}
	c.Paths[sex][status] = slices.Insert(path, at, demog.Point{Year: age, Value: value})
	return nil
}
