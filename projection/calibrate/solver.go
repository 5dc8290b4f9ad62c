package calibrate

import (
	"context"
	"fmt"
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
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

// WeightsByAge returns weights that are paths over age at every age. An empty path is 1.
func WeightsByAge(paths *[2][4]demog.Path) *demog.ByGroup {
	var weights demog.ByGroup
	for sex := range weights {
		for status, path := range paths[sex] {
			for age := range weights[sex][status] {
				if weights[sex][status][age] = path.At(age); len(path) == 0 {
					weights[sex][status][age] = 1
				}
			}
		}
	}
	return &weights
}

// trial is the sum of the recent steps, at each knot.
type trial struct {
	// marrying, stock and missing are by sex and status; the last is how many
	// more the next stock has than the step left.
	marrying, stock, missing [2][4][]float64
	divorces                 []float64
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
	s.market.Weights = WeightsByAge(&s.Weights)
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

// adjust moves each weight and divorce rate towards the flow that it should give.
func (s *solver) adjust(t *trial) {
	const least = 3e-4
	var wanted [2][4][]float64
	var totals [2]float64
	s.bounded = [2][]int{}
	for _, sex := range demog.Sexes() {
		for status := range wanted[sex] {
			wanted[sex][status] = make([]float64, len(knots))
		}
		for k, age := range knots {
			implied := func(status demog.Status) float64 { return t.marrying[sex][status][k] - t.missing[sex][status][k] }
			stock := func(status demog.Status) float64 { return t.stock[sex][status][k] }
			first, usual := implied(demog.NeverMarried), s.remarriage[age]
			if first < 0 && age >= 18 && age < 70 {
				s.bounded[sex] = append(s.bounded[sex], age)
			}
			if age > 50 { // the never married die sooner, which would pass for marriage
				first = min(first, usual*stock(demog.NeverMarried))
			}
			first = max(first, min(least, usual/20)*stock(demog.NeverMarried)*min(float64(age-13)/10, 1))
			// The widowed die sooner too; with one death rate for all, that counts as remarriage.
			widowed := min(max(implied(demog.Widowed), usual/20*stock(demog.Widowed)), min(10*usual, 0.3)*stock(demog.Widowed))
			divorced := min(max(implied(demog.Divorced), usual/4*stock(demog.Divorced)), 4*usual*stock(demog.Divorced))
			if sex == demog.Female {
				divorced = s.womensRemarriage(t, k, first+widowed)
			}
			wanted[sex][demog.NeverMarried][k], wanted[sex][demog.Divorced][k], wanted[sex][demog.Widowed][k] = first, divorced, widowed
			totals[sex] += first + divorced + widowed
		}
	}
	// Grooms must equal brides, whatever the two sexes' stocks imply.
	common := math.Sqrt(totals[demog.Male] * totals[demog.Female])
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Unmarried() {
			for k := range knots {
				weight := &s.Weights[sex][status][k].Value
				*weight = min(max(nudge(math.Pow(*weight, 0.99), wanted[sex][status][k]*common/totals[sex], t.marrying[sex][status][k]), 0.01), 30)
			}
		}
	}
}

// womensRemarriage returns the remarriages wanted of divorced women at a knot,
// and sets the divorce rate to give, net of those, the change in their number.
func (s *solver) womensRemarriage(t *trial, k int, otherMarriages float64) float64 {
	const woman, leastDivorce = demog.Female, 3e-4
	divorced, net := t.stock[woman][demog.Divorced][k], t.divorces[k]-t.marrying[woman][demog.Divorced][k]+t.missing[woman][demog.Divorced][k]
	remarrying := s.remarriage[knots[k]] * divorced
	if m := s.data.Marrying; m != nil {
		given := m[woman][demog.Divorced]
		if s.data.ByStatus {
			otherMarriages = 0
		} else {
			given = m.AllStatuses(woman)
		}
		remarrying = min(max(atKnots(nil, &given)[k]*float64(len(s.bases))-otherMarriages, remarrying/5), 4*remarrying)
	}
	divorces := net + remarrying
	if floor := leastDivorce * t.stock[woman][demog.Married][k]; divorces < floor {
		divorces, remarrying = floor, min(floor-net, 3*remarrying)
	}
	s.divorce[k].Value = min(max(nudge(s.divorce[k].Value, divorces, t.divorces[k]), 1e-4), 0.15)
	return remarrying
}

// nudge moves a factor most of the way to giving the flow wanted.
func nudge(factor, wanted, got float64) float64 {
	if !(got > 0) {
		return factor
	}
	return factor * math.Pow(min(max(wanted/got, 0.3), 3), 0.7)
}
