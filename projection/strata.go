package projection

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/market"
)

// MaxStrata is the most strata that a projection may have.
const MaxStrata = 10

// Strata divides the population by a trait that is fixed for life, such as the
// education that a person ends up with. The market must be one of [market.Preferences].
type Strata struct {
	Each     []Stratum
	Affinity market.Affinity
}

// Stratum is one of the [Strata].
type Stratum struct {
	Name string
	// Shares holds, by sex, its share of each year of birth. The strata's are scaled to add to 1.
	Shares [2]demog.Path
	// Start, if not nil, takes the place of Shares for the starting population: it
	// is the stratum's share of each sex, status and age.
	Start *demog.ByGroup
	// These multiply the common rates, by sex and age at the start of the year; a table
	// of zeros stands for ones. A couple's rate of divorce has both spouses' factors.
	// Deaths and births are only divided among the strata, so their rates stay as assumed.
	Marriage, Divorce, Mortality [2]demog.ByAge
	Births                       demog.ByAge
}

// StratumRun is one stratum's part of a [Run], with the same years.
type StratumRun struct {
	Name   string
	People []demog.ByGroup
	Flows  []StratumFlows
}

// StratumFlows is one stratum's part of the [Flows].
type StratumFlows struct {
	Marrying demog.ByGroup
	// Wives counts its men's marriages by the bride's stratum.
	Wives [MaxStrata]float64
	// Births is by the mother's stratum, and the Accounts by the child's.
	Births   demog.ByOrder
	Accounts [2][4]Account

	outside demog.ByOrder // the births to the unmarried
}

// Names lists the strata. The receiver may be nil.
func (s *Strata) Names() (names []string) {
	if s == nil {
		return nil
	}
	for i := range s.Each {
		names = append(names, s.Each[i].Name)
	}
	return names
}

// CohortShares returns each stratum's share of one sex and year of birth.
func (s *Strata) CohortShares(sex demog.Sex, cohort int) []float64 {
	return s.sharesOf(func(stratum *Stratum) float64 { return stratum.Shares[sex].At(cohort) })
}

// cohortShares is [Strata.CohortShares], and gives all to the one layer that there is without strata.
func cohortShares(s *Strata, sex demog.Sex, cohort int) []float64 {
	if s == nil || len(s.Each) == 0 {
		return ones[:1]
	}
	return s.CohortShares(sex, cohort)
}

// sharesOf scales the strata's sizes to add to 1. If all are 0, the shares are equal.
func (s *Strata) sharesOf(size func(*Stratum) float64) []float64 {
	shares := make([]float64, len(s.Each))
	total := 0.0
	for g := range shares {
		shares[g] = size(&s.Each[g])
		total += shares[g]
	}
	for g := range shares {
		if total > 0 {
			shares[g] /= total
		} else {
			shares[g] = 1 / float64(len(shares))
		}
	}
	return shares
}

// Divide returns each stratum's part of the people at the start of a year.
func (s *Strata) Divide(people *demog.ByGroup, year int) []demog.ByGroup {
	parts := make([]demog.ByGroup, len(s.Each))
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Statuses() {
			for age, n := range &people[sex][status] {
				shares := s.sharesOf(func(stratum *Stratum) float64 {
					if stratum.Start != nil {
						return stratum.Start[sex][status][age]
					}
					return stratum.Shares[sex].At(year - age - 1)
				})
				for g, share := range shares {
					parts[g][sex][status][age] = n * share
				}
			}
		}
	}
	return parts
}

// filled returns the stratum with ones for each table of zeros.
func (s *Stratum) filled() *Stratum {
	own := *s
	for _, table := range own.tables() {
		if *table == (demog.ByAge{}) {
			*table = ones
		}
	}
	return &own
}

func (s *Stratum) tables() []*demog.ByAge {
	tables := []*demog.ByAge{&s.Births}
	for sex := range s.Marriage {
		tables = append(tables, &s.Marriage[sex], &s.Divorce[sex], &s.Mortality[sex])
	}
	return tables
}

