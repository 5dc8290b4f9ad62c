package market

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func madeTable(s Sanderson, people *demog.ByGroup) demog.Matrix {
	return testkit.Must(testkit.Must(s.Preferences()).Clear(people, nil)).Marriages
}

func TestFitReturnsKnownParameters(t *testing.T) {
	late := Sanderson{
		Men:         Side{ages(18, 70), 18, 1.4, 0.65, 19, 0.85, 1.5},
		Women:       Side{ages(18, 70), 18, 1.2, 0.7, 22, 0.95, 1.3},
		SpouseAgeSD: 6,
	}
	for _, truth := range []Sanderson{Austria1979(), late} {
		options := FitOptions{MaleAges: truth.Men.Ages, FemaleAges: truth.Women.Ages}
		fit := testkit.Must(FitSanderson(t.Context(), madeTable(truth, referencePeople()), referencePeople(), options))
		if !fit.Converged {
			t.Error("did not converge")
		}
		for i, p := range truth.fields() {
			testkit.Near(t, p.name, fit.Estimates[i].Value, *p.value, 1e-3**p.value)
		}
	}
}

// Over Poisson samples, errors divided by their standard errors have variance 1.
func TestStandardErrors(t *testing.T) {
	truth, source := Austria1979(), rand.NewPCG(1, 1)
	truth.Men.Ages, truth.Women.Ages = ages(18, 42), ages(16, 40)
	squares, n := 0.0, 0.0
	for range 12 {
		table := madeTable(truth, referencePeople())
		for cell, mean := range table.Cells {
			table.Cells[cell] = distuv.Poisson{Lambda: mean, Src: source}.Rand()
		}
		options := FitOptions{MaleAges: truth.Men.Ages, FemaleAges: truth.Women.Ages}
		fit := testkit.Must(FitSanderson(t.Context(), table, referencePeople(), options))
		for i, p := range truth.fields() {
			if e := fit.Estimates[i]; e.SE > 0 {
				z := (e.Value - *p.value) / e.SE
				squares += z * z
				n++
			}
		}
	}
	testkit.Near(t, "root mean square z", math.Sqrt(squares/n), 1, 0.25)
}

func TestRemarriageIsDroppedWithNobodyPreviouslyMarried(t *testing.T) {
	people := referencePeople()
	people[demog.Male][demog.Divorced] = demog.ByAge{}
	fit := testkit.Must(FitSanderson(t.Context(), madeTable(Austria1979(), people), people, FitOptions{MinCount: 10}))
	dropped := func(w string) bool {
		return strings.Contains(w, "dropped") && strings.HasSuffix(w, ": men.remarriage_ratio")
	}
	if !fit.Estimates[remarriageRatio].Fixed || !slices.ContainsFunc(fit.Warnings, dropped) {
		t.Errorf("%+v, %q", fit.Estimates[remarriageRatio], fit.Warnings)
	}
}

func TestFitRefusesBadInput(t *testing.T) {
	table := madeTable(Austria1979(), referencePeople())
	for want, options := range map[string]FitOptions{
		`did you mean "men.scale"`: {Fixed: []demog.Fixed{{Name: "men.scal", Value: 1}}},
		"out of range":             {Fixed: []demog.Fixed{{Name: "men.ever_marrying", Value: 1.2}}},
		"cannot fit":               {MinCount: 1e6},
		"no marriages":             {MaleAges: ages(70, 80)},
		"not thousands":            {Years: 0.01},
	} {
		_, err := FitSanderson(t.Context(), table, referencePeople(), options)
		if !errors.Is(err, demog.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
