package market

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// The fit leans towards a neutral market, so the truth is one that is nearly
// neutral already: a fit's own result. Its rates then come back approximately.
func TestFlexibleReturnsKnownParameters(t *testing.T) {
	people := referencePeople()
	table := func(m Model) *Outcome { return testkit.Must(testkit.Must(m.Preferences()).Clear(people, nil)) }
	far := TypicalFlexible()
	far.Gap, far.Above, far.Below = [3]float64{2.5, 3.5, 4}, [3]float64{2.5, 4, 8}, [3]float64{1.5, 3, 5}
	far.Rush, far.RushAge = 0.5, 18.3
	truth := Model(far)
	for _, tolerance := range []float64{0.35, 0.1} {
		fit := testkit.Must(FitFlexible(t.Context(), table(truth).Marriages, people, FitOptions{}))
		if !fit.Converged || !(fit.Misplaced < 0.01) {
			t.Errorf("converged is %v, with %v misplaced", fit.Converged, fit.Misplaced)
		}
		for i, p := range truth.Parameters() {
			got := fit.Estimates[i].Value
			t.Logf("%s %.4g, made with %.4g", p.Name, got, p.Value)
			// Beyond the ends of the ages, one sex's rate is easily traded for the other's.
			if !strings.HasSuffix(p.Name, "_16") && !strings.HasSuffix(p.Name, "_65") {
				testkit.Near(t, p.Name, got, p.Value, tolerance*math.Abs(p.Value))
			}
		}
		truth = fit.Model
	}
}

func TestFlexibleNotesTheRatioThatItAssumed(t *testing.T) {
	people := referencePeople()
	table := testkit.Must(testkit.Must(TypicalFlexible().Preferences()).Clear(people, nil)).Marriages
	options := FitOptions{Fixed: []demog.Fixed{{Name: "men.remarriage_ratio", Value: 3}}}
	fit := testkit.Must(FitFlexible(t.Context(), table, people, options))
	says := func(note string) bool {
		return strings.HasSuffix(note, "so women.remarriage_ratio is assumed to be 2.")
	}
	if !slices.ContainsFunc(fit.Notes, says) {
		t.Errorf("the notes are %q", fit.Notes)
	}
	if used := fit.Model.(Flexible).Women.RemarriageRatio; used != 2 {
		t.Errorf("the fit used %v", used)
	}
}