func (s *Strata) check(years []Year) error {
	if s == nil {
		return nil
	}
	if len(s.Each) > MaxStrata {
		return input.Errorf("there are %d strata, and the limit is %d", len(s.Each), MaxStrata)
	}
	for i := range years {
		if _, ok := years[i].Market.Matcher.(*market.Preferences); !ok {
			return input.Errorf("strata need a market of wishes, sanderson or flexible, and no other matching function")
		}
	}
	names := s.Names()
	for g := range s.Each {
		if slices.Index(names, names[g]) != g || !s.Each[g].valid() {
			return input.Errorf("the stratum %q needs a name of its own, shares of 0 or more and factors above 0", names[g])
		}
	}
	return s.Affinity.Check(len(s.Each))
}

func (s *Stratum) valid() bool {
	valid := s.Start == nil || groupsWithin(0, maxInput, s.Start)
	for _, table := range s.filled().tables() {
		valid = valid && within(1/maxInput, maxInput, *table)
	}
	for _, point := range slices.Concat(s.Shares[:]...) {
		valid = valid && point.Value >= 0 && point.Value < maxInput
	}
	return valid
}

// BalancedStrata returns the strata with their factors scaled, all alike, so that the start
// year has the marriages and divorces that it has without strata. Given a table of pairings,
// it first replaces the affinity and the factors of marriage by those that return the table.
func (a *Assumptions) BalancedStrata(pairings []market.Pairing) (*Strata, error) {
	if a.Strata == nil {
		return nil, input.Errorf("there are no strata to balance")
	}
	if err := a.check(); err != nil {
		return nil, err
	}
	sorting, err := a.startingSorting(pairings)
	if err != nil {
		return nil, err
	}
	balanced := &Strata{Affinity: sorting.Affinity}
	for g := range a.Strata.Each {
		own := a.Strata.Each[g].filled()
		own.Marriage = sorting.Keenness[g]
		balanced.Each = append(balanced.Each, *own)
	}
	return balanced, a.balanceDivorce(balanced)
}

func (a *Assumptions) startingSorting(pairings []market.Pairing) (*market.Sorting, error) {
	m := a.Years[0].Market
	wishes, _ := m.Matcher.(*market.Preferences) // as check has seen
	var weights, late demog.ByGroup
	m.cohortWeights(&neutral.marriage, &weights, &late)
	people := a.Strata.Divide(&a.Base.People, a.Start)
	sorting := &market.Sorting{Affinity: a.Strata.Affinity}
	var strata []market.Stratum
	for g := range people {
		strata = append(strata, market.Stratum{People: &people[g], Weights: &weights})
		sorting.Keenness = append(sorting.Keenness, a.Strata.Each[g].filled().Marriage)
	}
	if len(pairings) > 0 {
		return wishes.FitSorting(strata, pairings)
	}
	return sorting, wishes.BalanceSorting(sorting, strata)
}

func (a *Assumptions) balanceDivorce(balanced *Strata) error {
	const rounds = 4 // divorces are nearly in proportion to the factor, so each round gains two digits
	differs := func(s Stratum) bool { return s.Divorce != [2]demog.ByAge{ones, ones} }
	if !slices.ContainsFunc(balanced.Each, differs) {
		return nil
	}
	wanted, err := a.firstDivorces(nil)
	for round := 0; round < rounds && err == nil && wanted > 0; round++ {
		var got float64
		got, err = a.firstDivorces(balanced)
		for g := range balanced.Each {
			for age := range ages {
				balanced.Each[g].Divorce[demog.Female][age] *= wanted / got
			}
		}
	}
	return err
}

// firstDivorces returns those of the start year, under other strata.
func (a *Assumptions) firstDivorces(strata *Strata) (float64, error) {
	trial := Assumptions{Start: a.Start, Base: a.Base, Years: a.Years[:1], Strata: strata}
	r := newRun(&trial)
	defer r.Release()
	s := newStep(r)
	s.begin(0)
	if err := s.marry(); err != nil {
		return 0, err
	}
	s.divorce()
	return s.flows.Divorces[demog.Female].Sum(), nil
}
