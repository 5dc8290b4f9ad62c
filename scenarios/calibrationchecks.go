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

// checkStocks looks for jumps from one count to the next. The limits leave room
// for the fastest growth on record, so that only what cannot be real is refused.
func (c *Calibration) checkStocks(r *remarks, stocks []calibrate.Stock) error {
	const remedy = "check that every year covers the same area, in the same units"
	file, doubts := c.data.Population.name(), []string(nil)
	for i := len(stocks) - 1; i > 0; i-- {
		a, b := stocks[i-1], stocks[i]
		found := fmt.Sprintf("has %s people in %d and %s in %d", whole(a.People.Sum()), c.labelled(a.Year), whole(b.People.Sum()), c.labelled(b.Year))
		switch change, years := math.Abs(math.Log(b.People.Sum()/a.People.Sum())), float64(b.Year-a.Year); {
		case !(change <= math.Log(3)+0.1*years):
			return input.At(file, 0, "%s, which no population can do; %s", found, remedy)
		case change > 0.15+0.04*years:
			doubts = append(doubts, fmt.Sprintf("%s %s, and the change counts as migration; %s", file, found, remedy))
		default:
			if jump := c.cohortJump(a, b); jump != "" {
				doubts = append(doubts, fmt.Sprintf("%s %s, and the change counts as migration; check the counts at those ages", file, jump))
			}
		}
	}
	r.warnings = append(r.warnings, doubts[:min(len(doubts), 2)]...) // one faulty year makes two
	return nil
}

// labelled returns the year under which the user's table has a stock.
func (c *Calibration) labelled(year int) int { return year - c.Start + c.data.Year }

// cohortJump describes the five cohorts that are furthest from their survivors,
// if that is by over three times. Migration has doubled young men.
func (c *Calibration) cohortJump(a, b calibrate.Stock) (words string) {
	const width, oldest, chance = 5, 80, 30
	years, worst := b.Year-a.Year, 3.0
	for _, sex := range demog.Sexes() {
		before, after := a.People.AllStatuses(sex), b.People.AllStatuses(sex)
		rates := demog.OverStatuses(&c.mortality.At(a.Year)[sex], &a.People[sex])
		for first := 0; first+width+years <= oldest; first += width {
			was, is := floats.Sum(before[first:first+width]), floats.Sum(after[first+years:first+years+width])
			survivors := was * math.Exp(-floats.Sum(rates[first+width/2:first+width/2+years]))
			if times := max(is, survivors) / (min(is, survivors) + chance); times > worst {
				worst, words = times, fmt.Sprintf("has %s %s aged %d-%d in %d, who were %s in %d", whole(is), sideNames[sex], first+years, first+years+width-1, c.labelled(b.Year), whole(was), c.labelled(a.Year))
			}
		}
	}
	return words
}

// checkRates questions rates that are stale, or in the wrong units.
func (c *Calibration) checkRates(r *remarks) error {
	const stale = 10
	for _, rates := range []struct {
		file Table
		last int
	}{{c.data.Mortality, c.DeathRatesYear}, {c.data.Fertility, c.Births.LastYear}} {
		if gap := c.data.Year - rates.last; gap > stale {
			r.warnf("%s ends in %d, %d years before --year, so even the first year's rates are a long extrapolation; add later years, or state today's level with a target", rates.file.name(), rates.last, gap)
		}
	}
	for _, sex := range demog.Sexes() {
		if years := projection.LifeExpectancy(new(demog.OverStatuses(&c.DeathRates[sex], &c.People[sex]))); years > 110 && !math.IsInf(years, 1) {
			return input.At(c.data.Mortality.name(), 0, "gives %s a life expectancy of %s years in %d; if --unit is meant for another table, name that one, as in --unit fertility:per-1000", sideNames[sex], whole(years), c.DeathRatesYear)
		}
	}
	return nil
}

// checkMigration sets a table's mean migrants beside those that the stocks imply.
func (c *Calibration) checkMigration(r *remarks, implied [2]demog.ByAge) error {
	const remedy = "check that it holds one year's arrivals less departures, and that both tables are in persons (--unit migration:thousands or --unit population:thousands says that one is not)"
	totals := func(m *[2]demog.ByAge) (net, gross float64) {
		return m[demog.Male].Sum() + m[demog.Female].Sum(), floats.Norm(m[demog.Male][:], 1) + floats.Norm(m[demog.Female][:], 1)
	}
	net, gross := totals(&c.Migration)
	residual, grossResidual := totals(&implied)
	file, people := c.data.Migration.name(), c.People.Sum()
	if gross > 0.3*people {
		return input.At(file, 0, "has %s people moving each year, in a population of %s, which cannot be; %s", whole(gross), whole(people), remedy)
	}
	// The residual holds the counts' errors too, so only a wide gap tells.
	gap := math.Abs(net - residual)
	apart := gap > max(0.001*people, math.Sqrt(people)/2) && gap > 0.6*max(math.Abs(net), math.Abs(residual))
	if apart || (gross > 0 && gross < grossResidual/200) {
		r.warnf("%s has %s net migrants a year, but the changes in %s imply about %s; %s", file, whole(net), c.data.Population.name(), whole(residual), remedy)
	}
	return nil
}
