package view

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/report"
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
	v := &View{Notes: c.Notes, Warnings: c.Warnings, inputs: c.Inputs, others: filesOf(c.Files())}
	j, t := calibrationJSON{c.Start, nil, c.Notes, list(c.Warnings)}, report.Table{Header: []string{"Estimated", ""}, Labels: 1}
	add := func(name, label string, value float64, text string) {
		j.Estimates = append(j.Estimates, estimateJSON{name, value})
		t.Row(label, text)
	}
	add("population", fmt.Sprint("Population in ", c.Start), c.People.Sum(), report.Fixed(c.People.Sum(), 0))
	later, tfr := &study.Assumptions.Years[10], latestFertility(c.Births)
	add("tfr_latest", fmt.Sprintf("Total fertility in %d, the latest data", c.Births.LastYear), tfr, report.Fixed(tfr, 2))
	add("tfr_in_ten_years", fmt.Sprintf("Total fertility in %d, projected", c.Start+10), later.Fertility.Sum(), report.Fixed(later.Fertility.Sum(), 2))
	for _, sex := range demog.Sexes() {
		life := func(name, when string, rates *demog.ByGroup) {
			if years := projection.LifeExpectancy(new(demog.OverStatuses(&rates[sex], &c.People[sex]))); !math.IsInf(years, 0) {
				add("life_expectancy_"+sex.String()+name, "Life expectancy of "+strings.ToLower(sexWords[sex])+when, years, report.Fixed(years, 1))
			}
		}
		life("_latest", fmt.Sprintf(" in %d, the latest data", c.DeathRatesYear), c.DeathRates)
		life("_in_ten_years", fmt.Sprintf(" in %d, projected", c.Start+10), &later.Mortality)
	}
	divorces, migrants := 0.0, c.Migration[demog.Male].Sum()+c.Migration[demog.Female].Sum()
	for age, rate := range c.Divorce {
		divorces += rate * c.People[demog.Female][demog.Married][age]
	}
	at25 := c.Trends[demog.Female][slices.Index(new(market.RateAges())[:], 25)]
	change := at25.At(c.Start+10)/at25.At(c.Start) - 1
	add("marriages", "Marriages a year, lately", c.Marriages, report.Fixed(c.Marriages, 0))
	add("marriage_trend", "Change in women's rate at 25, next ten years", change, report.Change(change, 0))
	add("divorces", "Divorces a year, lately", divorces, report.Fixed(divorces, 0))
	add("net_migration", "Net migrants a year, in the long run", migrants, report.Fixed(migrants, 0))
	for sex, fall := range c.Improvement {
		add("improvement_"+demog.Sex(sex).String(), "Yearly fall in death rates at every age, "+strings.ToLower(sexWords[sex]), fall, report.Percent(fall, 2))
	}
	v.JSON, v.Sheets = j, []report.Sheet{{Name: "estimates", Columns: []string{"name", "value"}, Rows: func(add adder) {
		for _, e := range j.Estimates {
			add(report.Text(e.Name), report.Number(e.Value))
		}
	}}}
	v.Document.Title = fmt.Sprintf("A scenario that starts in %d", c.Start)
	v.Document.Add(t, assumptions(c.Notes), report.Paragraph("Read scenario.toml in the results folder, then give its name to marriagemkt run."))
	return v
}

// latestFertility returns total fertility in a table's last year.
func latestFertility(t *demog.FertilityTable) (total float64) {
	for age := t.Ages.Min; age <= t.Ages.Max; age++ {
		row := t.LastYear - t.First
		if t.ByCohort {
			row -= age
		}
		for order := range demog.Orders {
			total += t.Rates[min(max(row, 0), len(t.Rates)-1)][order][age]
		}
	}
	return total
}
