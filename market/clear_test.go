package market

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func ages(lo, hi int) demog.AgeRange { return demog.AgeRange{Min: lo, Max: hi} }

func TestClearSmallReference(t *testing.T) {
	p := newPreferences(ages(0, 2), ages(0, 1))
	copy(p.Men.Cells, []float64{.10, .02, .08, .12, .03, .15})
	copy(p.Women.Cells, []float64{.12, .03, .09, .10, .02, .08})
	var people demog.ByGroup
	copy(people[demog.Male][demog.NeverMarried][:], []float64{1000, 800, 500})
	copy(people[demog.Female][demog.NeverMarried][:], []float64{900, 1100})
	o := testkit.Must(p.Clear(&people, nil))
	marriages := []float64{104.089552614, 24.750940830, 71.319245975, 102.668642980, 16.337538009, 81.135562017}
	scarcity := []float64{.044828556, .217881890, .108975436, .073056886, .088064945, .082028345}
	for cell := range marriages {
		testkit.Near(t, "marriages", o.Marriages.Cells[cell], marriages[cell], 1e-9)
		testkit.Near(t, "scarcity", o.Scarcity.Cells[cell], scarcity[cell], 1e-9)
	}
}

// randomMarket has ex-ante hazards below the given ceiling.
func randomMarket(rng *rand.Rand, men, women int, ceiling float64) (*Preferences, *demog.ByGroup) {
	p, people := newPreferences(ages(20, 19+men), ages(18, 17+women)), new(demog.ByGroup)
	for cell := range p.Men.Cells {
		p.Men.Cells[cell], p.Women.Cells[cell] = rng.Float64(), rng.Float64()
	}
	sums := [2]demog.ByAge{p.Men.Margins()[demog.Male], p.Women.Margins()[demog.Female]}
	for _, sex := range demog.Sexes() {
		for age := range sums[sex] {
			sums[sex][age] /= ceiling * (0.9 + 0.1*rng.Float64())
			people[sex][demog.NeverMarried][age] = 500 + 1000*rng.Float64()
		}
	}
	for cell := range p.Men.Cells {
		p.Men.Cells[cell] /= sums[demog.Male][20+cell/women]
		p.Women.Cells[cell] /= sums[demog.Female][18+cell%women]
	}
	return p, people
}

// literalSolve sets the paper's (9) equal to its (10) in every cell.
func literalSolve(p *Preferences, people *demog.ByGroup) (marriages, scarcity []float64) {
	men, women := p.Ages(demog.Male), p.Ages(demog.Female)
	nI, nJ := men.Len(), women.Len()
	M, F := people[demog.Male][demog.NeverMarried][men.Min:], people[demog.Female][demog.NeverMarried][women.Min:]
	beta, b := mat.NewDense(nI, nJ, p.Men.Cells), mat.NewDense(nI, nJ, p.Women.Cells)
	gamma := func(i, j int) float64 { return beta.At(i, j) / (1 - mat.Sum(beta.RowView(i))) }
	g := func(i, j int) float64 { return -b.At(i, j) / (1 - mat.Sum(b.ColView(j))) }
	menSlope, womenSlope := mat.NewDense(nI*nJ, nI*nJ, nil), mat.NewDense(nI*nJ, nI*nJ, nil)
	menLevel, womenLevel := mat.NewVecDense(nI*nJ, nil), mat.NewVecDense(nI*nJ, nil)
	for i := range nI {
		for j := range nJ {
			row := i*nJ + j
			menLevel.SetVec(row, M[i]*beta.At(i, j))
			womenLevel.SetVec(row, F[j]*b.At(i, j))
			for k := range nJ {
				menSlope.Set(row, i*nJ+k, -M[i]*beta.At(i, j)*gamma(i, k))
			}
			for k := range nI {
				womenSlope.Set(row, k*nJ+j, -F[j]*b.At(i, j)*g(k, j))
			}
			menSlope.Set(row, row, menSlope.At(row, row)+M[i]*gamma(i, j))
			womenSlope.Set(row, row, womenSlope.At(row, row)+F[j]*g(i, j))
		}
	}
	var a mat.Dense
	var s, demand mat.VecDense
	a.Sub(menSlope, womenSlope)
	womenLevel.SubVec(womenLevel, menLevel)
	if err := s.SolveVec(&a, womenLevel); err != nil {
		panic(err)
	}
	demand.MulVec(menSlope, &s)
	demand.AddVec(&demand, menLevel)
	return demand.RawVector().Data, s.RawVector().Data
}

func TestClearEqualsLiteralSolve(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 200 {
		// The high ceiling is where sweeps give way to the direct solution.
		p, people := randomMarket(rng, 1+rng.IntN(7), 1+rng.IntN(7), []float64{0.05, 0.45, 0.99}[trial%3])
		o := testkit.Must(p.Clear(people, nil))
		marriages, scarcity := literalSolve(p, people)
		for cell := range marriages {
			testkit.Near(t, "scarcity", o.Scarcity.Cells[cell], scarcity[cell], 1e-9)
			if o.Limited == 0 {
				testkit.Near(t, "marriages", o.Marriages.Cells[cell], max(marriages[cell], 0), 1e-7)
			}
		}
	}
}

func TestNobodyMarriesMoreThanOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	limited := 0
	for range 200 {
		p, people := randomMarket(rng, 6, 5, 0.95*rng.Float64())
		for _, sex := range demog.Sexes() {
			for age := range people[sex][demog.Divorced] {
				people[sex][demog.NeverMarried][age] *= float64(rng.IntN(3))
				people[sex][demog.Divorced][age] = 100 * float64(rng.IntN(2))
				p.Remarriage[sex][age] = 10 * rng.Float64()
			}
		}
		o := testkit.Must(p.Clear(people, nil))
		if o.Limited > 0 {
			limited++
		}
		for _, sex := range demog.Sexes() {
			for age, n := range o.Marrying.AllStatuses(sex) {
				testkit.Near(t, "people marrying", n, o.Marriages.Margins()[sex][age], 1e-8)
				for _, status := range demog.Statuses() {
					if got := o.Marrying[sex][status][age]; !(got >= 0 && got <= people[sex][status][age]) {
						t.Fatalf("%v of %v marry", got, people[sex][status][age])
					}
				}
			}
		}
	}
	if limited == 0 {
		t.Error("no trial reached the limit")
	}
}

func TestClearRefusesImpossibleInput(t *testing.T) {
	p, people := randomMarket(rand.New(rand.NewPCG(5, 6)), 3, 3, 1.5)
	for _, p := range []*Preferences{p, {}} {
		if _, err := p.Clear(people, nil); err == nil {
			t.Error("no error")
		}
	}
}

func TestRepeatedClearingAllocatesNothing(t *testing.T) {
	p, people := randomMarket(rand.New(rand.NewPCG(7, 8)), 60, 60, 0.2)
	o := testkit.Must(p.Clear(people, nil))
	if n := testing.AllocsPerRun(10, func() { _ = p.ClearTo(o, people, nil) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
