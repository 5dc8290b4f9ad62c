package table

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// column is one group's values by age, before the oldest are merged.
type column struct {
	value [MaxAge + 1]float64
	// line is 0 at an age with no row.
	line [MaxAge + 1]int
}

func (c *column) set(r Row) { c.value[r.Age], c.line[r.Age] = r.Value, max(r.Line, 1) }

func (c *column) known(age int) bool { return c.line[age] > 0 && !math.IsNaN(c.value[age]) }

// span returns the ages from the lowest row to the highest; it is empty if
// there are none.
func (c *column) span() demog.AgeRange {
	r := demog.AgeRange{Min: MaxAge + 1, Max: -1}
	for age, line := range &c.line {
		if line > 0 {
			r.Min, r.Max = min(r.Min, age), age
		}
	}
	return r
}

func (c *column) empty() bool { return c.span().Max < 0 }

// missing lists the ages in a range that have no value.
func (c *column) missing(r demog.AgeRange) []int {
	var ages []int
	for age := r.Min; age <= r.Max; age++ {
		if !c.known(age) {
			ages = append(ages, age)
		}
	}
	return ages
}

// counts merges the oldest ages into the open group.
func (c *column) counts() demog.ByAge {
	var counts demog.ByAge
	for age, n := range &c.value {
		if c.known(age) {
			counts[min(age, demog.OpenAge)] += n
		}
	}
	return counts
}

// grid is one year's rows by sex and status.
type grid [2][4]column

func newGrid(rows []Row) *grid {
	var g grid
	for _, r := range rows {
		g[r.Sex][r.Status].set(r)
	}
	return &g
}

// either returns a column with a value wherever any status of a sex has one.
func (g *grid) either(sex demog.Sex) *column {
	var all column
	for status := range g[sex] {
		for age := range all.line {
			if g[sex][status].known(age) {
				all.line[age] = g[sex][status].line[age]
			}
		}
	}
	return &all
}

func (g *grid) counts() *demog.ByGroup {
	var counts demog.ByGroup
	for sex := range g {
		for status := range g[sex] {
			counts[sex][status] = g[sex][status].counts()
		}
	}
	return &counts
}
