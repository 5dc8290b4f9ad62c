package calibrate

import (
	"math"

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
