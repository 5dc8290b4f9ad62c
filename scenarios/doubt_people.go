package scenarios

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

// usualStatuses holds shares of people aged 30 and over. Seen: 0.01 to 0.57
// never married, 0.36 to 0.93 married, and up to 0.18 divorced and 0.17 widowed.
var usualStatuses = [4]usual{
	demog.NeverMarried: {0, 0.75},
	demog.Married:      {0.2, 1},
	demog.Divorced:     {0, 0.35},
	demog.Widowed:      {0, 0.35},
}

func (d *doubter) doubtPopulation() {
	const (
		adult      = 30
		mostPeople = 2e9 // above the largest country
		// fewWidowed is a share of the people, below which the sexes of the widowed say nothing.
		fewWidowed = 0.005
	)
	cause := d.blame("population", "file")
	if d.people > mostPeople {
		d.warnf("with %s, there are %s people, where no country has %s; check the table's unit",
			cause, whole(d.people), whole(mostPeople))
	}
	men, women := &d.Base.People[demog.Male], &d.Base.People[demog.Female]
	var adults [4]float64
	for status := range adults {
		adults[status] = floats.Sum(men[status][adult:]) + floats.Sum(women[status][adult:])
	}
	for _, status := range demog.Statuses() {
		share := adults[status] / floats.Sum(adults[:])
		if !math.IsNaN(share) && !usualStatuses[status].has(share) {
			d.warnf("with %s, a share of %.2f of people aged %d and over are %s, where countries lie within %v; "+
				"check what each status in the table is taken to mean", cause, share, adult, status, usualStatuses[status])
			return
		}
	}
	// Seen: 0.06 to 0.56 widowers for each widow.
	widowers := men[demog.Widowed].Sum()
	widows := women[demog.Widowed].Sum()
	if widowers > widows && widowers > fewWidowed*d.people {
		d.warnf("with %s, there are %s widowers and %s widows, where countries have about 2 to 15 widows for each "+
			"widower; the sexes are probably swapped", cause, whole(widowers), whole(widows))
	}
}

// Net migrants a year, as shares of the starting population. One year's wave may be far larger than what lasts.
const (
	mostMigrantsOnce    = 0.1
	mostMigrantsLasting = 0.03 // in each of lastingYears in a row
	lastingYears        = 3
	// fewestMigrants is a thousandth of what few countries keep up, so any count in thousands falls below it.
	fewestMigrants = 2e-5
)

func (d *doubter) doubtMigration() {
	totals := make([]float64, len(d.Years))
	for i := range d.Years {
		m := &d.Years[i].Migration
		totals[i] = m.ByStatus.Sum() + m.BySex[demog.Male].Sum() + m.BySex[demog.Female].Sum()
	}
	if i, found := d.firstFlood(totals); found {
		d.warnf("net migration is %s in %d, or %s of the starting population of %s, "+
			"where few countries keep up even 2%% a year; check %s, and that both tables are in the same units",
			whole(totals[i]), d.Start+i, sheet.Percent(math.Abs(totals[i])/d.people, 1), whole(d.people),
			d.blame("migration", "file", "scale", "net"))
		return
	}
	d.doubtTrickle()
}

// firstFlood finds the first of some yearly totals that few countries have seen.
func (d *doubter) firstFlood(totals []float64) (i int, found bool) {
	// Where men far outnumber women, as in the Gulf, migrant workers have made the population and may go on.
	const menPerWoman = 1.2
	mostLasting := mostMigrantsLasting
	if d.countOf(demog.Male) > menPerWoman*d.countOf(demog.Female) {
		mostLasting = mostMigrantsOnce
	}
	yearsInARow := 0
	for i, n := range totals {
		share := math.Abs(n) / d.people
		yearsInARow++
		if share <= mostLasting {
			yearsInARow = 0
		}
		if share > mostMigrantsOnce || yearsInARow >= lastingYears {
			return i, true
		}
	}
	return 0, false
}

func (d *doubter) countOf(sex demog.Sex) float64 {
	byAge := d.Base.People.AllStatuses(sex)
	return byAge.Sum()
}

// doubtTrickle questions migrants who are next to none. A total may pass near 0
// on its way, so it judges the totals that were written, and the busiest year.
func (d *doubter) doubtTrickle() {
	const words = "with %s, there are %.6g migrants a year among %s people, where countries have 1 to 20 for each " +
		"1,000; migrants are counted in persons, and not in thousands or as a rate"
	few := func(n float64) bool { return n != 0 && math.Abs(n) < fewestMigrants*d.people }
	for _, point := range d.top.Section("migration").Target("net", anyNumber) {
		if few(point.Value) {
			d.warnf(words, d.blame("migration", "net"), point.Value, whole(d.people))
			return
		}
	}
	var busiest float64
	for i := range d.Years {
		m := &d.Years[i].Migration
		gross := grossMigrants(&m.ByStatus) + floats.Norm(m.BySex[demog.Male][:], 1) +
			floats.Norm(m.BySex[demog.Female][:], 1)
		busiest = max(busiest, gross)
	}
	if few(busiest) {
		d.warnf(words, d.blame("migration", "file", "scale"), busiest, whole(d.people))
	}
}

var (
	// In percent a year. Seen between counts: -1.4 to 8.6; an old population may shrink faster.
	usualGrowth = usual{-5, 10}
	// Marriages a year for each 1,000 people.
	usualMarriages = usual{0.5, 30}
)

// doubtBaseline questions what the assumptions come to together.
func (s *Study) doubtBaseline(baseline *projection.Run) []string {
	d := s.newDoubter()
	d.doubtGrowth(baseline)
	d.doubtMarriages(baseline)
	return d.warnings
}

func (d *doubter) doubtGrowth(baseline *projection.Run) {
	people := d.people
	for i := range baseline.Flows {
		next := baseline.Stocks[i+1].People.Sum()
		growth := 100 * (next/people - 1)
		if people > 0 && !usualGrowth.has(growth) {
			slip := "check the units of [migration], [mortality] and [fertility]"
			net, _ := baseline.Indicator(projection.NetMigration, d.Start+i)
			if i > 0 && growth < 0 && net < 0 {
				slip = "emigrants are a count that does not shrink with the population, " +
					"so let migration.net move towards 0, and check any trend in [fertility]"
			}
			d.warnf("the baseline's population changes by %+.1f%% in %d, where countries lie within %v%% a year; %s",
				growth, d.Start+i, usualGrowth, slip)
			return
		}
		people = next
	}
}

// doubtMarriages judges the first year alone: a trend may be meant to go anywhere, but a slip shows at once.
func (d *doubter) doubtMarriages(baseline *projection.Run) {
	rate := 1000 * baseline.Flows[0].Marriages.Sum() / d.people
	if rate > 0 && !usualMarriages.has(rate) {
		d.warnf("the baseline has %.3g marriages for each 1,000 people in %d, where countries lie within %v; check "+
			"that the rates and weights in [market] are not in percent, and that its tables are in the same units",
			rate, d.Start, usualMarriages)
	}
}
