package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
)

// Result is a study that has been run.
type Result struct {
	Study    *Study
	Baseline *projection.Run
	// Policy is nil if the study has no policies, and so are the next four.
	Policy *projection.Run
	// Selection and Causal are the policy run at a marriage_effect of 0 and of 1.
	Selection, Causal *projection.Run
	// SelectionBaseline and CausalBaseline are what to set those two against. They
	// differ from Baseline where a reference or a law on births lets marriage_effect move it.
	SelectionBaseline, CausalBaseline *projection.Run
	// Warnings holds the study's and those of the runs.
	Warnings []string
}

// baseline projects the assumptions, with the reference's chances of a birth if there is one.
func (s *Study) baseline(ctx context.Context) (*projection.Run, error) {
	if s.reference == nil {
		return s.Assumptions.Baseline(ctx)
	}
	reference, err := s.reference.Assumptions.Baseline(ctx)
	if err != nil {
		return nil, err
	}
	defer reference.Release()
	return s.Assumptions.Against(ctx, reference, nil)
}

// pair is a baseline and its policy run, which is the baseline again if there are no policies.
type pair struct{ baseline, policy *projection.Run }

func (s *Study) runPair(ctx context.Context) (pair, error) {
	baseline, err := s.baseline(ctx)
	if err != nil {
		return pair{}, s.scenario.place(err)
	}
	if len(s.Policies) == 0 {
		return pair{baseline: baseline, policy: baseline}, nil
	}
	policy, err := s.Assumptions.Against(ctx, baseline, s.Policies)
	if err != nil {
		return pair{}, s.scenario.place(err)
	}
	return pair{baseline: baseline, policy: policy}, nil
}

// runForTotals is runPair for those who need no table of marriages by both ages.
func (s *Study) runForTotals(ctx context.Context) (pair, error) {
	if s.reference != nil {
		return s.runPair(ctx)
	}
	baseline, policy, err := s.Assumptions.Contrast(ctx, s.Policies)
	if err != nil {
		return pair{}, s.scenario.place(err)
	}
	return pair{baseline: baseline, policy: policy}, nil
}

func (p pair) hasPolicy() bool { return p.policy != p.baseline }

// warnings returns the study's and those of the runs.
func (p pair) warnings(s *Study) []string {
	var cuts []string
	for _, kind := range cutKinds {
		amounts := kind.describe("baseline", p.baseline)
		if p.hasPolicy() {
			amounts = append(amounts, kind.describe("policy run", p.policy)...)
		}
		if len(amounts) > 0 {
			cuts = append(cuts, fmt.Sprintf(kind.format, input.Join(amounts, "and")))
		}
	}
	return slices.Concat(union(s.Warnings, s.doubtBaseline(p.baseline)), s.doubtCohabitantsFertility(p.baseline), cuts)
}

// release hands the runs' storage on to later runs.
func (p pair) release() {
	p.baseline.Release()
	p.policy.Release()
}

// Effect is the difference that policies make over a whole projection.
type Effect struct {
	// Marriages and Births are summed over the years.
	Marriages, Births float64
	// Population is the difference in the last year.
	Population float64
}

// EffectOf returns a policy run less its baseline.
func EffectOf(baseline, policy *projection.Run) Effect {
	e := Effect{Population: lastPopulation(policy) - lastPopulation(baseline)}
	for i := range baseline.Flows {
		e.Marriages += marriagesIn(policy, i) - marriagesIn(baseline, i)
		e.Births += policy.Flows[i].Births.Sum() - baseline.Flows[i].Births.Sum()
	}
	return e
}

func marriagesIn(run *projection.Run, step int) float64 {
	marriages, _ := run.Indicator(projection.Marriages, run.Start+step)
	return marriages
}

func lastPopulation(run *projection.Run) float64 { return run.Stocks[len(run.Flows)].People.Sum() }

