package projection

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Cohabitation divides the unmarried into those who live with a partner and those who live
// alone. It is no status, and changes no baseline's marriages, statuses or total births.
// Cohabitants have the unmarried's mix of status, parity and stratum at their age.
type Cohabitation struct {
	// People holds the start year's cohabitants, by sex and age. The scarcer sex sets the number of couples.
	People [2]demog.ByAge
	// Separation is the yearly rate at which couples part, by the woman's age.
	Separation demog.ByAge
	// Marrying is ρ: how many times as readily as women who live alone cohabitants marry, by age.
	Marrying demog.ByAge
	// Fertility is cohabitants' birth rate over that of wives.
	Fertility float64
	// Entry holds, for each step, the rates at which those who live alone move in with a partner, by
	// sex; the last are held. Where men's are all 0, men follow women. If Entry is empty,
	// the baseline finds the rates that give Shares.
	Entry [][2]demog.ByAge
	// Shares, by sex and age, is the part of the unmarried who cohabit at the end of
	// each step. If it is nil, it is that of the start.
	Shares *[2]demog.ByAge
}

// UnionFlows is what happens to cohabiting couples during a step.
type UnionFlows struct {
	// Formed and NetMigration add to their number, and the next three take from it.
	Formed, NetMigration         float64
	Married, Separated, Bereaved float64
	// Births counts their children, and Fertility is the ratio to wives' that they had.
	Births, Fertility float64
	// Entry holds the rates at which couples formed, as [Cohabitation.Entry] takes them.
	Entry [2]demog.ByAge
}

func (c *Cohabitation) check(base *Population) error {
	if c == nil {
		return nil
	}
	valid := within(0, maxInput, c.People[:]...) && within(0, maxInput, c.Separation, c.Marrying) &&
		c.Fertility >= 0 && c.Fertility < maxInput && (c.Shares == nil || within(0, 1, c.Shares[:]...))
	for i := range c.Entry {
		valid = valid && within(0, maxInput, c.Entry[i][:]...)
	}
	if !valid {
		return input.Errorf("a count, rate or share of cohabitation is out of range, or not a number")
	}
	const rounding = 1e-9
	unmarried := base.unmarried()
	for _, sex := range demog.Sexes() {
		for age, n := range &c.People[sex] {
			if n > unmarried[sex][age]*(1+rounding) {
				return input.Errorf("%s age %d has %.0f cohabitants, of %.0f unmarried", sex, age, n, unmarried[sex][age])
			}
		}
	}
	return nil
}

// unions carries the cohabiting couples through the steps. It follows the people and never
// changes them. The methods that a step calls do nothing on a nil receiver.
type unions struct {
	*Cohabitation
	step    *step
	couples couples
	// These are by layer and sex. They are counted afresh by the phases that need them.
	cohabiting, unmarried [][2]demog.ByAge
	// startingShares is the part of the unmarried who cohabit at the start, by sex.
	startingShares [2]demog.ByAge
	gaps           *gapLiking
	// planning says that the run is a baseline, which makes the plans that others follow.
	planning bool
	plan     *unionPlan
	flows    *UnionFlows
}

// unionPlan is what a policy run takes from one year of its baseline. Each field is by layer.
type unionPlan struct {
	// brides counts all of each age, and fromUnions those who had lived with the groom.
	brides, fromUnions []demog.ByAge
	// factors give the new couples, as in [raking], and alone counts those whom they came from.
	factors, alone [][2]demog.ByAge
}

func newUnions(s *step) *unions {
	const rounds, tolerance = 500, 1e-9 // this pairing is made once
	layers := len(s.layers)
	u := &unions{
		Cohabitation: s.run.assumptions.Cohabitation,
		step:         s,
		couples:      newCouples(layers),
		cohabiting:   make([][2]demog.ByAge, layers),
		unmarried:    make([][2]demog.ByAge, layers),
		gaps:         newGapLiking(s.run.assumptions),
		planning:     s.run.unionPlans == nil,
	}
	if u.planning {
		s.run.unionPlans = make([]unionPlan, len(s.run.Flows))
	}
	var paired Population
	unpaired := u.People
	paired.pairUp(new(rake), &unpaired, rounds, tolerance)
	u.countUnmarried()
	u.couples.divide((*coupleTable)(&paired.Couples), s.affinity(), u.unmarried)
	u.couples.confine(u.unmarried, u.cohabiting)
	all := s.unmarried()
	for sex, cohabiting := range u.total() {
		u.startingShares[sex] = ratios(&cohabiting, &all[sex])
	}
	return u
}

