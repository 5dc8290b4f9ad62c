package view

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// finding says in a few sentences what a run shows.
func (a *Analysis) finding() []string {
	population := a.course(projection.TotalPopulation, a.Baseline.End())
	var finding []string
	if a.Policy == nil {
		finding = []string{"The population goes " + population + ".", a.eventsSentence()}
	} else {
		finding = append(a.effectFinding(), "Without the policies, the population goes "+population+".")
	}
	closing := "These figures follow from the assumptions listed below; they are not a forecast."
	if a.Intervals == nil {
		closing += " No interval was drawn for them."
	}
	return append(finding, closing)
}

// course words how a count of the baseline goes from the start to a last year.
func (a *Analysis) course(i projection.Indicator, last int) string {
	start := a.Baseline.Start
	from, _ := a.Baseline.Indicator(i, start)
	to, _ := a.Baseline.Indicator(i, last)
	words := fmt.Sprintf("%s in %d", about(to), last)
	if last != start {
		words = fmt.Sprintf("from %s in %d to %s", about(from), start, words)
	}
	if a.Intervals == nil {
		return words
	}
	// An interval of no width says only that nothing behind it was drawn.
	interval := a.Intervals.Baseline[i][last-start]
	if about(interval.Low) != about(interval.High) {
		words += within(interval, about)
	}
	return words
}

func (a *Analysis) eventsSentence() string {
	last := a.Baseline.End() - 1
	verb := "go"
	if last == a.Baseline.Start {
		verb = "number"
	}
	marriages := a.course(projection.Marriages, last)
	births := a.course(projection.Births, last)
	return fmt.Sprintf("Marriages %s %s, and births %s.", verb, marriages, births)
}

// effectFinding says what the policies do, what that rests on, and what they cost.
func (a *Analysis) effectFinding() []string {
	effect := scenarios.EffectOf(a.Baseline, a.Policy)
	first := []string{a.effectSentence(effect), a.sizeCaveat()}
	if in := a.Intervals; in != nil {
		first = append(first, offCentre("marriages", effect.Marriages, in.Marriages)...)
		first = append(first, offCentre("births", effect.Births, in.Births)...)
	}
	finding := []string{strings.Join(first, " ")}

	shiftsBirths := func(p projection.Policy) bool { return p.Lever == projection.BirthTimingLever }
	if slices.ContainsFunc(a.Study.Policies, shiftsBirths) {
		finding = append(finding, "A change in timing moves births between years and adds none to a generation, "+
			"so part of that total may be births that come earlier or later.")
	}

	// Whether marriage causes births is worth a sentence if it moves the effect by more than this share.
	const notable = 0.05
	ifSelection := scenarios.EffectOf(a.SelectionBaseline, a.Selection).Births
	ifCausal := scenarios.EffectOf(a.CausalBaseline, a.Causal).Births
	if math.Abs(ifCausal-ifSelection) > max(notable*math.Abs(effect.Births), negligible) {
		finding = append(finding, fmt.Sprintf(
			"The effect on births would be %s if marriage only marks who has children, and %s if it causes "+
				"the whole gap between married and unmarried fertility. Data cannot tell which.",
			aboutSigned(ifSelection), aboutSigned(ifCausal)))
	}

	if cost, paid := a.cost(); paid && cost.discounted.value > 0 {
		finding = append(finding, cost.sentence())
	}
	return finding
}

// offCentre returns a caution if a result at the values as set is far from the middle of its draws.
func offCentre(events string, asSet float64, drawn scenarios.Interval) []string {
	const far = 0.3 // of the interval's width: about a standard deviation
	if !(math.Abs(asSet-drawn.Median) > max(far*(drawn.High-drawn.Low), 1)) {
		return nil
	}
	return []string{fmt.Sprintf("The values as set give a result far from the middle of the draws, "+
		"whose median is %s. Quote the interval with it.", moreOrFewer(drawn.Median, events))}
}

func (a *Analysis) effectSentence(effect scenarios.Effect) string {
	marriages := moreOrFewer(effect.Marriages, "marriages")
	births := moreOrFewer(effect.Births, "births")
	people := moreOrFewer(effect.Population, "people")
	if in := a.Intervals; in != nil {
		marriages += within(in.Marriages, aboutSigned)
		births += within(in.Births, aboutSigned)
		people += within(in.Population, aboutSigned)
	}
	events := marriages + " and " + births
	if a.aimsAtBirths() {
		events = births + " and " + marriages
	}
	var names []string
	for _, p := range a.Study.Policies {
		names = append(names, quotedName(p))
	}
	end := a.Baseline.End()
	return fmt.Sprintf("With %s, there are %s %s, and %s in %d.",
		input.Join(names, "and"), events, period(a.policyYear(), end-1), people, end)
}

// sizeCaveat says that the policies' strength is assumed, and whether the intervals allow for that.
func (a *Analysis) sizeCaveat() string {
	words := "How much a policy changes behaviour is an assumption"
	illustrative := func(p projection.Policy) bool { return strings.Contains(p.Source, "illustrative") }
	if slices.ContainsFunc(a.Study.Policies, illustrative) {
		words += ", and here only illustrative"
	}
	words += "."
	if held := a.heldPolicies(); len(held) > 0 {
		words += fmt.Sprintf(" The intervals leave out all doubt about it for %s.", input.Join(held, "and"))
	}
	return words
}

// heldPolicies names the policies of which no setting was drawn for the intervals.
func (a *Analysis) heldPolicies() (names []string) {
	if a.Intervals == nil {
		return nil
	}
	laws := len(a.Study.Assumptions.Laws)
	for i, p := range a.Study.Policies {
		drawn := func(in scenarios.Influence) bool {
			rest, isPolicy := strings.CutPrefix(in.Name, "policy.")
			if !isPolicy {
				return false
			}
			if strings.HasPrefix(rest, p.Name+".") {
				return true
			}
			// Current law is numbered too, so a number beside it could be any policy's.
			label, _, _ := strings.Cut(rest, ".")
			number, err := strconv.Atoi(label)
			return err == nil && number >= i+1 && number <= i+1+laws
		}
		if !slices.ContainsFunc(a.Intervals.Influences, drawn) {
			names = append(names, quotedName(p))
		}
	}
	return names
}

func quotedName(p projection.Policy) string {
	const longest = 100 // so that a name cannot swamp its sentence
	return `"` + sheet.Shorten(p.Name, longest) + `"`
}
