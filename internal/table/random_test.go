package table_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

// The axes of a known table.
const (
	yearAxis = iota
	sexAxis
	statusAxis
	ageAxis
	axes
)

// cell is an index on each axis, or allOf for the total over it.
type cell [axes]int

const (
	allOf     = -1
	firstYear = 2019
)

// known is a made-up population or table of death rates.
type known struct {
	kind table.Kind
	size cell
	// width is the years in an age group. The last group is open.
	width int
	// values are whole numbers: people, or deaths per 100,000.
	values map[cell]int
}

func drawKnown(t *rapid.T) known {
	k := known{kind: table.Population, width: 5, values: map[cell]int{}}
	k.size = cell{yearAxis: rapid.IntRange(1, 3).Draw(t, "years"), sexAxis: 2, statusAxis: 1, ageAxis: 18}
	switch pick(t, "table", "by status", "by status", "single ages", "groups", "death rates") {
	case "by status":
		k.size[statusAxis] = 4
	case "death rates":
		k.kind = table.Mortality
		fallthrough
	case "single ages":
		k.width = 1
		k.size[ageAxis] = demog.OpenAge + 1
	}
	// Small places have counts that look like ages, and larger ones counts that look like years.
	usual := pick(t, "usual count", 30, 700, 2000, 60_000, 3_000_000)
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "values"), 0))
	for _, c := range k.cells(cell{}, []int{yearAxis, sexAxis, statusAxis, ageAxis}, [axes]totalAt{}) {
		n := float64(usual)
		if k.kind == table.Mortality {
			n = 20 + 3*math.Exp(0.095*float64(c[ageAxis]))
		} else if c[statusAxis] > 0 && c[ageAxis] < 3 {
			n = 0
		}
		k.values[c] = int(n * (0.8 + 0.4*random.Float64()))
	}
	return k
}

func pick[T any](t *rapid.T, name string, among ...T) T {
	return rapid.SampledFrom(among).Draw(t, name)
}

// totalAt is where an axis has its total.
type totalAt int

const (
	noTotal totalAt = iota
	totalFirst
	totalLast
)

func (k known) indexes(axis int, total totalAt) (all []int) {
	for i := range k.size[axis] {
		all = append(all, i)
	}
	switch total {
	case totalFirst:
		return slices.Insert(all, 0, allOf)
	case totalLast:
		return append(all, allOf)
	}
	return all
}

// cells varies a cell over some axes, the last fastest.
func (k known) cells(from cell, over []int, totals [axes]totalAt) (all []cell) {
	if len(over) == 0 {
		return []cell{from}
	}
	for _, i := range k.indexes(over[0], totals[over[0]]) {
		from[over[0]] = i
		all = append(all, k.cells(from, over[1:], totals)...)
	}
	return all
}

func (k known) at(c cell) (sum int) {
	axis := slices.Index(c[:], allOf)
	if axis < 0 {
		return k.values[c]
	}
	for i := range k.size[axis] {
		c[axis] = i
		sum += k.at(c)
	}
	return sum
}

// differs names a cell in which a table is not the known one.
func (k known) differs(got *table.Table) error {
	sums := map[cell]float64{}
	for _, row := range got.Rows {
		c := cell{row.Year - firstYear, int(row.Sex), int(row.Status), min(row.Age/k.width, k.size[ageAxis]-1)}
		if _, ok := k.values[c]; !ok {
			return fmt.Errorf("the row %+v is not in the table", row)
		}
		if k.kind == table.Population {
			sums[c] += row.Value
		} else if row.Age <= demog.OpenAge {
			sums[c] += row.Value * 1e5
		}
	}
	for _, c := range k.cells(cell{}, []int{yearAxis, sexAxis, statusAxis, ageAxis}, [axes]totalAt{}) {
		if want := float64(k.values[c]); !(math.Abs(sums[c]-want) <= 1e-6*(1+want)) {
			return fmt.Errorf("the cell %v is %v, want %v", c, sums[c], want)
		}
	}
	return nil
}

// read answers the one question that a publication may rightly leave open.
func (p publication) read(file string) (*table.Table, error) {
	got, err := read(file, p.kind, table.Source{})
	if err != nil && strings.Contains(err.Error(), "can be read two ways") {
		return read(file, p.kind, table.Source{Decimal: p.style.decimal})
	}
	return got, err
}

// -rapid.seed=0 -rapid.checks=5000 searches further.
func TestAnyLayoutGivesTheTableOrARefusal(t *testing.T) {
	tried, refused := map[string]int{}, map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		p := drawPublication(t, drawKnown(t))
		file := p.write(t)
		got, err := p.read(file)
		tried[p.format]++
		if err != nil {
			refused[p.format]++
			if !errors.Is(err, demog.ErrInput) {
				t.Fatalf("%v is not reported as bad input", err)
			}
			return
		}
		if err := p.differs(got); err != nil {
			t.Fatalf("%v\nread as %q, with the warnings %q, from\n%.1500s", err, got.Understood, got.Warnings, p.text())
		}
	})
	for format, n := range tried {
		t.Logf("%s: %d of %d refused", format, refused[format], n)
		if 10*refused[format] > n {
			t.Errorf("%s: over a tenth of the layouts were refused", format)
		}
	}
}
