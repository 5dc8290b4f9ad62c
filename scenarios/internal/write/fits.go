package write

import "github.com/marriagemkt/marriagemkt/demog"

// Fits are written in full, so that a scenario reads back exactly what was fitted.

// MarketFit is a file of a market's fitted parameters.
type MarketFit struct {
	Format               int
	Source, Model        string
	MaleAges, FemaleAges demog.AgeRange
	// AgeOffset is how far the parameters' ages fall short of age at the wedding.
	AgeOffset float64
	// Standard is nil for a model that has none.
	Standard   *Standard
	Parameters []Parameter
	// Anchor is nil unless the model is anchored to a table.
	Anchor *Anchor
}

// Anchor names the tables that a matching function is anchored to.
type Anchor struct {
	Marriages, Population string
	Year                  int
	// PeriodYears is how many years the marriages cover.
	PeriodYears float64
}

// TOML returns the file.
func (f MarketFit) TOML() []byte { return fill("marketfit.toml.tmpl", f) }

// Standard is a standard of first marriage: a named one, or else the shape Lambda.
type Standard struct {
	Name   string
	Lambda float64
}

// StandardFit is a file that holds only a standard.
type StandardFit struct {
	Format   int
	Standard Standard
}

// TOML returns the file.
func (f StandardFit) TOML() []byte { return fill("standardfit.toml.tmpl", f) }

// FertilityFit is a file of Kaneko's fitted curves.
type FertilityFit struct {
	Format     int
	Source     string
	Adjustment Adjustment
	Ages       demog.AgeRange
	// LastYear and LastCohort say where the data end.
	LastYear, LastCohort int
	// Periods says that the rates were by calendar year.
	Periods    bool
	YearFactor demog.Path
	Orders     []Order
}

// Adjustment is a country's departures from the curves: a named set, or else a table.
type Adjustment struct {
	Name string
	// Z holds the table's standardised ages.
	Z      []float64
	Orders []Departures
}

// Departures is one birth order's column of an [Adjustment].
type Departures struct {
	Key string
	Xi  []float64
}

// Order is the fit to one birth order.
type Order struct {
	Key string
	// Parameters holds paths over cohorts.
	Parameters []NamedPath
	// Residual is the latest rate less the curve's, at each of the fit's ages.
	Residual []float64
}

// TOML returns the file.
func (f FertilityFit) TOML() []byte { return fill("fertilityfit.toml.tmpl", f) }

// PolicyFit is a [[policy]] that was estimated from an episode.
type PolicyFit struct {
	Format       int
	Name, Source string
	// To is 0 for a policy that lasts.
	To         int
	Parameters []Parameter
	// Kept and Distributions are lines of TOML: the keys that were not estimated, and those for the draws.
	Kept, Distributions []string
}

// TOML returns the file.
func (f PolicyFit) TOML() []byte { return fill("policyfit.toml.tmpl", f) }