// ratios divides two counts, and gives 0 where there is nobody.
func ratios(part, whole *demog.ByAge) (shares demog.ByAge) {
	for age, n := range whole {
		if n > 0 {
			shares[age] = part[age] / n
		}
	}
	return shares
}

func (u *unions) countUnmarried() {
	for g, l := range u.step.layers {
		u.unmarried[g] = l.unmarried()
	}
}

// total returns the cohabitants of all layers.
func (u *unions) total() (all [2]demog.ByAge) {
	for g := range u.cohabiting {
		for sex := range all {
			for age, n := range &u.cohabiting[g][sex] {
				all[sex][age] += n
			}
		}
	}
	return all
}

// turnOver parts some couples and forms others, once the year's marriages and divorces are known.
func (u *unions) turnOver() {
	if u == nil {
		return
	}
	u.separate()
	u.countUnmarried()
	// A partner who has married someone else has left too.
	u.flows.Separated += u.couples.confine(u.unmarried, u.cohabiting)
	u.form()
	for g, l := range u.step.layers {
		l.cohabiting = ratios(&u.cohabiting[g][demog.Female], &u.unmarried[g][demog.Female])
	}
}

// cohortMean returns a rate by age at the event as one by age at the start of the year.
func cohortMean(rates *demog.ByAge) (mean demog.ByAge) {
	for age := range mean {
		mean[age] = (rates[age] + rates[older(age)]) / 2
	}
	return mean
}

func (u *unions) separate() {
	u.couples.each(func(g, h int, table *coupleTable) {
		his := cohortMean(&u.step.layers[g].levers.separation[demog.Male])
		hers := u.step.layers[h].levers.separation[demog.Female]
		multiply(&hers, &u.Separation)
		hers = cohortMean(&hers)
		var staying, parting demog.ByAge
		last := math.NaN() // the man's factor that those two are for
		for man := range table {
			if u.cohabiting[g][demog.Male][man] == 0 {
				continue
			}
			if his[man] != last {
				last = his[man]
				for woman, rate := range &hers {
					parting[woman] = -math.Expm1(-last * rate)
					staying[woman] = 1 - parting[woman]
				}
			}
			u.flows.Separated += floats.Dot(table[man][:], parting[:])
			multiply(&table[man], &staying)
		}
	})
}

// bereave ends the couples in which a partner dies. It comes after the dead are
// removed and before the widowed join the unmarried, since cohabitants die as those others do.
func (u *unions) bereave() {
	if u == nil {
		return
	}
	living := make([][2]demog.ByAge, len(u.unmarried))
	for g, l := range u.step.layers {
		for sex, survivors := range l.unmarried() {
			living[g][sex] = ratios(&survivors, &u.unmarried[g][sex])
		}
		u.flows.Bereaved += u.cohabiting[g][demog.Male].Sum()
	}
	u.couples.each(func(g, h int, table *coupleTable) {
		for man, his := range &living[g][demog.Male] {
			if u.cohabiting[g][demog.Male][man] > 0 {
				row := &table[man]
				multiply(row, &living[h][demog.Female])
				floats.Scale(his, row[:])
				u.flows.Bereaved -= floats.Sum(row[:])
			}
		}
	})
	u.flows.Bereaved = max(u.flows.Bereaved, 0) // but for rounding
}

// age moves the couples up a year, and counts the unmarried before any migrate.
func (u *unions) age() {
	if u != nil {
		u.couples.age()
		u.countUnmarried()
	}
}

// migrate gives unmarried migrants the residents' share who cohabit: a couple's
// cell grows by the mean of the growth in its two ages.
func (u *unions) migrate() {
	if u == nil {
		return
	}
	const mostGrowth = 10 // an age with next to no residents is no guide
	growth := make([][2]demog.ByAge, len(u.unmarried))
	moved := false
	for g, l := range u.step.layers {
		now := l.unmarried()
		for sex := range now {
			for age, was := range &u.unmarried[g][sex] {
				if was > 0 && now[sex][age] != was {
					growth[g][sex][age] = (min(now[sex][age]/was, mostGrowth) - 1) / 2
					moved = true
				}
			}
		}
		u.unmarried[g] = now
	}
	if moved {
		u.couples.each(func(g, h int, table *coupleTable) {
			for man, his := range &growth[g][demog.Male] {
				u.flows.NetMigration += grow(&table[man], his, &growth[h][demog.Female])
			}
		})
	}
	u.flows.NetMigration -= u.couples.confine(u.unmarried, u.cohabiting)
}

func grow(row *demog.ByAge, his float64, hers *demog.ByAge) (added float64) {
	for woman, n := range row {
		gain := n * (his + hers[woman])
		row[woman] = n + gain
		added += gain
	}
	return added
}
