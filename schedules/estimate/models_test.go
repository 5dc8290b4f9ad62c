package estimate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// typical holds parameters for each model. A new model must add its own.
var typical = map[string][]float64{
	"coale-mcneil":           {22, 5, 0.88},
	"glg":                    {0.88, 21, 3.5, -0.7},
	"feeney":                 {18, 2.2, 5, 0.9},
	"peristera-kostaki":      {0.08, 21, 4, 8},
	"peristera-kostaki-mix1": {0.07, 19, 3, 0.045, 28, 6},
	"peristera-kostaki-mix2": {0.07, 19, 2.5, 3.5, 0.045, 30, 6},
	"liang":                  {0.9, 0.45, 18, 1.8, -0.5, 29, 3, -0.6},
	"hernes":                 {0.88, 26, 0.85},
}

// drawn samples any curve, by inverting its CDF on a fine grid, one woman from
// each of n equal slices.
func (w world) drawn(curve schedules.Schedule, n int) []Woman {
	const step = 0.01
	cdf := make([]float64, 5000)
	for i := range cdf {
		cdf[i] = curve.Level() * curve.CDF(float64(i)*step)
	}
	women := make([]Woman, n)
	for i := range women {
		j, _ := slices.BinarySearch(cdf, (float64(i)+w.Float64())/float64(n))
		women[i] = w.interview((float64(j)-w.Float64())*step, 15, 49.9)
	}
	return women
}

func TestSamplesReturnEveryModelsParameters(t *testing.T) {
	for _, model := range schedules.Models(schedules.Standard{}) {
		t.Run(model.Name, func(t *testing.T) {
			t.Parallel()
			want, x := map[string]float64{}, typical[model.Name]
			for i, p := range model.Parameters {
				want[p.Name] = x[i]
			}
			want["mean"], want["sd"] = model.Curve(x).Moments()
			recovers(t, fitted(t, model, Survey{Women: newWorld(5).drawn(model.Curve(x), 60_000)}, Options{}), want)
		})
	}
}

func TestEveryModelSampleAndMethod(t *testing.T) {
	for _, model := range schedules.Models(schedules.Standard{}) {
		t.Run(model.Name, func(t *testing.T) {
			t.Parallel()
			curve := model.Curve(typical[model.Name])
			for name, sample := range everySample(curve) {
				for _, method := range Methods() {
					what := fmt.Sprint(name, " by ", method)
					f, err := Schedule(context.Background(), model, sample, Options{Method: method})
					refusal := ""
					if strings.Contains(name, "exact") && method != MaximumLikelihood {
						refusal = "needs a table of counts"
					} else if name == "two stages" && (strings.Contains(model.Name, "-mix") || model.Name == "hernes") {
						refusal = "one free level"
					}
					switch {
					case refusal != "":
						refused(t, what, err, refusal)
					case err != nil || !f.Converged:
						t.Errorf("%s: no fit: %v", what, err)
					default:
						sound(t, what, f, curve, strings.HasPrefix(name, "ever"))
					}
				}
			}
		})
	}
}

// everySample has tables without noise, so that every criterion has the same
// minimum, and small samples of exact ages.
func everySample(curve schedules.Schedule) map[string]Sample {
	const n = 1e5
	var status Status
	var women []Woman
	var rates, exposed Rates
	for age := 10.0; age < 50; age++ {
		share, rate := curve.Level()*curve.CDF(age+0.5), schedules.Between(curve, age, age+1)
		status = append(status, StatusRow{Age: age + 0.5, EverMarried: n * share, NeverMarried: n * (1 - share)})
		rates.Rows, exposed.Rows = append(rates.Rows, Rate{Age: int(age), Rate: rate}), append(exposed.Rows, Rate{Age: int(age), Rate: rate, Exposure: n})
		if age == 10 {
			rate += curve.Level() * curve.CDF(age)
		}
		women = append(women, Woman{Age: 50, Married: true, AgeAtMarriage: age, Count: n*rate + 1e-9})
	}
	women = append(women, Woman{Age: 50, Count: n * (1 - curve.Level()*curve.CDF(50))})
	ever, exact := Survey{Women: women, EverMarried: true}, newWorld(6).drawn(curve, 700)
	return map[string]Sample{
		"status": status, "rates": rates, "rates with exposure": exposed, "all women": Survey{Women: women}, "ever married": ever,
		"joint": Joint{ever, status, false}, "two stages": Joint{ever, status, true},
		"all women, exact": Survey{Women: exact, Exact: true}, "ever married, exact": Survey{Women: exact, Exact: true, EverMarried: true},
		"joint, exact": Joint{Survey{Women: exact, Exact: true, EverMarried: true}, status, false},
	}
}

// sound checks that a fit is close to the true curve, and has no NaN.
func sound(t *testing.T, what string, f *Fit, curve schedules.Schedule, conditional bool) {
	t.Helper()
	level, tolerance := curve.Level(), 0.005
	if strings.Contains(what, "exact") {
		tolerance = 0.08
	}
	if conditional {
		level = 1
		testkit.Near(t, what+", level", f.Curve.Level(), 1, 1e-9)
	}
	for age := 15.0; age <= 45; age += 5 {
		got, want := f.Curve.Level()*f.Curve.CDF(age), level*curve.CDF(age)
		if conditional {
			got, want = got/f.Curve.CDF(45), want/curve.CDF(45)
		}
		testkit.Near(t, fmt.Sprint(what, ", married by ", age), got, want, tolerance)
	}
	sum := f.Criterion + f.SSE + f.Distance
	for _, e := range slices.Concat(f.Estimates, f.Derived) {
		sum += e.Value + e.SE
	}
	if math.IsNaN(sum) || math.IsInf(sum, 0) {
		t.Errorf("%s: a figure is not finite in %+v", what, f)
	}
}

func refused(t *testing.T, what string, err error, reason string) {
	t.Helper()
	if !errors.Is(err, demog.ErrInput) || !strings.Contains(err.Error(), reason) {
		t.Errorf("%s: got %v, want bad input with %q", what, err, reason)
	}
}
