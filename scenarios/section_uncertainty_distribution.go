package scenarios

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// distribution is the uncertainty of one key.
type distribution struct {
	// key is as the user wrote it, and canonical names a policy by its number.
	key, canonical string
	// place is the dotted key of its own table, and inPolicy says that a [[policy]] holds that.
	place    string
	inPolicy bool
	settings distributionSettings
	// words names the key and its distribution, for the notes.
	words string
	// layer is the latest file or setting that wrote any of it.
	layer    int
	quantile func(p float64) float64
}

// setting returns KEY=VALUE for a quantile.
func (d distribution) setting(p float64) string {
	return d.canonical + "=" + tomltree.FormatNumber(d.quantile(p))
}

// distributionSettings is one key's table.
type distributionSettings struct {
	// name is one of distributionNames, and numbers is the list under it.
	name    string
	numbers []float64
	// low and high truncate the distribution. They are infinite unless min and max are given.
	low, high float64
}

var distributionNames = []string{"uniform", "triangular", "normal", "lognormal"}

const needsDistribution = "needs one distribution: { uniform = [low, high] }, " +
	"{ triangular = [low, likeliest, high] }, { normal = [mean, sd] } or { lognormal = [median, sd of the log] }"

// readDistribution reports false unless the table names exactly one, or only bounds an earlier one.
func readDistribution(s *tomltree.Section, earlier distributionSettings) (c distributionSettings, ok bool) {
	for _, name := range distributionNames {
		s.Supersedes(name, slices.Concat(distributionNames, []string{"min", "max"})...)
	}
	given := slices.DeleteFunc(slices.Clone(distributionNames), func(name string) bool { return !s.Has(name) })
	if len(given) == 0 && earlier.name != "" {
		earlier.low = s.Number("min", anyNumber, earlier.low)
		earlier.high = s.Number("max", anyNumber, earlier.high)
		return earlier, true
	}
	c.low = s.Number("min", anyNumber, math.Inf(-1))
	c.high = s.Number("max", anyNumber, math.Inf(1))
	if len(given) != 1 {
		s.Errorf("", "%s. A setting that is not uncertain belongs in its own section", needsDistribution)
		return c, false
	}
	c.name = given[0]
	c.numbers = s.Numbers(c.name, anyNumber)
	return c, true
}

// buildDistribution returns the quantile function of the truncated
// distribution: Q(F(low) + p × (F(high) - F(low))).
func buildDistribution(c distributionSettings) (quantile func(p float64) float64, err error) {
	const (
		leastPositive = 1e-300 // stands for 0, below which a lognormal has no CDF
		leastMass     = 1e-6   // bounds that leave less are surely a slip
		leastTail     = 1e-12  // keeps the quantiles of 0 and 1 finite
	)
	law, err := c.law()
	if err != nil {
		return nil, err
	}
	low, high := c.low, c.high
	if c.name == "lognormal" {
		low = max(low, leastPositive)
	}
	below := law.CDF(low)
	mass := law.CDF(high) - below
	if math.IsNaN(mass) || mass <= leastMass {
		return nil, input.Keyf("min", "min and max leave nothing of the distribution")
	}
	return func(p float64) float64 {
		untruncated := min(max(below+p*mass, leastTail), 1-leastTail)
		return min(max(law.Quantile(untruncated), low), high)
	}, nil
}

// probabilityLaw is a distribution before it is truncated.
type probabilityLaw interface {
	CDF(x float64) float64
	Quantile(p float64) float64
}

func (c distributionSettings) law() (probabilityLaw, error) {
	v := c.numbers
	switch c.name {
	case "uniform":
		if len(v) == 2 && v[0] < v[1] {
			return distuv.Uniform{Min: v[0], Max: v[1]}, nil
		}
		return nil, input.Keyf(c.name, "needs [low, high], rising")
	case "triangular":
		if len(v) == 3 && slices.IsSorted(v) && v[0] < v[2] {
			return distuv.NewTriangle(v[0], v[2], v[1], nil), nil // it takes the likeliest last
		}
		return nil, input.Keyf(c.name, "needs [low, likeliest, high], rising")
	case "normal":
		if len(v) == 2 && v[1] > 0 {
			return distuv.Normal{Mu: v[0], Sigma: v[1]}, nil
		}
		return nil, input.Keyf(c.name, "needs [mean, sd], with sd above 0")
	default: // lognormal
		if len(v) == 2 && v[0] > 0 && v[1] > 0 {
			return distuv.LogNormal{Mu: math.Log(v[0]), Sigma: v[1]}, nil
		}
		return nil, input.Keyf(c.name, "needs [median, sd of the log], both above 0")
	}
}

func describeDistribution(key string, c distributionSettings) string {
	words := c.name + " " + tomltree.FormatNumbers(c.numbers)
	if !math.IsInf(c.low, 0) {
		words += fmt.Sprintf(", min %v", c.low)
	}
	if !math.IsInf(c.high, 0) {
		words += fmt.Sprintf(", max %v", c.high)
	}
	return key + " (" + words + ")"
}
