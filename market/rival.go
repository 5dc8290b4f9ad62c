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
func (r Rival) Anchored(marriages demog.Matrix, remarriage *[2]demog.ByAge, people, weights *demog.ByGroup) (Matcher, error) {
	if !slices.Contains(Rivals(), r) {
		return nil, input.Errorf("%q is not a matching function", string(r))
	}
	base, left, err := leftSingle(marriages, remarriage, people, weights)
	if err != nil {
		return nil, err
	}
	for sex := range base {
		if r == ChooSiow {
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
	return &anchoredRival{Function{marriages.MaleAges, marriages.FemaleAges, *remarriage, marry}, r, marriages, people, weights}, nil
}

// exposureTo fills dst with the rival's mean of the numbers of men and women.
func (r Rival) exposureTo(dst demog.Matrix, numbers *[2]demog.ByAge) {
	women := over(&numbers[demog.Female], dst.FemaleAges)
	for man := dst.MaleAges.Min; man <= dst.MaleAges.Max; man++ {
		row, m := dst.Row(man), numbers[demog.Male][man]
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
	for range 10_000 {
		var pulls demog.ByAge
		for man := gains.MaleAges.Min; man <= gains.MaleAges.Max; man++ {
			men[man] = root(eligible[demog.Male][man], floats.Dot(gains.Row(man), over(&women, gains.FemaleAges)))
			floats.AddScaled(over(&pulls, gains.FemaleAges), men[man], gains.Row(man))
		}
		settled := true
		for age, old := range women {
			women[age] = root(eligible[demog.Female][age], pulls[age])
			settled = settled && math.Abs(women[age]-old) <= 1e-14*old
		}
		if settled {
			floats.MulTo(singles[demog.Male][:], men[:], men[:])
			floats.MulTo(singles[demog.Female][:], women[:], women[:])
			return singles, nil
		}
	}
	return singles, errors.New("Choo and Siow's market does not settle: nearly everyone marries within the year") //nolint:staticcheck // a name
}

// SpouseShifted is [Preferences.SpouseShifted] for a rival, which has no wishes:
// its table is moved, as far as the spouses there suffice, and anchored anew.
func (a *anchoredRival) SpouseShifted(sex demog.Sex, years *demog.ByAge) Matcher {
	const most = 0.9
	moved := spouseShifted(a.marriages, sex, years)
	eligible, _, _ := leftSingle(a.marriages, &a.Remarriage, a.people, a.weights)
	taken, before, n := moved.Margins()[sex.Other()], a.marriages.Margins()[sex.Other()], moved.FemaleAges.Len()
	for cell := range moved.Cells {
		spouse := [2]int{moved.FemaleAges.Min + cell%n, moved.MaleAges.Min + cell/n}[sex]
		if room := max(most*eligible[sex.Other()][spouse], before[spouse]); taken[spouse] > room {
			moved.Cells[cell] *= room / taken[spouse]
		}
	}
	shifted, err := a.rival.Anchored(moved, &a.Remarriage, a.people, a.weights)
	if err != nil {
		return &Function{a.MaleAges, a.FemaleAges, a.Remarriage, func(demog.Matrix, *[2]demog.ByAge) error { return err }}
	}
	return shifted
}
