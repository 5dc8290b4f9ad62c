package scenarios_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
)

// The built-ins hold five-year totals. Spread badly, they would leave steps from
// age to age, and a ripple in each year's events.
func TestCountriesRunSmoothly(t *testing.T) {
	for _, name := range []string{"usa", "sweden", "germany", "japan"} {
		r := run(t, name)
		if len(r.Warnings) > 0 {
			t.Errorf("%s warns %q", name, r.Warnings)
		}
		b := r.Baseline
		for _, i := range []projection.Indicator{projection.Births, projection.Deaths, projection.Marriages, projection.Divorces} {
			events := func(year int) float64 {
				if i == projection.Births { // total fertility has turns of its own
					return indicator(t, b, i, year) / indicator(t, b, projection.TFR, year)
				}
				return indicator(t, b, i, year)
			}
			for year := b.Start + 1; year < b.Start+len(b.Flows)-1; year++ {
				within(t, name+" "+i.String(), (events(year-1)+events(year+1))/2, events(year), 0.005)
			}
		}
		oldest := 85
		if name == "germany" {
			oldest = 80 // the cohorts of the war are far from smooth in the source too
		}
		for _, sex := range demog.Sexes() {
			for age, n := 1, b.Stocks[0].People.AllStatuses(sex); age < oldest; age++ {
				within(t, name+" people", math.Sqrt(n[age-1]*n[age+1]), n[age], 0.02)
			}
		}
	}
}

// The figures are the NCFMR's, the Census Bureau's and Unchained At Last's.
func TestUSAIsNearItsPublishedFigures(t *testing.T) {
	b := run(t, "usa", "policy=").Baseline
	start := &b.Flows[0]
	within(t, "divorces", indicator(t, b, projection.Divorces, 2021), 948_862, 0.1)

	grooms := start.Marrying.AllStatuses(demog.Male)
	brides := start.Marrying.AllStatuses(demog.Female)
	gap := demog.MeanAge(grooms) - demog.MeanAge(brides)
	minors := floats.Sum(grooms[:18]) + floats.Sum(brides[:18])
	childless := indicator(t, b, projection.Childless45, 2051)
	t.Logf("husbands are %.1f years older, %.0f minors marry, and %.1f%% are childless in 2051", gap, minors, 100*childless)
	if !(gap > 1.5 && gap < 3 && minors < 15_000 && childless < 0.26) {
		t.Error("want a gap of 1.5 to 3 years, under 15,000 minors and under 26% childless")
	}
}
