package demog

// Orders is the number of birth orders. The last stands for fifth and later
// births.
const Orders = 5

// ByOrder holds births, or births per woman of all parities, indexed by birth
// order less one and by the mother's age at the birth.
type ByOrder [Orders]ByAge

// Sum adds up every order and age. For rates, that is total fertility.
func (b *ByOrder) Sum() float64 {
	total := 0.0
	for order := range b {
		total += b[order].Sum()
	}
	return total
}

// FertilityTable holds observed birth rates for consecutive calendar years or
// birth cohorts.
type FertilityTable struct {
	// ByCohort says whether Rates runs over cohorts rather than years.
	ByCohort bool
	// First is the year or cohort of Rates[0].
	First int
	// LastYear is the last year observed. A cohort has been observed at the
	// ages up to LastYear less its year of birth.
	LastYear int
	// Ages is the range of mothers' ages that the table covers.
	Ages AgeRange
	// Rates has one entry for each year or cohort.
	Rates []ByOrder
}
