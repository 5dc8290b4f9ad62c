package scenarios

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/episode"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
)

// PolicyData says what to estimate a policy from.
type PolicyData struct {
	// Observed is a table of events: yearly totals of marriages, divorces or births.
	Observed Table
	// Policy is its name or number in the scenario. It may be empty if there is only one.
	Policy string
	// Fixed may hold multiply or borrowed at a value.
	Fixed []demog.Fixed
}

// PolicyFit is a policy's size and borrowing, estimated from an episode.
type PolicyFit struct {
	// Policy is the scenario's, with the estimates in place.
	Policy projection.Policy
	// Event is what was counted.
	Event projection.Indicator
	// Estimates holds multiply and borrowed.
	Estimates []PolicyEstimate
	// Years runs from the first year of the trend to the last that was fitted.
	Years []EpisodeYear
	// Placebos are the starts, in years without the policy, whose misses give the errors.
	Placebos        []int
	Converged       bool
	Notes, Warnings []string
	Inputs          []Input

	study *Study
	// number is the policy's place in the scenario's file.
	number   int
	observed Table
}

// PolicyEstimate is an estimate with its 90% interval, which is NaN where there is none.
// It keeps its standard error at a bound, and where it is not identified.
type PolicyEstimate struct {
	demog.Estimate
	Low, High float64

	// spread is as in [episode.Parameter].
	spread float64
}

// EpisodeYear is one year's events.
type EpisodeYear struct {
	Year int
	// Counterfactual is what the trend gives without the policy, and Fitted with it.
	Observed, Counterfactual, Fitted float64
}

// leverEvents holds what each lever that can be fitted acts on.
var leverEvents = map[projection.Lever]projection.Indicator{
	projection.MarriageLever: projection.Marriages,
	projection.DivorceLever:  projection.Divorces,
	projection.BirthsLever:   projection.Births,
}

// FitPolicy estimates one of the study's policies from what followed it, through the whole projection.
func (s *Study) FitPolicy(ctx context.Context, data PolicyData) (*PolicyFit, error) {
	place, err := s.policyToFit(data.Policy)
	if err != nil {
		return nil, err
	}
	policy := s.Policies[place]
	f := &PolicyFit{
		Policy: policy, Event: leverEvents[policy.Lever],
		study: s, number: s.policyNumbers[place], observed: data.Observed,
	}
	r := remarks{warnings: s.Warnings, inputs: s.Inputs}
	e := &episode.Episode{Start: policy.From}
	if err := holdParameters(e, data.Fixed); err != nil {
		return nil, err
	}
	observed, err := f.readObserved(&r)
	if err != nil {
		return nil, err
	}
	if err := f.chooseYears(&r, e, observed); err != nil {
		return nil, err
	}
	model, err := s.newPolicyModel(ctx, place)
	if err != nil {
		return nil, err
	}
	if err := f.checkEvents(&r, model.baseline, observed); err != nil {
		return nil, err
	}
	e.Observed = model.withoutOthers(observed)
	e.Ratios = func(multiply, borrowed float64) ([]float64, error) {
		return model.ratios(ctx, withEstimates(policy, multiply, borrowed), e.Years)
	}
	fit, err := e.Fit(ctx)
	if err != nil {
		return nil, err
	}
	f.takeEstimates(e, fit)
	ratios, err := model.ratios(ctx, f.Policy, e.Years)
	if err != nil {
		return nil, err
	}
	for _, year := range slices.Concat(observed.YearsBefore(e.Start), e.Years) {
		without := fit.Trend.At(year) * model.ofOthers(year)
		one := EpisodeYear{Year: year, Observed: observed[year], Counterfactual: without, Fitted: without}
		if i := slices.Index(e.Years, year); i >= 0 {
			one.Fitted *= ratios[i]
		}
		f.Years = append(f.Years, one)
	}
	f.describe(&r, fit)
	f.Notes = r.notes
	f.Warnings = r.warnings
	f.Inputs = r.inputs
	return f, nil
}

