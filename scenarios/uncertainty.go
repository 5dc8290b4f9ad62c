package scenarios

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// uncertainty is the [uncertainty] section.
type uncertainty struct {
	distributions []distribution
	drift         drift
	// fitted says to draw a fitted market's parameters.
	fitted bool
	// lapsed lists the keys whose distributions no longer apply, since they were set afterwards.
	lapsed []string
}

// distribution is the uncertainty of one key.
type distribution struct {
	key, words string
	quantile   func(p float64) float64
}

func (d distribution) setting(p float64) string {
	return d.key + "=" + tomltree.FormatNumber(d.quantile(p))
}

var distributionNames = []string{"uniform", "triangular", "normal", "lognormal"}

func (p *preparation) readUncertainty(scenario *Scenario) (u uncertainty) {
	s := p.top.Section("uncertainty")
	u.fitted = s.Bool("fitted", true)
	levels := s.Section("drift")
	for level, name := range driftNames {
		u.drift[level] = levels.Number(name, input.Range{Max: [2]float64{0.3, 0.02}[level/migrationDrift]}, 0)
	}
	for _, key := range s.Keys() {
		if key != "fitted" && key != "drift" {
			u.read(p.top, scenario.tree, s.Section(key), key)
		}
	}
	return u
}

// read takes a distribution, or a table on the way to some.
func (u *uncertainty) read(top *tomltree.Section, tree *tomltree.Node, s *tomltree.Section, key string) {
	keys := s.Keys()
	if !s.Present() || (len(keys) > 0 && !slices.ContainsFunc(keys, func(k string) bool { return !s.IsTable(k) })) {
		for _, part := range keys {
			u.read(top, tree, s.Section(part), key+"."+part)
		}
		return
	}
	d := readDistribution(s, key)
	_, isNumber := tree.Number(key)
	parent := key[:max(strings.LastIndex(key, "."), 0)]
	switch {
	case !s.OK():
	case strings.HasPrefix(key, "policy.") && !tree.Has(parent) && top.Origin("policy").Layer != s.Origin("").Layer:
		// A later file has dropped the policy.
	case tree.Has(key) && top.Origin(key).Layer > s.Origin("").Layer:
		u.lapsed = append(u.lapsed, key)
	case tree.Has(key) && !isNumber:
		s.Errorf("", "%s is not a single number, so it cannot be drawn", key)
	default:
		u.distributions = append(u.distributions, d)
	}
}

func readDistribution(s *tomltree.Section, key string) distribution {
	given := slices.DeleteFunc(slices.Clone(distributionNames), func(name string) bool { return !s.Has(name) })
	lo, hi := s.Number("min", anyNumber, math.Inf(-1)), s.Number("max", anyNumber, math.Inf(1))
	if len(given) != 1 {
		s.Errorf("", "needs one distribution: uniform = [low, high], triangular = [low, likeliest, high], normal = [mean, sd] or lognormal = [median, sd of the log]")
		return distribution{}
	}
	name, v := given[0], s.Numbers(given[0], anyNumber)
	var law interface {
		CDF(float64) float64
		Quantile(float64) float64
	}
	switch {
	case name == "uniform" && len(v) == 2 && v[0] < v[1]:
		law = distuv.Uniform{Min: v[0], Max: v[1]}
	case name == "triangular" && len(v) == 3 && v[0] <= v[1] && v[1] <= v[2] && v[0] < v[2]:
		law = distuv.NewTriangle(v[0], v[2], v[1], nil)
	case name == "normal" && len(v) == 2 && v[1] > 0:
		law = distuv.Normal{Mu: v[0], Sigma: v[1]}
	case name == "lognormal" && len(v) == 2 && v[0] > 0 && v[1] > 0:
		law, lo = distuv.LogNormal{Mu: math.Log(v[0]), Sigma: v[1]}, max(lo, 1e-300)
	default:
		s.Errorf(name, "needs %s", map[string]string{
			"uniform": "[low, high], rising", "triangular": "[low, likeliest, high], rising", "normal": "[mean, sd], with sd above 0", "lognormal": "[median, sd of the log], both above 0",
		}[name])
		return distribution{}
	}
	from, to := law.CDF(lo), law.CDF(hi)
	if !(to-from > 1e-6) {
		s.Errorf("min", "min and max leave nothing of the distribution")
	}
	return distribution{key, fmt.Sprintf("%s (%s %s)", key, name, tomltree.FormatNumbers(v)), func(p float64) float64 {
		return min(max(law.Quantile(min(max(from+p*(to-from), 1e-12), 1-1e-12)), lo), hi)
	}}
}

// checkDistributions tries each at its middle, so that a wrong key is found before any draw.
func (s *Study) checkDistributions(ctx context.Context) error {
	var problems input.List
	for _, d := range s.uncertainty.distributions {
		_, err := s.scenario.prepareWith(ctx, nil, d.setting(0.5))
		if err != nil && ctx.Err() == nil {
			err = &input.Error{File: s.scenario.source, Key: "uncertainty." + d.key, Message: "its middle value, " + strconv.FormatFloat(d.quantile(0.5), 'g', 4, 64) + ", will not do: " + causeOf(err)}
		}
		problems.Add(err)
	}
	return problems.Err()
}

// causeOf returns an error's first problem, without the file that a setting came from.
func causeOf(err error) string { return strings.TrimPrefix(input.Split(err)[0].Error(), "--set: ") }

// prepareWith prepares a variant of the scenario.
func (s *Scenario) prepareWith(ctx context.Context, marketValues []float64, settings ...string) (*Study, error) {
	variant, err := s.With(settings...)
	if err != nil {
		return nil, err
	}
	variant.marketValues = marketValues
	return variant.Prepare(ctx)
}
