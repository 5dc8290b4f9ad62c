package calibrate

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

const open = demog.OpenAge

// Stock is the people counted in one year.
type Stock struct {
	Year   int
	People *demog.ByGroup
}

// shares returns each status's share of its sex and age. An empty age takes the
// one below, so that every age has some.
func shares(people *demog.ByGroup) *demog.ByGroup {
	var s demog.ByGroup
	for _, sex := range demog.Sexes() {
		for age, total := range people.AllStatuses(sex) {
			for status := range s[sex] {
				switch {
				case total > 0:
					s[sex][status][age] = people[sex][status][age] / total
				case age > 0:
					s[sex][status][age] = s[sex][status][age-1]
				case demog.Status(status) == demog.NeverMarried:
					s[sex][status][age] = 1
				}
			}
		}
	}
	return &s
}

// yearly returns up to the last n + 1 years of stocks, oldest first. Between
// censuses, each age's shares by status move in a line, and each cohort's size
// at a steady rate.
func yearly(stocks []Stock, n int) []*demog.ByGroup {
	last := stocks[len(stocks)-1].Year
	var all []*demog.ByGroup
	for year := max(last-n, stocks[0].Year); year <= last; year++ {
		i, found := slices.BinarySearchFunc(stocks, year, func(s Stock, year int) int { return s.Year - year })
		if found {
			all = append(all, stocks[i].People)
		} else {
			all = append(all, between(stocks[i-1], stocks[i], year))
		}
	}
	return all
}

func between(a, b Stock, year int) *demog.ByGroup {
	since, until := year-a.Year, b.Year-year
	t, first, second := float64(since)/float64(since+until), shares(a.People), shares(b.People)
	var people demog.ByGroup
	for _, sex := range demog.Sexes() {
		before, after := a.People.AllStatuses(sex), b.People.AllStatuses(sex)
		for age := range before {
			size := (1-t)*before[age] + t*after[age]
			if age >= since && age+until < open && before[age-since] > 0 && after[age+until] > 0 {
				size = before[age-since] * math.Pow(after[age+until]/before[age-since], t)
			} else if age < since && age+until < open {
				size = after[age+until]
			}
			for status := range people[sex] {
				people[sex][status][age] = size * ((1-t)*first[sex][status][age] + t*second[sex][status][age])
			}
		}
	}
	return &people
}

// counted is events and the people at risk of them, by age at the event.
type counted struct{ events, atRisk demog.ByAge }

// add divides a cohort's figures between its two ages.
func (c *counted) add(age int, events, atRisk float64) {
	for _, a := range [2]int{age, min(age+1, open)} {
		c.events[a] += events / 2
		c.atRisk[a] += atRisk / 2
	}
}

// near returns the rate round an age, pooled with weights that fall to 0 at reach years.
func (c *counted) near(age int, reach float64) float64 {
	var events, atRisk float64
	for a := range c.events {
		w := max(1-math.Abs(float64(a-age))/reach, 0)
		events, atRisk = events+w*c.events[a], atRisk+w*c.atRisk[a]
	}
	if atRisk == 0 {
		return 0
	}
	return events / atRisk
}

// firstMarriages returns those of one sex that successive stocks imply.
func firstMarriages(sex demog.Sex, stocks ...*demog.ByGroup) *counted {
	var c counted
	for i := 1; i < len(stocks); i++ {
		before, after, sizes := shares(stocks[i-1]), shares(stocks[i]), stocks[i-1].AllStatuses(sex)
		for age := range open {
			was, is := before[sex][demog.NeverMarried][age], after[sex][demog.NeverMarried][age+1]
			c.add(age, sizes[age]*(was-is), sizes[age]*(was+is)/2)
		}
	}
	return &c
}
