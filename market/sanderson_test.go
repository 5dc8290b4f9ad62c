package market

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

func referencePeople() *demog.ByGroup {
	var people demog.ByGroup
	for age := range demog.OpenAge {
		people[demog.Male][demog.NeverMarried][age] = 50000 * math.Exp(-float64(age-18)/8)
		people[demog.Female][demog.NeverMarried][age] = 50000 * math.Exp(-float64(age-16)/8)
		people[demog.Male][demog.Divorced][age], people[demog.Female][demog.Widowed][age] = 1000, 1500
	}
	return &people
}

func TestAustrianReferenceMarket(t *testing.T) {
	o := testkit.Must(testkit.Must(Austria1979().Preferences()).Clear(referencePeople(), nil))
	testkit.Near(t, "total", o.Marriages.Sum(), 31616.595438, 1e-6)
	testkit.Near(t, "marriages 22, 20", o.Marriages.At(22, 20), 569.274881, 1e-6)
	testkit.Near(t, "scarcity 22, 20", o.Scarcity.At(22, 20), 0.367016, 1e-6)
	testkit.Near(t, "marriages 40, 36", o.Marriages.At(40, 36), 22.675045, 1e-6)
	testkit.Near(t, "scarcity 40, 36", o.Scarcity.At(40, 36), 0.140811, 1e-6)
}

func TestWeightsOnTheReferenceMarket(t *testing.T) {
	p := testkit.Must(Austria1979().Preferences())
	for name, c := range map[string]struct {
		reached func(demog.Sex, demog.Status, int) bool
		want    float64
	}{
		"everyone": {func(demog.Sex, demog.Status, int) bool { return true }, 1.1 * 31616.595438},
		"women":    {func(sex demog.Sex, _ demog.Status, _ int) bool { return sex == demog.Female }, 32713.000561},
		"never married 20-34": {func(_ demog.Sex, status demog.Status, age int) bool {
			return status == demog.NeverMarried && ages(20, 34).Contains(age)
		}, 33813.636592},
	} {
		var weights demog.ByGroup
		for _, sex := range demog.Sexes() {
			for _, status := range demog.Statuses() {
				for age := range weights[sex][status] {
					weights[sex][status][age] = 1
					if c.reached(sex, status, age) {
						weights[sex][status][age] = 1.1
					}
				}
			}
		}
		testkit.Near(t, name, testkit.Must(p.Clear(referencePeople(), &weights)).Marriages.Sum(), c.want, 2e-6)
	}
}

// The paper prints medians of 25.7 and 20.8.
func TestMedianAgesAtFirstMarriage(t *testing.T) {
	for side, want := range map[Side]float64{Austria1979().Men: 25.65, Austria1979().Women: 20.85} {
		hazards, _ := side.hazards(schedules.Standard{})
		single, half, age := 1.0, 1-side.EverMarrying/2, 0
		for ; single*(1-hazards[age]) > half; age++ {
			single *= 1 - hazards[age]
		}
		testkit.Near(t, "median", float64(age)+(single-half)/(single*hazards[age]), want, 0.01)
	}
}

func TestSpouseAgesAreDifferencesOfTheBetaCDF(t *testing.T) {
	s := newSpouseAges(ages(18, 65), ages(16, 63))
	for _, sd := range []float64{0.25, 1, 2.5, 3.45, 12, 23} {
		rule := spouseRule{onset: 18, mean: 14, slope: 1.2, sd: sd}
		for cell, got := range s.shares(rule) {
			a, b := s.shape(rule, 18+cell/48)
			beta, j := distuv.Beta{Alpha: a, Beta: b}, float64(cell%48)
			testkit.Near(t, "share", got, beta.CDF((j+1)/48)-beta.CDF(j/48), 1e-9)
		}
	}
}

func TestShiftedKeepsHazardsAndTheAgeGap(t *testing.T) {
	p := testkit.Must(Austria1979().Preferences())
	for _, years := range []float64{-1.5, -0.5, 0, 0.5, 1} {
		q := p.Shifted(years)
		testkit.Near(t, "sum of hazards", q.Men.Sum(), p.Men.Sum(), 1e-12)
		testkit.Near(t, "gap", q.Women.MeanGap(), p.Women.MeanGap(), 1e-10)
	}
	testkit.Near(t, "midpoint", p.Shifted(0.5).Men.At(24, 21), (p.Men.At(24, 21)+p.Men.At(25, 22))/2, 1e-15)
}

func TestDerivativesEqualPlainDifferences(t *testing.T) {
	for _, sd := range []float64{1.5, 3.45, 9} {
		truth := Austria1979()
		truth.SpouseAgeSD = sd
		f := testkit.Must(newSandersonFitter(madeTable(truth, referencePeople()), referencePeople(), FitOptions{FreeOnset: true}))
		quick, plain := f.problem(), f.problem()
		plain.PredictNear = nil
		predicted, got := optimize.Jacobian(quick, truth.fields().values())
		_, want := optimize.Jacobian(plain, truth.fields().values())
		for i := range want {
			for cell, mean := range predicted {
				// Relative to the cell, since the likelihood takes its logarithm.
				if mean > 1e-100 {
					testkit.Near(t, f.names[i], got[i][cell]/mean, want[i][cell]/mean, 1e-3*math.Abs(want[i][cell]/mean)+1e-4)
				}
			}
		}
	}
}
