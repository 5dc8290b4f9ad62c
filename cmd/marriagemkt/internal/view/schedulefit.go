package view

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// ScheduleFit shows one-sex fits: one in full, or several side by side.
func ScheduleFit(r *survey.Result) *View {
	v := &View{
		Sheets:   scheduleSheets(r),
		Notes:    slices.Clone(r.Notes),
		Warnings: slices.Clone(r.Warnings),
		inputs:   r.Inputs,
	}
	v.others = []outdir.File{outdir.Bytes("schedule.toml", r.TOML())}
	var all []scheduleJSON
	failed := 0
	for _, o := range r.Outcomes {
		j := describeSchedule(r, o)
		all = append(all, j)
		ownWarnings := j.Warnings[len(r.Warnings):]
		for _, w := range ownWarnings {
			v.Warnings = append(v.Warnings, outcomePrefix(r, o)+w)
		}
		if failure(o) != "" {
			failed++
			continue
		}
		for _, note := range o.Fit.Notes {
			if !slices.Contains(v.Notes, note) {
				v.Notes = append(v.Notes, note)
			}
		}
	}
	firstFitted := slices.IndexFunc(r.Outcomes, func(o survey.Outcome) bool { return o.Fit != nil })
	first := r.Outcomes[firstFitted].Fit
	name := first.Model
	if r.Compared {
		name = "Models"
	}
	v.Document.Title = fmt.Sprintf("%s, fitted by %s to %s", name, methodWords[first.Method], r.Sample)
	v.JSON = all
	switch {
	case r.Compared:
		v.Document.Add(rankings(r)...)
	case r.Grouped:
		v.Document.Add(groupTables(r)...)
	default:
		v.JSON = all[0]
		v.Document.Add(oneSchedule(first)...)
	}
	v.addCensored(r)
	if standard, cohorts := estimate.OwnStandard(r.Fits()); cohorts > 0 {
		v.others = append(v.others, outdir.Bytes("standard.toml", scenarios.StandardTOML(standard)))
		if cohorts > 1 {
			v.Document.Add(report.Paragraph(fmt.Sprintf(
				"The mean lambda of %d groups is %.4f. --out saves it as standard.toml, a standard of their own.",
				cohorts, standard.Lambda())))
		}
	}
	v.Document.Add(assumptions(v.Notes))
	v.illustrate(scheduleFinding(r), func() []chart.Chart { return scheduleCharts(r) })
	if len(r.Outcomes) == 1 {
		return v.converged(first.Converged, "hold some parameters with --fix, or use a simpler model")
	}
	// A ranking may leave a model out, but a group that is missing is a failure.
	if failed == len(r.Outcomes) || (failed > 0 && !r.Compared) {
		v.Failure = fmt.Errorf("%d of the %d fits failed; the others stand", failed, len(r.Outcomes))
		v.Partial = failed < len(r.Outcomes)
	}
	return v
}

var methodWords = map[estimate.Method]string{
	estimate.MaximumLikelihood:    "maximum likelihood",
	estimate.LeastSquares:         "least squares",
	estimate.WeightedLeastSquares: "weighted least squares",
	estimate.MinimumChiSquare:     "minimum chi-square",
}

// outcomePrefix says which of several fits a remark is about.
func outcomePrefix(r *survey.Result, o survey.Outcome) (prefix string) {
	if r.Grouped {
		prefix += o.Group + ": "
	}
	if r.Compared {
		prefix += o.Model + ": "
	}
	return prefix
}

func oneSchedule(f *estimate.Fit) []report.Block {
	derived := parameterTable(f.Derived)
	derived.Header[0] = "That is"
	blocks := []report.Block{parameterTable(f.Estimates), derived}
	if tests := testTable(f); len(tests.Rows) > 0 {
		blocks = append(blocks, tests)
	}
	t := report.Table{Header: []string{"Fit", ""}, Labels: 1}
	if f.Women > 0 {
		t.Row("Women", sheet.Fixed(f.Women, 0))
	}
	if l := f.Likelihood; l != nil {
		t.Row("Log-likelihood", sheet.Fixed(l.Log, 2))
		t.Row("AIC", sheet.Fixed(l.AIC, 1))
		t.Row("BIC", sheet.Fixed(l.BIC, 1))
	} else {
		t.Row("Criterion", sheet.Significant(f.Criterion, 5))
		t.Row("Sum of squared errors", sheet.Significant(f.SSE, 5))
	}
	if f.ProductLimit != nil {
		t.Row("Largest gap from the product-limit curve", sheet.Fixed(f.Distance, 3))
	}
	return append(blocks, t)
}

