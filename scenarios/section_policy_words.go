package scenarios

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

// DescribePolicy puts a policy into words.
func DescribePolicy(p projection.Policy) string {
	words := leverWords(p) + reachWords(p) + scheduleWords(p) + timingWords(p) + paymentWords(p.Payment)
	source := "The size is an assumption"
	if p.Source != "" {
		source += ": " + strings.TrimSuffix(p.Source, ".")
	}
	return fmt.Sprintf("%s: %s. %s.", p.Name, words, source)
}

// leverWords says what a policy changes, and by how much.
func leverWords(p projection.Policy) string {
	value := describe(p.Value)
	switch p.Lever {
	case projection.MarriageLever:
		return "the wish to marry times " + value
	case projection.DivorceLever:
		return "divorce rates times " + value
	case projection.MortalityLever:
		return "death rates times " + value
	case projection.BirthsLever:
		return "the chance of a birth times " + value
	case projection.SexRatioLever:
		return "boys per girl at birth set to " + value
	case projection.MigrationLever:
		return "net migrants a year, of an assumed age pattern, changed by " + value
	case projection.MarriageTimingLever:
		return "first marriage " + delayWords(p.Value)
	case projection.BirthTimingLever:
		return "births " + delayWords(p.Value)
	case projection.SpouseAgeLever:
		return "the wished-for spouse older by " + value + " years"
	case projection.MinimumAgeLever:
		return "the legal age of marriage set to " + value
	case projection.CohabitationLever:
		return "the wish to move in together times " + value
	case projection.SeparationLever:
		return "cohabitants' rate of parting times " + value
	}
	return ""
}

func delayWords(years demog.Path) string {
	words := "later by " + describe(years) + " years"
	if len(years) == 1 && years[0].Value < 0 {
		words = "earlier by " + strings.TrimPrefix(describe(years), "-") + " years"
	}
	return strings.Replace(words, "by 1 years", "by 1 year", 1)
}

// reachWords says whom a policy is confined to, if anyone.
func reachWords(p projection.Policy) string {
	who := slices.Concat(input.Names(p.Statuses), input.Names(p.Sexes))
	if p.Ages != nil {
		who = append(who, "ages "+p.Ages.String())
	}
	if len(p.Orders) > 0 {
		who = append(who, "orders "+input.Spans(p.Orders))
	}
	for i := range who {
		who[i] = strings.ReplaceAll(who[i], "_", " ")
	}
	who = append(who, p.Strata...)
	if len(who) == 0 {
		return ""
	}
	return " (" + strings.Join(who, ", ") + ")"
}

// scheduleWords says when a policy acts.
func scheduleWords(p projection.Policy) string {
	words := fmt.Sprintf(", from %d", p.From)
	if p.To != 0 {
		words += fmt.Sprintf(" to %d", p.To)
	}
	if p.Ramp > 1 {
		words += fmt.Sprintf(", phased in over %g years", p.Ramp)
	}
	if isTimingLever(p.Lever) && p.Ramp == 0 {
		words += ", phased in at a tenth of a year each year"
	}
	if isTimingLever(p.Lever) && p.To != 0 {
		words += ", and then undone at the same pace"
	}
	return words
}

func paymentWords(payment projection.Payment) string {
	if len(payment.Amount) == 0 {
		return ""
	}
	event := paidPerMarriage
	if payment.PerBirth {
		event = paidPerBirth
	}
	inFull := func(sum float64) string { return strconv.FormatFloat(math.Round(100*sum)/100, 'f', -1, 64) }
	return fmt.Sprintf(", paying %s a %s", describeAs(payment.Amount, inFull), event)
}

// describeElasticity puts how a size was reached before the user's own source for it.
func describeElasticity(e paymentElasticity, source string) string {
	words := fmt.Sprintf("an elasticity of %g to the payment, taken as a share of %s; %s",
		e.value, sheet.Significant(e.relativeTo, 3), source)
	return strings.TrimSuffix(words, "; ")
}

// timingWords says when the response comes, and from whom.
func timingWords(p projection.Policy) (words string) {
	years := count(borrowedYears(p), "year")
	if p.Lag > 0 {
		words += ", with a lag of " + count(p.Lag, "year")
	}
	switch {
	case p.Borrowed > 0 && len(p.Value) > 0 && p.Value[0].Value < 1:
		words += fmt.Sprintf(", with %s of the loss made up in the next %s", sheet.Percent(p.Borrowed, 0), years)
	case p.Borrowed > 0:
		words += fmt.Sprintf(", with %s of the gain borrowed from the next %s", sheet.Percent(p.Borrowed, 0), years)
	case p.CatchUp > 0:
		words += fmt.Sprintf(", with %s of the couples held back wishing to marry within %s of reaching it",
			sheet.Percent(p.CatchUp, 0), years)
	}
	if p.FromCohabiting != nil {
		words += fmt.Sprintf(", with %s of the added marriages from cohabitants", sheet.Percent(*p.FromCohabiting, 0))
	}
	return words
}

func count(n float64, unit string) string {
	if n == 1 {
		return "1 " + unit
	}
	return fmt.Sprintf("%.3g %ss", n, unit)
}

// describePolicy notes current law, and what a policy assumes by its silence.
// The policies themselves are described with their results.
func (p *preparation) describePolicy(c policySettings, policy projection.Policy) {
	var r remarks
	if c.like != nil {
		r.stressf("%s", describeLike(c.like, policy))
	}
	events, borrows := leverEvents[policy.Lever]
	switch {
	case c.baseline:
		r.stressf("Current law, in every run. %s", DescribePolicy(policy))
	case isTimingLever(policy.Lever):
		r.stressf("%q moves events in time, and adds none to a generation; any gain or loss in the totals "+
			"is of events moved across the projection's end, and their echoes.", policy.Name)
	case borrows && policy.To != 0 && !c.timed:
		r.stressf("%q is temporary and has no borrowed, so it assumes that nobody merely acts sooner or later. "+
			"A passing policy often moves %s in time, and then changes their total by less than is shown.", policy.Name, events)
	}
	p.merge(r)
}

// describePackage says what a reader might expect of the policies together, and they do not do.
func (p *preparation) describePackage(policies []projection.Policy) {
	onMarriage := func(policy projection.Policy) bool { return leverOfRates(policy.Lever) == projection.MarriageLever }
	if slices.ContainsFunc(policies, onMarriage) {
		return
	}
	for _, policy := range policies {
		if policy.Lever == projection.BirthsLever && slices.Equal(policy.Statuses, []demog.Status{demog.Married}) {
			p.stressf("%q is for wives alone, but moves no marriages: nobody is assumed to marry in order to qualify. "+
				"To allow for that, add a policy with the marriage lever.", policy.Name)
		}
	}
}
