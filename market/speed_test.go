package market

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	general "gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// timed adds the time that work takes to a total. Rivals take turns in one
// loop, so that a busy machine slows them alike.
func timed(total *time.Duration, work func()) {
	start := time.Now()
	work()
	*total += time.Since(start)
}

// BenchmarkClear compares a whole clearing with only the solution, by dense LU,
// of its I + J equations.
func BenchmarkClear(b *testing.B) {
	p, people := randomMarket(rand.New(rand.NewPCG(7, 8)), 60, 60, 0.2)
	o := testkit.Must(p.Clear(people, nil))
	a, rhs := mat.NewDense(120, 120, nil), mat.NewVecDense(120, nil)
	for sex, sums := range o.h.Margins() {
		for i := range 60 {
			age := p.Ages(demog.Sex(sex)).Min + i
			rhs.SetVec(60*sex+i, o.Eligible[sex][age])
			a.Set(60*sex+i, 60*sex+i, o.Eligible[sex][age]+sums[age])
		}
	}
	for cell, h := range o.h.Cells {
		a.Set(cell/60, 60+cell%60, h)
		a.Set(60+cell%60, cell/60, h)
	}
	var lu mat.LU
	var x mat.VecDense
	var whole, solve, dense time.Duration
	for b.Loop() {
		for range 10 {
			timed(&whole, func() { _ = p.ClearTo(o, people, nil) })
			timed(&solve, func() { _ = o.solve(&o.Eligible) })
		}
		timed(&dense, func() {
			lu.Factorize(a)
			_ = lu.SolveVecTo(&x, false, rhs)
		})
	}
	testkit.Near(b, "u", x.AtVec(0), o.left[demog.Male][20], 1e-12)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(whole.Microseconds())/float64(10*b.N), "µs/clear")
	b.ReportMetric(10*float64(dense)/float64(whole), "LU/clear")
	b.ReportMetric(10*float64(dense)/float64(solve), "LU/solve")
}

// reaching stops a search once it is as good as a known optimum.
type reaching float64

func (reaching) Init(int) {}

func (r reaching) Converged(at *general.Location) general.Status {
	if at.F <= float64(r) {
		return general.Success
	}
	return general.NotTerminated
}

// BenchmarkOneStart sets the fit beside gonum's general minimisers, which get
// the same quick likelihood and start, and may stop within 0.001 of the optimum.
func BenchmarkOneStart(b *testing.B) {
	table, source := madeTable(Austria1979(), referencePeople()), rand.NewPCG(1, 1)
	for cell, mean := range table.Cells {
		table.Cells[cell] = distuv.Poisson{Lambda: mean, Src: source}.Rand()
	}
	f := testkit.Must(newSandersonFitter(table, referencePeople(), FitOptions{}))
	p, start := f.problem(), f.starts()[0]
	// They know no bounds, so they search the logits of each parameter's place in its range.
	var free []int
	var logits []float64
	for i, v := range start {
		if p.Lower[i] < p.Upper[i] {
			free, logits = append(free, i), append(logits, math.Log((v-p.Lower[i])/(p.Upper[i]-v)))
		}
	}
	x, predicted := append([]float64(nil), start...), make([]float64, p.Cells)
	value := func(logits []float64) (sum float64) {
		for k, i := range free {
			x[i] = p.Lower[i] + (p.Upper[i]-p.Lower[i])/(1+math.Exp(-logits[k]))
		}
		p.Predict(x, predicted)
		for cell, mean := range predicted {
			loss, _, _ := p.Loss(cell, mean)
			sum += loss
		}
		if math.IsNaN(sum) {
			return math.Inf(1)
		}
		return sum
	}
	problem := general.Problem{Func: value, Grad: func(gradient, at []float64) { fd.Gradient(gradient, value, at, nil) }}
	var own time.Duration
	var rivals [2]time.Duration
	var missed [2]float64
	for b.Loop() {
		var best optimize.Result
		timed(&own, func() { best = testkit.Must(optimize.Minimize(b.Context(), f.problem(), start)) })
		for i, method := range []general.Method{&general.NelderMead{}, &general.BFGS{}} {
			timed(&rivals[i], func() {
				// One that gives up still has a result, and its distance from the optimum is reported.
				result, _ := general.Minimize(problem, logits, &general.Settings{Converger: reaching(best.Value + 1e-3), FuncEvaluations: 20000}, method)
				missed[i] = max(result.F-best.Value-1e-3, 0)
			})
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(own.Seconds()*1e3/float64(b.N), "ms/fit")
	for i, name := range []string{"NelderMead", "BFGS"} {
		b.ReportMetric(float64(rivals[i])/float64(own), name+"/fit")
		b.ReportMetric(missed[i], name+"-short")
	}
}
