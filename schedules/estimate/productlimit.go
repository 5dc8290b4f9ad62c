package estimate

import (
	"cmp"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/schedules"
)

// Step is the share married by an exact age. In a sample of the ever married,
// it is a share of those who marry by the last step's age.
type Step struct{ Age, Observed, Fitted float64 }

// productLimit is the estimate that assumes no curve: Kaplan and Meier's for a
// censored sample, and the same backwards in age for a truncated one, where the
// shares are of those married by the last age.
func (h *history) productLimit() []Step {
	type change struct{ age, married, leaving float64 }
	var changes []change
	atRisk, sign := 0.0, 1.0
	if h.truncated {
		sign = -1
	}
	for _, r := range h.records {
		if !h.exact { // half a year of age would be taken for a whole one
			r.end, r.married, r.rival = math.Floor(r.end), r.married && r.to == r.from+1, r.rival && r.to == r.from+1
		}
		switch {
		case h.truncated && !r.married:
		case r.rival && !h.exact: // at risk for half of that year, as in a life table
			atRisk, changes = atRisk+r.count, append(changes, change{age: r.from, leaving: r.count / 2}, change{age: r.to, leaving: r.count / 2})
		case h.truncated: // going back, she is seen from the interview until her marriage
			changes = append(changes, change{age: r.end, leaving: -r.count}, change{r.to, r.count, r.count})
		case r.married:
			atRisk, changes = atRisk+r.count, append(changes, change{r.to, r.count, r.count})
		default:
			atRisk, changes = atRisk+r.count, append(changes, change{age: r.end, leaving: r.count})
		}
	}
	slices.SortFunc(changes, func(a, b change) int { return cmp.Compare(sign*a.age, sign*b.age) })
	var steps []Step
	left := 1.0
	for i := 0; i < len(changes); {
		age, married, leaving := changes[i].age, 0.0, 0.0
		for ; i < len(changes) && changes[i].age == age; i++ {
			married, leaving, atRisk = married+changes[i].married, leaving+max(changes[i].leaving, 0), atRisk-min(changes[i].leaving, 0)
		}
		if married > 0 {
			share := left
			if left *= max(1-married/atRisk, 0); !h.truncated {
				share = 1 - left
			}
			steps = append(steps, Step{Age: age, Observed: share})
		}
		atRisk -= leaving
	}
	if h.truncated {
		slices.Reverse(steps)
	}
	return steps
}

// compare sets the curve beside the product-limit estimate, and returns the
// largest distance between them.
func (h *history) compare(s schedules.Schedule) (steps []Step, distance float64) {
	if steps = h.productLimit(); len(steps) == 0 {
		return nil, 0
	}
	level := s.Level()
	if h.truncated {
		level = 1 / max(s.CDF(steps[len(steps)-1].Age), tiny)
	}
	before := 0.0
	for i := range steps {
		step := &steps[i]
		step.Fitted = level * s.CDF(step.Age)
		if distance = max(distance, math.Abs(step.Observed-step.Fitted)); h.exact {
			distance = max(distance, math.Abs(before-step.Fitted))
		}
		before = step.Observed
	}
	return steps, distance
}

// pooled is the product-limit estimate as a schedule, with a mass at each step.
type pooled struct {
	schedules.Schedule
	steps []Step
}

func (p pooled) Level() float64 { return 1 }

func (p pooled) CDF(age float64) float64 {
	i, found := slices.BinarySearchFunc(p.steps, age, func(s Step, age float64) int { return cmp.Compare(s.Age, age) })
	if found {
		i++
	}
	if i == 0 {
		return 0
	}
	return p.steps[i-1].Observed
}

func (p pooled) Survival(age float64) float64 { return 1 - p.CDF(age) }
