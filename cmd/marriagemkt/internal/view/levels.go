package view

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// levelsSection shows the indicators year by year, without and with any policies.
func (a *Analysis) levelsSection() section {
	table := baselineTable(a.Baseline, a.Years)
	if a.Policy != nil {
		table = policyTable(a.Result, a.Years)
	}
	return section{blocks: []report.Block{table}, sheets: runSheets(runsOf(a.Result)), charts: lazily(a.levelCharts)}
}

func baselineTable(run *projection.Run, years []int) report.Table {
	t := newYearTable("", years, "")
	for _, i := range projection.Indicators() {
		lacksUnions := len(run.Cohabiting) == 0 && slices.Contains(unionIndicators, i)
		if !lacksUnions && !slices.Contains(nuptialityIndicators, i) {
			t.add(level(run, i), styles[i].label)
		}
	}
	return t.Table
}

func policyTable(r *scenarios.Result, years []int) report.Table {
	t := newYearTable("", years, "", "")
	shown := slices.Clone(mainIndicators)
	if len(r.Baseline.Cohabiting) > 0 {
		shown = append(shown, unionIndicators...)
	}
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
	projection.DivorceLever:        projection.Divorces,
	projection.MortalityLever:      projection.Deaths,
	projection.MigrationLever:      projection.NetMigration,
	projection.SexRatioLever:       projection.MarriageSqueeze,
	projection.BirthsLever:         projection.MarriageSqueeze,
	projection.SpouseAgeLever:      projection.MarriageSqueeze,
	projection.MarriageTimingLever: projection.MeanAgeFirstMarriageFemale,
	projection.MinimumAgeLever:     projection.MeanAgeFirstMarriageFemale,
	projection.BirthTimingLever:    projection.MeanAgeAtBirth,
}

func (a *Analysis) levelCharts() (charts []chart.Chart) {
	shown := slices.Concat(mainIndicators, projectionIndicators)
	if a.Policy != nil {
		shown = []projection.Indicator{
			projection.Marriages, projection.Births, projection.TFR, projection.TotalPopulation,
		}
	}
	for _, i := range shown {
		charts = append(charts, a.levelChart(i))
	}
	return charts
}

func (a *Analysis) levelChart(i projection.Indicator) chart.Chart {
	var lines chart.Lines
	if observed := a.Study.History[i]; len(observed) > 0 {
		s := chart.Series{Label: "Observed", Colour: chart.Black, Mark: chart.Points}
		for _, point := range observed {
			s.Add(float64(point.Year), point.Value)
		}
		lines.Series = append(lines.Series, s)
	}
	for n, run := range runsOf(a.Result) {
		s := chart.Series{Label: capital(run.name), Colour: chart.Colour(n), Mark: chart.Mark(n)}
		s = yearly(run.Run, i, 0, s)
		if a.Intervals != nil {
			s = withBand(s, run.Start, bandsOf(a.Intervals)[n].series[i])
			s.Outlined = n > 0 // two shadings would muddy each other
		}
		lines.Series = append(lines.Series, s)
	}
	c := chart.Chart{Name: i.String(), Title: styles[i].label, Caption: axisWords, X: yearAxis, Y: axisOf(i), Body: lines}
	if a.Policy != nil {
		c.Title += ", without and with the policies"
	}
	if a.Intervals != nil {
		c.Caption += bandWords
	}
	if a.Intervals != nil && a.Policy != nil {
		c.Caption += " Dotted lines mark the policy run's interval." +
			" The runs share their draws, so overlap does not mean that there is no effect."
	}
	return c
}

// marriageEffectSection shows how far the effect on births rests on whether marriage causes them.
func (a *Analysis) marriageEffectSection() section {
	if a.Policy == nil {
		return section{}
	}
	t := newYearTable("", flowYears(a.Baseline, a.Years), "Effect on births, if marriage_effect is")
	t.Header = append(t.Header, "all years")
	row := func(label string, baseline, policy *projection.Run) {
		t.add(relativeChange(baseline, policy, projection.Births), label)
		t.extend(signedCount(scenarios.EffectOf(baseline, policy).Births))
	}
	row("0 (marriage causes no births)", a.SelectionBaseline, a.Selection)
	row(marriageEffectWords(a.Study), a.Baseline, a.Policy)
	row("1 (it causes the whole gap)", a.CausalBaseline, a.Causal)
	return section{blocks: []report.Block{t.Table}}
}

func marriageEffectWords(study *scenarios.Study) string {
	rates := study.Assumptions.Years
	for i := range rates {
		if rates[i].MarriageEffect != rates[0].MarriageEffect {
			return "the path as set"
		}
	}
	return fmt.Sprintf("%.3g (as set)", rates[0].MarriageEffect)
}
