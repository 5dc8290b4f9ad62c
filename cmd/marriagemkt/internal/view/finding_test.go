package view

import (
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/scenarios"
)

func TestResultFarFromItsDrawsIsFlagged(t *testing.T) {
	drawn := scenarios.Interval{Low: 20_000, Median: 320_000, High: 1_400_000}
	if got := strings.Join(offCentre("births", 1_030_000, drawn), ""); !strings.Contains(got, "320,000 more births") {
		t.Errorf("the caution is %q, and should give the median", got)
	}
	if got := offCentre("births", 400_000, drawn); got != nil {
		t.Errorf("a central result draws the caution %q", got)
	}
	if got := offCentre("births", 1e-7, scenarios.Interval{}); got != nil {
		t.Errorf("rounding draws the caution %q", got)
	}
}
