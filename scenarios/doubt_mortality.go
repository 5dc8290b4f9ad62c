package scenarios

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

var (
	// Seen: 11.6, in Cambodia in the late 1970s, to 87.4.
	usualLifeExpectancy = usual{10, 92}
	// A projection may go on at the record's pace, a quarter of a year a year, for 70 years more.
	usualFutureLifeExpectancy = usual{10, 105}
	// Seen over 30 years, but for Cambodia's recovery: -0.020 to 0.045.
	usualImprovement = usual{-0.03, 0.045}
	// Of ages 85 to 94, where countries differ least, so that a factor of ten shows.
	usualOldAgeRate = usual{0.04, 0.8}
)

// doubtMortality gives one cause at most for the level of death rates, as the rest would follow from it.
func (d *doubter) doubtMortality() {
	rates := make([][2]demog.ByAge, len(d.Years))
	lives := make([][2]float64, len(d.Years))
	for i := range d.Years {
		for _, sex := range demog.Sexes() {
			rates[i][sex] = demog.OverStatuses(&d.Years[i].Mortality[sex], &d.Base.People[sex])
			lives[i][sex] = projection.LifeExpectancy(&rates[i][sex])
		}
	}
	if d.doubtDeathsByAge(rates) || d.doubtFirstDeathRates(&rates[0], lives[0]) || d.doubtImprovement(lives) {
		return
	}
	d.doubtFutureLives(lives)
	d.doubtMenOutliving(lives)
}

// doubtDeathsByAge looks at each pattern of ages once, and reports whether one is odd.
func (d *doubter) doubtDeathsByAge(rates [][2]demog.ByAge) bool {
	for i := range rates {
		for _, sex := range demog.Sexes() {
			own := &rates[i][sex]
			if i > 0 && proportional(own, &rates[i-1][sex]) {
				continue
			}
			if d.doubtNoDeaths(own, sex, d.Start+i) || d.doubtStrayRate(own, sex, d.Start+i) ||
				d.doubtFlatOldAge(own, sex, d.Start+i) {
				return true
			}
		}
	}
	return false
}

func proportional(a, b *demog.ByAge) bool {
	const rounding = 1e-9
	factor := a.Sum() / b.Sum()
	for age := range a {
		if math.Abs(a[age]-factor*b[age]) > rounding*a[age] {
			return false
		}
	}
	return true
}

// doubtNoDeaths finds more ages in a row without deaths than chance gives a small country.
func (d *doubter) doubtNoDeaths(rates *demog.ByAge, sex demog.Sex, year int) bool {
	const mostInARow = 25
	first := 0
	for age, rate := range rates {
		if rate == 0 {
			continue
		}
		if age-first > mostInARow {
			d.warnf("with %s, no %s die at ages %d-%d in %d, where every country has rates of 0.00003 or more; "+
				"the rates were probably rounded, so save them with all their decimals",
				d.blame("mortality", "file"), sideNames[sex], first, age-1, year)
			return true
		}
		first = age + 1
	}
	return false
}

// doubtStrayRate compares each rate with the median of those around it, which
// is the rate itself wherever they rise or fall steadily.
func (d *doubter) doubtStrayRate(rates *demog.ByAge, sex demog.Sex, year int) bool {
	const (
		reach     = 7  // ages on each side, so that a whole five-year group can stray
		mostTimes = 4  // seen between five-year groups: 1.6 times above both neighbours
		adult     = 30 // below it, rates have a true trough
		// Chance may move a count of deaths by so many standard deviations, and a few deaths more.
		chance, few = 4, 5
	)
	people := d.Base.People.AllStatuses(sex)
	for age := 1; age < demog.OpenAge; age++ {
		side := min(reach, age, demog.OpenAge-age)
		around := slices.Sorted(slices.Values(rates[age-side : age+side+1]))
		rate, median := rates[age], around[side]
		strays := rate > mostTimes*median || (age >= adult && rate < median/mostTimes)
		if strays && math.Abs(rate-median)*people[age] > chance*math.Sqrt(median*people[age])+few {
			d.warnf("with %s, the death rate of %s aged %d is %.3g in %d, but about %.3g at the ages around it, "+
				"and real rates stay within a factor of %d of those; look for a misplaced decimal point",
				d.blame("mortality", "file"), sideNames[sex], age, rate, year, median, mostTimes)
			return true
		}
	}
	return false
}

// doubtFlatOldAge finds a table that stops early, and whose last rate is held.
func (d *doubter) doubtFlatOldAge(rates *demog.ByAge, sex demog.Sex, year int) bool {
	const youngest = 75 // an open group may well begin here
	from := heldFrom(rates)
	if from >= youngest {
		return false
	}
	d.warnf("with %s, the death rate of %s is %.3g at every age from %d in %d, where real rates double "+
		"every 6 to 10 years of age; the table probably stops early, so add the older ages",
		d.blame("mortality", "file"), sideNames[sex], rates[from], from, year)
	return true
}

