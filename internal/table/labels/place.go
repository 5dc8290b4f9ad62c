package labels

import "fmt"

// Dimension is a way in which a table's values are classified.
type Dimension int

// The dimensions. In a table by two ages, Age is the man's and PartnerAge the
// woman's. Order is also parity.
const (
	Year Dimension = iota
	Sex
	Age
	PartnerAge
	Status
	Order
	Dimensions
)

var dimensionNames = [Dimensions]string{
	Year:       "year",
	Sex:        "sex",
	Age:        "age",
	PartnerAge: "age",
	Status:     "status",
	Order:      "order",
}

func (d Dimension) String() string {
	return dimensionNames[d]
}

// Form is how a label gives a category or a range.
type Form uint8

// The forms.
const (
	Total   Form = iota // all together, or no label
	Single              // one number, or one category
	Closed              // "15-19"
	Open                // "85+"
	Over                // "over 85", which may or may not take in 85
	Below               // "under 15"
	Unknown             // "not stated"
)

// MaxAge is the highest age that a table may have. It ends every open range.
const MaxAge = 130

// Span is a label's meaning in one dimension. For a sex or a status, Lo is its
// index, and Hi tells apart the labels that are added to make one status. For a
// year, Hi is BeforeBorderChange, AfterBorderChange or 0.
type Span struct {
	Form   Form
	Lo, Hi int16
}

// Known reports whether s is neither a total nor unknown.
func (s Span) Known() bool { return s.Form != Total && s.Form != Unknown }

// String writes a range of ages.
func (s Span) String() string {
	switch {
	case s.Form == Total:
		return "total"
	case s.Form == Unknown:
		return "unknown"
	case s.Hi == MaxAge && s.Lo < s.Hi:
		return fmt.Sprintf("%d+", s.Lo)
	case s.Lo == s.Hi:
		return fmt.Sprint(s.Lo)
	}
	return fmt.Sprintf("%d-%d", s.Lo, s.Hi)
}

// Place is where a value lies in every dimension.
type Place [Dimensions]Span

// Overlay takes over the dimensions in which other is not a total.
func (p *Place) Overlay(other *Place) {
	for d := range other {
		if other[d].Form != Total {
			p[d] = other[d]
		}
	}
}

// Measure is what a number is.
type Measure uint8

// The measures.
const (
	Unstated Measure = iota
	Value            // named, but only as "value"
	Count
	DeathRate
	DeathChance
	Rate
	OtherMeasure
	// Death rates can be worked out from these. Only [Reader.Ingredient] tells them from other measures.
	Survivors
	Deaths
	Exposure
)

// OfDeath reports whether m is a death rate or a chance of dying.
func (m Measure) OfDeath() bool { return m == DeathRate || m == DeathChance }

// Qualifies reports whether m, said of a row, tells what a column headed "rate" holds there.
func (m Measure) Qualifies() bool { return m != Unstated && m != Exposure }
