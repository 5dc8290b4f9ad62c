package market

import (
	"fmt"
	"math"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

// warnings lists what a reader of the fit must know before relying on it.
func (f *fitter) warnings(fit *Fit, outcome *Outcome) []string {
	var atBound, unidentified, ratios, warnings []string
	for _, e := range fit.Estimates {
		switch {
		case e.AtBound:
			atBound = append(atBound, fmt.Sprintf("%s (%g)", e.Name, e.Value))
		case e.Unidentified:
			unidentified = append(unidentified, e.Name)
		}
		if !e.Fixed && strings.HasSuffix(e.Name, "remarriage_ratio") {
			ratios = append(ratios, e.Name)
		}
	}
	about := func(names []string, format string) {
		if len(names) > 0 {
			warnings = append(warnings, fmt.Sprintf(format, input.Join(names, "and")))
		}
	}
	about(atBound, "at a bound of the search, and so without a standard error: %s")
	about(unidentified, "not identified by these data: %s; hold each at a value from elsewhere")
	about(ratios, "barely identified without marriages by previous status: %s; "+
		"consider holding each at a value from elsewhere")
	about(f.dropped, "dropped from the fit, since nobody is previously married: %s")
	if !fit.AgeGaps.Believable() {
		warnings = append(warnings, fit.AgeGaps.Warning())
	}
	if f.orphans > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"%.6g marriages at ages with nobody unmarried were left out of the fit", f.orphans))
	}
	if outcome.Limited > 0 {
		warnings = append(warnings, fmt.Sprintf(
			"the fitted market asks for more people than some ages have, and is limited by %.3g marriages a year",
			outcome.Limited))
	}
	return warnings
}

func (f *sandersonFitter) setAsideWarning(peak optimize.Result) string {
	s := f.at(peak.X)
	return fmt.Sprintf("a peak with a slightly lower deviance (%.0f) was set aside, "+
		"because it piles the wishes of over a third of one sex's ages on the oldest spouses; "+
		"to see it, hold men.spouse_age_slope at %.3f and women.spouse_age_slope at %.3f",
		2*peak.Value, s.Men.SpouseAgeSlope, s.Women.SpouseAgeSlope)
}

// Warning says in words what is wrong with gaps that are not
// [AgeGaps.Believable].
func (g AgeGaps) Warning() string {
	describe := func(older float64) string {
		if older < 0 {
			return fmt.Sprintf("%.1f years younger", -older)
		}
		return fmt.Sprintf("%.1f years older", older)
	}
	return fmt.Sprintf("men wish for wives %s and women for husbands %s: "+
		"wishes %.1f years apart are not believable, so scarcity should not be interpreted; "+
		"hold men.spouse_age and women.spouse_age, or in the flexible model discord, at believable values",
		describe(-g.MenWish), describe(g.WomenWish), math.Abs(g.MenWish-g.WomenWish))
}
