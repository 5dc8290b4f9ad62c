package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// about writes a count to three figures, since a sentence should claim no more.
func about(v float64) string {
	if size := math.Abs(v); size >= 1e6 && !math.IsInf(v, 0) {
		if size >= 999.5e6 {
			return report.Significant(v/1e9, 3) + " billion"
		}
		return report.Significant(v/1e6, 3) + " million"
	}
	unit := math.Pow(10, max(math.Floor(math.Log10(math.Abs(v)))-2, 0))
	return report.Fixed(math.Round(v/unit)*unit, 0)
}

func aboutSigned(v float64) string {
	if v >= 0.5 {
		return "+" + about(v)
	}
	return about(v)
}

// moreOrFewer words a difference, as in "2,000 more births".
func moreOrFewer(d float64, things string) string {
	switch {
	case math.Abs(d) < 0.5:
		return "as many " + things
	case d > 0:
		return about(d) + " more " + things
	default:
		return about(-d) + " fewer " + things
	}
}

func within(i scenarios.Interval, format func(float64) string) string {
	return fmt.Sprintf(" (90%% interval %s to %s)", format(i.Low), format(i.High))
}

// Finding says in a few sentences what a run shows.
func (a *Analysis) Finding() []string {
	b := a.Baseline
	course := func(i projection.Indicator, last int, format func(float64) string) string {
		from, _ := b.Indicator(i, b.Start)
		to, _ := b.Indicator(i, last)
		words := fmt.Sprintf("from %s in %d to %s in %d", format(from), b.Start, format(to), last)
		if last == b.Start {
			words = fmt.Sprintf("%s in %d", format(to), last)
		}
		// An interval of no width says only that nothing behind it was drawn.
		if in := a.Intervals; in != nil && format(in.Baseline[i][last-b.Start].Low) != format(in.Baseline[i][last-b.Start].High) {
			words += within(in.Baseline[i][last-b.Start], format)
		}
		return words
	}
	finding := []string{"The population goes " + course(projection.TotalPopulation, b.End(), about) + "."}
	if a.Policy == nil {
		verb := "go"
		if b.End()-1 == b.Start {
			verb = "number"
		}
		finding = append(finding, fmt.Sprintf("Marriages %s %s, and births %s.", verb, course(projection.Marriages, b.End()-1, about), course(projection.Births, b.End()-1, about)))
	} else {
		finding = append(a.effectFinding(), "Without the policies, t"+finding[0][1:])
	}
	closing := "These figures follow from the assumptions listed below; they are not a forecast."
	if a.Intervals == nil {
		closing += " No interval was drawn for them."
	}
	return append(finding, closing)
}

func (a *Analysis) effectFinding() []string {
	b, e := a.Baseline, scenarios.EffectOf(a.Baseline, a.Policy)
	words := []string{moreOrFewer(e.Marriages, "marriages"), moreOrFewer(e.Births, "births"), moreOrFewer(e.Population, "people")}
	if in := a.Intervals; in != nil {
		for i, interval := range []scenarios.Interval{in.Marriages, in.Births, in.Population} {
			words[i] += within(interval, aboutSigned)
		}
	}
	if a.aimsAtBirths() {
		words[0], words[1] = words[1], words[0]
	}
	var names []string
	size := "How much a policy changes behaviour is an assumption"
	for _, p := range a.Study.Policies {
		if names = append(names, `"`+report.Shorten(p.Name, 100)+`"`); strings.Contains(p.Source, "illustrative") {
			size = "How much a policy changes behaviour is an assumption, and here only illustrative"
		}
	}
	finding := []string{fmt.Sprintf("With %s, there are %s and %s %s, and %s in %d. %s.",
		input.Join(names, "and"), words[0], words[1], period(firstPolicyYear(b.Start, b.End()-1, a.Study.Policies), b.End()-1), words[2], b.End(), size)}
	if held := a.heldPolicies(); len(held) > 0 {
		finding[0] += fmt.Sprintf(" The intervals leave out all doubt about it for %s.", input.Join(held, "and"))
	}
	if slices.ContainsFunc(a.Study.Policies, func(p projection.Policy) bool { return p.Lever == projection.BirthTimingLever }) {
		finding = append(finding, "A change in timing moves births between years and adds none to a generation, so part of that total may be births that come earlier or later.")
	}
	if none, all := scenarios.EffectOf(a.SelectionBaseline, a.Selection).Births, scenarios.EffectOf(a.CausalBaseline, a.Causal).Births; math.Abs(all-none) > max(0.05*math.Abs(e.Births), 0.5) {
		finding = append(finding, fmt.Sprintf("The effect on births would be %s if marriage only marks who has children, and %s if it causes the whole gap between married and unmarried fertility. Data cannot tell which.", aboutSigned(none), aboutSigned(all)))
	}
	if cost := a.cost(); cost != nil && cost[1].value > 0 {
		sentence := fmt.Sprintf("The payments come to %s, discounted, of which %s is for what would have happened anyway.", about(cost[1].value), report.Percent(cost[2].value, 0))
		if per := cost[4]; !math.IsNaN(per.value) {
			if sentence += " With births discounted in the same way, that is " + about(per.value) + " for each one added"; per.interval != nil {
				sentence += within(*per.interval, func(v float64) string { return cmp.Or(about(v), "no birth added") })
			}
			sentence += "."
		}
		finding = append(finding, sentence)
	}
	return finding
}

