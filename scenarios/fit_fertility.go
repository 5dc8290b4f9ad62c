package scenarios

import (
	"context"
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tfr"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// FertilityData names the birth rates that curves are fitted to.
type FertilityData struct {
	Table Table
	// Until, unless 0, is the last year (or cohort plus age) to be used.
	Until int
	// AgeAt says when the mothers' ages were measured.
	AgeAt demog.AgeAt
}

// FertilityFit is Kaneko's model fitted to a file.
type FertilityFit struct {
	*fertility.Fit
	// Notes states what was assumed in reading the table.
	Notes  []string
	Inputs []Input

	// Adjustment says in words which one the curves have.
	Adjustment string

	file string
}

// FitFertility reads a table of rates by birth order and fits Kaneko's curves.
// The adjustment is named as in a scenario; empty is the default.
func FitFertility(
	ctx context.Context, data FertilityData, adjustment string, completion fertility.Completion,
) (*FertilityFit, error) {
	settings, err := parseAdjustment(adjustment)
	if err != nil {
		return nil, err
	}
	return fitFertility(ctx, new(remarks), data, settings, completion)
}

func fitFertility(
	ctx context.Context, r *remarks, data FertilityData, adjustment adjustmentSettings, completion fertility.Completion,
) (*FertilityFit, error) {
	rates, err := data.read(r)
	if err != nil {
		return nil, err
	}
	adjustments, words, err := adjustment.load(ctx, r, rates)
	if err != nil {
		return nil, input.InFile(data.Table.name(), err)
	}
	fit, err := fertility.FitKaneko(ctx, rates, fertility.FitOptions{Adjustments: adjustments, Completion: completion})
	if err != nil {
		return nil, input.InFile(data.Table.name(), err)
	}
	r.warnings = append(r.warnings, fit.Warnings...)
	fit.Warnings = r.warnings
	return &FertilityFit{Fit: fit, Notes: r.notes, Inputs: r.inputs, Adjustment: words, file: data.Table.base()}, nil
}

// read returns the rates by birth order, and by age at the birth.
func (d FertilityData) read(r *remarks) (*demog.FertilityTable, error) {
	file := d.Table.withAgesAt(d.AgeAt)
	rates, err := extract(r, file, table.Fertility, func(t *table.Table) (*demog.FertilityTable, error) {
		rates, err := t.Fertility(d.Until)
		if err == nil && !t.Has(table.Order) {
			for i := range rates.Rates {
				rates.Rates[i] = fertility.SplitByOrder(&rates.Rates[i][0])
			}
			r.notef("%s has no birth orders. They are split by assuming that, at any age, "+
				"a mother of one is 2.5 times as likely to give birth as a childless woman, "+
				"and a mother of more 0.8 times; so parities and childlessness are assumptions too.", d.Table.base())
		}
		return rates, err
	})
	if err != nil || d.AgeAt == demog.AtEvent {
		return rates, err
	}
	if rates.ByCohort {
		return nil, input.Keyf("age_at", "applies to rates by year; rates by cohort must be by age at the birth")
	}
	for i := range rates.Rates {
		for order := range rates.Rates[i] {
			toEventAges(&rates.Rates[i][order], d.AgeAt)
		}
	}
	// A year of age at either end of the year reaches into the next age at the birth.
	rates.Ages = demog.AgeRange{Min: rates.Ages.Min - 1, Max: rates.Ages.Max + 1}
	return rates, nil
}

// CompletionWords says in a sentence how the young cohorts were completed.
func (f *FertilityFit) CompletionWords() string {
	if f.Completion == fertility.Plain {
		return "Young cohorts move towards the curves of that year's rates."
	}
	return fmt.Sprintf("Young cohorts take their elders' latest chances of a next birth, with the recent trend, damped. "+
		"Total fertility is assumed to move slowly toward %v, by a rule pooled from the United Nations' figures.",
		tfr.Pooled.Common)
}

// Completed returns the fitted model with its default long run.
func (f *FertilityFit) Completed() *fertility.Model {
	return f.Model([demog.Orders]fertility.Curves{})
}
