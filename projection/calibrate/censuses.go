package calibrate

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

// yearly returns up to the last n + 1 years of stocks, oldest first, with the
// years between censuses filled in. Where only shares matter, Mortality may be nil.
func (d Data) yearly(n int) []*demog.ByGroup {
	last := d.Stocks[len(d.Stocks)-1].Year
	var all []*demog.ByGroup
	for year := max(last-n, d.Stocks[0].Year); year <= last; year++ {
		if i, found := d.find(year); found {
			all = append(all, d.Stocks[i].People)
		} else {
			all = append(all, d.between(d.Stocks[i-1], d.Stocks[i], year))
		}
	}
	return all
}

func (d Data) find(year int) (int, bool) {
	return slices.BinarySearchFunc(d.Stocks, year, func(s Stock, year int) int { return s.Year - year })
}

// sinceCount returns the years since the last stock that is not later than one.
func (d Data) sinceCount(year int) int {
	if i, found := d.find(year); !found {
		return year - d.Stocks[i-1].Year
	}
	return 0
}

// between moves each age's shares by status in a line, and gives each cohort
// its deaths and a steady rate of migration.
func (d Data) between(a, b Stock, year int) *demog.ByGroup {
	since, until := year-a.Year, b.Year-year
	t, first, second := float64(since)/float64(since+until), shares(a.People), shares(b.People)
	var people demog.ByGroup
	for _, sex := range demog.Sexes() {
		before, after := a.People.AllStatuses(sex), b.People.AllStatuses(sex)
		past, whole := d.hazards(a, sex, since), d.hazards(a, sex, since+until)
		for age := range before {
			size, counted := (1-t)*before[age]+t*after[age], age >= since && age+until < open
			if counted && before[age-since] > 0 && after[age+until] > 0 {
				size = before[age-since] * math.Pow(after[age+until]/before[age-since], t) * math.Exp(t*whole[age-since]-past[age-since])
			} else if age < since && age+until < open {
				size = after[age+until]
			}
			was := (1-t)*first[sex][demog.NeverMarried][age] + t*second[sex][demog.NeverMarried][age]
			single := was
			if counted && was < 1 {
				// From middle age, the share never married belongs to the cohort more than to the age.
				own := (1-t)*first[sex][demog.NeverMarried][age-since] + t*second[sex][demog.NeverMarried][age+until]
				single += min(max(float64(age-40)/15, 0), 1) * (own - was)
			}
			for status := range people[sex] {
				if people[sex][status][age] = size * ((1-t)*first[sex][status][age] + t*second[sex][status][age]); single != was {
					people[sex][status][age] *= (1 - single) / (1 - was)
				}
			}
			people[sex][demog.NeverMarried][age] = size * single
		}
	}
	return &people
}

// hazards adds up the death rates that each cohort of a stock meets in the next years.
func (d Data) hazards(from Stock, sex demog.Sex, years int) (sums demog.ByAge) {
	for i := 0; i < years && d.Mortality != nil; i++ {
		rates := demog.OverStatuses(&d.Mortality(from.Year + i)[sex], &from.People[sex])
		for age := range sums {
			sums[age] += (rates[min(age+i, open)] + rates[min(age+i+1, open)]) / 2
		}
	}
	return sums
}
