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
	total := m.Level()
	sum := 0.0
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
	// The variance is that within the groups plus that between them.
	variance := m.average(func(s Schedule, mean float64) float64 {
		own, sd := s.Moments()
		return sd*sd + (own-mean)*(own-mean)
	}, mean)
	return mean, math.Sqrt(variance)
}

// part places one hump of a curve, in the whole curve's standard deviations.
type part struct {
	shift  float64 // of its mean from the whole's
	spread float64
}

// twoHumps lists ways to split a curve in two. A mixture's likelihood has many
// peaks, so a search starts from each.
var twoHumps = []struct {
	share          float64 // the earlier part's
	earlier, later part
}{
	{0.7, part{-0.35, 0.6}, part{0.8, 1.2}},   // a late shoulder
	{0.5, part{-0.5, 0.55}, part{0.5, 1.1}},   // equal halves
	{0.15, part{-1.2, 0.35}, part{0.2, 0.9}},  // a small early hump
	{0.9, part{-0.2, 0.75}, part{1.8, 0.9}},   // a small late hump
	{0.3, part{-0.3, 0.4}, part{0.1, 1.15}},   // a sharp peak on a wide base
	{0.75, part{0.05, 1.1}, part{-0.15, 0.4}}, // the same, with the base first
}
