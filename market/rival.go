package market

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Rival is one of the other matching functions in use. Each says how a table of
// marriages π changes with the numbers of eligible men M and women F.
type Rival string

// The rivals.
const (
	// ChooSiow has π in proportion to the geometric mean of the men and women left unmarried.
	ChooSiow Rival = "choo-siow"
	// Harmonic is Schoen's: π in proportion to MF/(M + F).
	Harmonic Rival = "harmonic"
	// Geometric has π in proportion to √(MF).
	Geometric Rival = "geometric"
	// FemaleDominant has π in proportion to F.
	FemaleDominant Rival = "female-dominant"
)

// Rivals returns them all.
func Rivals() []Rival { return []Rival{ChooSiow, Harmonic, Geometric, FemaleDominant} }

func (r Rival) String() string { return string(r) }

// anchoredRival is a rival, with what it was anchored to.
type anchoredRival struct {
	Function
	rival           Rival
	marriages       demog.Matrix
	people, weights *demog.ByGroup
}

// Anchored returns the matching function that gives exactly a year's marriages
// among people, who may have weights. remarriage is as in [Function].
func (r Rival) Anchored(
	marriages demog.Matrix, remarriage *[2]demog.ByAge, people, weights *demog.ByGroup,
) (Matcher, error) {
	if !slices.Contains(Rivals(), r) {
		return nil, input.Errorf("%q is not a matching function", string(r))
	}
	base, left, err := leftSingle(marriages, pool{remarriage: remarriage, people: people, weights: weights})
	if err != nil {
		return nil, err
	}
	if r == ChooSiow { // the exposed are those left unmarried
		for sex := range base {
			floats.Mul(base[sex][:], left[sex][:])
		}
	}
	// The attraction of each pair is what is left of π once numbers are taken out.
	attraction := demog.NewMatrix(marriages.MaleAges, marriages.FemaleAges)
	r.exposureTo(attraction, &base)
	for cell, n := range marriages.Cells {
		if attraction.Cells[cell] > 0 {
			attraction.Cells[cell] = n / attraction.Cells[cell]
		}
	}
	marry := func(dst demog.Matrix, eligible *[2]demog.ByAge) (err error) {
		exposed := *eligible
		if r == ChooSiow {
			exposed, err = chooSiowSingles(attraction, eligible)
		}
		r.exposureTo(dst, &exposed)
		floats.Mul(dst.Cells, attraction.Cells)
		return err
	}
	return &anchoredRival{
		Function: Function{
			MaleAges:   marriages.MaleAges,
			FemaleAges: marriages.FemaleAges,
			Remarriage: *remarriage,
			Marry:      marry,
		},
		rival:     r,
		marriages: marriages,
		people:    people,
		weights:   weights,
	}, nil
}

// exposureTo fills dst with the rival's mean of the numbers of men and women.
func (r Rival) exposureTo(dst demog.Matrix, numbers *[2]demog.ByAge) {
	women := over(&numbers[demog.Female], dst.FemaleAges)
	for man := dst.MaleAges.Min; man <= dst.MaleAges.Max; man++ {
		row := dst.Row(man)
		m := numbers[demog.Male][man]
		for j, f := range women {
			switch {
			case m == 0 || f == 0:
				row[j] = 0
			case r == Harmonic:
				row[j] = m * f / (m + f)
			case r == FemaleDominant:
				row[j] = f
			default:
				row[j] = math.Sqrt(m * f)
			}
		}
	}
}

// chooSiowSingles finds the numbers left unmarried, by solving each sex's
// quadratic in turn for their square roots.
func chooSiowSingles(gains demog.Matrix, eligible *[2]demog.ByAge) (singles [2]demog.ByAge, err error) {
	const (
		maxRounds = 10_000 // only a market in which nearly all marry needs so many
		tolerance = 1e-14  // relative, and near the limit of rounding
	)
	// root solves x² + pull·x = n, in the form that subtracts nothing.
	root := func(n, pull float64) float64 {
		if n == 0 {
			return 0
		}
		return 2 * n / (pull + math.Sqrt(pull*pull+4*n))
	}
	var men, women demog.ByAge
	for age, n := range &eligible[demog.Female] {
		women[age] = math.Sqrt(n)
	}
	for range maxRounds {
		var pulls demog.ByAge
		for man := gains.MaleAges.Min; man <= gains.MaleAges.Max; man++ {
			pull := floats.Dot(gains.Row(man), over(&women, gains.FemaleAges))
			men[man] = root(eligible[demog.Male][man], pull)
			floats.AddScaled(over(&pulls, gains.FemaleAges), men[man], gains.Row(man))
		}
		settled := true
		for age, old := range women {
			women[age] = root(eligible[demog.Female][age], pulls[age])
			settled = settled && math.Abs(women[age]-old) <= tolerance*old
		}
		if settled {
			floats.MulTo(singles[demog.Male][:], men[:], men[:])
			floats.MulTo(singles[demog.Female][:], women[:], women[:])
			return singles, nil
		}
	}
	//nolint:staticcheck // the capital begins a name
	return singles, errors.New("Choo and Siow's market does not settle: nearly everyone marries within the year")
}

// SpouseShifted is [Preferences.SpouseShifted] for a rival, which has no wishes:
// its table is moved, as far as the spouses there suffice, and anchored anew.
func (a *anchoredRival) SpouseShifted(sex demog.Sex, years *demog.ByAge) Matcher {
	// maxTaken is the share of an age's eligible that may marry. Anchoring needs some left over.
	const maxTaken = 0.9
	moved := spouseShifted(a.marriages, sex, years)
	// The table passed this call when it was anchored.
	eligible, _, _ := leftSingle(a.marriages, pool{remarriage: &a.Remarriage, people: a.people, weights: a.weights})
	taken := moved.Margin(sex.Other())
	before := a.marriages.Margin(sex.Other())
	for cell := range moved.Cells {
		man, woman := agesAt(moved, cell)
		spouse := woman
		if sex == demog.Female {
			spouse = man
		}
		room := max(maxTaken*eligible[sex.Other()][spouse], before[spouse])
		if taken[spouse] > room {
			moved.Cells[cell] *= room / taken[spouse]
		}
	}
	shifted, err := a.rival.Anchored(moved, &a.Remarriage, a.people, a.weights)
	if err != nil {
		// The error is reported when the market is cleared.
		failing := a.Function
		failing.Marry = func(demog.Matrix, *[2]demog.ByAge) error { return err }
		return &failing
	}
	return shifted
}