func withEstimates(p projection.Policy, multiply, borrowed float64) projection.Policy {
	p.Value = demog.Constant(multiply)
	p.Borrowed = borrowed
	return p
}

// policyToFit returns the place among the study's policies of the one that is meant.
func (s *Study) policyToFit(name string) (int, error) {
	var names []string
	var meant []int
	for i, p := range s.Policies {
		names = append(names, strconv.Quote(p.Name))
		if name == "" || strings.EqualFold(name, p.Name) || name == strconv.Itoa(s.policyNumbers[i]) {
			meant = append(meant, i)
		}
	}
	refuse := func(format string, args ...any) (int, error) {
		return 0, input.At(s.scenario.source, 0, format, args...)
	}
	switch {
	case len(names) == 0:
		return refuse("has no policy to fit; add a [[policy]] with its lever, its years and any multiply, " +
			"and without baseline = true")
	case len(meant) == 0:
		return refuse("has no policy called %q; it has %s", name, input.Join(names, "and"))
	case len(meant) > 1:
		return refuse("has the policies %s; choose one with --policy, by its name or number", input.Join(names, "and"))
	}
	p := s.Policies[meant[0]]
	if _, ok := leverEvents[p.Lever]; !ok {
		return refuse("%q pulls the %s lever, and only marriage, divorce and births can be fitted", p.Name, p.Lever)
	}
	if p.From < s.Assumptions.Start {
		return refuse("starts in %d, after %q began in %d; use a scenario that starts by then",
			s.Assumptions.Start, p.Name, p.From)
	}
	return meant[0], nil
}

func holdParameters(e *episode.Episode, fixed []demog.Fixed) error {
	for _, one := range fixed {
		i := slices.Index(episode.Names[:], one.Name)
		if i < 0 {
			return input.Keyf("--fix", "%q is not a parameter; use multiply or borrowed", one.Name)
		}
		valid := input.Range{Min: episode.Lowest[i], Max: episode.Highest[i]}
		if err := valid.Check("--fix "+one.Name, one.Value); err != nil {
			return err
		}
		e.Fixed[i] = new(one.Value)
	}
	return nil
}

// readObserved returns the totals of the event that the policy acts on.
func (f *PolicyFit) readObserved(r *remarks) (episode.Series, error) {
	register, err := readRegister(r, f.observed, int(anyYear.Max))
	if err != nil {
		return nil, err
	}
	totals := map[projection.Indicator][]demog.Point{
		projection.Marriages: register.Marriages,
		projection.Divorces:  register.Divorces,
		projection.Births:    register.Births,
	}
	series := episode.Series{}
	for _, point := range totals[f.Event] {
		if point.Value <= 0 {
			return nil, input.At(f.observed.name(), 0, "has no %s in %d, and the fit is on logs; "+
				"if the total is not known, leave it blank", f.Event, point.Year)
		}
		series[point.Year] = point.Value
	}
	if len(series) > 0 {
		return series, nil
	}
	var others []string
	for _, event := range []projection.Indicator{projection.Marriages, projection.Divorces, projection.Births} {
		if len(totals[event]) > 0 {
			others = append(others, event.String())
		}
	}
	return nil, input.At(f.observed.name(), 0, "has %s, but %q pulls the %s lever; give a table with a column of %s",
		input.Join(others, "and"), f.Policy.Name, f.Policy.Lever, f.Event)
}

