package scenarios

import (
	"context"
	"fmt"
	"math"
	"regexp"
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
	// warnings matter only once there are draws.
	warnings []string
}

// distribution is the uncertainty of one key.
type distribution struct {
	// key is as the user wrote it, and canonical names a policy by its number.
	key, canonical, words string
	layer                 int
	quantile              func(p float64) float64
}

func (d distribution) setting(p float64) string {
	return d.canonical + "=" + tomltree.FormatNumber(d.quantile(p))
}

var distributionNames = []string{"uniform", "triangular", "normal", "lognormal"}

// uncertaintyReader holds the settings that each distribution is checked against.
type uncertaintyReader struct {
	uncertainty
	top      *tomltree.Section
	scenario *Scenario
	inForce  *tomltree.Node
}

// readUncertainty comes after the other sections, since they set keys aside.
func (p *preparation) readUncertainty(scenario *Scenario) uncertainty {
	u := uncertaintyReader{top: p.top, scenario: scenario, inForce: p.top.InForce()}
	s := p.top.Section("uncertainty")
	u.fitted = s.Bool("fitted", true)
	levels := s.Section("drift")
	for level, name := range driftNames {
		u.drift[level] = levels.Number(name, input.Range{Max: mostDrift[level]}, 0)
	}
	for _, key := range s.Keys() {
		if key != "fitted" && key != "drift" {
			u.read(s.Section(key), key) // it may be a whole dotted key in quotes
		}
	}
	return u.uncertainty
}

// read takes a distribution, or a table on the way to some.
func (u *uncertaintyReader) read(s *tomltree.Section, key string) {
	keys, tree := s.Keys(), u.scenario.tree
	if !slices.ContainsFunc(keys, func(k string) bool { return !s.IsTable(k) }) {
		for _, part := range keys {
			u.read(s.Section(part), key+"."+tomltree.KeyPart(part))
		}
		return
	}
	d := readDistribution(s, key)
	d.canonical, d.layer = tree.Canonical(key), s.Origin("").Layer
	for _, name := range s.Keys() {
		d.layer = max(d.layer, s.Origin(name).Layer)
	}
	_, isNumber := tree.Number(key)
	policy := policyKey.FindString(key)
	switch {
	case !s.OK():
	case policy != "" && u.lost(policy, d.layer):
		u.warnf("%s is not drawn: that policy has been removed or renamed, or shares its name with another", key)
	case policy != "" && !tree.Has(policy):
		s.Errorf("", "names no policy, or more than one; use a policy's name, or its number")
	case tree.Has(key) && !u.inForce.Has(key):
		u.warnf("%s is not drawn, since a later key has replaced it; give that one a distribution", key)
	case tree.Has(key) && u.top.Origin(key).Layer > d.layer:
		u.warnf("%s is not drawn, since it was set after its distribution was given; give a new distribution beside the new value", key)
	case tree.Has(key) && !isNumber:
		s.Errorf("", "%s is not a single number, so it cannot be drawn; give a distribution to one of its parts, such as one year of a path", key)
	case strings.HasPrefix(key, "projection.") || strings.HasPrefix(key, "uncertainty."):
		s.Errorf("", "%s cannot be drawn; remove this, and try its values with sweep --vary", key)
	default:
		u.add(s, d)
	}
}

var policyKey = regexp.MustCompile(`^policy\.("[^"]*"|[^.]*)`)

// lost reports whether a later layer may have removed the policy that a
// distribution was given for. Its number may now be another's.
func (u *uncertaintyReader) lost(policy string, layer int) bool {
	now, was, files := u.scenario.tree, u.scenario.loaded, len(u.scenario.files)
	if !now.Has(policy) {
		return layer < files || was.Has(policy)
	}
	return layer <= files && was.Has(policy) && (now.Text(policy+".name") != was.Text(policy+".name") || now.Text(policy+".lever") != was.Text(policy+".lever"))
}

// add keeps the later of two distributions that name one key in different ways.
func (u *uncertaintyReader) add(s *tomltree.Section, d distribution) {
	switch i := slices.IndexFunc(u.distributions, func(other distribution) bool { return other.canonical == d.canonical }); {
	case i < 0:
		u.distributions = append(u.distributions, d)
	case u.distributions[i].layer == d.layer:
		s.Errorf("", "is the same key as %s; remove one of the two", u.distributions[i].key)
	case u.distributions[i].layer < d.layer:
		u.distributions[i] = d
	}
}

func (u *uncertainty) warnf(format string, args ...any) {
	u.warnings = append(u.warnings, fmt.Sprintf(format, args...))
}

func readDistribution(s *tomltree.Section, key string) distribution {
	for _, name := range distributionNames {
		s.Supersedes(name, slices.Concat(distributionNames, []string{"min", "max"})...)
	}
	given := slices.DeleteFunc(slices.Clone(distributionNames), func(name string) bool { return !s.Has(name) })
	lo, hi := s.Number("min", anyNumber, math.Inf(-1)), s.Number("max", anyNumber, math.Inf(1))
	if len(given) != 1 {
		s.Errorf("", "needs one distribution: uniform = [low, high], triangular = [low, likeliest, high], normal = [mean, sd] or lognormal = [median, sd of the log]. A setting that is not uncertain belongs above the heading [uncertainty]")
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
	words := name + " " + tomltree.FormatNumbers(v)
	for _, end := range []string{"min", "max"} {
		if s.Has(end) {
			words += fmt.Sprintf(", %s %v", end, s.Number(end, anyNumber, 0))
		}
	}
	return distribution{key: key, words: key + " (" + words + ")", quantile: func(p float64) float64 {
		return min(max(law.Quantile(min(max(from+p*(to-from), 1e-12), 1-1e-12)), lo), hi)
	}}
}

// checkDistributions tries each at its middle, so that a wrong key is found before any draw.
func (s *Study) checkDistributions(ctx context.Context) error {
	var problems input.List
	for _, d := range s.uncertainty.distributions {
		_, err := s.scenario.prepareWith(ctx, nil, d.setting(0.5))
		if middle := d.quantile(0.5); err == nil && middle == math.Round(middle) && s.scenario.takesWholeNumbers(ctx, d.canonical, middle) {
			problems.Add(&input.Error{File: s.scenario.source, Key: "uncertainty." + d.key, Message: "takes only whole numbers, so it cannot be drawn; try its values with sweep --vary"})
		}
		if err != nil && ctx.Err() == nil {
			err = &input.Error{File: s.scenario.source, Key: "uncertainty." + d.key, Message: "its middle value, " + strconv.FormatFloat(d.quantile(0.5), 'g', 4, 64) + ", will not do: " + causeOf(err)}
		}
		problems.Add(err)
	}
	return problems.Err()
}

// takesWholeNumbers tries a key just beside a value that it takes.
func (s *Scenario) takesWholeNumbers(ctx context.Context, key string, value float64) bool {
	_, err := s.prepareWith(ctx, nil, key+"="+tomltree.FormatNumber(value+1e-4))
	return err != nil && strings.Contains(err.Error(), "whole number")
}

// causeOf returns an error's first problem, without the file that a setting came from.
func causeOf(err error) string { return strings.TrimPrefix(input.Split(err)[0].Error(), "--set: ") }

// prepareWith prepares a variant of the scenario.
func (s *Scenario) prepareWith(ctx context.Context, marketShifts []float64, settings ...string) (*Study, error) {
	variant, err := s.With(settings...)
	if err != nil {
		return nil, err
	}
	variant.marketShifts = marketShifts
	return variant.Prepare(ctx)
}
