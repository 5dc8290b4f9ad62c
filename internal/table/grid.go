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

func (c *column) set(r Row) {
	c.value[r.Age] = r.Value
	c.line[r.Age] = max(r.Line, 1)
}

func (c *column) known(age int) bool { return c.line[age] > 0 && !math.IsNaN(c.value[age]) }

// span returns the ages from the lowest row to the highest; it is empty if
// there are none.
func (c *column) span() demog.AgeRange {
	r := demog.AgeRange{Min: MaxAge + 1, Max: -1}
	for age, line := range &c.line {
		if line > 0 {
			r.Min = min(r.Min, age)
			r.Max = age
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

// suppressed reports a blank between ages that have few, as publishers leave to protect them.
func (c *column) suppressed(age int) bool {
	below, above := age, age
	for below > 0 && !c.known(below) {
		below--
	}
	for above < MaxAge && !c.known(above) {
		above++
	}
	few := func(age int) bool { return c.known(age) && c.value[age] < many }
	return c.line[age] > 0 && few(below) && (few(above) || !c.known(above))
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

// either returns a sex's statuses together: a value wherever any has one, and a blank where all are blank.
func (g *grid) either(sex demog.Sex) *column {
	var all column
	for status := range g[sex] {
		for age := range all.line {
			c := &g[sex][status]
			if c.known(age) && all.known(age) {
				all.value[age] += c.value[age]
			} else if c.line[age] > 0 && !all.known(age) {
				all.value[age] = c.value[age]
				all.line[age] = c.line[age]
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
