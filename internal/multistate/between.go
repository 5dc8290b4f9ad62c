package multistate

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Count is the people counted in one year.
type Count struct {
	Year   int
	People *demog.ByGroup
	// Groups holds the first age of each group in which they were published, the last being open.
	// It is empty for single years.
	Groups []int
}

// Counts is a country's counts, oldest first.
type Counts []Count

// Last returns the latest count.
func (c Counts) Last() Count { return c[len(c)-1] }

// Find returns the place of the first count that is not before a year, and whether it is of that year.
func (c Counts) Find(year int) (int, bool) {
	return slices.BinarySearchFunc(c, year, func(count Count, year int) int { return count.Year - year })
}

// Mortality returns a year's death rates, or the nearest year's.
type Mortality func(year int) *demog.ByGroup

// At returns the people of a year, filled in if it lies between two counts, and
// the nearest count's if it lies outside them. Where only shares matter, mortality may be nil.
func (c Counts) At(year int, mortality Mortality) *demog.ByGroup {
	i, found := c.Find(year)
	switch {
	case i == len(c):
		return c.Last().People
	case found || i == 0:
		return c[i].People
	}
	return between(c[i-1], c[i], year, mortality)
}

// Shares returns each status's share of its sex and age. An empty age takes the
// one below, so that every age has some.
func Shares(people *demog.ByGroup) *demog.ByGroup {
	var s demog.ByGroup
	for _, sex := range demog.Sexes() {
		for age, total := range people.AllStatuses(sex) {
			for _, status := range demog.Statuses() {
				switch {
				case total > 0:
					s[sex][status][age] = people[sex][status][age] / total
				case age > 0:
					s[sex][status][age] = s[sex][status][age-1]
				case status == demog.NeverMarried:
					s[sex][status][age] = 1
				}
			}
		}
	}
	return &s
}

// between moves each age's shares by status in a line, and gives each cohort
// its deaths and a steady rate of migration.
func between(a, b Count, year int, mortality Mortality) *demog.ByGroup {
	// From middle age, the share never married belongs more and more to the cohort, and not to the age.
	const middleAge, fadingYears = 40, 15
	since := year - a.Year
	until := b.Year - year
	t := float64(since) / float64(since+until)
	first := Shares(a.People)
	second := Shares(b.People)
	var people demog.ByGroup
	for _, sex := range demog.Sexes() {
		before := a.People.AllStatuses(sex)
		after := b.People.AllStatuses(sex)
		past := hazards(a, sex, since, mortality)
		whole := hazards(a, sex, since+until, mortality)
		for age := range before {
			size := (1-t)*before[age] + t*after[age]
			countedTwice := age >= since && age+until < demog.OpenAge
			if countedTwice && before[age-since] > 0 && after[age+until] > 0 {
				growth := math.Pow(after[age+until]/before[age-since], t)
				size = before[age-since] * growth * math.Exp(t*whole[age-since]-past[age-since])
			} else if age < since && age+until < demog.OpenAge {
				size = after[age+until]
			}
			ofAge := (1-t)*first[sex][demog.NeverMarried][age] + t*second[sex][demog.NeverMarried][age]
			single := ofAge
			if countedTwice && ofAge < 1 {
				ofCohort := (1-t)*first[sex][demog.NeverMarried][age-since] + t*second[sex][demog.NeverMarried][age+until]
				single += min(max(float64(age-middleAge)/fadingYears, 0), 1) * (ofCohort - ofAge)
			}
			for status := range people[sex] {
				people[sex][status][age] = size * ((1-t)*first[sex][status][age] + t*second[sex][status][age])
				if single != ofAge {
					people[sex][status][age] *= (1 - single) / (1 - ofAge)
				}
			}
			people[sex][demog.NeverMarried][age] = size * single
		}
	}
	return &people
}

// hazards adds up the death rates that each cohort of a count meets in the next years.
func hazards(from Count, sex demog.Sex, years int, mortality Mortality) (sums demog.ByAge) {
	for i := 0; i < years && mortality != nil; i++ {
		rates := demog.OverStatuses(&mortality(from.Year + i)[sex], &from.People[sex])
		for age := range sums {
			sums[age] += (rates[min(age+i, demog.OpenAge)] + rates[min(age+i+1, demog.OpenAge)]) / 2
		}
	}
	return sums
}
