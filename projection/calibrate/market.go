package calibrate

import (
	"context"
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
)

// knots are the ages at which the market has weights. Lines join them.
var knots = []int{12, 14, 16, 17, 18, 19, 20, 22, 24, 26, 28, 30, 33, 36, 40, 45, 50, 55, 60, 65, 70, 75, 80, 89}

// atKnots adds values by age to the knots on each side, the nearer taking more.
func atKnots(values *demog.ByAge) []float64 {
	sums := make([]float64, len(knots))
	i := 0
	for age := knots[0]; age <= knots[len(knots)-1]; age++ {
		if age > knots[i+1] {
			i++
		}
		t := float64(age-knots[i]) / float64(knots[i+1]-knots[i])
		sums[i] += (1 - t) * values[age]
		sums[i+1] += t * values[age]
	}
	return sums
}

func (c *calibration) side(sex demog.Sex) *market.FlexibleSide {
	if sex == demog.Male {
		return &c.Market.Men
	}
	return &c.Market.Women
}

// setMarket finds the market that gives the wanted marriages among the last stock.
func (c *calibration) setMarket(ctx context.Context, wanted *events) error {
	c.Market = market.TypicalFlexible()
	if c.data.Liking != nil {
		c.Market = *c.data.Liking
	}
	c.Market.Rush = 0
	for _, sex := range demog.Sexes() {
		c.setWishes(sex)
	}
	if err := c.setOwnWeights(wanted); err != nil {
		return err
	}
	if c.data.Liking == nil {
		c.setUsualGap(wanted)
	}
	c.reconcile()
	if err := c.balance(ctx, wanted); err != nil {
		return err
	}
	return c.foldWeights(ctx, wanted)
}

// setWishes takes one sex's wishes to be its rates of first marriage.
func (c *calibration) setWishes(sex demog.Sex) {
	const (
		adult = 18
		// someMarried is the share of an age that must have married for it to take part.
		someMarried = 0.001
		// These keep a wish within what the market allows, with room for its trend.
		leastWish, mostWish = 1e-6, 0.7
	)
	side := c.side(sex)
	side.RemarriageRatio = 1
	side.Ages = demog.AgeRange{Min: multistate.Youngest, Max: multistate.Oldest - 1}
	single := &multistate.Shares(c.start.People)[sex][demog.NeverMarried]
	for side.Ages.Min < adult && single[side.Ages.Min] > 1-someMarried {
		side.Ages.Min++
	}
	for i, age := range market.RateAges() {
		before := c.outlook.Chances(c.rule, sex, age-1)[multistate.SingleMarry]
		after := c.outlook.Chances(c.rule, sex, age)[multistate.SingleMarry]
		side.Rates[i] = min(max(math.Sqrt(before*after), leastWish), mostWish)
	}
}

// setOwnWeights gives each group the weight at which it would marry as wanted, were spouses never scarce.
func (c *calibration) setOwnWeights(wanted *events) error {
	preferences, err := c.Market.Preferences()
	if err != nil {
		return err
	}
	wishes := [2]demog.ByAge{preferences.Men.Margin(demog.Male), preferences.Women.Margin(demog.Female)}
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Unmarried() {
			var exAnte demog.ByAge
			for age := 1; age < len(exAnte); age++ {
				people := &c.start.People[sex][status]
				exAnte[age] = wishes[sex][age] * (people[age-1] + people[age]) / 2
			}
			made := atKnots(&exAnte)
			c.Weights[sex][status] = nil
			for k, n := range atKnots(&wanted.marrying[sex][status]) {
				weight := 1.0
				if made[k] > 0 && knots[k] >= c.side(sex).Ages.Min {
					weight = shrunk(n / made[k])
				}
				c.Weights[sex][status] = append(c.Weights[sex][status], demog.Point{Year: knots[k], Value: weight})
			}
		}
	}
	return nil
}

// shrunk draws an extreme weight in, smoothly, so that none passes a factor of 20.
func shrunk(weight float64) float64 {
	const furthest = 3
	return math.Exp(furthest * math.Tanh(math.Log(weight)/furthest))
}

// gapsOf clears a market among the last stock. The gaps are 0 if it cannot be, which the step will report.
func (c *calibration) gapsOf(m market.Flexible) market.AgeGaps {
	preferences, err := m.Preferences()
	if err != nil {
		return market.AgeGaps{}
	}
	outcome, err := preferences.Clear(c.start.People, trend.WeightsByAge(&c.Weights))
	if err != nil {
		return market.AgeGaps{}
	}
	return preferences.AgeGaps(outcome)
}

