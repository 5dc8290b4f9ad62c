package multistate

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

const (
	lastMadeUp = 2020
	cohortSize = 1e6
)

// country is a made-up one, in which nobody dies. It shares no code with the estimator.
type country struct {
	// fall is the yearly fall in the log of first marriage.
	fall float64
}

// marrying is the chance of a first marriage in a year, by age at its start.
func (c country) marrying(sex demog.Sex, age, year int) float64 {
	peak := 20.0
	if sex == demog.Male {
		peak = 22
	}
	distance := math.Log(max(float64(age)-7.5, 1)/peak) / 0.3
	return 0.1 * math.Exp(-distance*distance/2+c.fall*float64(lastMadeUp-year))
}

func divorcing(age int) float64 { return 0.025 * math.Exp(-float64(max(age-30, 0))/15) }

// remarrying is the chance of a divorced person's marrying, over that of the never married.
const remarrying = 1.5

// cohort returns the people of one sex and age in a year, by status.
func (c country) cohort(sex demog.Sex, age, year int) (people [4]float64) {
	people[demog.NeverMarried] = cohortSize
	for then := Youngest; then < age; then++ {
		chance := c.marrying(sex, then, max(year-age+then, lastMadeUp-horizon))
		first := chance * people[demog.NeverMarried]
		again := remarrying * chance * people[demog.Divorced]
		parted := divorcing(then) * people[demog.Married]
		people[demog.NeverMarried] -= first
		people[demog.Married] += first + again - parted
		people[demog.Divorced] += parted - again
	}
	return people
}

func (c country) count(year int) Count {
	count := Count{Year: year, People: new(demog.ByGroup)}
	for _, sex := range demog.Sexes() {
		for age := range Oldest {
			for status, n := range c.cohort(sex, age, year) {
				count.People[sex][status][age] = n
			}
		}
	}
	return count
}

// data returns counts some years apart, the last being in lastMadeUp.
func (c country) data(counts, apart int) *Data {
	data := &Data{Mortality: func(int) *demog.ByGroup { return new(demog.ByGroup) }}
	for i := counts - 1; i >= 0; i-- {
		data.Counts = append(data.Counts, c.count(lastMadeUp-i*apart))
	}
	return data
}

// divorces returns the couples who divorce in a year.
func (c country) divorces(year int) float64 {
	people := 0.0
	for _, sex := range demog.Sexes() {
		for age := Youngest; age < Oldest; age++ {
			people += divorcing(age) * c.cohort(sex, age, year)[demog.Married]
		}
	}
	return people / 2
}
