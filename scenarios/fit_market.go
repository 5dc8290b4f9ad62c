package scenarios

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// MarketData names the tables that a market is fitted to.
type MarketData struct {
	Marriages, Population Table
	// Year may be left 0 if the table of marriages has only one.
	Year int
	// AgeAt says when the ages in the table of marriages were measured.
	AgeAt demog.AgeAt

	// until, unless 0, is the last year that may be chosen.
	until int
	// toAnchor says that the table is of use even if every parameter is given.
	toAnchor bool
}

// MarketFit is a market fitted to files.
type MarketFit struct {
	*market.Fit
	// Rival, unless empty, is a matching function anchored to the table. The fit
	// beneath it then only spreads any groups, and gives the remarriage ratios.
	Rival market.Rival
	Year  int
	// AgeOffset is how far the parameters' ages fall short of age at the wedding.
	AgeOffset float64
	// Notes states what was assumed in reading the tables.
	Notes  []string
	Inputs []Input

	data MarketData
	// years is how many the table of marriages covers.
	years float64
	// people holds the unmarried among whom those marriages were made.
	people *demog.ByGroup
	// ofTables holds the warnings that concern the tables and not the model.
	ofTables []string
	// key tells fits apart in a scenario's cache.
	key string
}

// FitMarket reads the tables and fits one of the [MarketModels] to them.
func FitMarket(ctx context.Context, data MarketData, model string, options market.FitOptions) (*MarketFit, error) {
	family, rival, err := parseMarketModel(model)
	if err != nil {
		return nil, err
	}
	estimate := market.FitFlexible
	if _, ok := family.(market.Sanderson); ok {
		estimate = market.FitSanderson
	} else if options.FreeOnset || options.Standard != (schedules.Standard{}) {
		return nil, input.Keyf("model", "only sanderson has an onset to free or a standard; remove those options")
	}
	var r remarks
	marriages, people, err := data.read(&r, &options)
	if err != nil {
		return nil, err
	}
	fit, err := estimate(ctx, marriages, people, options)
	if err != nil {
		return nil, err
	}
	fit.Warnings = append(r.warnings, fit.Warnings...)
	if allGiven(fit) && !data.toAnchor {
		fit.Warnings = append(fit.Warnings, "every parameter is given, so nothing was estimated")
	}
	years := cmp.Or(options.Years, 1)
	r.notes = slices.Insert(r.notes, 0, data.periodWords(years))
	f := &MarketFit{
		Fit:       fit,
		Rival:     rival,
		Year:      data.Year,
		AgeOffset: data.AgeAt.Offset(years),
		Notes:     append(r.notes, fit.Notes...),
		Inputs:    r.inputs,
		data:      data,
		years:     years,
		people:    people,
		ofTables:  r.warnings,
	}
	if rival != "" {
		f.Warnings = r.warnings // the rest concern a model that the rival replaces
		err = f.anchorRival()
	}
	return f, err
}

func (d MarketData) periodWords(years float64) string {
	period := "one year"
	if years != 1 {
		period = fmt.Sprint(years, " years")
	}
	key := "--period-years"
	if d.Marriages.inScenario {
		key = "market.fit.period_years"
	}
	return fmt.Sprintf("%s is taken to hold the marriages of %s. Every rate depends on that; %s changes it.",
		d.Marriages.base(), period, key)
}

// Name returns the model's name in scenarios.
func (f *MarketFit) Name() string { return cmp.Or(string(f.Rival), f.Model.String()) }

// anchorRival replaces the fitted table by what the anchored rival gives.
func (f *MarketFit) anchorRival() error {
	preferences, err := f.Model.Preferences()
	if err != nil {
		return err
	}
	matcher, err := f.Rival.Anchored(f.Table(false), &preferences.Remarriage, f.people, nil)
	var outcome market.Outcome
	if err == nil {
		err = matcher.ClearTo(&outcome, f.people, nil)
	}
	if err != nil {
		return input.InFile(f.data.Marriages.name(), err)
	}
	f.Fitted = outcome.Marriages.Scaled(f.years)
	f.Goodness = market.Goodness{}
	for i := range f.Cells {
		c := &f.Cells[i]
		c.Fitted = c.Sum(f.Fitted)
		// A misplaced marriage is missing from one cell and extra in another, hence the half.
		f.Misplaced += math.Abs(c.Observed-c.Fitted) / 2 / f.Fitted.Sum()
	}
	f.Estimates = slices.DeleteFunc(f.Estimates, func(e demog.Estimate) bool {
		return !strings.HasSuffix(e.Name, "remarriage_ratio")
	})
	f.Notes = slices.DeleteFunc(f.Notes, func(note string) bool { return strings.Contains(note, "scarcity") })
	return nil
}

// read returns the marriages and the unmarried, and fills in the year and the groups of ages.
func (d *MarketData) read(r *remarks, options *market.FitOptions) (demog.Matrix, *demog.ByGroup, error) {
	defaults := market.Austria1979()
	ages := [2]demog.AgeRange{
		demog.Male:   cmp.Or(options.MaleAges, defaults.Men.Ages),
		demog.Female: cmp.Or(options.FemaleAges, defaults.Women.Ages),
	}
	var problems input.List
	d.Marriages.year = d.Year
	marriages, err := extract(r, d.Marriages, table.Marriages, func(t *table.Table) (m demog.Matrix, err error) {
		d.Year, err = d.chooseYear(t)
		if err != nil {
			return m, err
		}
		if err := t.Covers(d.Year, ages); err != nil {
			return m, err
		}
		groups := t.Groups(d.Year)
		options.MaleGroups = groups[demog.Male]
		options.FemaleGroups = groups[demog.Female]
		return t.Matrix(d.Year)
	})
	problems.Add(err)
	d.Population.year = d.Year
	people, err := extract(r, d.Population, table.Population, func(t *table.Table) (*demog.ByGroup, error) {
		if d.Year == 0 { // the marriages gave none, which is already reported
			return nil, nil
		}
		if t.Day == table.YearEnd { // the year begins with the stocks that ended the one before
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
	return 0, input.At(t.File, 0, "has the years %s; choose one with --year, or year = ... in a scenario's fit",
		input.Spans(t.Years()))
}

func allGiven(fit *market.Fit) bool {
	return !slices.ContainsFunc(fit.Estimates, func(e demog.Estimate) bool { return !e.Fixed })
}

// summary says how a scenario's market stands to the table.
func (f *MarketFit) summary(anchor, smooth bool) string {
	const visible = 0.0005 // the least share that does not print as 0.0%
	table := fmt.Sprintf("%s of %d", f.data.Marriages.base(), f.Year)
	how := "fitted to"
	outside := ""
	if f.Outside >= visible { // a saved rival's table holds only the ages that were fitted
		outside = fmt.Sprintf(", which leaves out %.1f%% at other ages", 100*f.Outside)
	}
	switch {
	case anchor && smooth:
		return "anchored to " + table + ", smoothed" + outside
	case anchor:
		return "anchored to " + table + outside
	case allGiven(f.Fit):
		how = "with the parameters given, compared with"
	}
	return fmt.Sprintf("%s %s, of which it misplaces %.1f%% and leaves out %.1f%% at other ages",
		how, table, 100*f.Misplaced, 100*f.Outside)
}
