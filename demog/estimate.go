package demog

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
