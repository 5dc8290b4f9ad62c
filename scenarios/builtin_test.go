package scenarios_test

import (
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
)

// The built-ins hold five-year totals. Spread badly, they would leave steps from
// age to age, and a ripple in each year's events.
func TestCountriesRunSmoothly(t *testing.T) {
	for _, name := range []string{"usa", "sweden"} {
		r := run(t, name)
		if len(r.Warnings) > 0 {
			t.Errorf("%s warns %q", name, r.Warnings)
		}
		b := r.Baseline
		for _, i := range []projection.Indicator{projection.Births, projection.Deaths, projection.Marriages, projection.Divorces, projection.TFR} {
			for year := b.Start + 1; year < b.Start+len(b.Flows)-1; year++ {
				within(t, name+" "+i.String(), (indicator(t, b, i, year-1)+indicator(t, b, i, year+1))/2, indicator(t, b, i, year), 0.005)
			}
		}
		for _, sex := range demog.Sexes() {
			for age, n := 1, b.Stocks[0].People.AllStatuses(sex); age < 85; age++ {
				within(t, name+" people", math.Sqrt(n[age-1]*n[age+1]), n[age], 0.02)
			}
		}
	}
}
