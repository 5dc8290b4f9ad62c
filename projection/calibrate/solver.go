package calibrate

import (
	"context"
	"fmt"
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection"
)

// knots are the ages at which weights and divorce rates are estimated. Lines
// join them, which smooths away noise and heaping.
var knots = []int{14, 16, 18, 19, 20, 22, 24, 26, 28, 30, 33, 36, 40, 45, 50, 55, 60, 65, 70, 75, 80, 89}

// solver adjusts the weights and divorce rates until the projection's own step
// takes each recent stock to the next.
type solver struct {
	*Estimates
	data    Data
	stocks  []*demog.ByGroup
	bases   []*projection.Population
	market  *projection.Market
	divorce demog.Path
	// remarriage is the rate of the divorced that is assumed, by age.
	remarriage demog.ByAge
	bounded    [2][]int
}

// Without data, divorced women of 30 are assumed to remarry a fifth more readily
// than single women marry at their peak, and older ones less by a factor of e in 15 years.
const (
	remarriageOverPeak = 1.2
	remarriageFall     = 15
)

const rounds = 40

func newSolver(e *Estimates, data Data, stocks []*demog.ByGroup) (*solver, error) {
	s := &solver{Estimates: e, data: data, stocks: stocks}
	for _, people := range stocks[:len(stocks)-1] {
		base, err := projection.NewPopulation(people)
		if err != nil {
			return nil, err
		}
		s.bases = append(s.bases, base)
	}
	preferences, err := e.Market.Preferences()
	if err != nil {
		return nil, err
	}
	s.market = projection.NewMarket(preferences, 0)
	for _, age := range knots {
		s.divorce = append(s.divorce, demog.Point{Year: age, Value: 0.01})
		for _, sex := range demog.Sexes() {
			for _, status := range demog.Unmarried() {
				e.Weights[sex][status] = append(e.Weights[sex][status], demog.Point{Year: age, Value: 1})
			}
		}
	}
	first, peak := firstMarriages(demog.Female, stocks...), 0.0
	for age := 18; age < 40; age++ {
		peak = max(peak, first.near(age, 3))
	}
	for age := range s.remarriage {
		s.remarriage[age] = min(remarriageOverPeak*peak, 0.3) * math.Exp(-max(float64(age-30), 0)/remarriageFall)
	}
	if data.Marrying == nil {
		e.Remarriage = s.remarriage[30]
	}
	return s, nil
}

// trial is the sum of the recent steps, at each knot.
type trial struct {
	// marrying, stock and missing are by sex and status; the last is how many
	// more the next stock has than the step left.
	marrying, stock, missing [2][4][]float64
	divorces                 []float64
	squeeze                  float64
}

// atKnots adds values by age to the knots on each side, the nearer taking more.
func atKnots(sums []float64, values *demog.ByAge) []float64 {
	if sums == nil {
		sums = make([]float64, len(knots))
	}
	for i, age := 0, knots[0]; age <= knots[len(knots)-1]; age++ {
		if age > knots[i+1] {
			i++
		}
		t := float64(age-knots[i]) / float64(knots[i+1]-knots[i])
		sums[i] += (1 - t) * values[age]
		sums[i+1] += t * values[age]
	}
	return sums
}

func (s *solver) try(ctx context.Context) (*trial, error) {
	var t trial
	s.Marriages = 0
	s.market.Weights = trend.WeightsByAge(&s.Weights)
	for age := range s.Divorce {
		s.Divorce[age] = s.divorce.At(age)
	}
	last := s.data.Stocks[len(s.data.Stocks)-1].Year
	for i, base := range s.bases {
		year := last - len(s.bases) + i
		run, err := step(ctx, base, projection.Year{Mortality: *s.data.Mortality(year), Divorce: s.Divorce, Market: s.market})
		if err != nil {
			return nil, err
		}
		s.Marriages += run.Flows[0].Marriages.Sum() / float64(len(s.bases))
		squeeze, _ := run.Indicator(projection.MarriageSqueeze, run.Start)
		t.squeeze += squeeze / float64(len(s.bases))
		t.divorces = atKnots(t.divorces, &run.Flows[0].Divorces[demog.Female])
		score := NewScore(s.stocks[i+1], &run.Stocks[1].People)
		for sex := range t.marrying {
			for status := range t.marrying[sex] {
				var c counted
				for age := range open {
					c.add(age, score.Excess[sex][status][age+1], base.People[sex][status][age])
				}
				t.marrying[sex][status] = atKnots(t.marrying[sex][status], &run.Flows[0].Marrying[sex][status])
				t.missing[sex][status], t.stock[sex][status] = atKnots(t.missing[sex][status], &c.events), atKnots(t.stock[sex][status], &c.atRisk)
			}
		}
	}
	return &t, nil
}

// step takes one year with no births or migrants.
func step(ctx context.Context, base *projection.Population, year projection.Year) (*projection.Run, error) {
	year.SexRatio = 1
	return (&projection.Assumptions{Base: base, Years: []projection.Year{year}}).Baseline(ctx)
}

func (s *solver) solve(ctx context.Context) error {
	for range rounds {
		t, err := s.try(ctx)
		if err != nil {
			return err
		}
		s.adjust(t)
	}
	_, err := s.try(ctx)
	var where []string
	for sex, ages := range s.bounded {
		if len(ages) > 0 {
			where = append(where, fmt.Sprintf("%s near the ages %s", [...]string{"men", "women"}[sex], input.Spans(ages)))
		}
	}
	if len(where) > 0 {
		s.Warnings = append(s.Warnings, "the stocks imply a negative rate of first marriage for "+input.Join(where, "and")+"; revisions, migration and misreported ages do that, and the rate is held just above 0")
	}
	return err
}
