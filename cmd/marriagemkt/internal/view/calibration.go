package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type calibrationJSON struct {
	Start       int            `json:"start"`
	Estimates   []estimateJSON `json:"estimates"`
	Assumptions []string       `json:"assumptions"`
	Warnings    []string       `json:"warnings"`
}

type estimateJSON struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
}

// Calibration shows the main estimates, and writes the scenario.
func Calibration(c *scenarios.Calibration, study *scenarios.Study) *View {
	e := mainEstimates(c, study)
	v := &View{Notes: c.Notes, Warnings: c.Warnings, inputs: c.Inputs, others: filesOf(c.Files())}
	v.JSON = calibrationJSON{Start: c.Start, Estimates: e.values, Assumptions: c.Notes, Warnings: list(c.Warnings)}
	v.Document.Title = fmt.Sprintf("A scenario that starts in %d", c.Start)
	v.add(e.section())
	v.Document.Add(assumptions(c.Notes))
	v.Document.Add(report.Brief{
		Block: report.Paragraph("Read scenario.toml in the results folder, then give its name to marriagemkt run."),
	})
	return v
}

// estimateList is a calibration's main figures, for programs and for people.
type estimateList struct {
	values []estimateJSON
	table  report.Table
}

func (e *estimateList) add(name, label string, value float64, format func(float64, int) string, decimals int) {
	e.values = append(e.values, estimateJSON{Name: name, Value: value})
	e.table.Row(label, format(value, decimals))
}

// addRegistered adds a register's latest total, if it has one.
func (e *estimateList) addRegistered(events string, latest demog.Point) {
	if latest.Year != 0 {
		e.add("registered_"+events, fmt.Sprintf("Registered %s in %d", events, latest.Year), latest.Value, sheet.Fixed, 0)
	}
}

func (e *estimateList) section() section {
	rows := func(add adder) {
		for _, estimate := range e.values {
			add(sheet.Text(estimate.Name), sheet.Number(estimate.Value))
		}
	}
	return section{
		blocks: []report.Block{e.table},
		sheets: []sheet.Sheet{{Name: "estimates", Columns: []string{"name", "value"}, Rows: rows}},
	}
}

// yearsAhead is how far on the trends are shown. The estimates' names and labels say "ten".
const yearsAhead = 10

func mainEstimates(c *scenarios.Calibration, study *scenarios.Study) *estimateList {
	e := &estimateList{table: report.Table{Header: []string{"Estimated", ""}, Labels: 1}}
	later := &study.Assumptions.Years[yearsAhead]
	projected := fmt.Sprintf(" in %d, projected", c.Start+yearsAhead)
	latest := func(year int) string { return fmt.Sprintf(" in %d, the latest data", year) }

	e.add("population", fmt.Sprint("Population in ", c.Start), c.People.Sum(), sheet.Fixed, 0)
	e.add("tfr_latest", "Total fertility"+latest(c.Births.LastYear), latestFertility(c.Births), sheet.Fixed, 2)
	e.add("tfr_in_ten_years", "Total fertility"+projected, later.Fertility.Sum(), sheet.Fixed, 2)
	for _, sex := range demog.Sexes() {
		addLife := func(suffix, when string, rates *demog.ByGroup) {
			overall := demog.OverStatuses(&rates[sex], &c.People[sex])
			years := projection.LifeExpectancy(&overall)
			if math.IsInf(years, 0) {
				return
			}
			label := "Life expectancy of " + strings.ToLower(sexWords[sex]) + when
			e.add("life_expectancy_"+sex.String()+suffix, label, years, sheet.Fixed, 1)
		}
		addLife("_latest", latest(c.DeathRatesYear), c.DeathRates)
		addLife("_in_ten_years", projected, &later.Mortality)
	}
	e.add("marriages", fmt.Sprint("Marriages in ", c.Start), c.Marriages, sheet.Fixed, 0)
	e.addRegistered("marriages", c.RegisteredMarriages)
	e.add("marriage_trend", "Change in women's rate at 25, next ten years", marriageTrend(c), sheet.Change, 0)
	e.add("divorces", fmt.Sprint("Divorces in ", c.Start), c.Divorces, sheet.Fixed, 0)
	e.addRegistered("divorces", c.RegisteredDivorces)
	migrants := c.Migration[demog.Male].Sum() + c.Migration[demog.Female].Sum()
	e.add("net_migration", "Net migrants a year, in the long run", migrants, sheet.Fixed, 0)
	for sex, fall := range c.Improvement {
		label := "Yearly fall in death rates, mean over ages, " + strings.ToLower(sexWords[sex])
		e.add("improvement_"+demog.Sex(sex).String(), label, fall, sheet.Percent, 2)
	}
	return e
}

// marriageTrend returns the relative change in women's rate at 25 over the years ahead.
func marriageTrend(c *scenarios.Calibration) float64 {
	const age = 25
	ages := market.RateAges()
	trend := c.Trends[demog.Female][slices.Index(ages[:], age)]
	return trend.At(c.Start+yearsAhead)/trend.At(c.Start) - 1
}

// latestFertility returns total fertility in a table's last year.
func latestFertility(t *demog.FertilityTable) (total float64) {
	for age := t.Ages.Min; age <= t.Ages.Max; age++ {
		row := t.LastYear - t.First
		if t.ByCohort {
			row -= age
		}
		row = min(max(row, 0), len(t.Rates)-1) // a cohort outside the table takes the nearest one's rates
		for order := range demog.Orders {
			total += t.Rates[row][order][age]
		}
	}
	return total
}
