package demog

import "strconv"

// Sex is male or female. It indexes arrays.
type Sex int

// The sexes.
const (
	Male Sex = iota
	Female
)

// Sexes returns both sexes, in index order.
func Sexes() [2]Sex { return [2]Sex{Male, Female} }

// Other returns the opposite sex.
func (s Sex) Other() Sex { return 1 - s }

// String returns the name used in tables and scenarios.
func (s Sex) String() string { return nameOf(int(s), "male", "female") }

// Status is a marital status. It indexes arrays.
type Status int

// The marital statuses.
const (
	NeverMarried Status = iota
	Married
	Divorced
	Widowed
)

// Statuses returns every status, in index order.
func Statuses() [4]Status { return [4]Status{NeverMarried, Married, Divorced, Widowed} }

// Unmarried returns the statuses of people who are free to marry.
func Unmarried() [3]Status { return [3]Status{NeverMarried, Divorced, Widowed} }

// String returns the name used in tables and scenarios.
func (s Status) String() string {
	return nameOf(int(s), "never_married", "married", "divorced", "widowed")
}

func nameOf(i int, names ...string) string {
	if i < 0 || i >= len(names) {
		return strconv.Itoa(i)
	}
	return names[i]
}

// ByGroup holds counts or rates indexed by [Sex], [Status] and age.
type ByGroup [2][4]ByAge

// AllStatuses returns the counts of one sex, added over statuses.
func (g *ByGroup) AllStatuses(sex Sex) ByAge {
	var total ByAge
	for status := range g[sex] {
		for age, n := range &g[sex][status] {
			total[age] += n
		}
	}
	return total
}

// Sum adds up every cell.
func (g *ByGroup) Sum() float64 {
	total := 0.0
	for sex := range g {
		for status := range g[sex] {
			total += g[sex][status].Sum()
		}
	}
	return total
}

// OverStatuses averages rates by status over the people who bear them.
func OverStatuses(rates, people *[4]ByAge) ByAge {
	// Averaging the excess over one status returns equal rates exactly, and that
	// status's rate at an age with nobody.
	all := rates[NeverMarried]
	for age := range all {
		excess, total := 0.0, 0.0
		for status := range rates {
			excess += (rates[status][age] - all[age]) * people[status][age]
			total += people[status][age]
		}
		if total > 0 {
			all[age] = max(all[age]+excess/total, 0)
		}
	}
	return all
}

// Scaled returns the table times a factor.
func (g *ByGroup) Scaled(factor float64) *ByGroup {
	scaled := *g
	for sex := range scaled {
		for status := range scaled[sex] {
			for age := range scaled[sex][status] {
				scaled[sex][status][age] *= factor
			}
		}
	}
	return &scaled
}
