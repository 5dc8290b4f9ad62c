package multistate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// Trial is an outlook from a past year, and the counts that followed.
type Trial struct {
	Outlook *Outlook
	// Later holds the counts by the years since the last one that the outlook saw.
	Later map[int]Count
	// Weight is that of the share in the wrong status at each of those counts.
	Weight map[int]float64
}

// Scored returns the groups in which forecasts are scored across countries: five
// years wide, or as published if that is wider, at the ages 20-59 that every census divides.
func (c Count) Scored() []demog.AgeRange {
	const youngest, width = 20, 5
	var groups []demog.AgeRange
	first := youngest
	for next := youngest + width; next <= lastScored+1; next += width {
		if len(c.Groups) == 0 || slices.Contains(c.Groups, next) {
			groups = append(groups, demog.AgeRange{Min: first, Max: next - 1})
			first = next
		}
	}
	return groups
}

const lastScored = 59

// Excess appends, for each sex, scored group and status, the people whom some
// shares by status put there beyond those counted, over all the people scored.
// Half their absolute sum is the share of people in the wrong status.
func (c Count) Excess(dst []float64, shares *demog.ByGroup) []float64 {
	from := len(dst)
	total := 0.0
	groups := c.Scored()
	for _, sex := range demog.Sexes() {
		sizes := c.People.AllStatuses(sex)
		for _, ages := range groups {
			for status := range dead {
				excess := 0.0
				for age := ages.Min; age <= ages.Max; age++ {
					excess += shares[sex][status][age]*sizes[age] - c.People[sex][status][age]
					total += c.People[sex][status][age]
				}
				dst = append(dst, excess)
			}
		}
	}
	floats.Scale(1/total, dst[from:])
	return dst
}

// misses appends the weighted excesses at each later count.
func (t *Trial) misses(dst []float64, rule *Rule) []float64 {
	years := 0
	for ahead := range t.Later {
		years = max(years, ahead)
	}
	t.Outlook.Project(rule, years, lastScored, func(ahead int, forecast *demog.ByGroup) {
		if count, ok := t.Later[ahead]; ok {
			from := len(dst)
			dst = count.Excess(dst, forecast)
			floats.Scale(t.Weight[ahead], dst[from:])
		}
	})
	return dst
}

// values returns the rule's numbers, in a fixed order.
func (r *Rule) values() []*float64 {
	all := []*float64{&r.Quick, &r.Slow}
	for c := range r.Weights {
		for sign := range r.Weights[c] {
			all = append(all, &r.Weights[c][sign])
		}
	}
	return all
}

func ruleOf(x []float64) *Rule {
	var rule Rule
	for i, value := range rule.values() {
		*value = x[i]
	}
	return &rule
}

// LearnRule returns the rule that puts fewest people in the wrong status in some trials.
func LearnRule(ctx context.Context, trials []Trial) (Rule, error) {
	const (
		heaviest = 3
		// slowest makes every trend fade, since projections go on for longer than any trial.
		slowest = 0.95
	)
	start := Rule{Quick: 0.7, Slow: 0.9}
	var x, lower, upper []float64
	for _, value := range start.values() {
		x = append(x, *value)
		lower = append(lower, -heaviest)
		upper = append(upper, heaviest)
	}
	copy(lower, []float64{0, 0})
	copy(upper, []float64{slowest, slowest})
	predict := func(x, dst []float64) []float64 {
		rule := ruleOf(x)
		for i := range trials {
			dst = trials[i].misses(dst, rule)
		}
		return append(dst, x[2:]...)
	}
	first := predict(x, nil)
	misses := len(first) - len(x[2:])
	mean := 0.0
	for _, miss := range first[:misses] {
		mean += math.Abs(miss) / float64(misses)
	}
	// The absolute error is rounded off near 0, and each weight pays a little for its size.
	corner := mean / 4
	const cost = 0.01
	ridge := cost * mean * float64(misses)
	result, err := optimize.Minimize(ctx, &optimize.Problem{
		Lower: lower, Upper: upper, Cells: len(first),
		Predict: func(x, dst []float64) { predict(x, dst[:0]) },
		Loss: func(cell int, miss float64) (value, slope, weight float64) {
			if cell >= misses {
				return ridge * miss * miss / 2, ridge * miss, ridge
			}
			size := math.Hypot(miss, corner)
			return size, miss / size, corner * corner / (size * size * size)
		},
	}, x)
	if err != nil {
		return Rule{}, err
	}
	if !result.Converged {
		return Rule{}, ErrUnsettled
	}
	return *ruleOf(result.X), nil
}
