package market

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// roughTable is one that no model would give: noisy, and with empty cells.
func roughTable() demog.Matrix {
	table, rng := madeTable(Austria1979(), referencePeople()), rand.New(rand.NewPCG(2, 2))
	for cell, n := range table.Cells {
		table.Cells[cell] = math.Floor((n + 0.7) * (0.5 + rng.Float64()))
	}
	return table
}

// everyFunction anchors each matching function to a table among the reference people.
func everyFunction(table demog.Matrix) map[string]Matcher {
	all := map[string]Matcher{}
	for _, model := range []Model{Austria1979(), TypicalFlexible()} {
		p := testkit.Must(model.Preferences())
		all[model.String()] = testkit.Must(p.Anchor(table, referencePeople())).Apply(p)
	}
	for _, rival := range Rivals() {
		all[rival.String()] = testkit.Must(rival.Anchored(table, &testkit.Must(Austria1979().Preferences()).Remarriage, referencePeople(), nil))
	}
	return all
}

func cleared(m Matcher, people, weights *demog.ByGroup) *Outcome {
	var o Outcome
	return testkit.Must(&o, m.ClearTo(&o, people, weights))
}

// changedPeople has a bulge of men and a dearth of women, varying with age.
func changedPeople() *demog.ByGroup {
	people := referencePeople()
	for age := range demog.OpenAge {
		people[demog.Male][demog.NeverMarried][age] *= 1.3 + 0.4*math.Sin(float64(age)/3)
		people[demog.Female][demog.NeverMarried][age] *= 0.8 + 0.2*math.Cos(float64(age)/5)
	}
	return people
}

func TestAnchoredFunctionsReturnTheirTable(t *testing.T) {
	table := roughTable()
	for name, m := range everyFunction(table) {
		for cell, n := range cleared(m, referencePeople(), nil).Marriages.Cells {
			testkit.Near(t, name, n, table.Cells[cell], 1e-8)
		}
	}
}

func TestATenthMoreWeightGivesATenthMoreMarriages(t *testing.T) {
	var weights demog.ByGroup
	for sex := range weights {
		for status := range weights[sex] {
			for age := range weights[sex][status] {
				weights[sex][status][age] = 1.1
			}
		}
	}
	for name, m := range everyFunction(roughTable()) {
		testkit.Near(t, name, cleared(m, changedPeople(), &weights).Marriages.Sum()/cleared(m, changedPeople(), nil).Marriages.Sum(), 1.1, 1e-9)
	}
}

// Each rival is defined by a ratio that a change of population leaves as it was.
// Choo and Siow's is their identification of the gains to marriage.
func TestRivalsKeepTheirClosedForms(t *testing.T) {
	table := roughTable()
	all := everyFunction(table)
	for rival, exposure := range map[Rival]func(men, women, singleMen, singleWomen float64) float64{
		ChooSiow:       func(_, _, m, f float64) float64 { return math.Sqrt(m * f) },
		Harmonic:       func(m, f, _, _ float64) float64 { return 2 / (1/m + 1/f) },
		Geometric:      func(m, f, _, _ float64) float64 { return math.Sqrt(m * f) },
		FemaleDominant: func(_, f, _, _ float64) float64 { return f },
	} {
		ratios := func(people *demog.ByGroup) (ratios []float64) {
			o := cleared(all[rival.String()], people, nil)
			married := o.Marriages.Margins()
			for man := table.MaleAges.Min; man <= table.MaleAges.Max; man++ {
				for woman := table.FemaleAges.Min; woman <= table.FemaleAges.Max; woman++ {
					m, f := o.Eligible[demog.Male][man], o.Eligible[demog.Female][woman]
					ratios = append(ratios, o.Marriages.At(man, woman)/exposure(m, f, m-married[demog.Male][man], f-married[demog.Female][woman]))
				}
			}
			return ratios
		}
		before := ratios(referencePeople())
		for cell, after := range ratios(changedPeople()) {
			testkit.Near(t, rival.String(), after, before[cell], 1e-10*before[cell])
		}
	}
}

func TestAnAgeWithNobodyHasNoMarriages(t *testing.T) {
	people := changedPeople()
	for status := range people[demog.Male] {
		people[demog.Male][status][24] = 0
	}
	for name, m := range everyFunction(roughTable()) {
		o := cleared(m, people, nil)
		if total := o.Marriages.Sum(); !(total > 0) || o.Marriages.Margins()[demog.Male][24] != 0 {
			t.Errorf("%s: %v marriages, %v of them at the empty age", name, total, o.Marriages.Margins()[demog.Male][24])
		}
	}
}

func TestAnchorRefusesMoreMarriagesThanPeople(t *testing.T) {
	table, p := roughTable().Scaled(50), testkit.Must(Austria1979().Preferences())
	_, own := p.Anchor(table, referencePeople())
	_, rival := ChooSiow.Anchored(table, &p.Remarriage, referencePeople(), nil)
	if !errors.Is(own, demog.ErrInput) || !errors.Is(rival, demog.ErrInput) {
		t.Errorf("got %v and %v", own, rival)
	}
}

func TestSmoothingFillsEmptyCellsAndKeepsTheTotal(t *testing.T) {
	truth, source := madeTable(Austria1979(), referencePeople()).Scaled(0.02), rand.NewPCG(5, 5)
	table := truth.Scaled(1)
	for cell, mean := range truth.Cells {
		table.Cells[cell] = distuv.Poisson{Lambda: mean + 1e-12, Src: source}.Rand()
	}
	smooth := testkit.Must(FitFlexible(t.Context(), table, referencePeople().Scaled(0.02), FitOptions{})).Table(true)
	testkit.Near(t, "the total", smooth.Sum(), table.Sum(), 1e-8)
	if raw, smoothed := floats.Distance(table.Cells, truth.Cells, 1), floats.Distance(smooth.Cells, truth.Cells, 1); !(smoothed < raw/2) || !(floats.Min(smooth.Cells) > 0) {
		t.Errorf("it is %v from the truth, the sample %v, and its least cell is %v", smoothed, raw, floats.Min(smooth.Cells))
	}
}
