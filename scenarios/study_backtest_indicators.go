package scenarios

import (
	"errors"
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection"
)

// IndicatorScore sets one indicator of a projection beside what was observed, and beside a frozen rule.
type IndicatorScore struct {
	Indicator projection.Indicator
	// Frozen is the last observation known at the start, which the rule keeps. Its Year is 0 if there is none.
	Frozen demog.Point
	// Years holds the later years that were observed, oldest first. There is at least one.
	Years []IndicatorYear
}

// IndicatorYear is an indicator in one year.
type IndicatorYear struct {
	Year                int
	Observed, Projected float64
}

// MeanErrors returns the mean absolute errors over the years, in the indicator's
// own unit. That of the frozen rule is NaN if it had nothing to keep.
func (s IndicatorScore) MeanErrors() (model, frozen float64) {
	for _, y := range s.Years {
		model += math.Abs(y.Projected-y.Observed) / float64(len(s.Years))
		frozen += math.Abs(s.Frozen.Value-y.Observed) / float64(len(s.Years))
	}
	if s.Frozen.Year == 0 {
		return model, math.NaN()
	}
	return model, frozen
}

// observedIndicator is an indicator in the years that a table has, oldest first.
type observedIndicator struct {
	indicator projection.Indicator
	points    []demog.Point
}

// indicatorScorer scores a baseline's flows.
type indicatorScorer struct {
	baseline *projection.Run
	// known is the last year whose events a calibration to the start could read.
	known int
}

// last is the last year in which the baseline has flows.
func (s indicatorScorer) last() int { return s.baseline.Start + len(s.baseline.Flows) - 1 }

// score reads whichever tables are named, and reports all their faults at once.
func (s indicatorScorer) score(r *remarks, observed Observations) ([]IndicatorScore, error) {
	tables := []struct {
		file Table
		kind table.Kind
		take func(*table.Table) ([]observedIndicator, error)
	}{
		{observed.Events, table.Events, s.takeEvents},
		{observed.Fertility, table.Fertility, s.takeFertility},
		{observed.Mortality, table.Mortality, s.takeLifeExpectancy},
	}
	var all []IndicatorScore
	var problems []error
	for _, t := range tables {
		if t.file.File == "" {
			continue
		}
		series, err := extract(r, t.file, t.kind, t.take)
		if err != nil {
			problems = append(problems, err)
			continue
		}
		scores, err := s.scoreTable(r, t.file, series)
		problems = append(problems, err)
		all = append(all, scores...)
	}
	return all, errors.Join(problems...)
}

func (s indicatorScorer) scoreTable(r *remarks, file Table, series []observedIndicator) ([]IndicatorScore, error) {
	var scores []IndicatorScore
	var unscored []projection.Indicator
	for _, observed := range series {
		score := s.scoreOne(observed)
		if len(score.Years) == 0 {
			unscored = append(unscored, score.Indicator)
			continue
		}
		questionScore(r, file, score)
		scores = append(scores, score)
	}
	if len(scores) == 0 {
		return nil, input.At(file.name(), 0, "has no whole year after %d and before %d, when the projection ends, "+
			"to score it against; add some, or change the scenario's years", s.known, s.last()+1)
	}
	for _, indicator := range unscored {
		r.notef("%s has no %v from %d to %d, so they are not scored.", file.base(), indicator, s.known+1, s.last())
	}
	return scores, nil
}

func (s indicatorScorer) scoreOne(observed observedIndicator) IndicatorScore {
	score := IndicatorScore{Indicator: observed.indicator}
	for _, point := range observed.points {
		if point.Year <= s.known {
			score.Frozen = point
			continue
		}
		projected, ok := s.baseline.Indicator(observed.indicator, point.Year)
		if ok {
			score.Years = append(score.Years, IndicatorYear{Year: point.Year, Observed: point.Value, Projected: projected})
		}
	}
	return score
}

// questionScore warns of what would make a score mislead.
func questionScore(r *remarks, file Table, score IndicatorScore) {
	const doubtedRatio = 4 // beyond a bad forecast, and short of a slip of the unit
	first := score.Years[0]
	if math.Abs(math.Log(first.Observed/first.Projected)) > math.Log(doubtedRatio) {
		r.warnf("%s and the scenario differ more than %d times over in %v in %d; before trusting the score, "+
			"check the table's area and unit", file.name(), doubtedRatio, score.Indicator, first.Year)
	}
	if score.Frozen.Year == 0 {
		r.warnf("%s has no year up to the start for %v, so the frozen rule cannot be scored",
			file.name(), score.Indicator)
	}
}

func (s indicatorScorer) takeEvents(t *table.Table) ([]observedIndicator, error) {
	register, err := t.Register(s.last())
	return []observedIndicator{{projection.Marriages, register.Marriages}, {projection.Divorces, register.Divorces}}, err
}

func (s indicatorScorer) takeFertility(t *table.Table) ([]observedIndicator, error) {
	rates, err := t.Fertility(s.last())
	if err != nil {
		return nil, err
	}
	observed := observedIndicator{indicator: projection.TFR}
	for year := rates.First; year <= rates.LastYear; year++ {
		total, whole := totalFertility(rates, year)
		if whole {
			observed.points = append(observed.points, demog.Point{Year: year, Value: total})
		}
	}
	return []observedIndicator{observed}, nil
}

// totalFertility reports false for a year in which a table by cohort lacks women of an age that matters.
func totalFertility(rates *demog.FertilityTable, year int) (total float64, whole bool) {
	if !rates.ByCohort {
		return rates.Rates[year-rates.First].Sum(), true
	}
	needed := demog.AgeRange{Min: 16, Max: 42}
	for age := rates.Ages.Min; age <= rates.Ages.Max; age++ {
		cohort := year - age - rates.First
		if cohort < 0 || cohort >= len(rates.Rates) {
			if needed.Contains(age) {
				return 0, false
			}
			continue
		}
		for order := range rates.Rates[cohort] {
			total += rates.Rates[cohort][order][age]
		}
	}
	return total, true
}

// takeLifeExpectancy weighs any death rates by status with the projection's people.
func (s indicatorScorer) takeLifeExpectancy(t *table.Table) ([]observedIndicator, error) {
	series := []observedIndicator{
		demog.Male:   {indicator: projection.LifeExpectancyMale},
		demog.Female: {indicator: projection.LifeExpectancyFemale},
	}
	years := t.Years()
	for i, year := range years {
		superseded := i+1 < len(years) && years[i+1] <= s.known
		if superseded || year > s.last() {
			continue
		}
		rates, err := t.Mortality(table.Span{First: year, Last: year, Until: year})
		if err != nil {
			return nil, err
		}
		people := peopleIn(s.baseline, max(year, s.baseline.Start))
		for _, sex := range demog.Sexes() {
			all := demog.OverStatuses(&rates.At(year)[sex], &people[sex])
			series[sex].points = append(series[sex].points, demog.Point{Year: year, Value: projection.LifeExpectancy(&all)})
		}
	}
	return series, nil
}
