package market

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Pairing counts the marriages between two strata.
type Pairing struct {
	// Groom and Bride are the places of their strata.
	Groom, Bride int
	// MaleAges and FemaleAges are left at zero in a table without ages.
	MaleAges, FemaleAges demog.AgeRange
	Count                float64
}

// Sorting is how strata choose among each other.
type Sorting struct {
	Affinity Affinity
	// Keenness multiplies each stratum's weights among the eligible, by sex and age.
	Keenness [][2]demog.ByAge
}

// Apply returns the strata with their keenness in their weights.
func (s *Sorting) Apply(strata []Stratum) []Stratum {
	weighted := slices.Clone(strata)
	for g, stratum := range strata {
		weights := new(demog.ByGroup)
		for sex := range weights {
			for status := range weights[sex] {
				weights[sex][status] = s.Keenness[g][sex]
				if stratum.Weights != nil {
					floats.Mul(weights[sex][status][:], stratum.Weights[sex][status][:])
				}
			}
		}
		weighted[g].Weights = weights
	}
	return weighted
}

// BalanceSorting scales the strata's keenness, by factors common to them all, so that each
// sex and age has the same share of the eligible, and the market as many marriages, as without strata.
func (p *Preferences) BalanceSorting(s *Sorting, strata []Stratum) error {
	const rounds, tolerance = 20, 1e-12 // one round is enough, unless marriages are cut
	var o StrataOutcome
	if err := p.ClearStrata(&o, strata, LikeForLike(len(strata), 1)); err != nil {
		return err
	}
	wanted := o.Total.Marriages.Sum()
	s.keepEligible(slices.Clone(o.Eligible))
	for range rounds {
		if err := p.ClearStrata(&o, s.Apply(strata), s.Affinity); err != nil {
			return err
		}
		got := o.Total.Marriages.Sum()
		if got == 0 || math.Abs(got/wanted-1) < tolerance {
			break
		}
		for g := range s.Keenness {
			floats.Scale(wanted/got, s.Keenness[g][demog.Male][:])
			floats.Scale(wanted/got, s.Keenness[g][demog.Female][:])
		}
	}
	return nil
}

// keepEligible gives the keenness of each sex and age a mean of 1, over its eligible.
func (s *Sorting) keepEligible(eligible [][2]demog.ByAge) {
	for _, sex := range demog.Sexes() {
		for age := range demog.OpenAge + 1 {
			var plain, weighted float64
			for g := range eligible {
				plain += eligible[g][sex][age]
				weighted += eligible[g][sex][age] * s.Keenness[g][sex][age]
			}
			for g := range eligible {
				if weighted > 0 {
					s.Keenness[g][sex][age] *= plain / weighted
				}
			}
		}
	}
}

// FitSorting finds the affinity and keenness with which the market returns a table's shares of
// marriages by both strata. If the table has ages, keenness also follows each stratum's share
// of those who marry at each. A pair with no marriages is given half of one.
func (p *Preferences) FitSorting(strata []Stratum, table []Pairing) (*Sorting, error) {
	const (
		roundsByAge = 30
		mostRounds  = 500
		tolerance   = 1e-7 // of the log of any pair's share
	)
	observed, err := pairShares(len(strata), table)
	if err != nil {
		return nil, err
	}
	s := &Sorting{Affinity: LikeForLike(len(strata), 1), Keenness: make([][2]demog.ByAge, len(strata))}
	for g := range s.Keenness {
		floats.AddConst(1, s.Keenness[g][demog.Male][:])
		floats.AddConst(1, s.Keenness[g][demog.Female][:])
	}
	var o StrataOutcome
	if err := p.ClearStrata(&o, strata, s.Affinity); err != nil {
		return nil, err
	}
	eligible := slices.Clone(o.Eligible)
	bands := bandsOf(len(strata), table)
	for round := range mostRounds {
		byAge := round < roundsByAge && len(bands) > 0
		worst := 0.0
		if byAge && round%2 == 0 { // the two steps take turns, or each would correct the same error
			s.followAges(bands, &o)
		} else {
			worst = s.followPairs(observed, &o)
		}
		if worst < tolerance && !byAge {
			return s, p.BalanceSorting(s, strata)
		}
		if math.IsInf(worst, 0) {
			break
		}
		s.keepEligible(eligible)
		if err := p.ClearStrata(&o, s.Apply(strata), s.Affinity); err != nil {
			return nil, err
		}
	}
	return nil, input.Errorf("the market cannot return these marriages: some stratum has too few unmarried people " +
		"for its part of them; check that the two tables mean the same by each stratum")
}

