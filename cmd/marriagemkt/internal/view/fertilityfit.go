package view

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

type fertilityFitJSON struct {
	fitJSON
	Adjustment  string       `json:"adjustment"`
	LastYear    int          `json:"last_year"`
	Cohorts     []cohortJSON `json:"cohorts"`
	Assumptions []string     `json:"assumptions"`
}

// cohortJSON is a cohort's children per woman.
type cohortJSON struct {
	Cohort    int                   `json:"cohort"`
	Observed  float64               `json:"observed"`
	Completed float64               `json:"completed"`
	ByOrder   [demog.Orders]float64 `json:"by_order"`
	MeanAge   *float64              `json:"mean_age"`
}

// FertilityFit shows fitted and completed cohorts.
func FertilityFit(f *scenarios.FertilityFit) *View {
	m := f.Completed()
	first, last := m.Curves[0].C[0].Year, f.LongRun[0].Cohort
	if m.Observed.ByCohort {
		first = m.Observed.First
	}
	rates := m.Cohorts(first, last)
	v := &View{Warnings: f.Warnings, inputs: f.Inputs, others: []outdir.File{outdir.Bytes("fertility.toml", f.TOML())}}
	v.Notes = []string{fmt.Sprintf("Rates after %d are projected. %s Those born from %d all have the long-run curves.", m.LastYear, f.CompletionWords(), last)}
	if m.Periods {
		v.Notes = append(v.Notes, fmt.Sprintf("The table is by year, so a cohort is the cells with the same year less age. Years before %d are assumed to have had its rates.", m.Observed.First))
	}
	v.Notes = append(v.Notes, f.Notes...)
	estimates := curveEstimates(f.Fit)
	j := fertilityFitJSON{fitJSON{Model: "kaneko", Converged: f.Converged, Parameters: describeParameters(estimates), Warnings: list(f.Warnings)}, f.Adjustment, m.LastYear, nil, v.Notes}
	for i := range rates {
		j.Cohorts = append(j.Cohorts, describeCohort(m, first+i, &rates[i]))
	}
	v.JSON = j
	v.Sheets = []report.Sheet{curveSheet(f.Fit), {Name: "fertility", Columns: []string{"cohort", "age", "order", "rate"}, Rows: func(add adder) {
		for i := range rates {
			for age := m.Ages.Min; age <= m.Ages.Max; age++ {
				for order := range demog.Orders {
					add(report.Int(first+i), report.Int(age), report.Int(order+1), report.Number(rates[i][order][age]))
				}
			}
		}
	}}}
	if m.Adjustments != (fertility.Adjustments{}) {
		v.Sheets = append(v.Sheets, adjustmentSheet(m.Adjustments))
	}
	v.Document.Title = fmt.Sprintf("Kaneko's curves by birth order, fitted to rates up to %d, with %s", m.LastYear, f.Adjustment)
	v.Document.Add(cohortTable(j.Cohorts), longRunTable(f.Fit), assumptions(v.Notes))
	v.illustrate(fertilityFinding(m, j.Cohorts), func() []chart.Chart { return fertilityCharts(m, j.Cohorts, rates) })
	return v.converged(f.Converged, `try another --data-until, or use the table as it is with model = "rates"`)
}

func describeCohort(m *fertility.Model, cohort int, rates *demog.ByOrder) cohortJSON {
	c := cohortJSON{Cohort: cohort, Completed: rates.Sum(), MeanAge: maybe(demog.MeanAge(rates[:]...), true)}
	for order := range rates {
		c.ByOrder[order] = rates[order].Sum()
		for age := 0; age <= min(m.LastYear-cohort, demog.OpenAge) && cohort <= m.LastCohort; age++ {
			c.Observed += rates[order][age]
		}
	}
	return c
}

func cohortTable(cohorts []cohortJSON) report.Table {
	t := report.Table{Title: "Children per woman", Header: []string{"Cohort", "So far", "Completed", "First", "Second", "Third", "Fourth", "Later", "Mean age"}, Labels: 1}
	for i, c := range cohorts {
		if c.Cohort%5 != 0 && i > 0 && i < len(cohorts)-1 {
			continue
		}
		row := []string{strconv.Itoa(c.Cohort), report.Fixed(c.Observed, 3), report.Fixed(c.Completed, 3)}
		for _, n := range c.ByOrder {
			row = append(row, report.Fixed(n, 3))
		}
		if c.MeanAge != nil {
			row = append(row, report.Fixed(*c.MeanAge, 1))
		}
		t.Row(row...)
	}
	return t
}

func longRunTable(f *fertility.Fit) report.Table {
	t := report.Table{Title: "The long-run curves", Header: []string{"Order", "c", "u", "b", "lambda", "Cohorts estimated"}, Labels: 1}
	for order, fit := range f.LongRun {
		row := []string{orderName(order)}
		for _, e := range fit.Estimates {
			cell := report.Fixed(e.Value, 3)
			if flag := flagOf(e); flag != "" {
				cell += " (" + flag + ")"
			}
			row = append(row, cell)
		}
		if cohorts := f.Cohorts[order]; len(cohorts) > 0 {
			row = append(row, fmt.Sprintf("%d-%d", cohorts[0].Cohort, cohorts[len(cohorts)-1].Cohort))
		}
		t.Row(row...)
	}
	return t
}

func orderName(order int) string { return [...]string{"1", "2", "3", "4", "5+"}[order] }

// curveEstimates names each parameter by the scenario key that would hold it.
func curveEstimates(f *fertility.Fit) (estimates []demog.Estimate) {
	for order := range f.Cohorts {
		for _, fit := range allCurves(f, order) {
			for _, e := range fit.Estimates {
				e.Name = fmt.Sprintf("order_%d.%s.%d", order+1, e.Name, fit.Cohort)
				estimates = append(estimates, e)
			}
		}
	}
	return estimates
}

func curveSheet(f *fertility.Fit) report.Sheet {
	return report.Sheet{Name: "parameters", Columns: slices.Concat([]string{"cohort", "order"}, parameterColumns, []string{"rmse", "long_run"}), Rows: func(add adder) {
		for order := range f.Cohorts {
			for _, fit := range allCurves(f, order) {
				for _, e := range fit.Estimates {
					add(slices.Concat([]report.Cell{report.Int(fit.Cohort), report.Int(order + 1)}, parameterCells(e),
						[]report.Cell{report.Number(fit.RMSE), report.Bool(fit.Cohort == f.LongRun[order].Cohort)})...)
				}
			}
		}
	}}
}

func adjustmentSheet(all fertility.Adjustments) report.Sheet {
	return report.Sheet{Name: "adjustment", Columns: []string{"z", "order_1", "order_2", "order_3", "order_4", "order_5"}, Rows: func(add adder) {
		points, _ := cmp.Or(all[:]...).Table()
		for _, z := range points {
			row := []report.Cell{report.Number(z)}
			for _, a := range all {
				row = append(row, report.Number(a.At(z)))
			}
			add(row...)
		}
	}}
}

func allCurves(f *fertility.Fit, order int) []fertility.CurveFit {
	return slices.Concat(f.Cohorts[order], f.Young[order], f.LongRun[order:order+1])
}
