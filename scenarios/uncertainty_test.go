package scenarios

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/trend"
)

func studyOf(t *testing.T, name string, settings ...string) *Study {
	t.Helper()
	scenario, err := Load(name)
	if err != nil {
		t.Fatal(err)
	}
	study, err := scenario.prepareWith(t.Context(), nil, settings...)
	if err != nil {
		t.Fatal(err)
	}
	return study
}

func TestEachDistributionsPercentiles(t *testing.T) {
	const z = 1.644853627
	for text, want := range map[string][3]float64{
		"uniform = [1, 3]":                      {1.1, 2, 2.9},
		"uniform = [1, 3], min = 2, max = 2.5":  {2.025, 2.25, 2.475},
		"triangular = [1, 2, 5]":                {1 + math.Sqrt(0.05*4), 5 - math.Sqrt(0.5*12), 5 - math.Sqrt(0.05*12)},
		"triangular = [0, 0, 1]":                {1 - math.Sqrt(0.95), 1 - math.Sqrt(0.5), 1 - math.Sqrt(0.05)},
		"normal = [2, 0.5]":                     {2 - z/2, 2, 2 + z/2},
		"normal = [0, 1], min = 0":              {0.062706778, 0.674489750, 1.959963985},
		"lognormal = [2, 0.5]":                  {2 * math.Exp(-z/2), 2, 2 * math.Exp(z/2)},
		"lognormal = [1, 1], min = -5, max = 1": {math.Exp(-1.959963985), math.Exp(-0.674489750), math.Exp(-0.062706778)},
	} {
		d := studyOf(t, "austria-1979", "projection.end=1981", "uncertainty.policy.1.multiply={"+text+"}").uncertainty.distributions[0]
		for i, p := range []float64{0.05, 0.5, 0.95} {
			if got := d.quantile(p); !(math.Abs(got-want[i]) < 1e-8) {
				t.Errorf("%s at %v is %v, want %v", text, p, got, want[i])
			}
		}
		if ends := d.quantile(1) - d.quantile(0); math.IsNaN(ends) || math.IsInf(ends, 0) {
			t.Errorf("%s runs from %v to %v", text, d.quantile(0), d.quantile(1))
		}
	}
}

func TestDriftSpreadsAsTheManualSays(t *testing.T) {
	const paths, years = 4000, 25
	d, random := trend.Drift{0.01, 0.02, 0.03, 0.04, 0.001}, rand.New(rand.NewPCG(1, 2))
	var last [trend.Levels][]float64
	for range paths {
		for level, v := range d.Wander(random, years)[years-1] {
			last[level] = append(last[level], v)
		}
	}
	for level, want := range (trend.Drift{0.05, 0.1, 0.03 * math.Sqrt((1-math.Pow(0.97, 2*years))/(1-0.97*0.97)), 0.04 * math.Sqrt(years+years*years/20.0), 0.001 * math.Sqrt((1-math.Pow(0.81, years))/0.19)}) {
		// The sample's standard deviation is itself off by about 1.1%.
		if got := stat.StdDev(last[level], nil); !(math.Abs(got/want-1) < 0.04) || !(math.Abs(d.Edge(level, 1, years)[years-1][level]/want-1) < 1e-12) {
			t.Errorf("%s spreads by %v, want %v", trend.Names[level], got, want)
		}
	}
}

func TestDriftMovesEachLevel(t *testing.T) {
	s := studyOf(t, "usa", "policy=", "projection.end=2022")
	totals := func(s *Study) trend.Drift {
		run, err := s.baseline(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		f := &run.Flows[0]
		return trend.Drift{f.Marriages.Sum(), f.Divorces[1].Sum(), f.Fertility.Sum(), f.Deaths[1].Sum(), f.NetMigration[0].Sum() + f.NetMigration[1].Sum()}
	}
	before := totals(s)
	for level := range trend.Levels {
		var by trend.Drift
		by[level] = 0.001
		want := 0.001 * before[level]
		if level == trend.Migration {
			want = 0.001 * s.Assumptions.Base.People.Sum()
		}
		// Rates are not chances, so the oldest, who die fastest, fall a little short.
		if got := totals(s.drifted([]trend.Drift{by}, 2021, false))[level] - before[level]; !(math.Abs(got/want-1) < 0.06) {
			t.Errorf("%s rises by %v, want %v", trend.Names[level], got, want)
		}
	}
	if totals(s) != before {
		t.Error("drift changed the study itself")
	}
}

func TestFittedDrawsFollowTheCovarianceWithinBounds(t *testing.T) {
	s, err := studyOf(t, realdata.Path(t, "usa/marriage-grant.toml"), "projection.end=1986").newSampler(t.Context(), DrawOptions{Draws: 2})
	if err != nil {
		t.Fatal(err)
	}
	fit, random := s.market.fit, rand.New(rand.NewPCG(1, 2))
	draw := func() [][]float64 {
		values := make([][]float64, len(fit.Estimates))
		for range 2000 {
			for i, p := range fit.shifted(s.fitError.draw(random)).Parameters() {
				if values[i] = append(values[i], p.Value); fit.Estimates[i].SE > 0 && (p.Value < p.Min || p.Value > p.Max) {
					t.Fatalf("%s is drawn at %v", p.Name, p.Value)
				}
			}
		}
		return values
	}
	for i, values := range draw() {
		e, want := fit.Estimates[i], fit.Model.Parameters()[i].Value
		se := math.Sqrt(fit.Covariance.At(i, i))
		if mean, sd := stat.MeanStdDev(values, nil); !(math.Abs(mean-want) <= 0.1*se+1e-9 && math.Abs(sd-se) <= 0.06*se+1e-9) {
			t.Errorf("%+v is drawn at %v ± %v", e, mean, sd)
		}
	}
	fit.Covariance.ScaleSym(100*100, fit.Covariance) // a poor fit, whose errors reach the bounds
	s.fitError = newFitError(fit)
	draw()
}
