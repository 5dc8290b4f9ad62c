package scenarios

import (
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func TestRevisedStudyEqualsOnePreparedAfresh(t *testing.T) {
	settings := []string{"fertility.marriage_effect=0.2", "policy.1.multiply=1.17"}
	for _, name := range []string{"marriage-grant", "third-child-bonus", "cohabitation"} {
		scenario := testkit.Must(testkit.Must(Load(name)).With("projection.end=2040"))
		study := testkit.Must(scenario.Prepare(t.Context()))
		quick := testkit.Must(testkit.Must(study.revised(t.Context(), settings)).runForTotals(t.Context()))
		whole := testkit.Must(testkit.Must(scenario.prepareWith(t.Context(), nil, settings...)).runPair(t.Context()))
		got, want := quick.outcome(), whole.outcome()
		testkit.Near(t, name+": marriages", got.Marriages, want.Marriages, 1e-3)
		testkit.Near(t, name+": births", got.Births, want.Births, 0)
		testkit.Near(t, name+": people", got.Population, want.Population, 0)
		if _, err := study.revised(t.Context(), []string{"fertility.marriage_effect=2"}); err == nil {
			t.Errorf("%s: a value out of range was taken", name)
		}
	}
}
