package view

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

func scheduleSheets(r *survey.Result) []report.Sheet {
	// sheet puts the group and the model before the cells that rows adds.
	sheet := func(name string, columns []string, rows func(*estimate.Fit, adder)) report.Sheet {
		return report.Sheet{Name: name, Columns: append([]string{"group", "model"}, columns...), Rows: func(add adder) {
			for _, o := range r.Outcomes {
				if failure(o) == "" {
					rows(o.Fit, func(cells ...report.Cell) {
						add(append([]report.Cell{report.Text(o.Group), report.Text(o.Model)}, cells...)...)
					})
				}
			}
		}}
	}
	sheets := []report.Sheet{
		sheet("parameters", append(slices.Clone(parameterColumns), "derived"), func(f *estimate.Fit, add adder) {
			for i, e := range slices.Concat(f.Estimates, f.Derived) {
				add(append(parameterCells(e), report.Bool(i >= len(f.Estimates)))...)
			}
		}),
		sheet("fitted", []string{"quantity", "age", "age_at_interview", "women", "observed", "fitted", "residual"}, fittedRows),
		sheet("curve", []string{"age", "rate", "married_by", "hazard", "in_pool"}, curveRows),
	}
	if z, xi := r.Adjustment.Table(); z != nil {
		sheets = append(sheets, report.Sheet{Name: "adjustment", Columns: []string{"z", "xi"}, Rows: func(add adder) {
			for i := range z {
				add(report.Number(z[i]), report.Number(xi[i]))
			}
		}})
	}
	if len(r.ByAge) > 0 {
		sheets = append(sheets, report.Sheet{Name: "deviations", Columns: []string{"by", "value", "deviation", "cohorts"}, Rows: func(add adder) {
			for i, deviations := range [][]estimate.Deviation{r.ByAge, r.ByYear} {
				for _, d := range deviations {
					add(report.Text([...]string{"age", "year"}[i]), report.Int(d.At), report.Number(d.Mean), report.Int(d.Cohorts))
				}
			}
		}})
	}
	return sheets
}

func fittedRows(f *estimate.Fit, add adder) {
	row := func(quantity string, age, cohort, women, observed, fitted float64) {
		add(report.Text(quantity), report.Maybe(age, age >= 0), report.Maybe(cohort, cohort >= 0), report.Maybe(women, women > 0),
			report.Number(observed), report.Number(fitted), report.Number(observed-fitted))
	}
	for _, c := range f.Cells {
		quantity, age := "marrying", c.Age
		if c.Age < 0 {
			if quantity, age = "ever_married", c.Cohort; c.Single {
				quantity = "never_married"
			}
		}
		row(quantity, float64(age), float64(c.Cohort), c.Women, c.Observed, c.Fitted)
	}
	for _, s := range f.ProductLimit {
		row("product_limit", s.Age, -1, 0, s.Observed, s.Fitted)
	}
}

// curveRows gives the rate in each year of age, and the rest at its start.
func curveRows(f *estimate.Fit, add adder) {
	pool, hasPool := f.Curve.(schedules.Feeney)
	for age := 10.0; age <= 65; age++ {
		waiting := report.Cell{}
		if hasPool {
			waiting = report.Number(pool.InPool(age))
		}
		add(report.Number(age), report.Number(schedules.Between(f.Curve, age, age+1)), report.Number(f.Curve.Level()*f.Curve.CDF(age)), report.Number(schedules.Hazard(f.Curve, age)), waiting)
	}
}