// heldPolicies names the policies of which no setting was drawn for the intervals.
func (a *Analysis) heldPolicies() (names []string) {
	for i, p := range a.Study.Policies {
		drawn := func(in scenarios.Influence) bool {
			// Current law is numbered too, so a number beside it could be any policy's.
			rest, isPolicy := strings.CutPrefix(in.Name, "policy.")
			label, _, _ := strings.Cut(rest, ".")
			n, err := strconv.Atoi(label)
			return isPolicy && (strings.HasPrefix(rest, p.Name+".") || (err == nil && n > i && n <= i+1+len(a.Study.Assumptions.Laws)))
		}
		if a.Intervals != nil && !slices.ContainsFunc(a.Intervals.Influences, drawn) {
			names = append(names, `"`+report.Shorten(p.Name, 100)+`"`)
		}
	}
	return names
}

func period(first, last int) string {
	if first == last {
		return fmt.Sprint("in ", first)
	}
	return fmt.Sprintf("from %d to %d", first, last)
}

func compareFinding(c *scenarios.Comparison) (finding []string) {
	for i, run := range c.Runs {
		value := func(indicator projection.Indicator, year int) float64 {
			return orNaN(maybe(run.Indicator(indicator, year)))
		}
		sentence := fmt.Sprintf("%s has %s people in %d", c.Names[i], about(value(projection.TotalPopulation, c.End)), c.End)
		if i > 0 && c.End > c.Start {
			var totals [2]float64
			for year := c.Start; year < c.End; year++ {
				for k, indicator := range []projection.Indicator{projection.Marriages, projection.Births} {
					d, _ := difference(c.Runs[0], run, indicator, year)
					totals[k] += d
				}
			}
			sentence += fmt.Sprintf(". Compared with %s, it has %s and %s %s", c.Names[0], moreOrFewer(totals[0], "marriages"), moreOrFewer(totals[1], "births"), period(c.Start, c.End-1))
		}
		finding = append(finding, sentence+".")
	}
	return append(finding, "Each follows from its own assumptions, listed below, and has no interval.")
}

func sweepFinding(s *scenarios.Sweep) []string {
	var keys, ranges []string
	for _, axis := range s.Axes {
		keys = append(keys, fmt.Sprintf("%s from %s to %s", axis.Key, plain(axis.From), plain(axis.To)))
	}
	for _, m := range sweepMeasures(s) {
		by := func(a, b scenarios.SweepPoint) int { return cmp.Compare(m.value(a), m.value(b)) }
		ranges = append(ranges, fmt.Sprintf("%s: %s to %s", m.label, m.format(m.value(slices.MinFunc(s.Points, by))), m.format(m.value(slices.MaxFunc(s.Points, by)))))
	}
	results := "The results"
	if len(s.Study.Policies) > 0 {
		results = "The results with the policies, and what these add over all years,"
	}
	return []string{
		fmt.Sprintf("The scenario was run %d times, with %s. %s range as follows.", len(s.Points), input.Join(keys, "and"), results),
		strings.Join(ranges, ". ") + ".", "Everything else is held as assumed, so these ranges are not intervals.",
	}
}
