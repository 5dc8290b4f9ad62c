package market

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Matcher is a matching function: a rule for who marries whom.
type Matcher interface {
	// ClearTo finds a year's marriages among people and puts them in dst. The
	// weights, which may be nil, multiply each group's place among the eligible.
	ClearTo(dst *Outcome, people, weights *demog.ByGroup) error
}

// SpouseShifter is a [Matcher] whose wishes for a spouse's age can be moved.
type SpouseShifter interface {
	// SpouseShifted returns the matcher in which each age of one sex wishes for
	// spouses older by some years.
	SpouseShifted(sex demog.Sex, years *demog.ByAge) Matcher
}

// Outcome is a market that has cleared.
type Outcome struct {
	// Marriages holds π, the marriages in a year.
	Marriages demog.Matrix
	// Scarcity holds s. It is positive where the men are the scarce side of a
	// pairing, negative where the women are, and 0 where neither wants it.
	// It has no cells, and ExAnte is 0, under a [Function].
	Scarcity demog.Matrix
	// Marrying counts the people who marry, by their status before.
	Marrying demog.ByGroup
	// Eligible holds M and F, by sex: the unmarried, weighted by how readily
	// they marry.
	Eligible [2]demog.ByAge
	// ExAnte counts, by sex, those who would marry in a neutral market.
	ExAnte [2]demog.ByAge
	// Limited is the number of marriages cut because the equations asked for
	// more people of some age and status than there are.
	Limited float64

	system
}

// Squeeze returns the mean scarcity index of the marriages: positive if men
// are scarce, negative if women are. It reports false if there is none.
func (o *Outcome) Squeeze() (float64, bool) {
	total := o.Marriages.Sum()
	if total == 0 || len(o.Scarcity.Cells) == 0 {
		return 0, false
	}
	return floats.Dot(o.Scarcity.Cells, o.Marriages.Cells) / total, true
}

// AgeGaps are mean differences of husband's age less wife's, in years.
type AgeGaps struct {
	MenWish, WomenWish float64 // in each sex's ex-ante demand
	Actual             float64 // in the marriages
}

// AgeGaps compares the gaps that the sexes wish for in a cleared market with
// the one that results. A mean over nobody is 0.
func (p *Preferences) AgeGaps(o *Outcome) AgeGaps {
	return AgeGaps{
		MenWish:   meanGap(p.Men, func(man, _ int) float64 { return o.Eligible[demog.Male][man] }),
		WomenWish: meanGap(p.Women, func(_, woman int) float64 { return o.Eligible[demog.Female][woman] }),
		Actual:    o.Marriages.MeanGap(),
	}
}

// Believable reports whether the sexes' wishes lie within five years of each
// other. If not, the scarcity indices mostly bridge that difference, and say
// little about who is scarce.
func (g AgeGaps) Believable() bool {
	const maxYearsApart = 5
	return math.Abs(g.MenWish-g.WomenWish) <= maxYearsApart
}

// meanGap returns the mean of the man's age less the woman's, over weighted cells.
func meanGap(m demog.Matrix, weight func(man, woman int) float64) float64 {
	sum, total := 0.0, 0.0
	for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
		for j, v := range m.Row(man) {
			woman := m.FemaleAges.Min + j
			v *= weight(man, woman)
			sum += v * float64(man-woman)
			total += v
		}
	}
	if total == 0 {
		return 0
	}
	return sum / total
}
