package table

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Mortality returns death rates by year. The open group's is 1/e(100).
func (t *Table) Mortality(span Span) (Series[demog.ByGroup], error) {
	return series(t, span, func(year int, rows []Row) (demog.ByGroup, error) {
		var rates demog.ByGroup
		var problems input.List
		g := newGrid(rows)
		for _, sex := range demog.Sexes() {
			for _, status := range demog.Statuses() {
				c, who := &g[sex][status], sex.String()
				if t.has[Status] {
					who += " " + status.String()
				} else if status != demog.NeverMarried {
					rates[sex][status] = rates[sex][demog.NeverMarried]
					continue
				}
				// Tables by status start where people begin to marry.
				if first := c.span().Min; status != demog.NeverMarried && first <= 30 {
					never := &g[sex][demog.NeverMarried]
					copy(c.value[:first], never.value[:])
					copy(c.line[:first], never.line[:])
				}
				var err error
				rates[sex][status], err = t.deathRates(c, who, year)
				problems.Add(err)
			}
		}
		return rates, problems.Err()
	})
}

func (t *Table) deathRates(c *column, who string, year int) (rates demog.ByAge, err error) {
	if c.empty() {
		return rates, t.errorf(0, "has no %s rows for %d; add them", who, year)
	}
	if missing := c.missing(demog.AgeRange{Max: demog.OpenAge - 1}); len(missing) > 0 {
		return rates, t.errorf(c.line[missing[0]], "has no %s death rate at age %s in %d; add it", who, input.Spans(missing), year)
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
	held := 0.0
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