// setUsualGap moves the favourite gap in age to where it gives the gap between grooms' and brides' mean ages.
func (c *calibration) setUsualGap(wanted *events) {
	const least, most = -2, 12
	grooms := wanted.marrying.AllStatuses(demog.Male)
	brides := wanted.marrying.AllStatuses(demog.Female)
	if grooms.Sum() == 0 || brides.Sum() == 0 {
		return
	}
	gap := demog.MeanAge(grooms) - demog.MeanAge(brides)
	moved := func(years float64) market.Flexible {
		m := c.Market
		for i := range m.Gap {
			m.Gap[i] += years
		}
		return m
	}
	excess := func(years float64) float64 { return c.gapsOf(moved(years)).Actual - gap }
	c.Market = moved(optimize.Root(excess, least, most))
}

// reconcile sets the discord at which the sexes wish for the same mean gap in
// age. One that suits ages up to 65 pulls their wishes far apart on ages up to 89.
func (c *calibration) reconcile() {
	const furthest = 0.2
	c.Market.Discord = optimize.Root(func(discord float64) float64 {
		m := c.Market
		m.Discord = discord
		gaps := c.gapsOf(m)
		return gaps.MenWish - gaps.WomenWish
	}, -furthest, furthest)
}

// balance corrects the weights for the scarcity of spouses. A group that finds
// none would need a weight without limit, so a correction x, in logs, stops where
// the marriages that are still missing, also in logs, come to x/20 + x³/4.
func (c *calibration) balance(ctx context.Context, wanted *events) error {
	const rounds, stride, linear, cubic = 25, 0.8, 0.05, 0.25
	var corrections [2][4][]float64
	for round := range rounds + 1 {
		run, err := c.startYear(ctx)
		if err != nil {
			return err
		}
		flows := &run.Flows[0]
		made := flows.Marriages.Sum()
		if made == 0 || wanted.marriages == 0 {
			return nil
		}
		common := wanted.marriages / made
		for _, sex := range demog.Sexes() {
			for _, status := range demog.Unmarried() {
				if round == 0 {
					corrections[sex][status] = make([]float64, len(knots))
				}
				got := atKnots(&flows.Marrying[sex][status])
				for k, want := range atKnots(&wanted.marrying[sex][status]) {
					move := 0.0
					if x := corrections[sex][status][k]; got[k] > 0 && want > 0 && round < rounds {
						missing := min(max(math.Log(want/(got[k]*common)), -1), 1)
						move = stride * (missing - linear*x - cubic*x*x*x) / (1 + linear + 3*cubic*x*x)
					}
					corrections[sex][status][k] += move
					c.Weights[sex][status][k].Value *= common * math.Exp(move)
				}
			}
		}
	}
	return nil
}

// foldWeights moves the weights of the never married into their wishes, so that
// the eligible are about as many as the unmarried, and balances the market again.
func (c *calibration) foldWeights(ctx context.Context, wanted *events) error {
	const mostWish, heaviest = 1, 50
	before, err := c.Market.Preferences()
	if err != nil {
		return err
	}
	for _, sex := range demog.Sexes() {
		for i, age := range market.RateAges() {
			rate := &c.side(sex).Rates[i]
			*rate = min(*rate*c.Weights[sex][demog.NeverMarried].At(age), mostWish)
		}
	}
	after, err := c.Market.Preferences()
	if err != nil {
		return err
	}
	was := [2]demog.ByAge{before.Men.Margin(demog.Male), before.Women.Margin(demog.Female)}
	is := [2]demog.ByAge{after.Men.Margin(demog.Male), after.Women.Margin(demog.Female)}
	c.eachWeight(func(sex demog.Sex, p *demog.Point) {
		age := max(p.Year, c.side(sex).Ages.Min)
		p.Value = min(p.Value*was[sex][age]/is[sex][age], heaviest)
	})
	// Marriages are all but proportional to the weights, so this settles at once.
	const passes = 3
	for range passes {
		run, err := c.startYear(ctx)
		if err != nil {
			return err
		}
		if made := run.Flows[0].Marriages.Sum(); made > 0 {
			c.eachWeight(func(_ demog.Sex, p *demog.Point) { p.Value = min(p.Value*wanted.marriages/made, heaviest) })
		}
	}
	return nil
}

func (c *calibration) eachWeight(visit func(demog.Sex, *demog.Point)) {
	for _, sex := range demog.Sexes() {
		for _, path := range c.Weights[sex] {
			for k := range path {
				visit(sex, &path[k])
			}
		}
	}
}

// startYear takes the last stock through one year as the estimates stand, with no births or migrants.
func (c *calibration) startYear(ctx context.Context) (*projection.Run, error) {
	preferences, err := c.Market.Preferences()
	if err != nil {
		return nil, err
	}
	year := c.deathsByStatus()
	year.Divorce = c.Divorce
	year.Market = projection.NewMarket(preferences, 0)
	year.Market.Weights = trend.WeightsByAge(&c.Weights)
	return step(ctx, c.base, year)
}

// step takes one year with no births or migrants.
func step(ctx context.Context, base *projection.Population, year projection.Year) (*projection.Run, error) {
	year.SexRatio = 1
	return (&projection.Assumptions{Base: base, Years: []projection.Year{year}}).Baseline(ctx)
}