// Run projects the baseline and, if there are any, the policies.
func (s *Study) Run(ctx context.Context) (*Result, error) {
	baseline, err := s.baseline(ctx)
	if err != nil {
		return nil, s.scenario.place(err)
	}
	r := &Result{Study: s, Baseline: baseline}
	if len(s.Policies) > 0 {
		if err := r.runPolicies(ctx); err != nil {
			return nil, s.scenario.place(err)
		}
	}
	r.Warnings = pair{baseline: baseline, policy: cmp.Or(r.Policy, baseline)}.warnings(s)
	return r, nil
}

// The ends of marriage_effect, the part of the gap between married and unmarried
// fertility that marriage itself causes.
const (
	allSelection = 0
	allCausal    = 1
)

// runPolicies makes the policy run, at the study's own marriage_effect and at each end.
func (r *Result) runPolicies(ctx context.Context) error {
	s := r.Study
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() (err error) {
		r.Policy, err = s.Assumptions.Against(ctx, r.Baseline, s.Policies)
		return err
	})
	group.Go(func() (err error) {
		r.SelectionBaseline, r.Selection, err = r.atMarriageEffect(ctx, allSelection)
		return err
	})
	group.Go(func() (err error) {
		r.CausalBaseline, r.Causal, err = r.atMarriageEffect(ctx, allCausal)
		return err
	})
	return group.Wait()
}

// atMarriageEffect runs the policies at another marriage_effect. The baseline is
// run again only where a reference or current law lets that move it.
func (r *Result) atMarriageEffect(ctx context.Context, effect float64) (baseline, policy *projection.Run, err error) {
	other := *r.Study
	other.Assumptions = withMarriageEffect(other.Assumptions, effect)
	baseline = r.Baseline
	if other.reference != nil || len(other.Assumptions.Laws) > 0 {
		baseline, err = other.baseline(ctx)
		if err != nil {
			return nil, nil, err
		}
	}
	policy, err = other.Assumptions.Against(ctx, baseline, other.Policies)
	return baseline, policy, err
}

func withMarriageEffect(a *projection.Assumptions, effect float64) *projection.Assumptions {
	changed := *a
	changed.Years = slices.Clone(a.Years)
	for i := range changed.Years {
		changed.Years[i].MarriageEffect = effect
	}
	return &changed
}

const (
	// roundingCut is the most events cut in a year that are put down to rounding.
	roundingCut = 1e-6
	// notableCut is the fewest events cut that are worth a warning: they print as a person.
	notableCut = 0.5
)

// cutKind is a kind of event that a run cuts when there are too few people for it.
type cutKind struct {
	// format is the warning, with a place for the amounts.
	format string
	count  func(projection.Cuts) float64
}

var cutKinds = []cutKind{
	{
		format: "emigration was capped at the people there are, with a shortfall of %s",
		count:  func(c projection.Cuts) float64 { return c.Emigrants },
	},
	{
		format: "the market asked for more people than some ages have; marriages were cut by %s",
		count:  func(c projection.Cuts) float64 { return c.Marriages },
	},
	{
		format: "the rates ask for more first births than there are childless women; later orders took %s. " +
			"Do not rely on childlessness or on results by order; rates by birth order would mend this",
		count: func(c projection.Cuts) float64 { return c.FirstBirths },
	},
	{
		format: "a policy borrows more events than the next years have, so its factor is held at 0 and " +
			"the events not repaid are %s; lower borrowed, or raise borrowed_years",
		count: func(c projection.Cuts) float64 { return c.Unrepaid },
	},
	{
		format: "no rate of entry keeps every age's share of cohabitants, and the couples too many or too few, " +
			"summed over the years, are %s; change cohabitation.separation, or give cohabitation.entry",
		count: func(c projection.Cuts) float64 { return c.Cohabitations },
	},
}

// describe says how many were cut in a run, and when. It is empty if that is too few to matter.
func (k cutKind) describe(name string, run *projection.Run) []string {
	var total float64
	var years []int
	for i := range run.Flows {
		if n := k.count(run.Flows[i].Cuts); n > roundingCut {
			total += n
			years = append(years, run.Start+i)
		}
	}
	if total < notableCut {
		return nil
	}
	return []string{fmt.Sprintf("%.0f in the %s (%s)", total, name, input.Spans(years))}
}
