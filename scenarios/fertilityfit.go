package scenarios

import (
	"context"
	"fmt"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// FertilityData names the birth rates that curves are fitted to.
type FertilityData struct {
	Table Table
	// Until, unless 0, is the last year (or cohort plus age) to be used.
	Until int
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
func FitFertility(ctx context.Context, data FertilityData, adjustment string, completion fertility.Completion) (*FertilityFit, error) {
	settings, err := parseAdjustment(adjustment)
	if err != nil {
		return nil, err
	}
	return fitFertility(ctx, new(remarks), data, settings, completion)
}

func fitFertility(ctx context.Context, r *remarks, data FertilityData, adjustment adjustmentSettings, completion fertility.Completion) (*FertilityFit, error) {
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
	return &FertilityFit{fit, r.notes, r.inputs, words, data.Table.base()}, nil
}

func (d FertilityData) read(r *remarks) (*demog.FertilityTable, error) {
	rates, err := extract(r, d.Table, table.Fertility, func(t *table.Table) (*demog.FertilityTable, error) {
		rates, err := t.Fertility(d.Until)
		if err == nil && !t.Has(table.Order) {
			for i := range rates.Rates {
				rates.Rates[i] = fertility.SplitByOrder(&rates.Rates[i][0])
			}
			r.notef("%s has no birth orders. They are split by assuming that, at any age, a mother of one is 2.5 times as likely to give birth as a childless woman, and a mother of more 0.8 times; so parities and childlessness are assumptions too.", d.Table.base())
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
	rates.Ages = demog.AgeRange{Min: rates.Ages.Min - 1, Max: rates.Ages.Max + 1}
	return rates, nil
}

// CompletionWords says in a sentence how the young cohorts were completed.
func (f *FertilityFit) CompletionWords() string {
	if f.Completion == fertility.Plain {
		return "Young cohorts move towards the curves of that year's rates."
	}
	return "Young cohorts take their elders' latest chances of a next birth, with the recent trend, damped."
}

// Completed returns the fitted model with its default long run.
func (f *FertilityFit) Completed() *fertility.Model { return f.Model([demog.Orders]fertility.Curves{}) }

// TOML returns the parameters as a file that a scenario can extend.
func (f *FertilityFit) TOML() []byte {
	m := f.Completed()
	var b strings.Builder
	fmt.Fprintf(&b, "# Fitted parameters by cohort. The last point of each path is the assumed long run.\nformat = %d\n\n[fertility]\n", Format)
	fmt.Fprintf(&b, "source = %s\nmodel = \"kaneko\"\n%s", tomltree.FormatText(fmt.Sprintf("Fitted to %s to %d", f.file, m.LastYear)), adjustmentTOML(m.Adjustments))
	fmt.Fprintf(&b, "ages = \"%v\"\nlast_year = %d\nlast_cohort = %d\nperiods = %t\n", m.Ages, m.LastYear, m.LastCohort, m.Periods)
	for order := range m.Curves {
		fmt.Fprintf(&b, "\n[fertility.%s]\n", orderKey(order))
		for i, name := range fertility.ParameterNames() {
			fmt.Fprintf(&b, "%s = %s\n", name, tomltree.FormatPath(*m.Curves[order].Paths()[i]))
		}
		fmt.Fprintf(&b, "residual = %s\n", tomltree.FormatNumbers(m.Residual[order][m.Ages.Min:m.Ages.Max+1]))
	}
	return []byte(b.String())
}
