package scenarios_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// The best known deviances come from a separate implementation of the model.
func TestUSMarketFits(t *testing.T) {
	ratios := []demog.Fixed{{Name: "men.remarriage_ratio", Value: 5.19}, {Name: "women.remarriage_ratio", Value: 2.71}}
	wishes := []demog.Fixed{{Name: "men.spouse_age", Value: 18.6}, {Name: "women.spouse_age", Value: 20.3}}
	const bound, barely, apart = "at a bound", "barely identified", "scarcity should not be interpreted"
	for _, c := range []struct {
		name              string
		year              int
		fixed             []demog.Fixed
		deviance, outside float64
		warnings          []string
	}{
		{"1970", 1970, nil, 340595, 0.089, []string{bound, barely, apart}},
		{"1980", 1980, nil, 313748, 0.052, []string{bound, barely, apart}},
		{"ratios held", 1980, ratios, 345032, 0.052, []string{apart}},
		{"ratios and wishes held", 1980, slices.Concat(ratios, wishes), 422085, 0.052, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			fit, err := scenarios.FitMarket(t.Context(), scenarios.MarketData{
				Marriages:  scenarios.Table{File: realdata.Path(t, "usa-marriages/marriages.csv")},
				Population: scenarios.Table{File: realdata.Path(t, "usa-marriages/population.csv")},
				Year:       c.year,
			}, "sanderson", market.FitOptions{Years: 2, Fixed: c.fixed})
			if err != nil || !fit.Converged {
				t.Fatalf("no fit: %v", err)
			}
			t.Logf("%.1f%% misplaced", 100*fit.Misplaced)
			within(t, "the deviance", fit.Deviance, c.deviance, 0.002)
			within(t, "the share at other ages", fit.Outside, c.outside, 0.01)
			for _, words := range []string{bound, barely, apart} {
				if strings.Contains(strings.Join(fit.Warnings, "\n"), words) != slices.Contains(c.warnings, words) {
					t.Errorf("the warnings are %q, want %q", fit.Warnings, c.warnings)
				}
			}
		})
	}
}
