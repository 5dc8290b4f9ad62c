package projection

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
)

// The assumed pattern of husband's age less wife's: a Laplace distribution,
// which is positive at every gap.
const (
	typicalGap = 2   // its mode, in years
	gapSpread  = 3.2 // its scale: the mean distance from the mode, in years
)

var gapDecay = math.Exp(-1 / gapSpread)

// gapKernel holds the pattern by wife's age less husband's, plus [open].
var gapKernel = func() (kernel [2*open + 1]float64) {
	for i := range kernel {
		kernel[i] = math.Exp(-math.Abs(float64(open-i-typicalGap)) / gapSpread)
	}
	return kernel
}()

// seed is a table of couples to be raked.
type seed interface {
	// total sets, for each age of one sex that has any people, the sum of
	// its cells times the factors of the other sex's ages.
	total(sex demog.Sex, people, factors, totals *demog.ByAge)
}

// assumedGaps is the assumed pattern. It falls by one factor with each year, so
// its totals take one pass up the ages and one down.
type assumedGaps struct{}

func (assumedGaps) total(sex demog.Sex, _, factors, totals *demog.ByAge) {
	const places = ages + typicalGap + 1 // an even number
	var spouses, upward, downward [places]float64
	own := 0
	if sex == demog.Female {
		own = typicalGap // a wife stands at her typical husband's age
	}
	copy(spouses[typicalGap-own:], factors[:])
	// Each sum waits for the one before, so they go two ages at a stride.
	once, twice := gapDecay, gapDecay*gapDecay
	below, above := 0.0, 0.0
	for up := 0; up < places-1; up += 2 {
		upward[up] = below*once + spouses[up]
		below = below*twice + (spouses[up]*once + spouses[up+1])
		upward[up+1] = below

		down := places - 1 - up
		downward[down] = above
		downward[down-1] = (above + spouses[down]) * once
		above = above*twice + (spouses[down]*twice + spouses[down-1]*once)
	}
	for age := range totals {
		totals[age] = upward[own+age] + downward[own+age]
	}
}

// total makes a seed of the couples there are.
func (t *coupleTable) total(sex demog.Sex, people, factors, totals *demog.ByAge) {
	// The other sex's side holds factors. One's own only shows which ages have anyone.
	men, women := people, factors
	if sex == demog.Female {
		men, women = factors, people
	}
	*totals = demog.ByAge{}
	from, to := occupied(women)
	for man, n := range men {
		if n > 0 && sex == demog.Male {
			totals[man] = floats.Dot(t[man][from:to], women[from:to])
		} else if n > 0 {
			floats.AddScaled(totals[from:to], n, t[man][from:to])
		}
	}
}

// occupied returns the bounds of the slice that holds every count above 0.
func occupied(counts *demog.ByAge) (from, to int) {
	for to = ages; to > 0 && counts[to-1] == 0; {
		to--
	}
	for from < to && counts[from] == 0 {
		from++
	}
	return from, to
}

// typicalSpouse returns the age assumed for a spouse of whom nothing is known.
func typicalSpouse(sex demog.Sex, age int) int {
	if sex == demog.Male {
		return max(age-typicalGap, 0)
	}
	return min(age+typicalGap, open)
}

// rake pairs men with women on a seed. It is kept from year to year, as room to work in.
type rake struct {
	// factors is the result, for the rows and the columns. Each field is by sex.
	factors        [2]demog.ByAge
	wanted, totals [2]demog.ByAge
}

// fit finds factors that pair as many of the men and women as the scarcer sex allows, and never
// more of any age than there are. It stops when the margins are within the relative tolerance.
func (r *rake) fit(table seed, people *[2]demog.ByAge, rounds int, tolerance float64) {
	all := [2]float64{people[demog.Male].Sum(), people[demog.Female].Sum()}
	pairs := min(all[demog.Male], all[demog.Female])
	r.factors = [2]demog.ByAge{}
	if pairs == 0 {
		return
	}
	for sex := range people {
		floats.ScaleTo(r.wanted[sex][:], pairs/all[sex], people[sex][:])
	}
	men, women := &r.factors[demog.Male], &r.factors[demog.Female]
	husbands, wives := &r.wanted[demog.Male], &r.wanted[demog.Female]
	rows, columns := &r.totals[demog.Male], &r.totals[demog.Female]
	youngestMan, pastMen := occupied(husbands)
	youngestWoman, pastWomen := occupied(wives)
	*women = people[demog.Female]
	for round := 0; ; round++ {
		table.total(demog.Male, husbands, women, rows)
		for man := youngestMan; man < pastMen; man++ {
			men[man] = reach(husbands[man], rows[man])
		}
		table.total(demog.Female, wives, men, columns)
		misplaced := 0.0
		for woman := youngestWoman; woman < pastWomen; woman++ {
			misplaced += math.Abs(wives[woman] - women[woman]*columns[woman])
		}
		if misplaced <= tolerance*pairs || round == rounds {
			break
		}
		for woman := youngestWoman; woman < pastWomen; woman++ {
			women[woman] = reach(wives[woman], columns[woman])
		}
	}
	for woman := range women {
		women[woman] = min(women[woman], reach(wives[woman], columns[woman]))
	}
}

// reach returns the factor that takes a margin to what is wanted. A seed with holes can make
// that unreachable, and the factors grow; such an age is given up before they overflow.
func reach(wanted, got float64) float64 {
	const minReached = 1e-100
	if got < minReached*wanted || got == 0 {
		return 0
	}
	return wanted / got
}

// raking is [rake] for layers whose two sexes are equally many. A pair's cell is the seed's, times
// their affinity and the two factors. Each slice is by layer and sex.
type raking struct {
	seed     seed
	affinity market.Affinity
	// factors holds the women's to start from.
	people, factors [][2]demog.ByAge
	// These are room to work in.
	partners, totals demog.ByAge
}

// run ends with the women's margins met, and the men's within the tolerance or as near as the rounds bring them.
func (r *raking) run(rounds int, tolerance float64) {
	for range rounds {
		r.meet(demog.Male)
		if misplaced, all := r.meet(demog.Female); misplaced <= tolerance*all {
			return
		}
	}
}

// meet sets one sex's factors, and returns how far off its margins were and their sum.
func (r *raking) meet(sex demog.Sex) (misplaced, all float64) {
	for own := range r.people {
		r.partners = demog.ByAge{}
		for other := range r.factors {
			liking := r.affinity.Between(sex, own, other)
			for age, factor := range &r.factors[other][sex.Other()] {
				r.partners[age] += liking * factor
			}
		}
		r.seed.total(sex, &r.people[own][sex], &r.partners, &r.totals)
		factors := &r.factors[own][sex]
		for age, wanted := range &r.people[own][sex] {
			misplaced += math.Abs(wanted - factors[age]*r.totals[age])
			all += wanted
			factors[age] = reach(wanted, r.totals[age])
		}
	}
	return misplaced, all
}
