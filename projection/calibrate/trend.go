package calibrate

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
	"github.com/marriagemkt/marriagemkt/market"
)

// driftYears is how far back the yearly changes in a level are measured.
const driftYears = 40

// trendPath returns a multiple over the years, given its log some years after the start.
func (c *calibration) trendPath(change func(ahead int) float64) demog.Path {
	var path demog.Path
	for _, ahead := range []int{0, 4, 10, 20, 40} {
		path = append(path, demog.Point{Year: c.start.Year + ahead, Value: math.Exp(change(ahead) - change(0))})
	}
	return path
}

func (c *calibration) setTrends() {
	for _, sex := range demog.Sexes() {
		for k, age := range market.RateAges() {
			c.Trends[sex][k] = c.trendPath(func(ahead int) float64 {
				return c.outlook.Change(c.rule, multistate.FirstMarriage, sex, age, ahead)
			})
		}
	}
	// Divorce has one trend: that of the total among today's wives.
	c.DivorceTrend = c.trendPath(func(ahead int) float64 {
		divorces := 1.0 // so that none have a log too
		for age, wives := range c.start.People[demog.Female][demog.Married] {
			change := c.outlook.Change(c.rule, multistate.Divorce, demog.Female, age, ahead)
			divorces += wives * c.Divorce[age] * math.Exp(change)
		}
		return math.Log(divorces)
	})
}
