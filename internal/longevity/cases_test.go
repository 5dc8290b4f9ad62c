package longevity_test

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/longevity"
	"github.com/marriagemkt/marriagemkt/internal/panel"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// trial is a forecast from one year of one series, which knows some years of the past.
type trial struct {
	country string
	fold    int
	yearly  bool
	// short marks a history that was cut on purpose.
	short bool
	known []demog.ByGroup
	// own holds the country's own trend and drift, which are the rival forecast.
	own  *calibrate.RateTrends
	past *longevity.Past
	// next holds the falls of the 20 years that followed, if the series has them.
	next  *longevity.Falls
	later []outcome
}

// outcome is each sex's life expectancy, some years after a start.
type outcome struct {
	ahead int
	life  [2]float64
	rates *demog.ByGroup
}

var horizons = []int{5, 10, 20, 30}

// readTrials reads the panel, and Japan's yearly rates. A quick study takes fewer countries and starts.
func readTrials(t *testing.T) []*trial {
	const oneIn = 5
	all, err := panel.All(filepath.Dir(realdata.Path(t, "world")))
	if err != nil {
		t.Fatal(err)
	}
	japan := table.Source{Path: realdata.Path(t, "formats/hmd-death-rates.txt")}
	all = append(all, panel.Series{Country: "japan", Yearly: true, Mortality: japan})
	var trials []*trial
	for i, fold := range panel.Fold(all) {
		s := all[i]
		s.Yearly = s.Yearly && len(s.Mortality.Where) == 0
		borrowed := all[i].Yearly && !s.Yearly // its rates are the world's, which are listed already
		if borrowed || !s.Yearly && !realdata.Whole() && i%oneIn != 0 {
			continue
		}
		own := trialsOf(t, s, fold)
		if s.Yearly {
			own = realdata.Sample(own, oneIn)
		}
		trials = append(trials, own...)
	}
	return trials
}

// trialsOf starts from every published year that has ten before it: with up to
// 40 years of history, as calibrate reads, and with that cut to six years and to one.
func trialsOf(t *testing.T, s panel.Series, fold int) []*trial {
	const everyYear, afterAll, before, whole, following = 100, 2100, 10, 40, 20
	deaths, err := table.Read(s.Mortality, table.Mortality)
	if err != nil {
		t.Fatal(err)
	}
	series, err := deaths.MortalityUpTo(afterAll, everyYear)
	if err != nil {
		t.Fatal(err)
	}
	rates := series.Values
	var trials []*trial
	for _, year := range deaths.Years() {
		now := year - series.First
		later := outcomes(rates[now:])
		if now < before || len(later) == 0 {
			continue
		}
		for _, years := range []int{whole, 6, 1} {
			c := &trial{country: s.Country, fold: fold, yearly: s.Yearly, short: years < whole, later: later}
			c.known = rates[max(now+1-years, 0) : now+1]
			c.past = longevity.Measure(c.known)
			c.own, err = calibrate.FromRates(t.Context(), calibrate.Rates{Mortality: c.known})
			if err != nil {
				t.Fatal(err)
			}
			if !c.short && now+following < len(rates) {
				c.next = new(longevity.FallsOf(rates[now : now+following+1]))
			}
			trials = append(trials, c)
		}
	}
	return trials
}

// outcomes returns the life expectancies at each horizon after the first of some years.
func outcomes(rates []demog.ByGroup) []outcome {
	var all []outcome
	for _, ahead := range horizons {
		if ahead >= len(rates) {
			break
		}
		o := outcome{ahead: ahead, rates: &rates[ahead]}
		for sex := range o.life {
			o.life[sex] = projection.LifeExpectancy(&rates[ahead][sex][demog.Married])
		}
		all = append(all, o)
	}
	return all
}

// ratesAhead returns a sex's death rates some years on, as a calibrated scenario has them.
func (c *trial) ratesAhead(o longevity.Outlook, sex demog.Sex, ahead int) *demog.ByAge {
	common := (o.Improvement[demog.Male] + o.Improvement[demog.Female]) / 2
	path := demog.Path{{Value: o.Improvement[sex]}, {Year: longevity.OnePaceYears, Value: common}}
	factor := 1.0
	for year := 1; year <= ahead; year++ {
		factor *= 1 - path.At(year)
	}
	change := math.Log(factor)
	rates := c.known[len(c.known)-1][sex][demog.Married]
	for age := range rates {
		rates[age] *= math.Exp(change * o.Pace.At(age))
	}
	return &rates
}

func only(trials []*trial, keep func(*trial) bool) []*trial {
	return slices.DeleteFunc(slices.Clone(trials), func(c *trial) bool { return !keep(c) })
}
