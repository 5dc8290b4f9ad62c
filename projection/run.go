package projection

import (
	"context"
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Run is a finished projection.
type Run struct {
	Start int
	// Stocks holds the start year and the end of every step.
	Stocks []Stock
	// Flows holds every step.
	Flows []Flows
	// Final is the whole state at the end, from which a run can go on.
	Final *Population

	// births is what a run with policies takes from its baseline.
	births []birthPlans
}

// End returns the year of the last stock.
func (r *Run) End() int { return r.Start + len(r.Flows) }

// Flows is what happens during one step, by age at the event.
type Flows struct {
	Marriages demog.Matrix
	// Marrying counts the people who marry, by their status before.
	Marrying demog.ByGroup
	// These are by sex. Widowhoods leave out couples of whom both die.
	Divorces, Widowhoods, Deaths, NetMigration [2]demog.ByAge
	Births                                     demog.ByOrder
	// Fertility holds births per woman.
	Fertility             demog.ByOrder
	BirthsOutsideMarriage float64
	// UnmarriedRatio is κ.
	UnmarriedRatio float64
	// Accounts explains the change in each sex and status.
	Accounts [2][4]Account
	Cuts     Cuts

	squeeze        optional
	lifeExpectancy [2]float64
}

// Account is the additions to one sex and status during a step, by cause.
// Losses are negative.
type Account struct {
	Births, Deaths, NetMigration, Marriages, Divorces, Widowhoods float64
}

// Change returns the sum of the causes.
func (a Account) Change() float64 {
	return a.Births + a.Deaths + a.NetMigration + a.Marriages + a.Divorces + a.Widowhoods
}

// Cuts counts the events that the rates asked for and the people could not supply.
type Cuts struct {
	// Emigrants were more than the residents of their sex, age and status.
	Emigrants float64
	// Marriages were more than the unmarried of some age and status.
	Marriages float64
	// FirstBirths were more than the childless women, and became later births.
	// A run with policies repeats its baseline's figure.
	FirstBirths float64
}

// Baseline projects the assumptions. Its births follow their rates exactly.
func (a *Assumptions) Baseline(ctx context.Context) (*Run, error) { return a.project(ctx, nil, nil) }

// Against projects the assumptions under policies. Each woman's chance of a
// birth is the baseline's, moved by the policies and by any difference in
// marriage between the two runs.
func (a *Assumptions) Against(ctx context.Context, baseline *Run, policies []Policy) (*Run, error) {
	if baseline == nil || baseline.Start > a.Start || baseline.Start+len(baseline.births) < a.End() {
		return nil, input.Errorf("the baseline must cover the years %d-%d", a.Start, a.End())
	}
	return a.project(ctx, baseline.births[a.Start-baseline.Start:], policies)
}

func (a *Assumptions) project(ctx context.Context, births []birthPlans, policies []Policy) (*Run, error) {
	if err := a.check(); err != nil {
		return nil, err
	}
	if err := a.Check(policies); err != nil {
		return nil, err
	}
	state := *a.Base
	r := &Run{Start: a.Start, Stocks: make([]Stock, len(a.Years)+1), Flows: make([]Flows, len(a.Years)), Final: &state, births: births}
	s := &step{Population: &state, policies: inFixedOrder(policies), planning: births == nil, unmarriedShare: a.UnmarriedShare, unmarriedRatio: DefaultUnmarriedRatio}
	if s.planning {
		r.births = make([]birthPlans, len(a.Years))
	}
	r.Stocks[0] = state.Stock
	for i := range a.Years {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		s.year, s.rates, s.before, s.flows, s.plans = a.Start+i, &a.Years[i], &r.Stocks[i], &r.Flows[i], &r.births[i]
		if err := s.take(); err != nil {
			return nil, err
		}
		if !state.finite() {
			return nil, fmt.Errorf("the population grows past counting in %d; check the rates", s.year)
		}
		r.Stocks[i+1] = state.Stock
	}
	return r, nil
}
