package trend

import "math"

// Sizes is how far forecasts from one sort of data have erred, in many countries.
type Sizes struct {
	// Marriage, Divorce and Migration are the least drift in each.
	Marriage, Divorce, Migration float64
	Errors                       Errors
	// These add to the doubt of migration and of cohorts, per unit of turnover.
	MigrationPerTurnover, CohortsPerTurnover float64
	// StatusesPerRoughness adds to the doubt of noisy counts, such as a survey's.
	StatusesPerRoughness float64
}

// These are fitted by TestStudyErrorSizes in projection/calibrate, to the United
// Nations' censuses and to five national offices' yearly series.
var (
	ofCensuses = Sizes{
		Marriage: 0.033, Divorce: 0.035, Migration: 0.0018,
		Errors:               Errors{0.053, 0.044, 0.031, 0.055, 0.026, 0.05, 0.049, 0.009},
		MigrationPerTurnover: 0.69, CohortsPerTurnover: 0.1,
	}
	ofYearly = Sizes{
		Marriage: 0.081, Divorce: 0.057, Migration: 0.0013,
		Errors:               Errors{0.011, 0.011, 0.034, 0.013, 0.014, 0.011, 0.036, 0.0047},
		MigrationPerTurnover: 0.25, CohortsPerTurnover: 0.1, StatusesPerRoughness: 3,
	}
)

// SizesOf returns the sizes for forecasts from yearly stocks, or else from censuses.
func SizesOf(yearly bool) *Sizes {
	if yearly {
		return &ofYearly
	}
	return &ofCensuses
}

// Past is what a country's own counts say about the size of its errors.
type Past struct {
	Drift Drift
	// Turnover is its yearly net migrants, added up over sex and age without their signs, as a share of its people.
	Turnover float64
	// Roughness is the median change from one year to the next in the growth of a status's share of an age.
	Roughness float64
}

// For returns the sizes for a country.
func (s *Sizes) For(own Past) (Drift, Errors) {
	migration := min(math.Hypot(s.Migration, s.MigrationPerTurnover*own.Turnover), MostDrift[Migration])
	drift := Drift{
		Marriage:  max(own.Drift[Marriage], s.Marriage),
		Divorce:   s.Divorce,
		Migration: max(own.Drift[Migration], migration),
	}
	errors := s.Errors
	errors[Cohorts] = min(math.Hypot(errors[Cohorts], s.CohortsPerTurnover*own.Turnover), MostErrors[Cohorts])
	errors[Statuses] = min(math.Hypot(errors[Statuses], s.StatusesPerRoughness*own.Roughness), MostErrors[Statuses])
	return drift, errors
}