// chooseYears fits the years until the policy's borrowing is repaid, or has settled.
func (f *PolicyFit) chooseYears(r *remarks, e *episode.Episode, observed episode.Series) error {
	const (
		// longestPassing is the most years of a policy whose end is fitted too. A trend says little further on.
		longestPassing = 5
		// yearsToSeeADip must follow the first year of the response, for borrowed to be estimated.
		yearsToSeeADip = 2
	)
	p := f.Policy
	if before := observed.YearsBefore(p.From); len(before) < episode.FewestTrendYears {
		return input.At(f.observed.name(), 0, "has %s for %d of the %d years before %d, and the trend needs %d; "+
			"add earlier years", f.Event, len(before), episode.TrendYears, p.From, episode.FewestTrendYears)
	}
	settling := int(math.Ceil(p.Lag) + math.Ceil(borrowedYears(p)))
	last := p.From + max(int(math.Ceil(p.Ramp))-1, 0) + settling
	e.LastTouched = last
	if p.To != 0 {
		e.LastTouched = p.To + settling
	}
	if p.To != 0 && p.To-p.From < longestPassing {
		last = e.LastTouched
	}
	needed := p.From + int(p.Lag)
	if e.Fixed[episode.Borrowed] == nil {
		needed = min(needed+yearsToSeeADip, last)
	}
	if end := f.study.Assumptions.End(); end <= needed {
		return input.At(f.study.scenario.source, 0, "ends in %d, too soon after %q; set projection.end to %d or later",
			end, p.Name, last+1)
	}
	var missing []int
	for year := p.From; year <= last; year++ {
		if observed[year] > 0 && year < f.study.Assumptions.End() {
			e.Years = append(e.Years, year)
		} else {
			missing = append(missing, year)
		}
	}
	switch {
	case len(missing) == 0:
	case missing[0] <= needed:
		return input.At(f.observed.name(), 0, "has too few years after the policy began: it lacks the %s of %s, "+
			"and the fit needs every year from %d to %d; with --fix borrowed=0, the first year of the response will do",
			f.Event, input.Spans(missing), p.From, needed)
	default:
		r.warnf("%s is not fitted, as the table or the projection lacks it, so less of any dip is seen",
			input.Spans(missing))
	}
	return nil
}

// checkEvents refuses a scenario with none of the events, and doubts one that is far from the table.
func (f *PolicyFit) checkEvents(r *remarks, baseline *projection.Run, observed episode.Series) error {
	sameCountry := usual{1.0 / 3, 3}
	year := f.Policy.From
	projected, _ := baseline.Indicator(f.Event, year)
	if projected <= 0 {
		return input.At(f.study.scenario.source, 0, "has no %s in %d for the policy to act on", f.Event, year)
	}
	before := observed.YearsBefore(year)
	last := before[len(before)-1]
	if !sameCountry.has(observed[last] / projected) {
		r.warnf("%s has %s %s in %d, and the scenario %s in %d; only its ratios are used, but check that the two "+
			"are of the same event and of like countries",
			f.observed.name(), whole(observed[last]), f.Event, last, whole(projected), year)
	}
	return nil
}

func (f *PolicyFit) takeEstimates(e *episode.Episode, fit *episode.Fit) {
	// widestBorrowed is the standard error at which borrowed could be almost anything: a quarter of its range.
	const widestBorrowed = 0.25
	for i, p := range fit.Parameters {
		one := PolicyEstimate{Low: math.NaN(), High: math.NaN(), spread: p.Spread}
		one.Estimate = demog.Estimate{
			Name:         episode.Names[i],
			Value:        p.Value,
			SE:           p.SE,
			Fixed:        e.Fixed[i] != nil,
			AtBound:      p.AtBound,
			Unidentified: i == episode.Borrowed && p.SE > widestBorrowed,
		}
		if p.High > 0 {
			one.Low, one.High = p.Low, p.High
		}
		f.Estimates = append(f.Estimates, one)
	}
	f.Policy = withEstimates(f.Policy, fit.Parameters[episode.Multiply].Value, fit.Parameters[episode.Borrowed].Value)
	f.Policy.Source = fmt.Sprintf("fitted to the %s of %s in %s", f.Event, input.Spans(e.Years), f.observed.base())
	f.Placebos = fit.Placebos
	f.Converged = fit.Converged
}
