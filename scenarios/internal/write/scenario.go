package write

import "github.com/marriagemkt/marriagemkt/demog"

// Scenario is a calibrated scenario. Each source is the text of its section's key of that name.
type Scenario struct {
	Format int
	// DataYear is the last year of the data, and Start and End are the projection's years.
	DataYear, Start, End int
	// Notes lists the assumptions that belong to no one section.
	Notes []string

	Population  Population
	Mortality   Mortality
	Migration   Migration
	Divorce     Divorce
	Fertility   Fertility
	Uncertainty Uncertainty
	// Cohabitation may be nil.
	Cohabitation *Cohabitation
}

// Cohabitation is a scenario's [cohabitation].
type Cohabitation struct {
	Source string
	// Entry says that there is a table of its rates, which Scale multiplies.
	Entry               bool
	Scale, Separation   demog.Path
	Marrying, Fertility float64
}

// Population is a scenario's [population].
type Population struct {
	Source string
	// Date is the month and day of the stocks.
	Date string
	// Parity says that there is a table of parities.
	Parity bool
	// Events says that there is one of registered totals.
	Events bool
}

// Mortality is a scenario's [mortality].
type Mortality struct {
	Source string
	// Improvement holds each sex's yearly fall in death rates.
	Improvement []Improvement
	// ByAge holds each age's multiple of that fall.
	ByAge demog.Path
	// Relative holds paths over age, under keys such as "male.widowed".
	Relative []NamedPath
}

// Improvement is one sex's fall in death rates, as it moves from its own pace to a common one.
type Improvement struct {
	Sex      demog.Sex
	From, To demog.Point
}

// Migration is a scenario's [migration].
type Migration struct {
	Source string
	AgeAt  demog.AgeAt
	// Scale may be empty.
	Scale demog.Path
}

// Divorce is a scenario's [divorce].
type Divorce struct {
	Source string
	Scale  demog.Path
}

// Fertility is a scenario's [fertility].
type Fertility struct {
	Source string
	// UnmarriedShare is 0 if it is not known.
	UnmarriedShare           float64
	MarriageEffect, SexRatio float64
}

// Market is a scenario's [market], which has a file of its own.
type Market struct {
	Source               string
	MaleAges, FemaleAges demog.AgeRange
	// Liking holds the parameters that the sexes share.
	Liking []Parameter
	Sides  []Side
	// Covariance holds the rows of uncertainty.errors.covariance, if any.
	Covariance [][]float64
}

// TOML returns the file, with its estimates rounded.
func (m Market) TOML() []byte { return fill("market.toml.tmpl", m) }

// Side is one sex's part of a [Market].
type Side struct {
	// Name is "men" or "women".
	Name string
	// Rates holds paths over years.
	Rates           []NamedPath
	RemarriageRatio float64
}

// Uncertainty is a scenario's [uncertainty].
type Uncertainty struct {
	// MarriageEffect is the range of fertility.marriage_effect.
	MarriageEffect Range
	Drift          Drift
	Errors         []Parameter
}

// Range is a uniform distribution.
type Range struct{ Low, High float64 }

// Drift holds the standard deviation of each level's yearly change.
type Drift struct{ Marriage, Divorce, Fertility, Mortality, Migration float64 }

// TOML returns the file, with its estimates rounded.
func (s Scenario) TOML() []byte { return fill("scenario.toml.tmpl", s) }