// pairShares adds a table up by the two strata.
func pairShares(strata int, table []Pairing) ([][]float64, error) {
	shares := make([][]float64, strata)
	for g := range shares {
		shares[g] = make([]float64, strata)
	}
	total := 0.0
	for _, cell := range table {
		if min(cell.Groom, cell.Bride) < 0 || max(cell.Groom, cell.Bride) >= strata || !(cell.Count >= 0) {
			return nil, input.Errorf("a pairing has an unknown stratum, or a count that is not 0 or more")
		}
		shares[cell.Groom][cell.Bride] += cell.Count
		total += cell.Count
	}
	if total == 0 {
		return nil, input.Errorf("there are no marriages to estimate the affinity from")
	}
	const half, mostShare = 0.5, 1e-3 // a table of shares has no "one marriage"
	filler := min(half, mostShare*total)
	for _, row := range shares {
		for h, n := range row {
			if n == 0 {
				row[h] = filler
				total += filler
			}
		}
	}
	for _, row := range shares {
		floats.Scale(1/total, row)
	}
	return shares, nil
}

// followPairs takes e = log(observed / fitted) for each pair. It adds e's row means to men's log
// keenness, its column means to women's and the rest to log a, and returns the largest size of e.
func (s *Sorting) followPairs(observed [][]float64, o *StrataOutcome) (worst float64) {
	n := float64(len(observed))
	total := o.Total.Marriages.Sum()
	misses := make([][]float64, len(observed))
	rows, columns := make([]float64, len(observed)), make([]float64, len(observed))
	for g := range observed {
		for h, share := range observed[g] {
			e := math.Log(share * total / o.Marriages[g][h].Sum())
			if math.IsNaN(e) || math.IsInf(e, 0) {
				return math.Inf(1)
			}
			misses[g] = append(misses[g], e)
			rows[g] += e / n
			columns[h] += e / n
			worst = max(worst, math.Abs(e))
		}
	}
	mean := floats.Sum(rows) / n
	for g := range observed {
		floats.Scale(math.Exp(rows[g]), s.Keenness[g][demog.Male][:])
		floats.Scale(math.Exp(columns[g]), s.Keenness[g][demog.Female][:])
		for h, e := range misses[g] {
			s.Affinity[g][h] *= math.Exp(e - rows[g] - columns[h] + mean)
		}
	}
	return worst
}

// band is the people of one sex who marry at some ages, by stratum.
type band struct {
	sex    demog.Sex
	ages   demog.AgeRange
	counts []float64
}

func bandsOf(strata int, table []Pairing) (bands []band) {
	add := func(sex demog.Sex, ages demog.AgeRange, stratum int, count float64) {
		if ages == (demog.AgeRange{}) || !validAges(ages) {
			return
		}
		i := slices.IndexFunc(bands, func(b band) bool { return b.sex == sex && b.ages == ages })
		if i < 0 {
			i = len(bands)
			bands = append(bands, band{sex: sex, ages: ages, counts: make([]float64, strata)})
		}
		bands[i].counts[stratum] += count
	}
	for _, cell := range table {
		add(demog.Male, cell.MaleAges, cell.Groom, cell.Count)
		add(demog.Female, cell.FemaleAges, cell.Bride, cell.Count)
	}
	return bands
}

// followAges moves each stratum's keenness in each band towards its observed share there.
func (s *Sorting) followAges(bands []band, o *StrataOutcome) {
	const leastKeenness = 0.01 // so that a stratum with no marriages in a band keeps some
	for _, b := range bands {
		fitted := make([]float64, len(b.counts))
		for g := range fitted {
			marrying := o.Marrying[g].AllStatuses(b.sex)
			fitted[g] = floats.Sum(over(&marrying, b.ages))
		}
		seen, all := floats.Sum(b.counts), floats.Sum(fitted)
		for g, n := range b.counts {
			if fitted[g] > 0 && seen > 0 {
				ratio := (n / seen) / (fitted[g] / all)
				keenness := over(&s.Keenness[g][b.sex], b.ages)
				for i, was := range keenness {
					keenness[i] = max(was*ratio, leastKeenness)
				}
			}
		}
	}
}
