package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// yearOfAge returns the chance of living through one year of age at a death
// rate, and the time lived in it by each who starts it. The rate is constant
// within the year, except that infants die early in theirs.
func yearOfAge(age int, rate float64) (survival, lived float64) {
	if rate == 0 {
		return 1, 1
	}
	dying := -math.Expm1(-rate)
	if age == 0 && rate < 1 {
		// a₀ is Keyfitz's line in the death rate, capped at Coale and Demeny's
		// level for high mortality. Then q = m/(1 + (1 − a)m).
		const intercept, slope, highest = 0.07, 1.7, 0.35
		livedByTheDead := min(intercept+slope*rate, highest)
		dying = rate / (1 + (1-livedByTheDead)*rate)
	}
	return 1 - dying, dying / rate
}

// LifeExpectancy returns the expectation of life at birth under death rates by
// age. It is infinite if the open age has no deaths.
func LifeExpectancy(rates *demog.ByAge) float64 {
	alive, years := 1.0, 0.0
	for age, rate := range rates[:open] {
		survival, lived := yearOfAge(age, rate)
		years += alive * lived
		alive *= survival
	}
	if alive == 0 {
		return years
	}
	return years + alive/rates[open]
}

// deathChances are the chances of dying during a step, by age at its start.
type deathChances struct {
	all demog.ByAge
	// early is the part of all that comes before the next birthday.
	early demog.ByAge
	// newborn is the chance for those born during the step.
	newborn float64
}

// set derives the chances from the life table: a cohort survives as L(x+1)/L(x).
func (d *deathChances) set(rates *demog.ByAge) {
	survival, lived := yearOfAge(0, rates[0])
	d.newborn = 1 - lived
	for age := range open {
		nextSurvival, nextLived := yearOfAge(age+1, rates[age+1])
		toBirthday := min(survival/lived, 1)
		d.early[age] = 1 - toBirthday
		d.all[age] = 1 - toBirthday*min(nextLived, 1)
		survival, lived = nextSurvival, nextLived
	}
	d.early[open] = 1 - survival
	d.all[open] = 1 - survival
}
