package scenarios_test

import (
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/projection"
)

// A population out of step with its rates would jump in the first years.
func TestAustriaHasNoRipple(t *testing.T) {
	baseline := run(t, austria).Baseline
	for _, i := range []projection.Indicator{projection.Births, projection.Deaths, projection.Marriages} {
		for year := baseline.Start + 1; year < baseline.End()-1; year++ {
			before, now, after := indicator(t, baseline, i, year-1), indicator(t, baseline, i, year), indicator(t, baseline, i, year+1)
			if bend := (before - 2*now + after) / now; !(math.Abs(bend) < 0.005) {
				t.Errorf("%s bend by %.2f%% in %d", i, 100*bend, year)
			}
		}
	}
}
