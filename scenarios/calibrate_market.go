package scenarios

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/scenarios/internal/write"
)

// market settles everything that market.toml says.
func (c *Calibration) market() write.Market {
	return write.Market{
		Source:     strings.Join(append([]string{c.estimatedFrom()}, c.placed.market...), " "),
		MaleAges:   c.Market.Men.Ages,
		FemaleAges: c.Market.Women.Ages,
		Covariance: c.covarianceRows(),
		Liking:     c.liking(),
		Sides:      []write.Side{c.side(demog.Male, c.Market.Men), c.side(demog.Female, c.Market.Women)},
	}
}

// liking returns the market's parameters that belong to neither sex.
func (c *Calibration) liking() []write.Parameter {
	var shared []write.Parameter
	for _, p := range c.Market.Parameters() {
		if !strings.Contains(p.Name, ".") { // as in men.rate_20
			shared = append(shared, write.Parameter{Key: p.Name, Value: p.Value})
		}
	}
	return shared
}

func (c *Calibration) side(sex demog.Sex, fitted market.FlexibleSide) write.Side {
	side := write.Side{Name: sideNames[sex], RemarriageRatio: fitted.RemarriageRatio}
	for i, age := range market.RateAges() {
		path := trendedRate(fitted.Rates[i], c.Trends[sex][i])
		side.Rates = append(side.Rates, write.NamedPath{Key: fmt.Sprintf("rate_%d", age), Path: path})
	}
	return side
}

// trendedRate returns a yearly wish to marry times its trend. Where that would
// leave the range that the market allows, the whole path is lowered to fit.
func trendedRate(rate float64, multiples demog.Path) demog.Path {
	const (
		highestRate = 3     // the top of a flexible market's range
		margin      = 0.999 // so that rounding cannot carry a rate over it
	)
	peak := math.Inf(-1)
	for _, p := range multiples {
		peak = max(peak, p.Value)
	}
	rate = min(rate, highestRate/peak*margin)
	path := slices.Clone(multiples)
	for i := range path {
		path[i].Value *= rate
	}
	return path
}