// heldFrom returns the age from which a rate stays the same.
func heldFrom(rates *demog.ByAge) int {
	const rounding = 1e-9
	last := rates[demog.OpenAge]
	age := demog.OpenAge
	for age > 0 && math.Abs(rates[age-1]-last) <= rounding*last {
		age--
	}
	return age
}

func (d *doubter) doubtFirstDeathRates(rates *[2]demog.ByAge, lives [2]float64) bool {
	const (
		firstOld, oldAges = 85, 10
		slip              = "check that the rates are deaths per person, and not per 100 or per 1,000"
	)
	cause := d.blame("mortality", "file", "life_expectancy")
	for _, sex := range demog.Sexes() {
		old := floats.Sum(rates[sex][firstOld:firstOld+oldAges]) / oldAges
		switch {
		case !usualLifeExpectancy.has(lives[sex]):
			d.warnf("with %s, the life expectancy of %s is %.1f in %d, where countries lie within %v; %s",
				cause, sideNames[sex], lives[sex], d.Start, usualLifeExpectancy, slip)
			return true
		case !usualOldAgeRate.has(old) && !d.given("mortality.life_expectancy"):
			d.warnf("with %s, the death rate of %s aged %d-%d is %.3g in %d, where countries lie within %v; %s",
				cause, sideNames[sex], firstOld, firstOld+oldAges-1, old, d.Start, usualOldAgeRate, slip)
			return true
		}
	}
	return false
}

// doubtImprovement judges the mean over the projection, since a few years may go faster.
func (d *doubter) doubtImprovement(lives [][2]float64) bool {
	s := d.top.Section("mortality")
	targets := readBySex(s, "life_expectancy", anyNumber, (*tomltree.Section).Target)
	for sex, path := range readBySex(s, "improvement", anyNumber, (*tomltree.Section).Path) {
		if len(path) == 0 || len(targets[sex]) > 0 {
			continue
		}
		var mean float64
		for i := range d.Years {
			mean += path.At(d.Start+i) / float64(len(d.Years))
		}
		if !usualImprovement.has(mean) {
			d.warnf("with %s, the death rates of %s fall by %s a year, and their life expectancy is %.0f in %d; "+
				"countries keep up %v, and most 0.01 to 0.02. It is a share, and for one year: for 0.5%%, write 0.005",
				d.blame("mortality", "improvement"), sideNames[sex], percent(mean),
				lives[len(lives)-1][sex], d.End()-1, usualImprovement)
			return true
		}
	}
	return false
}

func (d *doubter) doubtFutureLives(lives [][2]float64) {
	for i := range lives {
		for sex, years := range lives[i] {
			if !usualFutureLifeExpectancy.has(years) {
				d.warnf("with %s, the life expectancy of %s leaves the range of %v in %d and ends at %.0f, "+
					"where no country has reached 90; the trend is probably too fast, or kept up for too long",
					d.blame("mortality", "file", "improvement", "life_expectancy"), sideNames[sex],
					usualFutureLifeExpectancy, d.Start+i, lives[len(lives)-1][sex])
				return
			}
		}
	}
}

// doubtMenOutliving catches swapped sexes, and a target or trend of one sex that overtakes the other's.
func (d *doubter) doubtMenOutliving(lives [][2]float64) {
	const (
		unseen = 0.05 // years: half the last digit that the notes show
		// Seen: men ahead by 3 years where lives are short, and always behind where they are long.
		longLife, mostIfShort, mostIfLong = 65, 4, 0.5
	)
	lead := func(life [2]float64) float64 { return life[demog.Male] - life[demog.Female] }
	firstAhead := func(by float64) int {
		return slices.IndexFunc(lives, func(life [2]float64) bool { return lead(life) > by })
	}
	most := mostIfLong
	if lives[0][demog.Male] < longLife {
		most = mostIfShort
	}
	switch {
	case d.given("mortality.life_expectancy") && firstAhead(unseen) >= 0:
		d.warnf("with mortality.life_expectancy as given, men outlive women in %d; "+
			"unless that is meant, give targets for both male and female, with women's the higher",
			d.Start+firstAhead(unseen))
	case lead(lives[0]) > most:
		d.warnf("with %s, men outlive women in %d, by %.1f years to %.1f, where women usually live 1 to 12 years "+
			"longer; the sexes are probably swapped",
			d.blame("mortality", "file"), d.Start, lives[0][demog.Male], lives[0][demog.Female])
	case lead(lives[0]) <= 0 && firstAhead(most) >= 0:
		d.warnf("with %s, men outlive women in %d, where women usually live 1 to 12 years longer; "+
			"check that men's trend is not the faster for too long",
			d.blame("mortality", "file", "improvement"), d.Start+firstAhead(most))
	}
}