func testTable(f *estimate.Fit) report.Table {
	t := report.Table{Header: []string{"Test", "Chi-square", "df", "p"}, Labels: 1}
	const largestShown = 1e12 // keeps a hopeless fit's column narrow
	row := func(name string, chiSquare float64, df int, p float64) {
		t.Row(name, sheet.Fixed(min(chiSquare, largestShown), 1), fmt.Sprint(df), sheet.Fixed(p, 3))
	}
	bothRows := func(name string, test *estimate.ChiSquare) {
		if test != nil {
			row(name+" (likelihood ratio)", test.Deviance, test.DF, test.DevianceP)
			row(name+" (Pearson)", test.Pearson, test.DF, test.PearsonP)
		}
	}
	bothRows("The curve fits", f.OfFit)
	bothRows("The cohorts are alike", f.Homogeneity)
	for _, e := range f.Effects {
		row(e.Covariate+" has no effect (Wald)", e.ChiSquare, e.DF, e.P)
	}
	return t
}

// figure returns a parameter or derived figure in a few characters.
func figure(f *estimate.Fit, name string) string {
	for _, e := range slices.Concat(f.Estimates, f.Derived) {
		if e.Name != name {
			continue
		}
		text := sheet.Fixed(e.Value, 3)
		switch {
		case e.Unidentified:
			return "not identified"
		case e.SE > 0:
			return text + " (" + sheet.Fixed(e.SE, 3) + ")"
		case e.AtBound:
			return text + " (bound)"
		case e.Fixed:
			return text + " (held)"
		default:
			return text
		}
	}
	return "not identified"
}

// failure says why an outcome is no answer, and is empty if it is one.
func failure(o survey.Outcome) string {
	switch {
	case o.Fit == nil:
		return "failed"
	case !o.Fit.Converged:
		return "not converged"
	}
	return ""
}

// rankings has a table for each group, best model first.
func rankings(r *survey.Result) (blocks []report.Block) {
	var t report.Table
	for i, o := range r.Outcomes {
		if i == 0 || o.Group != r.Outcomes[i-1].Group {
			t = report.Table{Title: o.Group, Header: rankingHeader(r, o.Fit), Labels: 1}
		}
		t.Row(rankingRow(r, o)...)
		if i+1 == len(r.Outcomes) || r.Outcomes[i+1].Group != o.Group {
			blocks = append(blocks, t)
		}
	}
	return append(blocks, report.Paragraph("Lower is better. Standard errors are in brackets. "+
		"The last column flags any parameter that the sample does not pin down."))
}

// rankingHeader names the scores of a group's best fit, which may be nil.
func rankingHeader(r *survey.Result, best *estimate.Fit) []string {
	first, second := "AIC", "BIC"
	if best != nil && best.Likelihood == nil {
		first, second = "Criterion", "Sum of squares"
	}
	return []string{"Model, best first", "Parameters", first, second, "Mean age", "SD", ofEvent(r, "Ever marry"), ""}
}

func rankingRow(r *survey.Result, o survey.Outcome) []string {
	if why := failure(o); why != "" {
		return []string{o.Model, "", why}
	}
	f := o.Fit
	row := []string{o.Model, fmt.Sprint(f.Free)}
	if l := f.Likelihood; l != nil {
		row = append(row, sheet.Fixed(l.AIC, 1), sheet.Fixed(l.BIC, 1))
	} else {
		row = append(row, sheet.Significant(f.Criterion, 4), sheet.Significant(f.SSE, 4))
	}
	flag := ""
	for _, e := range f.Estimates {
		// The level has a column of its own, and c1 stands for it among the ever married.
		isLevel := e.Name == "c" || (e.Name == "c1" && r.MarriedOnly)
		if !e.Fixed && !isLevel {
			flag = cmp.Or(flag, flagOf(e))
		}
	}
	return append(row, figure(f, "mean"), figure(f, "sd"), figure(f, "c"), flag)
}

// groupTables has a row for each group.
func groupTables(r *survey.Result) []report.Block {
	var names []string
	for _, f := range r.Fits() {
		for _, e := range f.Estimates {
			if !slices.Contains(names, e.Name) {
				names = append(names, e.Name)
			}
		}
	}
	if !slices.Contains(names, "mean") {
		names = append(names, "mean")
	}
	t := report.Table{Header: slices.Concat([]string{"Group"}, names, []string{"Fit"}), Labels: 1}
	for _, o := range r.Outcomes {
		if failure(o) != "" {
			t.Row(o.Group, failure(o))
			continue
		}
		row := []string{o.Group}
		for _, name := range names {
			row = append(row, figure(o.Fit, name))
		}
		fit := sheet.Significant(o.Fit.Criterion, 4)
		if test := o.Fit.OfFit; test != nil {
			fit = fmt.Sprintf("%.1f on %d df", test.Deviance, test.DF)
		}
		t.Row(append(row, fit)...)
	}
	blocks := []report.Block{t, report.Paragraph("Standard errors are in brackets. " +
		"Fit is the likelihood-ratio chi-square where there is one, and otherwise the criterion.")}
	if len(r.ByAge) > 0 {
		blocks = append(blocks, report.Paragraph("--out also writes deviations.csv: the errors averaged over the groups."))
	}
	return blocks
}
