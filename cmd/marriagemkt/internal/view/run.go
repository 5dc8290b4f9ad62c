package view

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// ChooseYears checks the years wanted on screen. If there are none it picks the
// first and last with flows, the first of any policy, and round ones between.
func ChooseYears(study *scenarios.Study, wanted []int) ([]int, error) {
	start, end := study.Assumptions.Start, study.Assumptions.End()
	for _, year := range wanted {
		if year < start || year > end {
			return nil, input.Keyf("--years", "%d is outside the projection, which runs from %d to %d", year, start, end)
		}
	}
	if len(wanted) == 0 {
		wanted = []int{start, end - 1, end}
		first := end
		for _, p := range study.Policies {
			first = min(first, max(p.From, start))
		}
		if first == end {
			first = start
		}
		wanted = append(wanted, first)
		for _, step := range []int{1, 2, 5, 10, 20, 25, 50, 100, 200} {
			if (end-first)/step <= 4 {
				for year := (first/step + 1) * step; year < end-1 && len(wanted) < 7; year += step {
					if 2*(year-first) >= step {
						wanted = append(wanted, year)
					}
				}
				break
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(wanted))), nil
}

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

// Run shows a projection, with the given years on screen.
func Run(r *scenarios.Result, years []int) *View {
	study, policies := r.Study, describePolicies(r.Study)
	v := &View{
		Sheets: runSheets(runsOf(r)), JSON: describeRun(r), Notes: slices.Concat(policies, study.Notes), Warnings: r.Warnings,
		inputs: study.Inputs, scenario: study.Scenario(),
	}
	v.Document.Title = study.Name
	v.Document.Add(report.List{Title: "Policies", Items: policies})
	if r.Policy == nil {
		v.Document.Add(baselineTable(r.Baseline, years))
	} else {
		v.Document.Add(policyTable(r, years), birthsTable(r, years))
	}
	v.Document.Add(assumptions(study.Notes))
	return v
}

// yearTable has a column for each year.
type yearTable struct {
	report.Table
	years []int
}

func newYearTable(title string, years []int, labels ...string) *yearTable {
	t := &yearTable{report.Table{Title: title, Header: labels, Labels: len(labels)}, years}
	for _, year := range years {
		t.Header = append(t.Header, strconv.Itoa(year))
	}
	return t
}

func (t *yearTable) add(cell func(year int) string, labels ...string) {
	for _, year := range t.years {
		labels = append(labels, cell(year))
	}
	t.Row(labels...)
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
	shown := []projection.Indicator{projection.TotalPopulation, projection.Marriages, projection.Births, projection.TFR}
	for _, p := range r.Study.Policies {
		if i, ok := leverIndicators[p.Lever]; ok && !slices.Contains(shown, i) {
			shown = append(shown, i)
		}
	}
	for _, i := range shown {
		t.add(level(r.Baseline, i), styles[i].label, "baseline")
		t.add(level(r.Policy, i), "", "policy")
		t.add(func(year int) string {
			if d, ok := difference(r.Baseline, r.Policy, i, year); ok {
				return styles[i].formatChange(d)
			}
			return ""
		}, "", "difference")
		if i == projection.Marriages {
			t.add(relativeChange(r.Baseline, r.Policy, i), "", "")
		}
	}
	return t.Table
}

// leverIndicators are shown too, when a policy has the lever.
var leverIndicators = map[projection.Lever]projection.Indicator{
	projection.DivorceLever: projection.Divorces, projection.MortalityLever: projection.Deaths, projection.MigrationLever: projection.NetMigration,
}

func birthsTable(r *scenarios.Result, years []int) report.Table {
	end := r.Baseline.End()
	years = slices.DeleteFunc(slices.Clone(years), func(year int) bool { return year == end })
	t := newYearTable("", years, "Effect on births, if marriage_effect is")
	t.Header = append(t.Header, "all years")
	rates := r.Study.Assumptions.Years
	set := fmt.Sprintf("%.3g (as set)", rates[0].MarriageEffect)
	for i := range rates {
		if rates[i].MarriageEffect != rates[0].MarriageEffect {
			set = "the path as set"
		}
	}
	for _, run := range []namedRun{{"0 (marriage causes no births)", r.Selection}, {set, r.Policy}, {"1 (it causes the whole gap)", r.Causal}} {
		t.add(relativeChange(r.Baseline, run.Run, projection.Births), run.name)
		row := &t.Rows[len(t.Rows)-1]
		*row = append(*row, report.Signed(totalDifference(r.Baseline, run.Run, projection.Births), 0))
	}
	return t.Table
}

func totalDifference(baseline, run *projection.Run, i projection.Indicator) float64 {
	total := 0.0
	for year := baseline.Start; year < baseline.End(); year++ {
		d, _ := difference(baseline, run, i, year)
		total += d
	}
	return total
}
