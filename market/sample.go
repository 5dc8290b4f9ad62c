package market

import (
	"cmp"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// Cell is the marriages of two ages, or groups of ages.
type Cell struct {
	MaleAges, FemaleAges demog.AgeRange
	Observed, Fitted     float64 // over the table's whole period

	orphan bool // nobody is unmarried at one of the ages
}

// Sum adds up the part of m that the cell covers.
func (c Cell) Sum(m demog.Matrix) float64 {
	total := 0.0
	for man := c.MaleAges.Min; man <= c.MaleAges.Max; man++ {
		for woman := c.FemaleAges.Min; woman <= c.FemaleAges.Max; woman++ {
			total += m.At(man, woman)
		}
	}
	return total
}

// bins cuts a model's ages into a table's groups and single ages.
func bins(ages demog.AgeRange, groups []demog.AgeRange) []demog.AgeRange {
	var all []demog.AgeRange
	for age := ages.Min; age <= ages.Max; age++ {
		bin := demog.AgeRange{Min: age, Max: age}
		if i := slices.IndexFunc(groups, func(g demog.AgeRange) bool { return g.Contains(age) }); i >= 0 {
			bin = groups[i]
		}
		if bin.Max <= ages.Max {
			all = append(all, bin)
		}
		age = bin.Max
	}
	return all
}

// sample is the cells of a table that enter the likelihood.
type sample struct {
	people    *demog.ByGroup
	years     float64      // the length of the table's period
	observed  demog.Matrix // the table, on the model's ages
	all, used []Cell       // the used have someone unmarried, and the minimum count
	counts    []float64    // of those used
	total     float64      // of all
	orphans   float64      // marriages at ages with nobody unmarried
}

// periodYears runs from a few days to two decades, beyond which a period is surely a slip.
var periodYears = input.Range{Min: 0.01, Max: 20}

func newSample(
	marriages demog.Matrix, people *demog.ByGroup, men, women demog.AgeRange, options FitOptions,
) (*sample, error) {
	s := &sample{people: people, years: cmp.Or(options.Years, 1), observed: demog.NewMatrix(men, women)}
	if err := periodYears.Check("period_years", s.years); err != nil {
		return nil, err
	}
	if !(options.MinCount >= 0) {
		return nil, input.Keyf("min_count", "%v is out of range; give 0 or more", options.MinCount)
	}
	for man := men.Min; man <= men.Max; man++ {
		for woman := women.Min; woman <= women.Max; woman++ {
			n := marriages.At(man, woman)
			if !(n >= 0) || math.IsInf(n, 0) {
				return nil, input.Errorf("groom %d, bride %d: %v is not a count of marriages", man, woman, n)
			}
			s.observed.Add(man, woman, n)
		}
	}
	nobody := func(sex demog.Sex, ages demog.AgeRange) bool {
		n := 0.0
		for age := max(ages.Min, agesOf(s.observed, sex).Min); age <= ages.Max; age++ {
			n += s.unmarried(sex, age)
		}
		return n == 0
	}
	for _, grooms := range bins(men, options.MaleGroups) {
		for _, brides := range bins(women, options.FemaleGroups) {
			c := Cell{MaleAges: grooms, FemaleAges: brides}
			c.Observed = c.Sum(marriages)
			c.orphan = nobody(demog.Male, grooms) || nobody(demog.Female, brides)
			s.all = append(s.all, c)
			s.total += c.Observed
			if c.orphan {
				s.orphans += c.Observed
			} else if c.Observed >= options.MinCount {
				s.used = append(s.used, c)
				s.counts = append(s.counts, c.Observed)
			}
		}
	}
	if s.total <= s.orphans {
		return nil, input.Errorf("there are no marriages among unmarried men aged %v and women aged %v; "+
			"check the tables and the age ranges", men, women)
	}
	return s, s.checkStocks()
}

func (s *sample) unmarried(sex demog.Sex, age int) float64 {
	n := 0.0
	for _, status := range demog.Unmarried() {
		n += s.people[sex][status][age]
	}
	return n
}

// checkStocks catches tables in different units, which no parameters can join.
func (s *sample) checkStocks() error {
	yearly := s.observed.Sum() / s.years
	for sex, ages := range [2]demog.AgeRange{s.observed.MaleAges, s.observed.FemaleAges} {
		stock := 0.0
		for age := ages.Min; age <= ages.Max; age++ {
			stock += s.unmarried(demog.Sex(sex), age)
		}
		if yearly > stock {
			return input.Errorf("there are %.0f marriages a year but only %.0f unmarried people of %s sex at those ages; "+
				"check that both tables count persons, not thousands, and the length of the period",
				yearly, stock, demog.Sex(sex))
		}
	}
	return nil
}

// expectTo fills dst with the mean of each count, given a year's marriages.
func (s *sample) expectTo(dst []float64, yearly demog.Matrix) {
	firstMan, firstWoman := yearly.MaleAges.Min, yearly.FemaleAges.Min
	columns := yearly.FemaleAges.Len()
	for i := range s.used {
		c := &s.used[i]
		if c.MaleAges.Len() == 1 && c.FemaleAges.Len() == 1 {
			dst[i] = s.years * yearly.Cells[(c.MaleAges.Min-firstMan)*columns+c.FemaleAges.Min-firstWoman]
		} else {
			dst[i] = s.years * c.Sum(yearly)
		}
	}
}

// Goodness measures a fit on the cells that it used.
type Goodness struct {
	LogLikelihood float64 // of the cells as Poisson counts
	Deviance      float64 // twice the log-likelihood's shortfall from a perfect fit's
	Pearson       float64 // χ²: Σ(observed − fitted)²/fitted
	DF            int     // degrees of freedom: cells less estimated parameters
	// Dispersion is Deviance over DF. Pearson's χ² would not do: a few cells
	// fitted near 0 dominate it.
	Dispersion float64
	// Misplaced is the share of marriages that would have to move for the
	// tables to agree: Σ|observed − fitted| / (2 Σ observed).
	Misplaced float64
}

func (s *sample) goodness(yearly demog.Matrix, parameters int) Goodness {
	const minMean = 1e-100 // spares χ² a division by 0
	g := Goodness{DF: len(s.counts) - parameters}
	means := make([]float64, len(s.counts))
	s.expectTo(means, yearly)
	loss := optimize.Poisson(s.counts)
	total := 0.0
	for i, n := range s.counts {
		halfDeviance, _, _ := loss(i, means[i])
		g.Deviance += 2 * max(halfDeviance, 0)
		g.LogLikelihood -= halfDeviance
		if n > 0 {
			logFactorial, _ := math.Lgamma(n + 1)
			g.LogLikelihood += n*math.Log(n) - n - logFactorial
		}
		g.Pearson += (n - means[i]) * (n - means[i]) / max(means[i], minMean)
		g.Misplaced += math.Abs(n - means[i])
		total += n
	}
	g.Misplaced /= 2 * total
	g.Dispersion = g.Deviance / float64(g.DF)
	return g
}
