package view

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// namedRun is a run under the name it has in outputs.
type namedRun struct {
	name string
	*projection.Run
}

func runsOf(r *scenarios.Result) []namedRun {
	if r.Policy == nil {
		return []namedRun{{"baseline", r.Baseline}}
	}
	return []namedRun{{"baseline", r.Baseline}, {"policy", r.Policy}}
}

// Run shows a projection.
func Run(a *Analysis) *View {
	r, study := a.Result, a.Study
	v, notes := studyView(study, nil, r.Warnings), study.Notes
	v.Sheets, v.Document.Title = runSheets(runsOf(r)), study.Name
	v.Document.Add(report.List{Title: "Policies", Items: describePolicies(study)})
	if r.Policy == nil {
		v.Document.Add(baselineTable(r.Baseline, a.Years))
	} else {
		v.Document.Add(policyTable(r, a.Years), birthsTable(r, a.Years))
	}
	j := describeRun(r)
	if e := a.Explanation; e != nil {
		blocks, sheets := explain(r, e, a.Years)
		functions := effectsTable("The effect under each matching function", r.Baseline.End(), e.Functions)
		v.Document.Add(report.Details{Blocks: blocks, Shown: a.Explain}, report.Details{Blocks: []report.Block{functions}, Shown: a.Explain || a.Intervals != nil})
		j.Explanation = v.keep(append(sheets, effectsSheet("functions", "model", e.Functions))...)
		v.Warnings = slices.Concat(v.Warnings, e.Warnings)
	}
	if in := a.Intervals; in != nil {
		v.Document.Add(intervalsTable(r.Baseline, in), influencesTable(in))
		sheets := []report.Sheet{intervalsSheet(r.Baseline.Start, in), influencesSheet(in)}
		if r.Policy != nil {
			sheets = append(sheets, totalsSheet(in))
		}
		j.Draws = &drawsJSON{in.Draws, in.Failed, in.Seed, v.keep(sheets...)}
		notes, v.Notes, v.Warnings, v.seed = slices.Concat(in.Notes, notes), slices.Concat(in.Notes, v.Notes), slices.Concat(v.Warnings, in.Warnings), &in.Seed
	}
	if cost := a.cost(); cost != nil {
		v.Document.Add(a.costTable(cost))
		j.Cost = v.keep(costSheet(cost))["cost"]
	}
	v.Document.Add(assumptions(notes))
	v.finding, v.charts = a.Finding(), a.charts
	v.JSON, j.Assumptions, j.Warnings = j, notes, list(v.Warnings)
	return v
}

// cost is nil if nothing is paid.
func (a *Analysis) cost() []costLine {
	if a.Policy != nil {
		if cost, paid := projection.CostOf(a.Baseline, a.Policy); paid {
			return costLines(cost, a.Intervals)
		}
	}
	return nil
}

// keep adds sheets to the full results, and returns them by name for the JSON.
func (v *View) keep(sheets ...report.Sheet) map[string]*report.Sheet {
	named := map[string]*report.Sheet{}
	for _, sheet := range sheets {
		v.Sheets, named[sheet.Name] = append(v.Sheets, sheet), &sheet
	}
	return named
}

func level(run *projection.Run, i projection.Indicator) func(int) string {
	return func(year int) string {
		if v, ok := run.Indicator(i, year); ok {
			return styles[i].format(v)
		}
		return ""
	}
}

// difference returns an indicator's value in one run less that in the baseline.
func difference(baseline, run *projection.Run, i projection.Indicator, year int) (float64, bool) {
	without, ok := baseline.Indicator(i, year)
	with, alsoOK := run.Indicator(i, year)
	return with - without, ok && alsoOK
}

func change(baseline, run *projection.Run, i projection.Indicator) func(int) string {
	return func(year int) string {
		if d, ok := difference(baseline, run, i, year); ok {
			return styles[i].formatChange(d)
		}
		return ""
	}
}

func relativeChange(baseline, run *projection.Run, i projection.Indicator) func(int) string {
	return func(year int) string {
		without, _ := baseline.Indicator(i, year)
		if d, ok := difference(baseline, run, i, year); ok {
			return report.Change(d/without, 2)
		}
		return ""
	}
}

func baselineTable(run *projection.Run, years []int) report.Table {
	t := newYearTable("", years, "")
	for _, i := range projection.Indicators() {
		t.add(level(run, i), styles[i].label)
	}
	return t.Table
}

func policyTable(r *scenarios.Result, years []int) report.Table {
	t := newYearTable("", years, "", "")
	shown := slices.Clone(mainIndicators)
	for _, p := range r.Study.Policies {
		if i, ok := leverIndicators[p.Lever]; ok && !slices.Contains(shown, i) {
			shown = append(shown, i)
		}
	}
	for _, i := range shown {
		t.add(level(r.Baseline, i), styles[i].label, "baseline")
		t.add(level(r.Policy, i), "", "policy")
		t.add(change(r.Baseline, r.Policy, i), "", "difference")
		if i == projection.Marriages {
			t.add(relativeChange(r.Baseline, r.Policy, i), "", "")
		}
	}
	return t.Table
}

// leverIndicators are shown too, when a policy has the lever.
var leverIndicators = map[projection.Lever]projection.Indicator{
	projection.DivorceLever: projection.Divorces, projection.MortalityLever: projection.Deaths, projection.MigrationLever: projection.NetMigration,
	projection.SexRatioLever: projection.MarriageSqueeze, projection.BirthsLever: projection.MarriageSqueeze, projection.SpouseAgeLever: projection.MarriageSqueeze,
	projection.MarriageTimingLever: projection.MeanAgeFirstMarriageFemale, projection.MinimumAgeLever: projection.MeanAgeFirstMarriageFemale,
	projection.BirthTimingLever: projection.MeanAgeAtBirth,
}

func birthsTable(r *scenarios.Result, years []int) report.Table {
	t := newYearTable("", flowYears(r.Baseline, years), "Effect on births, if marriage_effect is")
	t.Header = append(t.Header, "all years")
	rates := r.Study.Assumptions.Years
	set := fmt.Sprintf("%.3g (as set)", rates[0].MarriageEffect)
	for i := range rates {
		if rates[i].MarriageEffect != rates[0].MarriageEffect {
			set = "the path as set"
		}
	}
	baselines := []*projection.Run{r.SelectionBaseline, r.Baseline, r.CausalBaseline}
	for i, run := range []namedRun{{"0 (marriage causes no births)", r.Selection}, {set, r.Policy}, {"1 (it causes the whole gap)", r.Causal}} {
		t.add(relativeChange(baselines[i], run.Run, projection.Births), run.name)
		t.extend(report.Signed(scenarios.EffectOf(baselines[i], run.Run).Births, 0))
	}
	return t.Table
}
