package scenarios

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// Each limit on the change in the log of the total is a jump, as from a new census
// or border, plus so much growth a year. They leave room for the fastest on record.
const (
	impossibleTimes, impossibleGrowth = 3, 0.1
	doubtfulJump, doubtfulGrowth      = 0.15, 0.04

	jumpRemedy = "check that every year covers the same area, in the same units"
)

// totalJump returns the size of the change in the log of the total from one count to the next, and words for it.
func (c *Calibration) totalJump(a, b calibrate.Stock) (change float64, words string) {
	was := a.People.Sum()
	is := b.People.Sum()
	words = fmt.Sprintf("has %s people in %d and %s in %d", whole(was), c.labelled(a.Year), whole(is), c.labelled(b.Year))
	return math.Abs(math.Log(is / was)), words
}

// checkStocks refuses a jump that cannot be real, unless the user has named a break there.
func (c *Calibration) checkStocks(known calibrate.Data) error {
	for i := len(known.Stocks) - 1; i > 0; i-- {
		a, b := known.Stocks[i-1], known.Stocks[i]
		change, found := c.totalJump(a, b)
		possible := change <= math.Log(impossibleTimes)+impossibleGrowth*float64(b.Year-a.Year)
		if !possible && !divided(known.Breaks, a, b) {
			return input.At(c.data.Population.name(), 0, "%s, which no population can do; %s", found, jumpRemedy)
		}
	}
	return nil
}

// doubtStocks warns of lesser jumps. It comes after the estimates, which may have found breaks.
func (c *Calibration) doubtStocks(r *remarks, known calibrate.Data) {
	const mostDoubts = 2 // what one faulty year makes
	var doubts []string
	for i := len(known.Stocks) - 1; i > 0; i-- {
		a, b := known.Stocks[i-1], known.Stocks[i]
		change, found := c.totalJump(a, b)
		advice := jumpRemedy
		if change <= doubtfulJump+doubtfulGrowth*float64(b.Year-a.Year) {
			found = c.cohortJump(a, b)
			advice = "check the counts at those ages"
		}
		if found == "" || divided(known.Breaks, a, b) {
			continue
		}
		takenFor := "migration"
		if divided(c.Breaks, a, b) {
			takenFor = "a break"
		}
		doubts = append(doubts,
			fmt.Sprintf("%s %s, and the change counts as %s; %s", c.data.Population.name(), found, takenFor, advice))
	}
	r.warnings = append(r.warnings, doubts[:min(len(doubts), mostDoubts)]...)
}

// cohortJump describes the group of cohorts that is furthest from its survivors,
// if migration could hardly explain the gap.
func (c *Calibration) cohortJump(a, b calibrate.Stock) (words string) {
	const (
		width     = 5  // cohorts in a group
		oldest    = 80 // beyond it, ages are misreported or spread from an open group
		chance    = 30 // people by whom a small group may differ for no reason
		mostTimes = 3  // migration has doubled young men
	)
	years := b.Year - a.Year
	worst := float64(mostTimes)
	for _, sex := range demog.Sexes() {
		before := a.People.AllStatuses(sex)
		after := b.People.AllStatuses(sex)
		rates := demog.OverStatuses(&c.mortality.At(a.Year)[sex], &a.People[sex])
		for first := 0; first+width+years <= oldest; first += width {
			aged := first + years
			was := floats.Sum(before[first : first+width])
			is := floats.Sum(after[aged : aged+width])
			// The group is taken to die as its middle cohort does.
			middle := first + width/2
			survivors := was * math.Exp(-floats.Sum(rates[middle:middle+years]))
			times := max(is, survivors) / (min(is, survivors) + chance)
			if times > worst {
				worst = times
				words = fmt.Sprintf("has %s %s aged %d-%d in %d, who were %s in %d",
					whole(is), sideNames[sex], aged, aged+width-1, c.labelled(b.Year), whole(was), c.labelled(a.Year))
			}
		}
	}
	return words
}

// checkRates questions rates that are stale, or in the wrong units.
func (c *Calibration) checkRates(r *remarks) error {
	// Far above any country's, and far below what rates divided by 1,000 give.
	const longestLife = 110
	c.warnIfStale(r, c.data.Mortality, c.DeathRatesYear)
	c.warnIfStale(r, c.data.Fertility, c.Births.LastYear)
	for _, sex := range demog.Sexes() {
		rates := c.deathRatesOf(sex)
		years := projection.LifeExpectancy(&rates)
		if years > longestLife && !math.IsInf(years, 1) {
			return input.At(c.data.Mortality.name(), 0, "gives %s a life expectancy of %s years in %d; "+
				"if --unit is meant for another table, name that one, as in --unit fertility:per-1000",
				sideNames[sex], whole(years), c.DeathRatesYear)
		}
	}
	return nil
}

func (c *Calibration) warnIfStale(r *remarks, rates Table, lastYear int) {
	const stale = 10 // years; rates often lag the stocks by a few
	if gap := c.data.Year - lastYear; gap > stale {
		r.warnf("%s ends in %d, %d years before --year, so even the first year's rates are a long extrapolation; "+
			"add later years, or state today's level with a target", rates.name(), lastYear, gap)
	}
}

// checkMigration sets a table's mean migrants beside those that the stocks imply.
func (c *Calibration) checkMigration(r *remarks, implied [2]demog.ByAge) error {
	const (
		// mostMoving is the share of a population that could move in a year.
		mostMoving = 0.3
		// The residual holds the counts' errors too, so only a wide gap tells: one
		// that is large beside the population, beside chance, and beside the flows.
		ofPeople, ofFlow = 0.001, 0.6
		// A table so many times smaller than the residual is likely to be in thousands.
		timesSmaller = 200

		remedy = "check that it holds one year's arrivals less departures, and that both tables are in persons " +
			"(--unit migration:thousands or --unit population:thousands says that one is not)"
	)
	net, gross := netAndGross(&c.Migration)
	residual, grossResidual := netAndGross(&implied)
	file := c.data.Migration.name()
	people := c.People.Sum()
	if gross > mostMoving*people {
		return input.At(file, 0, "has %s people moving each year, in a population of %s, which cannot be; %s",
			whole(gross), whole(people), remedy)
	}
	chance := math.Sqrt(people) / 2
	largerFlow := max(math.Abs(net), math.Abs(residual))
	apart := math.Abs(net-residual) > max(ofPeople*people, chance, ofFlow*largerFlow)
	tiny := gross > 0 && gross < grossResidual/timesSmaller
	if apart || tiny {
		r.warnf("%s has %s net migrants a year, but the changes in %s imply about %s; %s",
			file, whole(net), c.data.Population.name(), whole(residual), remedy)
	}
	return nil
}

// netAndGross adds up net migrants over sexes and ages, with their signs and without.
func netAndGross(migrants *[2]demog.ByAge) (net, gross float64) {
	for _, sex := range demog.Sexes() {
		net += migrants[sex].Sum()
		gross += floats.Norm(migrants[sex][:], 1)
	}
	return net, gross
}
