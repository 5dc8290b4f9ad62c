package projection

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Rates holds one sex's yearly events per person at risk, by age at the event. A rate is NaN where nobody is.
type Rates struct{ FirstMarriage, Remarriage, Divorce demog.ByAge }

// Rates returns those of a year. It reports false for a year without events.
func (r *Run) Rates(sex demog.Sex, year int) (rates Rates, ok bool) {
	i := year - r.Start
	if i < 0 || i >= len(r.Flows) {
		return rates, false
	}
	per := func(events demog.ByAge, statuses ...demog.Status) (rates demog.ByAge) {
		for age, years := range r.exposure(i, sex, statuses...) {
			rates[age] = math.NaN()
			if years > 0 {
				rates[age] = events[age] / years
			}
		}
		return rates
	}
	f := &r.Flows[i]
	remarrying := f.Marrying[sex][demog.Divorced]
	add(&remarrying, &f.Marrying[sex][demog.Widowed])
	return Rates{
		FirstMarriage: per(f.Marrying[sex][demog.NeverMarried], demog.NeverMarried),
		Remarriage:    per(remarrying, demog.Divorced, demog.Widowed),
		Divorce:       per(f.Divorces[sex], demog.Married),
	}, true
}

// lifeTableAge is where a life table by status starts.
const lifeTableAge = 15

// YearsByStatus returns those that someone never married at 15 can expect to live in each status, under
// a year's rates. It reports false for a year without events, or one in which the oldest never die.
func (r *Run) YearsByStatus(sex demog.Sex, year int) (years [4]float64, ok bool) {
	i := year - r.Start
	if i < 0 || i >= len(r.Flows) {
		return years, false
	}
	var exposure [4]demog.ByAge
	for _, status := range demog.Statuses() {
		exposure[status] = r.exposure(i, sex, status)
	}
	const n = len(years)
	alive := mat.NewVecDense(n, nil)
	alive.SetVec(int(demog.NeverMarried), 1)
	lived := mat.NewVecDense(n, years[:])
	// The exponential of [G 0; I 0] holds a year's transitions, and below them the time lived on the way.
	joint := mat.NewDense(2*n, 2*n, nil)
	for status := range n {
		joint.Set(n+status, status, 1)
	}
	generator, _ := joint.Slice(0, n, 0, n).(*mat.Dense)
	var step mat.Dense
	var own mat.VecDense
	for age := lifeTableAge; age < open; age++ {
		r.Flows[i].fillGenerator(generator, sex, age, &exposure)
		step.Exp(joint)
		own.MulVec(step.Slice(n, 2*n, 0, n), alive)
		lived.AddVec(lived, &own)
		own.MulVec(step.Slice(0, n, 0, n), alive)
		alive.CopyVec(&own)
	}
	// The open age lasts until all have died: the years lived are −G⁻¹ times the survivors.
	r.Flows[i].fillGenerator(generator, sex, open, &exposure)
	if own.SolveVec(generator, alive) != nil {
		return years, false
	}
	lived.SubVec(lived, &own)
	return years, true
}

// fillGenerator sets G, whose column for a status holds the rates from it to each other, less all its exits.
func (f *Flows) fillGenerator(g *mat.Dense, sex demog.Sex, age int, exposure *[4]demog.ByAge) {
	const fastest = 50 // a rate from next to no exposure need only empty its status
	g.Zero()
	move := func(from, to demog.Status, events float64) {
		if years := exposure[from][age]; years > 0 {
			rate := min(events/years, fastest)
			g.Set(int(to), int(from), rate)
			g.Set(int(from), int(from), g.At(int(from), int(from))-rate)
		}
	}
	for status := range exposure {
		g.Set(status, status, -f.deathRates[sex][status][age])
	}
	for _, status := range demog.Unmarried() {
		move(status, demog.Married, f.Marrying[sex][status][age])
	}
	move(demog.Married, demog.Divorced, f.Divorces[sex][age])
	move(demog.Married, demog.Widowed, f.Widowhoods[sex][age])
}

// nuptiality returns an indicator that needs both a step's events and its people.
func (r *Run) nuptiality(indicator Indicator, i int) (float64, bool) {
	const perThousand = 1000
	f := &r.Flows[i]
	mean := func(count func(*Stock) float64) float64 { return (count(&r.Stocks[i]) + count(&r.Stocks[i+1])) / 2 }
	everyone := func(s *Stock) float64 { return s.People.Sum() }
	wives := func(s *Stock) float64 { return s.People[demog.Female][demog.Married].Sum() }
	all := demog.Statuses()
	switch indicator {
	case CrudeMarriageRate:
		return perThousand * f.Accounts[demog.Female][demog.Married].Marriages / mean(everyone), true
	case CrudeDivorceRate:
		return perThousand * f.Divorces[demog.Female].Sum() / mean(everyone), true
	case DivorcesPer1000Wives:
		return perThousand * f.Divorces[demog.Female].Sum() / mean(wives), true
	case TotalFirstMarriageRateMale:
		return r.firstMarriageRates(i, demog.Male, all[:]...), true
	case TotalFirstMarriageRateFemale:
		return r.firstMarriageRates(i, demog.Female, all[:]...), true
	case EverMarryingMale:
		return -math.Expm1(-r.firstMarriageRates(i, demog.Male, demog.NeverMarried)), true
	case EverMarryingFemale:
		return -math.Expm1(-r.firstMarriageRates(i, demog.Female, demog.NeverMarried)), true
	default:
		return 0, false
	}
}

// firstMarriageRates adds up, under age 50, a step's first marriages per person of some statuses.
func (r *Run) firstMarriageRates(i int, sex demog.Sex, statuses ...demog.Status) float64 {
	exposure := r.exposure(i, sex, statuses...)
	rates := ratios(&r.Flows[i].Marrying[sex][demog.NeverMarried], &exposure)
	return floats.Sum(rates[:finalAge])
}

// singulateMeanAge is Hajnal's: the years lived single by those who marry before 50, from the shares never married.
func (s *Stock) singulateMeanAge(sex demog.Sex) float64 {
	all := s.People.AllStatuses(sex)
	single := &s.People[sex][demog.NeverMarried]
	years := 0.0
	for age := range finalAge {
		if age < lifeTableAge && all[age] == 0 {
			years++
		} else {
			years += single[age] / all[age]
		}
	}
	never := (single[finalAge-1]/all[finalAge-1] + single[finalAge]/all[finalAge]) / 2
	return (years - finalAge*never) / (1 - never)
}

func (s *Stock) unmarriedSexRatio() float64 {
	const youngest, oldest = 20, 39
	var people [2]float64
	for sex := range people {
		for _, status := range demog.Unmarried() {
			people[sex] += floats.Sum(s.People[sex][status][youngest : oldest+1])
		}
	}
	return people[demog.Male] / people[demog.Female]
}
