package multistate

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// source is a kind of observation. Each has errors of its own size.
type source int

const (
	// yearly and census are counts that follow another closely, or after some years.
	yearly source = iota
	census
	// opening is the first count, which tells of the years before it.
	opening
	registered
	// balance is the demand that men and women marry, and divorce, in equal numbers.
	balance
	// lateMarriage is what registers elsewhere show of the marriages of the old.
	// Stocks hardly show them, since a few more deaths among the single look just the same.
	lateMarriage
	sources
)

// observation is one number that the rates should reproduce.
type observation struct {
	source source
	status demog.Status
	// miss is the observed less the fitted.
	miss float64
	// chance is the variance that it has from the number of people alone.
	chance float64
	// slopes holds the derivatives of the fitted value that are not 0, and by the parameters that they are by.
	slopes []float64
	by     []int
}

// likelihood compares rates with data.
type likelihood struct {
	*Data
	intervals []interval
	// These are indexed by the whole years from a step's end to the last count.
	people [horizon]*demog.ByGroup
	deaths [horizon][2]demog.ByAge
	cells  [horizon][2][Oldest]cell

	rates      Rates
	withSlopes bool
	// rows gathers the derivatives of one group's shares, by status.
	rows [dead][]float64
	all  []observation
}

func newLikelihood(data *Data, assumed Rates) *likelihood {
	l := &likelihood{Data: data, intervals: data.intervals()}
	fixed := assumed.fixed()
	for ago := range l.deaths {
		year := data.last().Year - ago - 1
		l.people[ago] = data.Counts.At(year, nil)
		l.deaths[ago] = data.marriedDeaths(year, l.people[ago], fixed)
	}
	for status := range l.rows {
		l.rows[status] = make([]float64, parameters)
	}
	return l
}

// observe returns every observation under some rates. The result lasts until the next call.
func (l *likelihood) observe(rates Rates, withSlopes bool) []observation {
	l.rates = rates
	l.withSlopes = withSlopes
	l.all = l.all[:0]
	l.setCells()
	for _, span := range l.intervals {
		for _, sex := range demog.Sexes() {
			for _, ages := range span.groups {
				l.observeGroup(span, sex, ages)
			}
		}
	}
	for _, tally := range l.Tallies {
		l.observeTally(tally)
	}
	l.observeBalance(Marriages)
	l.observeBalance(Divorces)
	l.observeAgeGap()
	for _, sex := range demog.Sexes() {
		l.observeLateFall(sex)
	}
	return l.all
}

func (l *likelihood) setCells() {
	fixed := l.rates.fixed()
	for _, sex := range demog.Sexes() {
		for age := Youngest; age < Oldest; age++ {
			for ago := range l.cells {
				middle := float64(ago) + 0.5
				marriage := math.Exp(l.rates.log(FirstMarriage, sex, &midStep[FirstMarriage][age], middle))
				divorce := math.Exp(l.rates.log(Divorce, sex, &midStep[Divorce][age], middle))
				l.cells[ago][sex][age].set(sex, age, marriage, divorce, fixed, &l.deaths[ago])
			}
		}
	}
}

// add keeps an observation. Its derivatives are those of a row, times a factor; the row is left empty.
func (l *likelihood) add(o observation, row []float64, factor float64) {
	if len(l.all) < cap(l.all) {
		spare := l.all[:len(l.all)+1][len(l.all)]
		o.slopes = spare.slopes[:0]
		o.by = spare.by[:0]
	}
	for i := 0; l.withSlopes && i < len(row); i++ {
		if row[i] != 0 {
			o.slopes = append(o.slopes, factor*row[i])
			o.by = append(o.by, i)
			row[i] = 0
		}
	}
	l.all = append(l.all, o)
}

// angle is the scale on which a share's error does not depend on its size. It
// returns the derivative too. A little is added to both sides, so that the
// handful who are divorced at 16 do not weigh without limit.
func angle(share float64) (value, slope float64) {
	const little = 0.001
	share = (min(max(share, 0), 1) + little) / (1 + 2*little)
	return 2 * math.Asin(math.Sqrt(share)), 1 / (math.Sqrt(share*(1-share)) * (1 + 2*little))
}

