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
	// totals returns, for each age of one sex that has any people, the sum of
	// its cells times the factors of the other sex's ages.
	totals(sex demog.Sex, people, factors demog.ByAge) demog.ByAge
}

// assumedGaps is the assumed pattern. It falls by one factor with each year, so
// its totals take one pass up the ages and one down.
type assumedGaps struct{}

func (assumedGaps) totals(sex demog.Sex, _, factors demog.ByAge) (totals demog.ByAge) {
	var spouses, sums [ages + typicalGap]float64
	own := 0
	if sex == demog.Female {
		own = typicalGap // a wife stands at her typical husband's age
	}
	copy(spouses[typicalGap-own:], factors[:])
	below, above := 0.0, 0.0
	for up, n := range &spouses {
		down := len(spouses) - 1 - up
		below = below*gapDecay + n
		sums[up] += below
		sums[down] += above
		above = (above + spouses[down]) * gapDecay
	}
	copy(totals[:], sums[own:])
	return totals
}

// residents is the couples there are. It holds its own room to work in, since
// whatever gonum's loops are given would otherwise be allocated.
type residents struct {
	couples        *coupleTable
	wives, columns demog.ByAge
}

func (r *residents) totals(sex demog.Sex, people, factors demog.ByAge) (rows demog.ByAge) {
	// The other sex's side holds factors. One's own only shows which ages have anyone.
	men := &people
	r.wives = factors
	if sex == demog.Female {
		men = &factors
		r.wives = people
	}
	r.columns = demog.ByAge{}
	from, to := occupied(&r.wives)
	for man, n := range men {
		if n > 0 && sex == demog.Male {
			rows[man] = floats.Dot(r.couples[man][from:to], r.wives[from:to])
		} else if n > 0 {
			floats.AddScaled(r.columns[from:to], n, r.couples[man][from:to])
		}
	}
	if sex == demog.Female {
		return r.columns
	}
	return rows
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

// rake returns factors for the rows and columns of a table that pair as many of
// the men and women as the scarcer sex allows, and never more of any age than
// there are. It stops when the margins are within the relative tolerance.
func rake(table seed, people *[2]demog.ByAge, rounds int, tolerance float64) (men, women demog.ByAge) {
	totals := [2]float64{people[demog.Male].Sum(), people[demog.Female].Sum()}
	pairs := min(totals[demog.Male], totals[demog.Female])
	if pairs == 0 {
		return men, women
	}
	kept := [2]float64{pairs / totals[demog.Male], pairs / totals[demog.Female]}
	women = people[demog.Female]
	for round := 0; ; round++ {
		rows := table.totals(demog.Male, people[demog.Male], women)
		for man, n := range &people[demog.Male] {
			men[man] = reach(n*kept[demog.Male], rows[man])
		}
		columns := table.totals(demog.Female, people[demog.Female], men)
		var next demog.ByAge
		misplaced := 0.0
		for woman, n := range &people[demog.Female] {
			wanted := n * kept[demog.Female]
			misplaced += math.Abs(wanted - women[woman]*columns[woman])
			next[woman] = reach(wanted, columns[woman])
		}
		if misplaced <= tolerance*pairs || round == rounds {
			for woman := range women {
				women[woman] = min(women[woman], next[woman])
			}
			return men, women
		}
		women = next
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
		var partners demog.ByAge
		for other := range r.factors {
			liking := r.affinity.Between(sex, own, other)
			for age, factor := range &r.factors[other][sex.Other()] {
				partners[age] += liking * factor
			}
		}
		totals := r.seed.totals(sex, r.people[own][sex], partners)
		factors := &r.factors[own][sex]
		for age, wanted := range &r.people[own][sex] {
			misplaced += math.Abs(wanted - factors[age]*totals[age])
			all += wanted
			factors[age] = reach(wanted, totals[age])
		}
	}
	return misplaced, all
}
