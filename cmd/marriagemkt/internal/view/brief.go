package view

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
)

// knownFigures is how many significant figures of a count a projection can be said to know.
const knownFigures = 3

// round cuts the counts in the view's tables. Its sheets keep their digits.
func (v *View) round() { v.Document.Blocks = report.Rounded(v.Document.Blocks, knownFigures) }

// lead is the finding in two or three sentences, for the top of the screen.
func (a *Analysis) lead() report.Block {
	finding := a.finding()
	words := finding[0]
	cost, paid := a.cost()
	switch {
	case a.Policy == nil:
		words += " " + finding[1] + " This follows from the assumptions, and is not a forecast."
	case paid && cost.discounted.value > 0:
		words += " " + cost.headline()
	}
	return report.Brief{Block: report.Paragraph(words)}
}

// assumptionsSection lists them all in a page. A screen has the few that drive the result, unless asked for details.
func (a *Analysis) assumptionsSection(all []string) section {
	s := section{blocks: []report.Block{report.Details{Blocks: []report.Block{assumptions(all)}, Shown: a.Details}}}
	if a.Details {
		return s
	}
	main := slices.Concat([]string{a.baselineSentence()}, a.Study.MainNotes)
	if a.Intervals != nil {
		main = append(main, "The intervals leave out the form of the model, and every assumption that has no distribution.")
	}
	more := fmt.Sprintf("Counts are rounded. --details gives every digit and all %d assumptions, "+
		"which the report has too.", len(all))
	s.blocks = append(s.blocks,
		report.Brief{Block: report.List{Title: "The main assumptions", Items: main}},
		report.Brief{Block: report.Paragraph(more)})
	return s
}

// baselineSentence gives the three levels on which any projection rests.
func (a *Analysis) baselineSentence() string {
	first, last := a.Baseline.Start, a.Baseline.End()-1
	course := func(i projection.Indicator, format func(float64) string) string {
		from, _ := a.Baseline.Indicator(i, first)
		to, _ := a.Baseline.Indicator(i, last)
		if format(from) == format(to) {
			return format(to)
		}
		return format(from) + " to " + format(to)
	}
	return fmt.Sprintf("The baseline assumes, %s, total fertility of %s, women's life expectancy of %s and net "+
		"migration of %s a year.", period(first, last), course(projection.TFR, twoPlaces),
		course(projection.LifeExpectancyFemale, styles[projection.LifeExpectancyFemale].format),
		course(projection.NetMigration, about))
}
