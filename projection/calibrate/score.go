package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
)

// ScoredAges are those over which [WrongStatus] is usually taken.
func ScoredAges() demog.AgeRange { return demog.AgeRange{Min: 20, Max: 79} }

// Score holds, by sex, status and age, the people whom a forecast puts in that
// status beyond those observed there. It is negative for too few. Only the
// forecast's shares by status count, and not its totals.
type Score struct {
	Excess   demog.ByGroup
	Observed *demog.ByGroup
}

// NewScore compares a forecast with what was observed.
func NewScore(forecast, observed *demog.ByGroup) *Score {
	s := &Score{Excess: *multistate.Shares(forecast), Observed: observed}
	for _, sex := range demog.Sexes() {
		for age, total := range observed.AllStatuses(sex) {
			for status := range s.Excess[sex] {
				s.Excess[sex][status][age] = s.Excess[sex][status][age]*total - observed[sex][status][age]
			}
		}
	}
	return s
}

// InGroups returns the score in the age groups of the observed table, given by
// their first ages, the last being open. Errors within a group offset each other,
// and what remains is divided among its ages by their size.
func (s *Score) InGroups(firstAges []int) *Score {
	grouped := *s
	for _, sex := range demog.Sexes() {
		sizes := s.Observed.AllStatuses(sex)
		for i, first := range firstAges {
			end := len(sizes)
			if i+1 < len(firstAges) {
				end = min(firstAges[i+1], end)
			}
			if first < 0 || end-first < 2 {
				continue
			}
			size := floats.Sum(sizes[first:end])
			if size == 0 {
				continue
			}
			for status := range grouped.Excess[sex] {
				excess := grouped.Excess[sex][status][first:end]
				floats.ScaleTo(excess, floats.Sum(excess)/size, sizes[first:end])
			}
		}
	}
	return &grouped
}

// WrongStatus returns the share of the people of some ages and sexes who are put
// in the wrong status: half the summed absolute error. No sexes means both.
func (s *Score) WrongStatus(ages demog.AgeRange, sexes ...demog.Sex) float64 {
	var wrong, all float64
	for _, sex := range demog.Sexes() {
		for status := 0; status < len(s.Excess[sex]) && (len(sexes) == 0 || slices.Contains(sexes, sex)); status++ {
			for age := ages.Min; age <= ages.Max; age++ {
				wrong += math.Abs(s.Excess[sex][status][age]) / 2
				all += s.Observed[sex][status][age]
			}
		}
	}
	return wrong / all
}

// flowYears is how many years the rule of fixed flows looks back.
const flowYears = 4

// FixedFlows is a simple rule to beat. It carries the last of some stocks forward
// by holding the last four years' net flows between statuses fixed, one sex at a
// time, and returns shares by status. It needs two stocks or more, oldest first.
func FixedFlows(stocks []Stock, years int) *demog.ByGroup {
	recent := yearly(countsOf(stocks, nil), flowYears, nil)
	now := *multistate.Shares(recent[len(recent)-1])
	// Each flow is the rise in one status, over the share in the status it comes from.
	var change, source demog.ByGroup
	from := [4]demog.Status{demog.NeverMarried, demog.Married, demog.Married, demog.Married}
	for i := 1; i < len(recent); i++ {
		before := multistate.Shares(recent[i-1])
		after := multistate.Shares(recent[i])
		for sex := range change {
			for status := range change[sex] {
				for age := range demog.OpenAge {
					change[sex][status][age] += after[sex][status][age+1] - before[sex][status][age]
					source[sex][status][age] += before[sex][from[status]][age]
				}
			}
		}
	}
	for range years {
		was := now
		for sex := range now {
			for age := range demog.OpenAge {
				married := 1.0
				for _, status := range demog.Unmarried() {
					share := was[sex][status][age]
					if s := source[sex][status][age]; s > 0 {
						share += change[sex][status][age] / s * was[sex][from[status]][age]
					}
					now[sex][status][age+1] = min(max(share, 0), married)
					married -= now[sex][status][age+1]
				}
				now[sex][demog.Married][age+1] = married
			}
		}
	}
	return &now
}
