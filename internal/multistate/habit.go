package multistate

import "github.com/marriagemkt/marriagemkt/demog"

// habits returns what the smooth curves miss year after year at single ages, such
// as weddings on round birthdays: the yearly gain in each share, by age at the
// start of the year. Only yearly counts by single age show any.
func (l *likelihood) habits() *demog.ByGroup {
	const fewest, years = 2, 6
	var sums, squares, habits demog.ByGroup
	n := 0.0
	for _, span := range l.intervals[max(len(l.intervals)-years, 1):] {
		if span.to.Year-span.from.Year > 1 {
			continue
		}
		n++
		for _, sex := range demog.Sexes() {
			for age := Youngest; age+1 < min(span.to.OpenAge(), Oldest); age++ {
				seen, _ := sharesAt(span.to.People, sex, age+1)
				made := l.follow(span, sex, age+1, 0)
				for status := range dead {
					miss := seen[status] - made[status]
					sums[sex][status][age] += miss
					squares[sex][status][age] += miss * miss
				}
			}
		}
	}
	if n < fewest {
		return &habits
	}
	for _, sex := range demog.Sexes() {
		for age := Youngest; age < Oldest; age++ {
			// The mean is shrunk by the part of it that the scatter between years could explain.
			var signal, scatter float64
			for status := range dead {
				mean := sums[sex][status][age] / n
				signal += mean * mean
				scatter += (squares[sex][status][age]/n - mean*mean) / (n - 1)
			}
			for status := 0; status < int(dead) && signal > scatter; status++ {
				habits[sex][status][age] = sums[sex][status][age] / n * (1 - scatter/signal)
			}
		}
	}
	return &habits
}
