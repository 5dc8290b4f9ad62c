package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
)

// MarketData names the tables that a market is fitted to.
type MarketData struct {
	Marriages, Population Table
	// Year may be left 0 if the table of marriages has only one.
	Year int
	// AgeAt says when the ages in the table of marriages were measured.
	AgeAt demog.AgeAt

	until int
}

// MarketFit is a market fitted to files.
type MarketFit struct {
	*market.Fit
	Year int
	// AgeOffset is how far the parameters' ages fall short of age at the wedding.
	AgeOffset float64
	// Notes states what was assumed in reading the tables.
	Notes  []string
	Inputs []Input

	file string
}

// FitMarket reads the tables and fits Sanderson's model to them.
func FitMarket(ctx context.Context, data MarketData, options market.FitOptions) (*MarketFit, error) {
	var r remarks
	marriages, people, err := data.read(&r, &options)
	if err != nil {
		return nil, err
	}
	fit, err := market.FitSanderson(ctx, marriages, people, options)
	if err != nil {
		return nil, err
	}
	fit.Warnings = append(r.warnings, fit.Warnings...)
	if allGiven(fit) {
		fit.Warnings = append(fit.Warnings, "every parameter is given, so nothing was estimated")
	}
	return &MarketFit{fit, data.Year, data.AgeAt.Offset(cmp.Or(options.Years, 1)), r.notes, r.inputs, data.Marriages.base()}, nil
}

// read returns the marriages and the unmarried, and fills in the year and the groups of ages.
func (d *MarketData) read(r *remarks, options *market.FitOptions) (demog.Matrix, *demog.ByGroup, error) {
	defaults := market.Austria1979()
	ages := [2]demog.AgeRange{cmp.Or(options.MaleAges, defaults.Men.Ages), cmp.Or(options.FemaleAges, defaults.Women.Ages)}
	var problems input.List
	d.Marriages.year = d.Year
	marriages, err := extract(r, d.Marriages, table.Marriages, func(t *table.Table) (m demog.Matrix, err error) {
		if d.Year, err = d.chooseYear(t); err != nil {
			return m, err
		}
		if err := t.Covers(d.Year, ages); err != nil {
			return m, err
		}
		groups := t.Groups(d.Year)
		options.MaleGroups, options.FemaleGroups = groups[demog.Male], groups[demog.Female]
		return t.Matrix(d.Year)
	})
	problems.Add(err)
	d.Population.year = d.Year
	people, err := extract(r, d.Population, table.Population, func(t *table.Table) (*demog.ByGroup, error) {
		if d.Year == 0 {
			return nil, nil
		}
		if t.Day == table.YearEnd {
			return t.Unmarried(d.Year-1, ages)
		}
		return t.Unmarried(d.Year, ages)
	})
	problems.Add(err)
	return marriages, people, problems.Err()
}

func (d MarketData) chooseYear(t *table.Table) (int, error) {
	if d.Year != 0 {
		return d.Year, nil
	}
	years := slices.DeleteFunc(t.Years(), func(year int) bool { return d.until != 0 && year > d.until })
	if len(years) == 1 {
		return years[0], nil
	}
	return 0, input.At(t.File, 0, "has the years %s; choose one with --year, or year = ... in a scenario's fit", input.Spans(t.Years()))
}

func allGiven(fit *market.Fit) bool {
	return !slices.ContainsFunc(fit.Estimates, func(e demog.Estimate) bool { return !e.Fixed })
}

func (f *MarketFit) summary() string {
	how := "fitted to"
	if allGiven(f.Fit) {
		how = "with the parameters given, compared with"
	}
	return fmt.Sprintf("%s %s of %d, of which it misplaces %.1f%% and leaves out %.1f%% at other ages", how, f.file, f.Year, 100*f.Misplaced, 100*f.Outside)
}

// TOML returns the parameters as a file that a scenario can extend.
func (f *MarketFit) TOML() []byte {
	var b strings.Builder
	fmt.Fprintf(&b, "# Fitted parameters. They belong to these ages: to change the ages, fit again.\nformat = %d\n\n[market]\n", Format)
	fmt.Fprintf(&b, "source = %s\nmodel = \"sanderson\"\n", tomltree.FormatText(fmt.Sprintf("Fitted to %s of %d, misplacing %.1f%% of marriages", f.file, f.Year, 100*f.Misplaced)))
	fmt.Fprintf(&b, "male_ages = \"%v\"\nfemale_ages = \"%v\"\nage_offset = %s\n", f.Model.Men.Ages, f.Model.Women.Ages, tomltree.FormatNumber(f.AgeOffset))
	b.WriteString(standardKey(f.Model.Standard))
	for _, e := range f.Estimates {
		fmt.Fprintf(&b, "%s = %s # %s\n", e.Name, tomltree.FormatNumber(e.Value), e.Remark())
	}
	return []byte(b.String())
}
