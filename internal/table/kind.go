package table

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// Dimension is a way in which a table's values are classified.
type Dimension = labels.Dimension

// The dimensions, in the order of a clean table's columns.
const (
	Year       = labels.Year
	Sex        = labels.Sex
	Age        = labels.Age
	PartnerAge = labels.PartnerAge
	Status     = labels.Status
	Order      = labels.Order
)

// Kind is what a table holds.
type Kind int

// The kinds of table.
const (
	Population Kind = iota
	Mortality
	Fertility
	Migration
	Divorce
	Marriages
	Marrying
	Couples
	Parity
	Divorcing
	Events
	Cohabiting
	Entry
)

// Kinds returns every kind.
func Kinds() []Kind {
	all := make([]Kind, len(schemas))
	for i := range all {
		all[i] = Kind(i)
	}
	return all
}

func (k Kind) String() string { return schemas[k].name }

// schema is the columns of a kind's clean table.
type schema struct {
	// value is the heading of the column of numbers.
	name, value string
	// needed are the dimensions that a table must have, and optional those that it may.
	needed, optional []Dimension
	// rates cannot be added over regions, and signed values may be negative.
	rates, signed bool
}

var schemas = [...]schema{
	Population: {
		name: "population", value: "count",
		needed: []Dimension{Year, Sex, Age}, optional: []Dimension{Status},
	},
	Mortality: {
		name: "mortality", value: "mx", rates: true,
		needed: []Dimension{Year, Sex, Age}, optional: []Dimension{Status},
	},
	Fertility: {
		name: "fertility", value: "rate", rates: true,
		needed: []Dimension{Year, Age}, optional: []Dimension{Order},
	},
	Migration: {
		name: "migration", value: "count", signed: true,
		needed: []Dimension{Year, Sex, Age}, optional: []Dimension{Status},
	},
	Divorce: {
		name: "divorce", value: "rate", rates: true,
		needed: []Dimension{Age}, optional: []Dimension{Year},
	},
	Marriages: {
		name: "marriages", value: "count",
		needed: []Dimension{Year, Age, PartnerAge},
	},
	Marrying: {
		name: "marrying", value: "count",
		needed: []Dimension{Year, Sex, Age}, optional: []Dimension{Status},
	},
	Couples: {
		name: "couples", value: "count",
		needed: []Dimension{Year, Age, PartnerAge},
	},
	Parity: {
		name: "parity", value: "count",
		needed: []Dimension{Year, Age, Order}, optional: []Dimension{Status},
	},
	Divorcing: {
		name: "divorcing", value: "count",
		needed: []Dimension{Year, Sex, Age},
	},
	Events: {
		name: "events", value: "count",
		needed: []Dimension{Year},
	},
	Cohabiting: {
		name: "cohabiting", value: "count",
		needed: []Dimension{Year, Sex, Age}, optional: []Dimension{Status},
	},
	Entry: {
		name: "entry", value: "rate", rates: true,
		needed: []Dimension{Age}, optional: []Dimension{Year, Sex},
	},
}

func (k Kind) takes(d Dimension) bool {
	return slices.Contains(schemas[k].needed, d) || slices.Contains(schemas[k].optional, d)
}

// column returns a dimension's heading in the clean table.
func (k Kind) column(d Dimension) string {
	switch {
	case k == Marriages && d == Age:
		return "groom_age"
	case k == Couples && d == Age:
		return "husband_age"
	case k == Couples && d == PartnerAge:
		return "wife_age"
	case k == Parity && d == Order:
		return "parity"
	case d == PartnerAge:
		return "bride_age"
	}
	return d.String()
}

// measures lists what a kind's values may be, best first.
func (k Kind) measures() []labels.Measure {
	switch {
	case k == Mortality:
		return []labels.Measure{labels.DeathRate, labels.DeathChance, labels.Rate}
	case schemas[k].rates:
		return []labels.Measure{labels.Rate}
	}
	return []labels.Measure{labels.Count}
}
