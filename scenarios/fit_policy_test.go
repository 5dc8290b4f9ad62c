package scenarios_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/evidence"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// madeUpEpisode runs a policy of known size. Its fit starts from other values, on a
// series at another level, which wanders by the given standard deviation.
func madeUpEpisode(t *testing.T, keys string, event projection.Indicator) func(*rand.Rand, float64) *scenarios.PolicyFit {
	t.Helper()
	study := func(size string) *scenarios.Study {
		return prepare(t, austria, "policy=", "projection.end=1990", "policy=[{from=1982,"+keys+","+size+"}]")
	}
	truth := testkit.Must(study("multiply=1.6,borrowed=0.4").Run(t.Context()))
	guess := study("multiply=1")
	return func(random *rand.Rand, sd float64) *scenarios.PolicyFit {
		text := fmt.Sprintf("year,%s\n", event)
		level := 1.2 * indicator(t, truth.Baseline, event, 1982)
		for year := 1950; year < 1990; year++ {
			level *= math.Exp(sd * random.NormFloat64())
			total := level * math.Exp(sd*random.NormFloat64())
			if year >= 1982 {
				total *= indicator(t, truth.Policy, event, year) / indicator(t, truth.Baseline, event, year)
			}
			text += fmt.Sprintf("%d,%.0f\n", year, total)
		}
		observed := scenarios.Table{File: writeFile(t, "events.csv", text)}
		return testkit.Must(guess.FitPolicy(t.Context(), scenarios.PolicyData{Observed: observed}))
	}
}

func TestFitPolicyRecoversKnownValues(t *testing.T) {
	for keys, event := range map[string]projection.Indicator{
		`lever="marriage",to=1982,sex="female",ages="20-34"`: projection.Marriages,
		`lever="divorce"`: projection.Divorces,
		`lever="births",orders="2+",to=1984,lag=0.75`: projection.Births,
	} {
		fit := madeUpEpisode(t, keys, event)(rand.New(rand.NewPCG(1, 1)), 0)
		testkit.Near(t, keys+": multiply", fit.Estimates[0].Value, 1.6, 2e-3)
		testkit.Near(t, keys+": borrowed", fit.Estimates[1].Value, 0.4, 2e-3)
		if !fit.Converged {
			t.Errorf("%s did not converge", keys)
		}
	}
}

func TestStudyPolicyIntervals(t *testing.T) {
	fit := madeUpEpisode(t, `lever="marriage",to=1982`, projection.Marriages)
	trials := 20
	if realdata.Whole() {
		trials = 300
	}
	random := rand.New(rand.NewPCG(1987, 1))
	var covered [2]float64
	for range trials {
		estimates := fit(random, 0.015).Estimates
		for i, truth := range []float64{1.6, 0.4} {
			if estimates[i].Low <= truth && truth <= estimates[i].High {
				covered[i] += 1 / float64(trials)
			}
		}
	}
	t.Logf("of %d intervals, multiply's cover %.2f and borrowed's %.2f", trials, covered[0], covered[1])
	for _, share := range covered {
		testkit.Near(t, "the coverage", share, 0.9, 3*math.Sqrt(0.9*0.1/float64(trials)))
	}
}

func TestEveryEntryOfTheEvidenceIsAWholePolicy(t *testing.T) {
	for _, e := range evidence.All().Entries {
		policy := fmt.Sprintf("policy=[{like=%q,from=1981}]", e.Name)
		study := prepare(t, austria, "policy=", "projection.end=1985", policy)
		if len(study.Warnings) > 0 || e.Citation == "" || len(e.Cautions) == 0 {
			t.Errorf("%s lacks its source or cautions, or warns %q", e.Name, study.Warnings)
		}
		testkit.Near(t, e.Name, study.Policies[0].Value.At(1981), e.Multiply, 0)
		drawn := testkit.Must(study.Draw(t.Context(), scenarios.DrawOptions{Draws: 4}))
		if drawn.Failed > 0 || drawn.Births.Low == drawn.Births.High {
			t.Errorf("%s is not drawn: %+v", e.Name, drawn.Births)
		}
	}
}
