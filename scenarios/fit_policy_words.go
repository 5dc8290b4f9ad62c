package scenarios

import (
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/episode"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/scenarios/internal/write"
)

// describe says what the fit assumes, and where it cannot be trusted.
func (f *PolicyFit) describe(r *remarks, fit *episode.Fit) {
	r.notef("Without the policy, %s are assumed to follow their own trend: a robust line through the %d years "+
		"before %d, whose slope halves each year after. Anything else that happened in the years fitted is "+
		"counted as the policy.", f.Event, episode.TrendYears, f.Policy.From)
	r.notef("The scenario gives only the ratio of %s with the policy to %[1]s without it. The policy's years, "+
		"group, ramp, lag and borrowed_years are taken as it has them.", f.Event)
	if len(f.study.Policies) > 1 {
		r.notef("The scenario's other policies are taken to have acted as it says.")
	}
	if len(f.Placebos) < episode.FewestPlacebos {
		r.warnf("there are no errors or intervals: they come from years without the policy, and the table has "+
			"%d such starts of the %d needed; give about 15 years before the policy, or 20 after it",
			len(f.Placebos), episode.FewestPlacebos)
	} else {
		r.notef("The errors are from how far the same trend missed from %d starts without the policy (%s). "+
			"They leave out the doubt about another time and place.", len(f.Placebos), input.Spans(f.Placebos))
	}
	f.doubtEstimates(r, fit.Correlation)
	f.doubtMisfit(r)
}

func (f *PolicyFit) doubtEstimates(r *remarks, correlation float64) {
	const inseparable = 0.98
	multiply, borrowed := f.Estimates[episode.Multiply], f.Estimates[episode.Borrowed]
	switch {
	case multiply.AtBound:
		r.warnf("multiply stopped at %.3g, the edge of the search: the policy's group cannot account for "+
			"so large a change; check its sex, ages, status and orders", multiply.Value)
	case multiply.Low < 1 && multiply.High > 1:
		r.warnf("the interval of multiply takes in 1, so the change is no larger than the trend's usual misses")
	}
	tangled := math.Abs(correlation) > inseparable && borrowed.High-borrowed.Low > 0.5
	if borrowed.Unidentified || tangled {
		r.warnf("the data cannot tell multiply and borrowed apart: borrowed may be anything from %.2f to %.2f; "+
			"hold it with --fix borrowed=VALUE, and try several", borrowed.Low, borrowed.High)
	}
}

// doubtMisfit names the worst year, if the policy's shape is far from what happened.
func (f *PolicyFit) doubtMisfit(r *remarks) {
	const notable = 0.1
	miss := func(y EpisodeYear) float64 { return math.Abs(y.Fitted/y.Observed - 1) }
	var worst EpisodeYear
	for _, y := range f.Years {
		if y.Year >= f.Policy.From && (worst.Year == 0 || miss(y) > miss(worst)) {
			worst = y
		}
	}
	if miss(worst) > notable {
		r.warnf("the fit is %s out in %d; check the policy's from, to, lag and borrowed_years, and what else "+
			"happened then", sheet.Percent(miss(worst), 0), worst.Year)
	}
}

// Files returns policy.toml, for a scenario to extend.
func (f *PolicyFit) Files() []File {
	p := f.Policy
	saved := write.PolicyFit{Format: Format, Name: p.Name, Source: p.Source, To: p.To}
	kept := []string{"ramp", "lag", "borrowed_years", "from_cohabiting", "payment", "per", "discount_rate"}
	for _, key := range slices.Concat([]string{"lever", "from"}, groupKeys, kept) {
		if value := f.study.scenario.tree.Written(fmt.Sprintf("policy.%d.%s", f.number, key)); value != "" {
			saved.Kept = append(saved.Kept, key+" = "+value)
		}
	}
	for _, e := range f.Estimates {
		saved.Parameters = append(saved.Parameters, write.Parameter{Key: e.Name, Value: e.Value, Remark: e.remark()})
		if law := e.distribution(); law != "" {
			saved.Distributions = append(saved.Distributions, "uncertainty."+e.Name+" = "+law)
		}
	}
	return []File{{Name: "policy.toml", Content: saved.TOML()}}
}

func (e PolicyEstimate) remark() string {
	switch {
	case e.Fixed:
		return "held, and so an assumption"
	case math.IsNaN(e.Low):
		return "with no interval"
	}
	return fmt.Sprintf("90%% interval %.3g to %.3g", e.Low, e.High)
}

// distribution returns the TOML of one that has the estimate's interval, or "" if it has no width.
func (e PolicyEstimate) distribution() string {
	const narrowest, flat = 1e-6, 1 // a normal curve as wide as the second is flat from 0 to 1
	numbers := tomltree.FormatNumbers([]float64{write.Rounded(e.Value), write.Rounded(e.spread)})
	switch {
	case e.spread < narrowest:
		return ""
	case e.Name == multiplyVerb:
		return fmt.Sprintf("{ lognormal = %s, max = %v }", numbers, episode.Highest[episode.Multiply])
	case e.spread > flat:
		return "{ uniform = [0, 1] }"
	}
	return "{ normal = " + numbers + ", min = 0, max = 1 }"
}
