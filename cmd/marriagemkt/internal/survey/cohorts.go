package survey

import (
	"context"
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// CohortRequest is the options of fit cohorts.
type CohortRequest struct {
	Data table.Source
	// By names the column of years. It is cohort or year if empty.
	By string
	// Until is the last cohort plus age to use, or 0 for all.
	Until int
	Sex   demog.Sex
	// Adjustment is learn, japan, none or a file.
	Adjustment string
}

// Basis says how a cohort's curve was found, or why it has none.
type Basis string

// The bases. Only the first two have a curve.
const (
	FreeShape  Basis = "free"
	HeldShape  Basis = "lambda held"
	TooYoung   Basis = "too young"
	BeginsLate Basis = "begins late"
	NotFitted  Basis = "not fitted"
)

// Cohort is the first marriages of those born in one year.
type Cohort struct {
	Born int
	// Rates are by single age, in order and without a gap.
	Rates []estimate.Rate
	Basis Basis
	// Fit is nil if there is no curve.
	Fit *estimate.Fit
}

// SeenTo returns the exact age that the rates reach.
func (c Cohort) SeenTo() int { return c.Rates[len(c.Rates)-1].Age + 1 }

// Observed returns the rate at an age, if it was seen.
func (c Cohort) Observed(age int) (rate float64, seen bool) {
	if age < c.Rates[0].Age || age >= c.SeenTo() {
		return 0, false
	}
	return c.Rates[age-c.Rates[0].Age].Rate, true
}

// NeverMarried returns the curve's share still single at [LifetimeAge]: Kaneko's γ.
func (c Cohort) NeverMarried() float64 { return 1 - schedules.Between(c.Fit.Curve, 0, LifetimeAge) }

// Projection is first marriage by cohort, completed as in Kaneko's section 5.1.
type Projection struct {
	Sex demog.Sex
	// Ages are those at which any cohort has a rate.
	Ages demog.AgeRange
	// Cohorts are oldest first, and at least one has a curve.
	Cohorts         []Cohort
	Notes, Warnings []string
	Inputs          []scenarios.Input
}

const (
	// LifetimeAge is the age at which first marriage is taken as over.
	LifetimeAge = 50
	// Kaneko's section 4.3 trusts a cohort seen to these standardized ages, (x − u)/b:
	// with every parameter free, and with λ known.
	freeFrom = 5
	heldFrom = 2
	// usualFirstAge is where tables begin. A cohort that lacks only younger ages has lost little.
	usualFirstAge = 15
)

// ProjectCohorts reads a table of rates, and completes the cohorts that are old enough.
func ProjectCohorts(ctx context.Context, request CohortRequest) (*Projection, error) {
	f, err := readFile(request.Data, Rates, false)
	if err != nil {
		return nil, err
	}
	p := &Projection{Sex: request.Sex, Inputs: []scenarios.Input{{File: f.File, SHA256: f.SHA256}}}
	if err := f.checkSex(request.Sex); err != nil {
		return nil, err
	}
	p.Cohorts, err = f.cohorts(request.By, request.Until)
	if err != nil {
		return nil, err
	}
	p.Ages = agesSeen(p.Cohorts)
	adjusting := Request{Adjustment: request.Adjustment}
	adjustment, inputs, err := adjusting.adjustment()
	if err != nil {
		return nil, err
	}
	p.Inputs = append(p.Inputs, inputs...)
	if err := p.fit(ctx, adjustment); err != nil {
		return nil, input.InFile(f.File, err)
	}
	if request.Adjustment == "learn" {
		adjustment, err = p.learn()
		if err == nil {
			err = p.fit(ctx, adjustment)
		}
		if err != nil {
			return nil, input.InFile(f.File, err)
		}
	}
	p.describe(request)
	return p, nil
}

func agesSeen(cohorts []Cohort) demog.AgeRange {
	ages := demog.AgeRange{Min: cohorts[0].Rates[0].Age}
	for _, c := range cohorts {
		ages.Min = min(ages.Min, c.Rates[0].Age)
		ages.Max = max(ages.Max, c.SeenTo()-1)
	}
	return ages
}

// Fitted returns the cohorts that have a curve.
func (p *Projection) Fitted() []Cohort {
	return slices.DeleteFunc(slices.Clone(p.Cohorts), func(c Cohort) bool { return c.Fit == nil })
}

// learn takes an adjustment from the cohorts whose shape was free.
func (p *Projection) learn() (*schedules.Adjustment, error) {
	var free []*estimate.Fit
	for _, c := range p.Cohorts {
		if c.Basis == FreeShape {
			free = append(free, c.Fit)
		}
	}
	adjustment, cohorts := estimate.LearnAdjustment(free)
	if adjustment == nil {
		return nil, input.Errorf("learning an adjustment needs %d nearly complete cohorts, and there are %d; "+
			"leave out --adjustment", schedules.MinCompleted, cohorts)
	}
	return adjustment, nil
}

// fit goes from the oldest cohort to the youngest. A young cohort's own curve is
// too unsure to say how much of it has been seen, so the last one found decides.
func (p *Projection) fit(ctx context.Context, adjustment *schedules.Adjustment) error {
	model := schedules.GLGModel()
	if adjustment != nil {
		model, _ = model.WithAdjustment(adjustment) // this model can take one
	}
	p.Warnings = nil
	var older *estimate.Fit
	for i := range p.Cohorts {
		c := &p.Cohorts[i]
		c.Fit = nil
		c.Basis = p.basis(*c, older)
		if c.Basis != FreeShape && c.Basis != HeldShape {
			continue
		}
		var options estimate.Options
		if c.Basis == HeldShape {
			options.Fixed = []demog.Fixed{{Name: "lambda", Value: Figure(older, "lambda").Value}}
		}
		fit, err := estimate.Schedule(ctx, model, estimate.Rates{Rows: c.Rates}, options)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err == nil {
			err = unsound(fit)
		}
		switch {
		case err != nil:
			c.Basis = NotFitted
			p.Warnings = append(p.Warnings, fmt.Sprintf("the cohort born in %d has no curve: %v", c.Born, err))
		case older == nil && p.basis(*c, fit) != FreeShape:
			c.Basis = TooYoung
		default:
			c.Fit = fit
			older = fit
		}
	}
	if older == nil {
		return input.Errorf("no cohort is seen from age %d for long enough to give the shape of the curve; "+
			"add older cohorts, or fit each with fit schedule and a shape from elsewhere", p.firstAge())
	}
	return nil
}

// firstAge is the age by which a cohort's rates must begin.
func (p *Projection) firstAge() int { return max(p.Ages.Min, usualFirstAge) }

// basis says how a cohort can be fitted, judged by a curve like its own. Without one, it must be tried.
func (p *Projection) basis(c Cohort, like *estimate.Fit) Basis {
	if c.Rates[0].Age > p.firstAge() {
		return BeginsLate
	}
	seenToEnd := c.SeenTo() > p.Ages.Max || c.SeenTo() >= LifetimeAge
	if like == nil {
		return FreeShape
	}
	z := standardizedEnd(c, like)
	switch {
	case z >= freeFrom || (z >= heldFrom && seenToEnd):
		return FreeShape
	case z >= heldFrom:
		return HeldShape
	}
	return TooYoung
}

func standardizedEnd(c Cohort, like *estimate.Fit) float64 {
	return (float64(c.SeenTo()) - Figure(like, "u").Value) / Figure(like, "b").Value
}

// unsound says why a cohort's fit is no answer, or is nil.
func unsound(fit *estimate.Fit) error {
	if !fit.Converged {
		return errNotConverged()
	}
	for _, e := range fit.Estimates {
		if e.Unidentified || e.AtBound {
			return input.Errorf("its rates do not pin down %s", e.Name)
		}
	}
	if level := fit.Curve.Level(); level > 1 {
		return input.Errorf("the fit has c = %.3f, and no more than all can marry", level)
	}
	return nil
}

func (p *Projection) describe(request CohortRequest) {
	fitted := p.Fitted()
	p.Notes = []string{
		fmt.Sprintf("A cohort seen to u + %db, to age %d or to the table's last age is fitted freely. "+
			"One seen to u + %db is assumed to keep the last free lambda. A younger one has no curve.",
			freeFrom, LifetimeAge, heldFrom),
		"The ages not yet seen are assumed to follow the curve, with no boom or slump. " +
			"Standard errors take that, and any lambda held, as known; real errors are larger.",
	}
	p.Notes = append(p.Notes, fitted[0].Fit.Notes...)
	if request.Adjustment != "" && request.Adjustment != "none" {
		p.Notes = append(p.Notes, fmt.Sprintf("The curves have the adjustment %s.", request.Adjustment))
	}
	p.Notes = append(p.Notes, p.marketNotes()...)
	endsEarly := func(c Cohort) bool {
		return c.Basis == FreeShape && c.SeenTo() < LifetimeAge && standardizedEnd(c, c.Fit) < freeFrom
	}
	if p.Ages.Max+1 < LifetimeAge && slices.ContainsFunc(fitted, endsEarly) {
		p.Warnings = append(p.Warnings, fmt.Sprintf("the rates stop at age %d, before u + %db, "+
			"so even the oldest cohorts' shapes and shares never married are in doubt", p.Ages.Max, freeFrom))
	}
}
