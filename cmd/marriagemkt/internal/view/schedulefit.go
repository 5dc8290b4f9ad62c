package view

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/cmd/marriagemkt/internal/survey"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/outdir"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// ScheduleFit shows one-sex fits: one in full, or several side by side.
func ScheduleFit(r *survey.Result) *View {
	v := &View{Sheets: scheduleSheets(r), Notes: slices.Clone(r.Notes), Warnings: slices.Clone(r.Warnings), inputs: r.Inputs}
	v.others = []outdir.File{outdir.Bytes("schedule.toml", r.TOML())}
	var all []scheduleJSON
	failed := 0
	for _, o := range r.Outcomes {
		all = append(all, describeSchedule(r, o))
		for _, w := range all[len(all)-1].Warnings[len(r.Warnings):] {
			v.Warnings = append(v.Warnings, outcomePrefix(r, o)+w)
		}
		if o.Fit == nil || !o.Fit.Converged {
			failed++
			continue
		}
		for _, note := range o.Fit.Notes {
			if !slices.Contains(v.Notes, note) {
				v.Notes = append(v.Notes, note)
			}
		}
	}
	first := r.Outcomes[slices.IndexFunc(r.Outcomes, func(o survey.Outcome) bool { return o.Fit != nil })].Fit
	name := first.Model
	if r.Compared {
		name = "Models"
	}
	v.Document.Title = fmt.Sprintf("%s, fitted by %s to %s", name, methodWords[first.Method], r.Sample)
	switch v.JSON = all; {
	case r.Compared:
		v.Document.Add(rankings(r)...)
	case r.Grouped:
		v.Document.Add(groupTables(r)...)
	default:
		v.JSON = all[0]
		v.Document.Add(oneSchedule(first)...)
	}
	if standard, cohorts := estimate.OwnStandard(r.Fits()); cohorts > 0 {
		v.others = append(v.others, outdir.Bytes("standard.toml", scenarios.StandardTOML(standard)))
		if cohorts > 1 {
			v.Document.Add(report.Paragraph(fmt.Sprintf("The mean lambda of %d groups is %.4f. --out saves it as standard.toml, a standard of their own.", cohorts, standard.Lambda())))
		}
	}
	v.Document.Add(assumptions(v.Notes))
	v.illustrate(scheduleFinding(r), func() []chart.Chart { return scheduleCharts(r) })
	if len(r.Outcomes) == 1 {
		return v.converged(first.Converged, "hold some parameters with --fix, or use a simpler model")
	}
	// A ranking may leave a model out, but a group that is missing is a failure.
	if failed == len(r.Outcomes) || (failed > 0 && !r.Compared) {
		v.Failure, v.Partial = errors.New(fmt.Sprint(failed, " of the ", len(r.Outcomes), " fits failed; the others stand")), failed < len(r.Outcomes)
	}
	return v
}

var methodWords = map[estimate.Method]string{
	estimate.MaximumLikelihood: "maximum likelihood", estimate.LeastSquares: "least squares",
	estimate.WeightedLeastSquares: "weighted least squares", estimate.MinimumChiSquare: "minimum chi-square",
}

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
		t.Row("Women", report.Fixed(f.Women, 0))
	}
	if l := f.Likelihood; l != nil {
		t.Row("Log-likelihood", report.Fixed(l.Log, 2))
		t.Row("AIC", report.Fixed(l.AIC, 1))
		t.Row("BIC", report.Fixed(l.BIC, 1))
	} else {
		t.Row("Criterion", report.Significant(f.Criterion, 5))
		t.Row("Sum of squared errors", report.Significant(f.SSE, 5))
	}
	if f.ProductLimit != nil {
		t.Row("Largest gap from the product-limit curve", report.Fixed(f.Distance, 3))
	}
	return append(blocks, t)
}

func testTable(f *estimate.Fit) report.Table {
	t := report.Table{Header: []string{"Test", "Chi-square", "df", "p"}, Labels: 1}
	row := func(name string, chiSquare float64, df int, p float64) {
		t.Row(name, report.Fixed(min(chiSquare, 1e12), 1), fmt.Sprint(df), report.Fixed(p, 3))
	}
	for i, test := range []*estimate.ChiSquare{f.OfFit, f.Homogeneity} {
		if name := [...]string{"The curve fits", "The cohorts are alike"}[i]; test != nil {
			row(name+" (likelihood ratio)", test.Deviance, test.DF, test.DevianceP)
			row(name+" (Pearson)", test.Pearson, test.DF, test.PearsonP)
		}
	}
	for _, e := range f.Effects {
		row(e.Covariate+" has no effect (Wald)", e.ChiSquare, e.DF, e.P)
	}
	return t
}

// figure returns a parameter or derived figure in a few characters.
func figure(f *estimate.Fit, name string) string {
	for _, e := range slices.Concat(f.Estimates, f.Derived) {
		switch text := report.Fixed(e.Value, 3); {
		case e.Name != name:
		case e.Unidentified:
			return "not identified"
		case e.SE > 0:
			return text + " (" + report.Fixed(e.SE, 3) + ")"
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

func failure(o survey.Outcome) string {
	if o.Fit == nil {
		return "failed"
	} else if !o.Fit.Converged {
		return "not converged"
	}
	return ""
}

// rankings has a table for each group, best model first.
func rankings(r *survey.Result) (blocks []report.Block) {
	var t report.Table
	for i, o := range r.Outcomes {
		if i == 0 || o.Group != r.Outcomes[i-1].Group {
			t = report.Table{Title: o.Group, Header: []string{"Model, best first", "Parameters", "AIC", "BIC", "Mean age", "SD", ofEvent(r, "Ever marry"), ""}, Labels: 1}
			if o.Fit != nil && o.Fit.Likelihood == nil {
				t.Header[2], t.Header[3] = "Criterion", "Sum of squares"
			}
		}
		if f := o.Fit; failure(o) != "" {
			t.Row(o.Model, "", failure(o))
		} else {
			first, second, flag := report.Significant(f.Criterion, 4), report.Significant(f.SSE, 4), ""
			if f.Likelihood != nil {
				first, second = report.Fixed(f.Likelihood.AIC, 1), report.Fixed(f.Likelihood.BIC, 1)
			}
			for _, e := range f.Estimates {
				// The level has a column of its own, and c1 stands for it among the ever married.
				if !e.Fixed && e.Name != "c" && (e.Name != "c1" || !r.MarriedOnly) {
					flag = cmp.Or(flag, flagOf(e))
				}
			}
			t.Row(o.Model, fmt.Sprint(f.Free), first, second, figure(f, "mean"), figure(f, "sd"), figure(f, "c"), flag)
		}
		if i+1 == len(r.Outcomes) || r.Outcomes[i+1].Group != o.Group {
			blocks = append(blocks, t)
		}
	}
	return append(blocks, report.Paragraph("Lower is better. Standard errors are in brackets. The last column flags any parameter that the sample does not pin down."))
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
		row, fit := []string{o.Group}, report.Significant(o.Fit.Criterion, 4)
		for _, name := range names {
			row = append(row, figure(o.Fit, name))
		}
		if test := o.Fit.OfFit; test != nil {
			fit = fmt.Sprintf("%.1f on %d df", test.Deviance, test.DF)
		}
		t.Row(append(row, fit)...)
	}
	blocks := []report.Block{t, report.Paragraph("Standard errors are in brackets. Fit is the likelihood-ratio chi-square where there is one, and otherwise the criterion.")}
	if len(r.ByAge) > 0 {
		blocks = append(blocks, report.Paragraph("--out also writes deviations.csv: the errors averaged over the groups."))
	}
	return blocks
}
