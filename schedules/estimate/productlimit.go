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

// change is the women who leave the risk set at an exact age, and those of them
// who do so by marrying. Women who enter it count as negative leavers.
type change struct{ age, married, leaving float64 }

// riskSet returns the women at risk at the start, and the changes in their
// number in order: by rising age, or by falling age in a truncated sample.
func (h *history) riskSet() (atRisk float64, changes []change) {
	for _, r := range h.records {
		if !h.exact { // half a year of age would be taken for a whole one
			wholeYear := r.to == r.from+1
			r.end = math.Floor(r.end)
			r.married = r.married && wholeYear
			r.rival = r.rival && wholeYear
		}
		marriage := change{age: r.to, married: r.count, leaving: r.count}
		switch {
		case h.truncated && !r.married:
		case r.rival && !h.exact: // at risk for half of that year, as in a life table
			atRisk += r.count
			half := r.count / 2
			changes = append(changes, change{age: r.from, leaving: half}, change{age: r.to, leaving: half})
		case h.truncated: // going back, she is seen from the interview until her marriage
			changes = append(changes, change{age: r.end, leaving: -r.count}, marriage)
		case r.married:
			atRisk += r.count
			changes = append(changes, marriage)
		default:
			atRisk += r.count
			changes = append(changes, change{age: r.end, leaving: r.count})
		}
	}
	direction := 1.0
	if h.truncated {
		direction = -1
	}
	slices.SortFunc(changes, func(a, b change) int { return cmp.Compare(direction*a.age, direction*b.age) })
	return atRisk, changes
}

// productLimit is the estimate that assumes no curve: Kaplan and Meier's for a
// censored sample, and the same backwards in age for a truncated one, where the
// shares are of those married by the last age.
func (h *history) productLimit() []Step {
	atRisk, changes := h.riskSet()
	var steps []Step
	left := 1.0 // the product so far of 1 − married/at risk
	for i := 0; i < len(changes); {
		age := changes[i].age
		var married, leaving float64
		for ; i < len(changes) && changes[i].age == age; i++ {
			married += changes[i].married
			leaving += max(changes[i].leaving, 0)
			atRisk -= min(changes[i].leaving, 0) // entrants are at risk at once
		}
		if married > 0 {
			share := left
			left *= max(1-married/atRisk, 0)
			if !h.truncated {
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
	steps = h.productLimit()
	if len(steps) == 0 {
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
		distance = max(distance, math.Abs(step.Observed-step.Fitted))
		if h.exact { // the estimate jumps here, so the foot of the step counts too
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
