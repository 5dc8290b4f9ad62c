package table

import (
	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/report"
)

// questionSpikes warns of counts that look as if they had gained or lost a digit.
func (t *Table) questionSpikes(g *grid, year int) {
	const most = 3
	people := g.counts()
	for _, sex := range demog.Sexes() {
		all := people.AllStatuses(sex)
		for _, status := range demog.Statuses() {
			if ages, n, beside := spike(&people[sex][status], &all, status == demog.NeverMarried); ages.Len() > 0 && t.spikes < most {
				t.spikes++
				label := ages.String()
				if ages.Len() == 1 {
					label = report.Fixed(float64(ages.Min), 0)
				}
				t.warnf("line %d: %s %s at age %s in %d is %s, far out of line with the %s and %s at the ages on each side; check it for a digit too many or too few",
					g[sex][status].line[ages.Min], sex, status, label, year, report.Fixed(n, 0), report.Fixed(beside[0], 0), report.Fixed(beside[1], 0))
			}
		}
	}
}

// spike finds ages with over four times, or under a quarter of, the people on
// both sides: wars and waves of migrants come to about two. Groups are tried
// first, because a faulty one bends the single ages split from its neighbours.
func spike(counts, all *demog.ByAge, fromBirth bool) (ages demog.AgeRange, n float64, beside [2]float64) {
	const times, chance, visible, oldest = 4, 30, 0.03, 85
	for _, width := range []int{5, 1, 10} {
		for first := 0; first+width <= oldest; first += min(width, 5) {
			sum := func(of *demog.ByAge, from int) float64 { return floats.Sum(of[from : from+width]) }
			n, beside = sum(counts, first), [2]float64{sum(counts, first+width), sum(counts, first+width)}
			if first >= width {
				beside[0] = sum(counts, first-width)
			} else if first > 0 || !fromBirth {
				continue
			}
			// Small counts differ by chance, and rare statuses by rounding.
			low, high, least := min(beside[0], beside[1]), max(beside[0], beside[1]), max(chance, visible*sum(all, first))
			if n > times*high+least || low > times*n+least {
				return demog.AgeRange{Min: first, Max: first + width - 1}, n, beside
			}
		}
	}
	return demog.AgeRange{Max: -1}, 0, beside
}
