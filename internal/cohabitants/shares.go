// Package cohabitants turns counts of cohabitants, in any age groups, into shares
// of the unmarried by single age, and measures their trend.
package cohabitants

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// usualWomen is a path over ages of the share of unmarried women who cohabit. Up to 42 it is near
// that of the US National Survey of Family Growth; beyond, it is assumed. Only its shape is used.
var usualWomen = demog.Path{
	{Year: 14, Value: 1e-4}, {Year: 16, Value: 0.005}, {Year: 18, Value: 0.06}, {Year: 22, Value: 0.24},
	{Year: 27, Value: 0.35}, {Year: 32, Value: 0.34}, {Year: 42, Value: 0.22}, {Year: 52, Value: 0.14},
	{Year: 62, Value: 0.07}, {Year: 72, Value: 0.025}, {Year: 85, Value: 0.004}, {Year: 100, Value: 1e-4},
}

// usual gives men the share of women two years younger.
func usual(sex demog.Sex, age int) float64 {
	const gap = 2
	if sex == demog.Male {
		age -= gap
	}
	return usualWomen.At(age)
}

// Count is one year's cohabitants, with the unmarried among whom they are. Both are by sex.
type Count struct {
	People, Unmarried [2]demog.ByAge
	// Groups are those in which People were published, in order.
	Groups []demog.AgeRange
}

// wholeTo is the age that a table must reach for nobody older to be assumed.
const wholeTo = 70

// LastAge returns the table's, and whether it is so low that cohabitants are assumed beyond it.
func (c *Count) LastAge() (age int, extended bool) {
	age = c.Groups[len(c.Groups)-1].Max
	return age, age < wholeTo
}

// Smoothed is a count by single age, with as many men as women.
type Smoothed struct {
	People, Shares [2]demog.ByAge
	// MenPerWoman is what the count had.
	MenPerWoman float64
}

// Smooth keeps each group's total, and then brings the two sexes' totals to their mean.
func (c *Count) Smooth() (s Smoothed, err error) {
	const mostApart = 1.5 // same-sex couples and errors of a survey leave the sexes far closer
	var totals [2]float64
	for _, sex := range demog.Sexes() {
		if err := c.checkGroups(sex); err != nil {
			return s, err
		}
		s.Shares[sex] = c.shares(sex)
		for age, share := range &s.Shares[sex] {
			totals[sex] += share * c.Unmarried[sex][age]
		}
	}
	men, women := totals[demog.Male], totals[demog.Female]
	if men > mostApart*women || women > mostApart*men || men == 0 {
		return s, input.Errorf("has %s cohabiting men and %s women, which are too far out of balance to be "+
			"each other's partners; give both sexes, at the same ages and in the same unit",
			sheet.Fixed(c.People[demog.Male].Sum(), 0), sheet.Fixed(c.People[demog.Female].Sum(), 0))
	}
	s.MenPerWoman = men / women
	for sex, total := range totals {
		for age, share := range &s.Shares[sex] {
			s.Shares[sex][age] = min(share*(men+women)/2/total, 1)
			s.People[sex][age] = s.Shares[sex][age] * c.Unmarried[sex][age]
		}
	}
	return s, nil
}

func sum(values *demog.ByAge, ages demog.AgeRange) (total float64) {
	for _, v := range values[ages.Min : ages.Max+1] {
		total += v
	}
	return total
}

func (c *Count) checkGroups(sex demog.Sex) error {
	const rounding = 0.5
	for _, g := range c.Groups {
		if n, of := sum(&c.People[sex], g), sum(&c.Unmarried[sex], g); n > of+rounding {
			return input.Errorf("has more cohabitants than the population has unmarried: %s against %s, for %s aged %v; "+
				"check the units, and that the population does not count consensual unions as married",
				sheet.Fixed(n, 0), sheet.Fixed(of, 0), sex, g)
		}
	}
	return nil
}

// shares finds a smooth multiple of the usual shares that gives each group its total: it
// averages each age's multiple with its neighbours', scales each group back, and repeats.
func (c *Count) shares(sex demog.Sex) (shares demog.ByAge) {
	const rounds = 300
	first := c.Groups[0].Min
	last, extended := c.LastAge()
	var shape, multiple demog.ByAge
	for age := range shape {
		shape[age] = usual(sex, age)
		multiple[age] = 1
	}
	for range rounds {
		was := multiple
		for _, g := range c.Groups {
			got := 0.0
			for age := g.Min; age <= g.Max; age++ {
				near := (was[max(age-1, first)] + 2*was[age] + was[min(age+1, last)]) / 4
				multiple[age] = min(max(near, leastMultiple), 1/shape[age])
				got += multiple[age] * shape[age] * c.Unmarried[sex][age]
			}
			for age := g.Min; age <= g.Max && got > 0; age++ {
				multiple[age] *= sum(&c.People[sex], g) / got
			}
		}
	}
	for age := first; age <= last || (extended && age <= demog.OpenAge); age++ {
		shares[age] = min(multiple[min(age, last)]*shape[age], 1)
	}
	return shares
}

// leastMultiple lets an age between two empty groups take its own group's people.
const leastMultiple = 1e-9
