package schedules

import (
	"math"

	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// Schedule is a curve of first marriages, or of births of one order, by exact
// age: a level times a distribution of age among those who have the event.
type Schedule interface {
	// Level returns the share of a cohort who ever have the event.
	Level() float64
	// Density returns the density of age at the event.
	Density(age float64) float64
	// CDF returns the share of events that happen before an age.
	CDF(age float64) float64
	// Survival returns 1 − CDF, without losing precision in the upper tail.
	Survival(age float64) float64
	// Moments returns the mean and standard deviation of age at the event.
	Moments() (mean, sd float64)
}

// Between returns the share of a cohort who have the event between two exact
// ages. From x to x + 1, that is the rate at completed age x.
func Between(s Schedule, from, to float64) float64 {
	if adjusted, ok := s.(Adjusted); ok {
		return adjusted.between(from, to)
	}
	// Differences are taken in the nearer tail, where they keep their precision.
	if before := s.CDF(from); before < 0.5 {
		return s.Level() * max(s.CDF(to)-before, 0)
	}
	return s.Level() * max(s.Survival(from)-s.Survival(to), 0)
}

// Hazard returns the yearly rate of the event at an exact age, among all who
// have not had it, those who never will included. It is 0 once nobody is left.
func Hazard(s Schedule, age float64) float64 {
	c := s.Level()
	left := 1 - c + c*s.Survival(age)
	if left <= 0 {
		return 0
	}
	return c * s.Density(age) / left
}

// Quantile returns the age by which a share p of events have happened. It is
// infinite unless p is strictly between 0 and 1.
func Quantile(s Schedule, p float64) float64 {
	if p <= 0 || p >= 1 {
		return math.Copysign(math.Inf(1), p-0.5)
	}
	excess := func(age float64) float64 { return s.CDF(age) - p }
	if p > 0.5 {
		excess = func(age float64) float64 { return 1 - p - s.Survival(age) }
	}
	mean, reach := s.Moments()
	const maxReach = 1e6 // years; it only ends the search on a curve that never gets there
	for reach < maxReach && (excess(mean-reach) > 0 || excess(mean+reach) < 0) {
		reach = 2*reach + 1
	}
	return optimize.Root(excess, mean-reach, mean+reach)
}
