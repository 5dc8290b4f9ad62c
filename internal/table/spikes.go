package table

import (
	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// questionSpikes warns of counts that look as if they had gained or lost a digit.
func (t *Table) questionSpikes(g *grid, year int) {
	const most = 3 // warnings of one table; more would bury the others
	people := g.counts()
	for _, sex := range demog.Sexes() {
		all := people.AllStatuses(sex)
		for _, status := range demog.Statuses() {
			ages, n, beside := spike(&people[sex][status], &all, status == demog.NeverMarried)
			if ages.Len() <= 0 || t.spikes >= most {
				continue
			}
			t.spikes++
			label := ages.String()
			if ages.Len() == 1 {
				label = sheet.Fixed(float64(ages.Min), 0)
			}
			t.warnf("line %d: %s %s at age %s in %d is %s, "+
				"far out of line with the %s and %s at the ages on each side; "+
				"check it for a digit too many or too few",
				g[sex][status].line[ages.Min], sex, status, label, year,
				sheet.Fixed(n, 0), sheet.Fixed(beside[0], 0), sheet.Fixed(beside[1], 0))
		}
	}
}

// spike finds ages with over four times, or under a quarter of, the people on
// both sides: wars and waves of migrants come to about two. Groups are tried
// first, because a faulty one bends the single ages split from its neighbours.
func spike(counts, all *demog.ByAge, fromBirth bool) (ages demog.AgeRange, n float64, beside [2]float64) {
	const (
		times   = 4    // twice what wars and migrants come to
		chance  = 30   // people by whom small counts differ anyway
		visible = 0.03 // the share of an age below which a status may be mostly rounding
		oldest  = 85   // past this age counts fall too fast to compare
		usual   = 5    // the width of most groups, which start at its multiples
	)
	for _, width := range []int{usual, 1, 2 * usual} {
		for first := 0; first+width <= oldest; first += min(width, usual) {
			sum := func(of *demog.ByAge, from int) float64 { return floats.Sum(of[from : from+width]) }
			n = sum(counts, first)
			above := sum(counts, first+width)
			beside = [2]float64{above, above} // the youngest have only one side
			if first >= width {
				beside[0] = sum(counts, first-width)
			} else if first > 0 || !fromBirth {
				continue
			}
			low := min(beside[0], beside[1])
			high := max(beside[0], beside[1])
			least := max(chance, visible*sum(all, first))
			if n > times*high+least || low > times*n+least {
				return demog.AgeRange{Min: first, Max: first + width - 1}, n, beside
			}
		}
	}
	return demog.AgeRange{Max: -1}, 0, beside
}
