package view

import (
	"slices"
)

// Run shows a projection.
func Run(a *Analysis) *View {
	v, _ := a.compose()
	return v
}

// compose chooses and orders the topics of a run. Besides the view, it returns
// the sections whose charts span the years, in the order in which they are drawn.
func (a *Analysis) compose() (v *View, trends []section) {
	levels := a.levelsSection()
	causes := a.causesSection()
	intervals := a.intervalsSection()
	cost := a.costSection()
	unions := a.unionsSection()
	strata := a.strataSection()
	trends = []section{causes, levels, intervals, a.familiesSection(), unions, strata}

	var drawNotes []string
	if a.Intervals != nil {
		drawNotes = a.Intervals.Notes
	}
	notes := slices.Concat(drawNotes, a.Study.Notes)

	v = studyView(a.Study, drawNotes, a.warnings())
	v.Document.Title = a.Study.Name
	v.Document.Add(a.lead())
	v.add(policiesSection(a.Study), levels, a.marriageEffectSection(), unions, strata, causes, intervals, cost)
	v.add(a.groupIntervalsSection(), a.standardSection(), a.assumptionsSection(notes))
	if !a.Details {
		v.round()
	}
	v.setReport(a.finding(), slices.Concat(trends, []section{
		a.pyramidSection("pyramid-start", a.Baseline.Start),
		a.pyramidsSection(),
		a.arrangementsSection(a.Baseline.End()),
		a.marketSection(a.policyYear()),
	})...)

	j := describeRun(a.Result)
	j.Assumptions = notes
	j.Warnings = list(v.Warnings)
	j.Explanation = causes.sheetsByName()
	j.Cost = cost.sheetsByName()[costSheetName]
	if in := a.Intervals; in != nil {
		j.Draws = &drawsJSON{Count: in.Draws, Failed: in.Failed, Seed: in.Seed, Tables: intervals.sheetsByName()}
		v.seed = &in.Seed
	}
	v.JSON = j
	return v, trends
}

// warnings returns those of the run, the explanation and the draws.
func (a *Analysis) warnings() []string {
	all := slices.Clone(a.Warnings)
	if a.Explanation != nil {
		all = append(all, a.Explanation.Warnings...)
	}
	if a.Intervals != nil {
		for _, warning := range a.Intervals.Warnings {
			if !slices.Contains(all, warning) {
				all = append(all, warning)
			}
		}
	}
	return all
}
