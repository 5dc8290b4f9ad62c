package survey

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

var colombia = table.Source{Path: "../../../../examples/colombia-1976-individual.csv"}

func sourceOf(t *testing.T, rows []string) table.Source {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sample.csv")
	testkit.NoError(t, os.WriteFile(path, []byte(strings.Join(rows, "\n")), 0o666))
	return table.Source{Path: path}
}

// The figures are Rodríguez and Trussell's Table 5.4.
func TestEarlierInterviewsGiveThePapersEstimates(t *testing.T) {
	request := Request{Data: colombia, By: "age", Ages: &demog.AgeRange{Min: 35, Max: 44}}
	for _, years := range []int{5, 10, 15, 20} {
		request.Cuts = append(request.Cuts, Cut{Kind: YearsBack, Years: years})
	}
	r := testkit.Must(Fit(t.Context(), request))
	for group, printed := range [][]struct{ mean, c float64 }{
		{{20.13, .864}, {20.00, .852}, {20.16, .875}},
		{{21.17, .917}, {21.40, .935}, {21.87, .981}, {22.58, 1.090}},
	} {
		for i, want := range printed {
			got := r.Outcomes[group].Censored[i]
			what := fmt.Sprint(r.Outcomes[group].Group, ", ", got.Cut)
			testkit.Near(t, what+": mean", Figure(got.Fit, "mean").Value, want.mean, 0.005)
			testkit.Near(t, what+": c", Figure(got.Fit, "c").Value, want.c, 0.001)
		}
	}
	if tooYoung := r.Outcomes[0].Censored[3]; tooYoung.Forecast != nil {
		t.Errorf("a level that is not identified gave the forecast %v", tooYoung.Forecast)
	}
}

// Marriage halves from 28. A fit cut there must know nothing of that, and so miss by just as much.
func TestACutHidesWhatFollowsIt(t *testing.T) {
	truth := schedules.CoaleMcNeil{C: 0.9, Mean: 24, SD: 5}
	by := func(age float64) float64 {
		return schedules.Between(truth, 0, min(age, 28)) + schedules.Between(truth, 28, max(age, 28))/2
	}
	rates := []string{"age,rate"}
	status := []string{"age,ever_married,never_married"}
	women := []string{"age,age_at_marriage,count", fmt.Sprintf("40,never,%.6f", 1e5*(1-by(40)))}
	for age := 12.0; age < 40; age++ {
		rate := by(age+1) - by(age)
		rates = append(rates, fmt.Sprintf("%v,%.9f", age, rate))
		status = append(status, fmt.Sprintf("%v,%.6f,%.6f", age, 1e5*by(age+0.5), 1e5*(1-by(age+0.5))))
		women = append(women, fmt.Sprintf("40,%v,%.6f", age, 1e5*rate))
	}
	for _, sample := range []struct {
		rows    []string
		lastAge float64
	}{{rates, 40}, {status, 39.5}, {women, 40}} {
		cuts := []Cut{{Kind: AtAge, Years: 28}, {Kind: YearsBack, Years: 12}}
		request := Request{Data: sourceOf(t, sample.rows), Cuts: cuts, Method: new(estimate.MaximumLikelihood)}
		for _, c := range testkit.Must(Fit(t.Context(), request)).Outcomes[0].Censored {
			what := fmt.Sprint(sample.rows[0], ", ", c.Cut)
			testkit.Near(t, what+": mean", Figure(c.Fit, "mean").Value, truth.Mean, 1e-3)
			testkit.Near(t, what+": predicted", c.Forecast.Fitted, truth.C*truth.CDF(sample.lastAge), 1e-4)
			testkit.Near(t, what+": observed", c.Forecast.Observed, by(sample.lastAge), 1e-6)
		}
	}
}
