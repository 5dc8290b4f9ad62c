package demog

import "sort"

// Point is the value of a [Path] in one year, or for one cohort.
type Point struct {
	Year  int
	Value float64
}

// Path is a parameter that changes over years or cohorts: its points, in
// rising order of year, joined by straight lines and flat beyond the ends.
// An empty Path is 0 throughout.
type Path []Point

// Constant returns a path that never changes.
func Constant(value float64) Path { return Path{{Value: value}} }

// At returns the value in a year.
func (p Path) At(year int) float64 {
	if len(p) == 0 {
		return 0
	}
	i := sort.Search(len(p), func(i int) bool { return p[i].Year >= year })
	if i == len(p) {
		return p[i-1].Value
	}
	if i == 0 || p[i].Year == year {
		return p[i].Value
	}
	a, b := p[i-1], p[i]
	return a.Value + (b.Value-a.Value)*float64(year-a.Year)/float64(b.Year-a.Year)
}
