package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection"
)

// DescribePolicy puts a policy into words.
func DescribePolicy(p projection.Policy) string {
	value := describe(p.Value)
	later := "later by " + value + " years"
	if len(p.Value) == 1 && p.Value[0].Value < 0 {
		later = "earlier by " + value[1:] + " years"
	}
	later = strings.Replace(later, "by 1 years", "by 1 year", 1)
	words := map[projection.Lever]string{
		projection.MarriageLever:       "the wish to marry times " + value,
		projection.DivorceLever:        "divorce rates times " + value,
		projection.MortalityLever:      "death rates times " + value,
		projection.BirthsLever:         "the chance of a birth times " + value,
		projection.SexRatioLever:       "boys per girl at birth set to " + value,
		projection.MigrationLever:      "net migrants a year, of an assumed age pattern, changed by " + value,
		projection.MarriageTimingLever: "first marriage " + later,
		projection.BirthTimingLever:    "births " + later,
		projection.SpouseAgeLever:      "the wished-for spouse older by " + value + " years",
		projection.MinimumAgeLever:     "the legal age of marriage set to " + value,
	}[p.Lever]
	who := slices.Concat(input.Names(p.Statuses), input.Names(p.Sexes))
	if p.Ages != nil {
		who = append(who, "ages "+p.Ages.String())
	}
	if len(p.Orders) > 0 {
		who = append(who, "orders "+input.Spans(p.Orders))
	}
	if len(who) > 0 {
		words += " (" + strings.ReplaceAll(strings.Join(who, ", "), "_", " ") + ")"
	}
	if words += fmt.Sprintf(", from %d", p.From); p.To != 0 {
		words += fmt.Sprintf(" to %d", p.To)
	}
	if p.Ramp > 1 {
		words += fmt.Sprintf(", phased in over %g years", p.Ramp)
	}
	if p.Lever == projection.MarriageTimingLever || p.Lever == projection.BirthTimingLever {
		if p.Ramp == 0 {
			words += ", phased in at a tenth of a year each year"
		}
		if p.To != 0 {
			words += ", and then undone at the same pace"
		}
	}
	if pay := p.Payment; len(pay.Amount) > 0 {
		words += fmt.Sprintf(", paying %s a %s", describe(pay.Amount), map[bool]string{false: "marriage", true: "birth"}[pay.PerBirth])
	}
	source := "The size is an assumption"
	if p.Source != "" {
		source += ": " + strings.TrimSuffix(p.Source, ".")
	}
	return fmt.Sprintf("%s: %s. %s.", p.Name, words, source)
}
