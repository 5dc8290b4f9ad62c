package view

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// A curve is tabled over ages wide enough to hold both its tails.
const (
	youngestTabled = 10.0
	oldestTabled   = 65.0
)

func scheduleSheets(r *survey.Result) []sheet.Sheet {
	fittedColumns := []string{"quantity", "age", "age_at_interview", "women", "observed", "fitted", "residual"}
	sheets := []sheet.Sheet{
		sheetOfFits(r, "parameters", append(slices.Clone(parameterColumns), "derived"), estimateRows),
		sheetOfFits(r, "fitted", fittedColumns, fittedRows),
		sheetOfFits(r, "curve", []string{"age", "rate", "married_by", "hazard", "in_pool"}, curveRows),
	}
	if z, xi := r.Adjustment.Table(); z != nil {
		sheets = append(sheets, sheet.Sheet{Name: "adjustment", Columns: []string{"z", "xi"}, Rows: func(add adder) {
			for i := range z {
				add(sheet.Number(z[i]), sheet.Number(xi[i]))
			}
		}})
	}
	if len(r.ByAge) > 0 {
		sheets = append(sheets, deviationSheet(r))
	}
	return sheets
}

// sheetOfFits has the rows of each fit that converged, with its group and model before them.
func sheetOfFits(r *survey.Result, name string, columns []string, rows func(*estimate.Fit, adder)) sheet.Sheet {
	columns = append([]string{"group", "model"}, columns...)
	return sheet.Sheet{Name: name, Columns: columns, Rows: func(add adder) {
		for _, o := range convergedFits(r) {
			labels := []sheet.Cell{sheet.Text(o.Group), sheet.Text(o.Model)}
			rows(o.Fit, func(cells ...sheet.Cell) { add(slices.Concat(labels, cells)...) })
		}
	}}
}

func deviationSheet(r *survey.Result) sheet.Sheet {
	columns := []string{"by", "value", "deviation", "cohorts"}
	return sheet.Sheet{Name: "deviations", Columns: columns, Rows: func(add adder) {
		rows := func(by string, deviations []estimate.Deviation) {
			for _, d := range deviations {
				add(sheet.Text(by), sheet.Int(d.At), sheet.Number(d.Mean), sheet.Int(d.Cohorts))
			}
		}
		rows("age", r.ByAge)
		rows("year", r.ByYear)
	}}
}

func estimateRows(f *estimate.Fit, add adder) {
	for i, e := range slices.Concat(f.Estimates, f.Derived) {
		derived := i >= len(f.Estimates)
		add(append(parameterCells(e), sheet.Bool(derived))...)
	}
}

func fittedRows(f *estimate.Fit, add adder) {
	row := func(quantity string, age, cohort, women, observed, fitted float64) {
		add(sheet.Text(quantity),
			sheet.Maybe(age, age >= 0), sheet.Maybe(cohort, cohort >= 0), sheet.Maybe(women, women > 0),
			sheet.Number(observed), sheet.Number(fitted), sheet.Number(observed-fitted))
	}
	for _, c := range f.Cells {
		quantity, age := "marrying", c.Age
		switch {
		case c.Age < 0 && c.Single:
			quantity, age = "never_married", c.Cohort
		case c.Age < 0:
			quantity, age = "ever_married", c.Cohort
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
	for age := youngestTabled; age <= oldestTabled; age++ {
		waiting := sheet.Cell{}
		if hasPool {
			waiting = sheet.Number(pool.InPool(age))
		}
		rate := schedules.Between(f.Curve, age, age+1)
		marriedBy := f.Curve.Level() * f.Curve.CDF(age)
		hazard := schedules.Hazard(f.Curve, age)
		add(sheet.Number(age), sheet.Number(rate), sheet.Number(marriedBy), sheet.Number(hazard), waiting)
	}
}
