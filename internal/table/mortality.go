package table

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// latestStart is the highest age at which the death rates of the ever married may begin.
const latestStart = 30

// Mortality returns death rates by year. The open group's is 1/e(100).
func (t *Table) Mortality(span Span) (Series[demog.ByGroup], error) {
	return series(t, span, func(year int, rows []Row) (demog.ByGroup, error) {
		var rates demog.ByGroup
		var problems input.List
		g := newGrid(rows)
		for _, sex := range demog.Sexes() {
			for _, status := range demog.Statuses() {
				c := &g[sex][status]
				who := sex.String()
				if t.has[Status] {
					who += " " + status.String()
				} else if status != demog.NeverMarried {
					rates[sex][status] = rates[sex][demog.NeverMarried]
					continue
				}
				if status != demog.NeverMarried {
					t.fillYoungAges(c, &g[sex][demog.NeverMarried])
				}
				t.fillOldAges(c)
				var err error
				rates[sex][status], err = t.deathRates(c, who, year)
				problems.Add(err)
			}
		}
		return rates, problems.Err()
	})
}

// fillYoungAges gives the ever married the rates of the never married, at the ages before there are any of them.
func (t *Table) fillYoungAges(c, never *column) {
	first := c.span().Min
	if first > latestStart {
		return
	}
	copy(c.value[:first], never.value[:])
	copy(c.line[:first], never.line[:])
	for age := first; age < latestStart && c.line[age] > 0 && !c.known(age); age++ {
		c.value[age] = never.value[age]
		t.assume("blank death rates of the ever married below age %d are those of the never married", latestStart)
	}
}

// fillOldAges joins, in logs, the rates on both sides of a blank at an age to which nobody may have lived.
func (t *Table) fillOldAges(c *column) {
	usable := func(age int) bool { return c.known(age) && c.value[age] > 0 }
	before := 0 // the last age with a usable rate
	for age := range demog.OpenAge {
		if usable(age) {
			before = age
		}
		if age < zeroIsBlankFrom || c.line[age] == 0 || c.known(age) || before == 0 {
			continue
		}
		after := age + 1
		for after <= MaxAge && !usable(after) {
			after++
		}
		c.value[age] = c.value[before]
		if after <= MaxAge {
			c.value[age] *= math.Pow(c.value[after]/c.value[before], float64(age-before)/float64(after-before))
		}
		t.assume("blank death rates from age %d are filled in from the ages on both sides", zeroIsBlankFrom)
	}
}

func (t *Table) deathRates(c *column, who string, year int) (rates demog.ByAge, err error) {
	if c.empty() {
		return rates, t.errorf(0, "has no %s rows for %d; add them", who, year)
	}
	if missing := c.missing(demog.AgeRange{Max: demog.OpenAge - 1}); len(missing) > 0 {
		return rates, t.errorf(c.line[missing[0]], "has no %s death rate at age %s in %d; add it",
			who, input.Spans(missing), year)
	}
	copy(rates[:], c.value[:])
	rates[demog.OpenAge] = openRate(c)
	if rates[demog.OpenAge] == 0 {
		return rates, t.errorf(0, "the %s death rates for %d are all 0, so nobody would ever die", who, year)
	}
	return rates, nil
}

// openRate returns 1/e(100), closed at the last usable rate. Past 100 a blank,
// 0 or rate above 1 only shows that few people are left.
func openRate(c *column) float64 {
	held := 0.0 // the last usable rate
	for age := range demog.OpenAge {
		if c.value[age] > 0 {
			held = c.value[age]
		}
	}
	if held == 0 {
		return 0
	}
	alive, years := 1.0, 0.0
	for age := demog.OpenAge; age <= MaxAge; age++ {
		if rate := c.value[age]; c.known(age) && rate > 0 && (rate <= 1 || age == demog.OpenAge) {
			held = rate
		}
		years -= alive * math.Expm1(-held) / held
		alive *= math.Exp(-held)
	}
	return 1 / (years + alive/held)
}
