package projection

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
)

// gapLiking is a seed that depends only on the gap in age. It holds its own room to work in.
type gapLiking struct {
	// byGap is, by sex, indexed by the partner's age less one's own, plus [open].
	byGap [2][2*open + 1]float64
}

// newGapLiking takes the liking for each gap from the start year's market: its marriages over
// those of a pairing at random. The assumed pattern adds a little, so that every gap is possible.
func newGapLiking(a *Assumptions) *gapLiking {
	const assumedPart = 0.02
	var weights, late demog.ByGroup
	var o market.Outcome
	a.Years[0].Market.cohortWeights(&neutral.marriage, &weights, &late)
	_ = a.Years[0].Market.Matcher.ClearTo(&o, &a.Base.People, &weights) // without marriages, the assumed pattern serves
	m := o.Marriages
	var seen, atRandom [2*open + 1]float64
	if m.Sum() > 0 {
		margins := m.Margins()
		for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
			for j, n := range m.Row(man) {
				woman := m.FemaleAges.Min + j
				seen[open+woman-man] += n
				atRandom[open+woman-man] += margins[demog.Male][man] * margins[demog.Female][woman]
			}
		}
	}
	// A gap that hardly any couples could have says nothing of the liking for it.
	const rare = 1e-3
	floor := rare * floats.Max(atRandom[:])
	for i, n := range &seen {
		if n > 0 {
			seen[i] = n / (atRandom[i] + floor)
		}
	}
	g := new(gapLiking)
	most := floats.Max(seen[:])
	for i, assumed := range &gapKernel {
		liking := assumedPart * assumed
		if most > 0 {
			liking += seen[i] / most
		}
		g.byGap[demog.Male][i] = liking
		g.byGap[demog.Female][2*open-i] = liking
	}
	return g
}

// row returns one age's liking for partners of each age.
func (g *gapLiking) row(sex demog.Sex, age int) []float64 { return g.byGap[sex][open-age:][:ages] }

func (g *gapLiking) total(sex demog.Sex, people, factors, totals *demog.ByAge) {
	*totals = demog.ByAge{}
	from, to := occupied(factors)
	for age, n := range people {
		if n > 0 {
			totals[age] = floats.Dot(g.row(sex, age)[from:to], factors[from:to])
		}
	}
}

// form makes new couples among those who live alone. The baseline's are raked to each age's entry.
// In a policy run each cell is the baseline's, times the harmonic mean of how much more each
// side wishes it: the growth in those alone, times the lever. So both partners must agree.
func (u *unions) form() {
	alone := make([][2]demog.ByAge, len(u.unmarried))
	for g := range alone {
		for sex := range alone[g] {
			for age, n := range &u.unmarried[g][sex] {
				alone[g][sex][age] = max(n-u.cohabiting[g][sex][age], 0)
			}
		}
	}
	if u.planning {
		u.planEntry(alone)
	}
	wish := make([][2]demog.ByAge, len(alone))
	for g, l := range u.step.layers {
		for sex := range wish[g] {
			wish[g][sex] = ratios(&alone[g][sex], &u.plan.alone[g][sex])
			lever := cohortMean(&l.levers.entry[sex])
			multiply(&wish[g][sex], &lever)
		}
	}
	before := u.total()
	u.couples.each(func(g, h int, table *coupleTable) {
		women := &u.plan.factors[h][demog.Female]
		from, to := occupied(women)
		for man, factor := range &u.plan.factors[g][demog.Male] {
			if his := wish[g][demog.Male][man]; factor > 0 && his > 0 {
				liking := u.gaps.row(demog.Male, man)[from:to]
				factor *= u.step.affinity()[g][h]
				pairOff(table[man][from:to], liking, women[from:to], wish[h][demog.Female][from:to], factor, his)
			}
		}
	})
	u.couples.confine(u.unmarried, u.cohabiting)
	u.recordEntry(&before, alone)
}

func pairOff(row, liking, factors, wishes []float64, factor, his float64) {
	// Equal lengths spare the loop its checks of bounds.
	liking, factors = liking[:len(row)], factors[:len(row)]
	wishes = wishes[:len(row)]
	for j, hers := range wishes {
		row[j] += factor * liking[j] * factors[j] * (2 * his * hers / (his + hers))
	}
}

