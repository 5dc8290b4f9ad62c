package optimize

import (
	"context"
	"errors"
	"math"
	"testing"
)

func squares(_ int, r float64) (value, slope, weight float64) { return r * r / 2, r, 1 }

func rosenbrock(lower, upper []float64) *Problem {
	return &Problem{Lower: lower, Upper: upper, Cells: 2, Loss: squares, Predict: func(x, dst []float64) {
		dst[0], dst[1] = 10*(x[1]-x[0]*x[0]), 1-x[0]
	}}
}

func TestMinimizeRosenbrock(t *testing.T) {
	for name, c := range map[string]struct{ lower, upper, want []float64 }{
		"free":       {[]float64{-5, -5}, []float64{5, 5}, []float64{1, 1}},
		"at a bound": {[]float64{-5, -5}, []float64{0.5, 5}, []float64{0.5, 0.25}},
		"fixed":      {[]float64{2, -5}, []float64{2, 5}, []float64{2, 4}},
	} {
		got, err := Minimize(t.Context(), rosenbrock(c.lower, c.upper), []float64{-1.2, 1})
		if err != nil || !got.Converged || math.Hypot(got.X[0]-c.want[0], got.X[1]-c.want[1]) > 1e-6 {
			t.Errorf("%s: got %+v, %v; want %v", name, got, err, c.want)
		}
	}
}

func TestABrokenModelDoesNotConverge(t *testing.T) {
	p := &Problem{Lower: []float64{0}, Upper: []float64{1}, Cells: 1, Loss: squares,
		Predict: func(_, dst []float64) { dst[0] = math.NaN() }}
	if got, _ := Minimize(t.Context(), p, []float64{0.5}); got.Converged {
		t.Error("converged on NaN")
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Minimize(ctx, rosenbrock([]float64{-5, -5}, []float64{5, 5}), []float64{0, 0}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// The mean of n Poisson counts has standard error sqrt(mean/n), and two
// parameters that only act through their sum cannot be told apart.
func TestEstimates(t *testing.T) {
	p := &Problem{Lower: []float64{0, 0, 0}, Upper: []float64{100, 100, 100}, Cells: 5,
		Loss: Poisson([]float64{7, 9, 11, 13, 30}),
		Predict: func(x, dst []float64) {
			copy(dst, []float64{x[0], x[0], x[0], x[0], x[1] + x[2]})
		}}
	result, _ := Minimize(t.Context(), p, []float64{3, 5, 5})
	got, _ := Estimates(p, result.X, []string{"mean", "a", "b"}, Information(p, result.X), 1)
	if math.Abs(got[0].Value-10) > 1e-5 || math.Abs(got[0].SE-math.Sqrt(2.5)) > 1e-5 {
		t.Errorf("mean: %+v", got[0])
	}
	if got[0].Unidentified || !got[1].Unidentified || !got[2].Unidentified {
		t.Errorf("identification: %+v", got)
	}
}
