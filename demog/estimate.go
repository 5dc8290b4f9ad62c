package demog

import "fmt"

// Estimate is one parameter of a fitted model.
type Estimate struct {
	Name  string
	Value float64
	// SE is the standard error. It is 0 where there is none: for a parameter
	// that is fixed, at a bound or not identified, and for a fit to rates.
	SE float64
	// Fixed says that the value was given, not estimated.
	Fixed bool
	// AtBound says that the fit stopped at the edge of the allowed range.
	AtBound bool
	// Unidentified says that the data do not pin the value down.
	Unidentified bool
}

// Fixed holds a parameter at a value during a fit.
type Fixed struct {
	Name  string
	Value float64
}

// Remark says in a few words how far the value can be trusted.
func (e Estimate) Remark() string {
	switch {
	case e.Fixed:
		return "held fixed"
	case e.AtBound:
		return "at a bound"
	case e.Unidentified:
		return "not identified"
	case e.SE > 0:
		return fmt.Sprintf("standard error %.3g", e.SE)
	}
	return "estimated"
}