// recordEntry puts the new couples in the flows.
func (u *unions) recordEntry(before *[2]demog.ByAge, alone [][2]demog.ByAge) {
	const surest = 0.999 // keeps the rate finite where everyone finds a partner
	after := u.total()
	u.flows.Formed = after[demog.Female].Sum() - before[demog.Female].Sum()
	if u.flows.Formed < 0 { // by rounding, or because of the cut in partners who were too many
		u.flows.Separated -= u.flows.Formed
		u.flows.Formed = 0
	}
	for sex := range after {
		for age, n := range &after[sex] {
			atRisk := 0.0
			for g := range alone {
				atRisk += alone[g][sex][age]
			}
			if entering := n - before[sex][age]; atRisk > 0 && entering > 0 {
				record(&u.flows.Entry[sex], age, -math.Log1p(-min(entering/atRisk, surest)), evenly)
			}
		}
	}
}

// planEntry finds the baseline's factors. The two sexes' totals are brought to their harmonic mean.
// A few rounds bring men near their margins, without forcing gaps in age that nobody wants.
func (u *unions) planEntry(alone [][2]demog.ByAge) {
	const rounds, tolerance = 8, 1e-3
	entering := make([][2]demog.ByAge, len(alone))
	if len(u.Entry) > 0 {
		u.enterAtRates(entering, alone)
	} else {
		u.enterToShares(entering, alone)
	}
	var totals [2]float64
	for g := range entering {
		totals[demog.Male] += entering[g][demog.Male].Sum()
		totals[demog.Female] += entering[g][demog.Female].Sum()
	}
	u.plan.alone = alone
	u.plan.factors = make([][2]demog.ByAge, len(alone))
	if totals[demog.Male] == 0 || totals[demog.Female] == 0 {
		return
	}
	couples := 2 / (1/totals[demog.Male] + 1/totals[demog.Female])
	if u.menFollow() {
		couples = totals[demog.Female]
	}
	for g := range entering {
		for sex, total := range totals {
			floats.Scale(couples/total, entering[g][sex][:])
		}
		u.plan.factors[g][demog.Female] = entering[g][demog.Female]
	}
	r := raking{seed: u.gaps, affinity: u.step.affinity(), people: entering, factors: u.plan.factors}
	r.run(rounds, tolerance)
}

func (u *unions) yearsEntry() *[2]demog.ByAge {
	return &u.Entry[min(u.step.year-u.step.run.Start, len(u.Entry)-1)]
}

func (u *unions) menFollow() bool {
	return len(u.Entry) > 0 && u.yearsEntry()[demog.Male] == demog.ByAge{}
}

// enterAtRates gives men who follow the rates of women who are a typical gap younger.
func (u *unions) enterAtRates(entering, alone [][2]demog.ByAge) {
	rates := *u.yearsEntry()
	if u.menFollow() {
		for age := range ages {
			rates[demog.Male][age] = rates[demog.Female][typicalSpouse(demog.Male, age)]
		}
	}
	for sex := range rates {
		for age, rate := range cohortMean(&rates[sex]) {
			chance := -math.Expm1(-rate)
			for g := range entering {
				entering[g][sex][age] = chance * alone[g][sex][age]
			}
		}
	}
}

// enterToShares finds who must enter for each cohort to end the year with the share of its next age.
func (u *unions) enterToShares(entering, alone [][2]demog.ByAge) {
	const (
		notable      = 0.01 // of the couples
		mostBereaved = 0.5  // in a year, as a rate stands in for a chance
	)
	shares := u.Shares
	if shares == nil {
		shares = &u.startingShares
	}
	var gap, all float64
	for g, l := range u.step.layers {
		for _, sex := range demog.Sexes() {
			dying := &u.step.rates.Mortality[sex.Other()][demog.Married]
			for age, unmarried := range &u.unmarried[g][sex] {
				// Partners' deaths will yet end some couples, and add widows to the unmarried.
				bereaved := min(dying[typicalSpouse(sex, age)], mostBereaved)
				atEnd := unmarried + bereaved*l.People[sex][demog.Married][age]
				needed := shares[sex][older(age)]*atEnd/(1-bereaved) - u.cohabiting[g][sex][age]
				entering[g][sex][age] = min(max(needed, 0), alone[g][sex][age])
				gap += math.Abs(needed - entering[g][sex][age])
				all += u.cohabiting[g][sex][age] + entering[g][sex][age]
			}
		}
	}
	if gap > notable*all {
		u.step.flows.Cuts.Cohabitations = gap / 2 // it has both partners
	}
}
