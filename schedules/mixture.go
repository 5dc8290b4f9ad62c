package schedules

import "math"

// Mixture is the sum of several schedules: a population of distinct groups.
type Mixture []Schedule

// Level returns the sum of the components' levels.
func (m Mixture) Level() float64 {
	total := 0.0
	for _, s := range m {
		total += s.Level()
	}
	return total
}

// average weights the components by their levels, or equally if those are all 0.
func (m Mixture) average(value func(Schedule, float64) float64, age float64) float64 {
	sum, total := 0.0, m.Level()
	for _, s := range m {
		if total == 0 {
			sum += value(s, age) / float64(len(m))
		} else {
			sum += value(s, age) * s.Level() / total
		}
	}
	return sum
}

// Density returns the density of age at the event.
func (m Mixture) Density(age float64) float64 { return m.average(Schedule.Density, age) }

// CDF returns the share of events that happen before an exact age.
func (m Mixture) CDF(age float64) float64 { return m.average(Schedule.CDF, age) }

// Survival returns 1 − CDF, without losing precision in the upper tail.
func (m Mixture) Survival(age float64) float64 { return m.average(Schedule.Survival, age) }

// Moments returns the mean and standard deviation of age at the event.
func (m Mixture) Moments() (mean, sd float64) {
	mean = m.average(func(s Schedule, _ float64) float64 {
		own, _ := s.Moments()
		return own
	}, 0)
	return mean, math.Sqrt(m.average(func(s Schedule, mean float64) float64 {
		own, sd := s.Moments()
		return sd*sd + (own-mean)*(own-mean)
	}, mean))
}

// twoHumps lists ways to split a curve into an earlier and a later part: the
// earlier's share, then each one's mean and spread, in standard deviations.
var twoHumps = [][5]float64{
	{0.7, -0.35, 0.6, 0.8, 1.2}, {0.5, -0.5, 0.55, 0.5, 1.1}, {0.15, -1.2, 0.35, 0.2, 0.9},
	{0.9, -0.2, 0.75, 1.8, 0.9}, {0.3, -0.3, 0.4, 0.1, 1.15}, {0.75, 0.05, 1.1, -0.15, 0.4},
}