// observeGroup compares the shares of the unmarried among some ages at the end of an interval.
func (l *likelihood) observeGroup(span interval, sex demog.Sex, ages demog.AgeRange) {
	total := 0.0
	for age := ages.Min; age <= ages.Max; age++ {
		_, size := sharesAt(span.to.People, sex, age)
		total += size
	}
	if total == 0 {
		return
	}
	var observed, fitted shares
	for age := ages.Min; age <= ages.Max; age++ {
		seen, size := sharesAt(span.to.People, sex, age)
		made := l.follow(span, sex, age, size/total)
		for _, status := range demog.Unmarried() {
			observed[status] += seen[status] * size / total
			fitted[status] += made[status] * size / total
		}
	}
	o := observation{source: span.source, chance: 1 / total}
	if span.source == yearly {
		o.chance *= changingShare
	}
	for _, status := range demog.Unmarried() {
		seen, _ := angle(observed[status])
		made, slope := angle(fitted[status])
		o.status = status
		o.miss = seen - made
		l.add(o, l.rows[status], slope)
	}
}

// changingShare is about the part of a status that changes in a year, and so can do so by chance.
const changingShare = 0.1

// follow returns the shares of the cohort that ends an interval at an age, and
// adds their derivatives, times a weight, to the rows.
func (l *likelihood) follow(span interval, sex demog.Sex, endAge int, weight float64) shares {
	var path [Oldest]shares
	startAge := Youngest
	path[startAge] = shares{demog.NeverMarried: 1}
	if span.from != nil && endAge-(span.to.Year-span.from.Year) >= Youngest {
		startAge = endAge - (span.to.Year - span.from.Year)
		path[startAge], _ = sharesAt(span.from.People, sex, startAge)
	}
	ago := func(age int) int { return min(l.last().Year-span.to.Year+endAge-age-1, horizon-1) }
	for age := startAge; age < endAge; age++ {
		path[age+1] = path[age].after(&l.cells[ago(age)][sex][age].chances)
	}
	end := path[endAge]
	living := end.living()
	for status := range dead {
		end[status] /= living
	}
	if !l.withSlopes {
		return end
	}
	for _, status := range demog.Unmarried() {
		// worth holds what one more person in each status would add to this share at the end.
		var worth shares
		for other := range dead {
			worth[other] = -weight * end[status] / living
		}
		worth[status] += weight / living
		for age := endAge - 1; age >= startAge; age-- {
			c := &l.cells[ago(age)][sex][age]
			earlier := worth
			var byFlow Chances
			for flow, route := range &routes {
				gain := worth[route.to] - worth[route.from]
				earlier[route.from] += c.chances[flow] * gain
				byFlow[flow] = c.slopes[flow] * path[age][route.from] * gain
			}
			spread(l.rows[status], &byFlow, sex, age, ago(age))
			worth = earlier
		}
	}
	return end
}

// spread turns derivatives by the log of each flow's rate in one cell into derivatives by the parameters.
func spread(row []float64, byFlow *Chances, sex demog.Sex, age, ago int) {
	knot, earlier := atTime(float64(ago) + 0.5)
	add := func(c Curve, knot int, slope float64) {
		at := &midStep[c][age]
		own := row[c.index(sex, knot)+at.first:][:len(at.weights)]
		for i, weight := range &at.weights {
			own[i] += slope * weight
		}
	}
	for flow := range flows {
		c := routes[flow].curve
		slope := byFlow[flow]
		if flow == SingleMarry {
			slope += byFlow[DivorcedMarry] + byFlow[WidowedMarry]
		}
		if c >= moving {
			add(c, 0, slope)
			continue
		}
		add(c, knot, (1-earlier)*slope)
		add(c, knot+1, earlier*slope)
	}
}
