package calibrate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
)

// events is what the start year should hold.
type events struct {
	// marrying counts people by their status before and their age at the wedding. Each sex adds up to marriages.
	marrying            demog.ByGroup
	marriages, divorces float64
}

// wantedEvents applies the estimated rates to the last stock, and brings the totals to the register's.
func (c *calibration) wantedEvents() *events {
	var e events
	var divorcing [2]demog.ByAge
	for _, sex := range demog.Sexes() {
		for age := multistate.Youngest; age < multistate.Oldest; age++ {
			chances := c.outlook.Chances(c.rule, sex, age)
			for flow := range multistate.Changes {
				n := chances[flow] * c.start.People[sex][flow.From()][age]
				switch flow.To() {
				case demog.Married:
					// A cohort spends half of the year at each of two ages.
					e.marrying[sex][flow.From()][age] += n / 2
					e.marrying[sex][flow.From()][age+1] += n / 2
				case demog.Divorced:
					divorcing[sex][age] = n
				}
			}
		}
	}
	// A wedding takes one of each.
	weddings := min(marryingOf(&e.marrying, demog.Male), marryingOf(&e.marrying, demog.Female))
	e.marriages = c.registered(multistate.Marriages, c.data.marriageTotals(), weddings)
	for _, sex := range demog.Sexes() {
		trimRemarriages(&e.marrying, sex, weddings)
		total := marryingOf(&e.marrying, sex)
		for status := 0; status < len(e.marrying[sex]) && total > 0; status++ {
			floats.Scale(e.marriages/total, e.marrying[sex][status][:])
		}
	}
	implied := math.Sqrt(divorcing[demog.Male].Sum() * divorcing[demog.Female].Sum())
	e.divorces = c.registered(multistate.Divorces, c.data.Divorces, implied)
	return &e
}

func marryingOf(marrying *demog.ByGroup, sex demog.Sex) float64 {
	all := marrying.AllStatuses(sex)
	return all.Sum()
}

// trimRemarriages takes a sex's excess over the weddings from its remarriages, which stocks show
// least surely. Beyond a part of them, the excess married elsewhere, or shares a spouse.
func trimRemarriages(marrying *demog.ByGroup, sex demog.Sex, weddings float64) {
	const mostTrimmed = 0.25
	remarrying := marrying[sex][demog.Divorced].Sum() + marrying[sex][demog.Widowed].Sum()
	if remarrying == 0 {
		return
	}
	kept := 1 - min((marryingOf(marrying, sex)-weddings)/remarrying, mostTrimmed)
	floats.Scale(kept, marrying[sex][demog.Divorced][:])
	floats.Scale(kept, marrying[sex][demog.Widowed][:])
}

// registered returns the number of events for the start year, given the number
// that the stocks imply. It is the register's recent level, if the register has one.
func (c *calibration) registered(event multistate.Event, totals []demog.Point, implied float64) float64 {
	const (
		// recentYears are averaged, the later counting for more, since one year may be a lucky or an unlucky one.
		recentYears = 3
		// lateYears is how long before the start a register may end, as offices publish late.
		lateYears = 3
		// furthest is the factor between register and stocks that calls for a second look.
		furthest = 1.6
	)
	totals = slices.DeleteFunc(slices.Clone(totals), func(p demog.Point) bool { return p.Year > c.start.Year })
	if len(totals) == 0 || totals[len(totals)-1].Year < c.start.Year-lateYears {
		return implied * c.fit.Rates.Coverage(event)
	}
	var sum, weights float64
	for _, total := range totals {
		weight := float64(max(recentYears-(totals[len(totals)-1].Year-total.Year), 0))
		sum += weight * total.Value
		weights += weight
	}
	level := sum / weights
	if level > furthest*implied || level < implied/furthest {
		c.Warnings = append(c.Warnings, fmt.Sprintf("the register has about %.0f %v a year, where the stocks imply %.0f; "+
			"check that both cover the same people, in the same unit", level, event, implied))
	}
	return level
}
