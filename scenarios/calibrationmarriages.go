package scenarios

import (
	"cmp"
	"context"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// addMarriages reads the latest year of a table of marriages into known. One by
// both ages gives the liking for each gap. Either kind gives the level of
// remarriage, if it is recent and counts the same people as the stocks.
func (c *Calibration) addMarriages(ctx context.Context, r *remarks, known *calibrate.Data) error {
	file, years := c.data.Marriages, cmp.Or(c.data.PeriodYears, 1)
	file.year = c.data.Year
	var year int
	var marrying demog.ByGroup
	latest := func(t *table.Table) error {
		if year = t.Latest(c.data.Year, 1).Last; !slices.Contains(t.Years(), year) {
			return input.At(t.File, 0, "has no year up to %d; it has %s", c.data.Year, input.Spans(t.Years()))
		}
		return nil
	}
	options := market.FitOptions{Years: years}
	byBoth := false
	matrix, err := extract(r, file, table.Marriages, func(t *table.Table) (demog.Matrix, error) {
		if byBoth = true; latest(t) != nil {
			return demog.Matrix{}, latest(t)
		}
		groups := t.Groups(year)
		options.MaleGroups, options.FemaleGroups = groups[demog.Male], groups[demog.Female]
		return t.Matrix(year)
	})
	if err != nil && !byBoth {
		_, errByOne := extract(r, file, table.Marrying, func(t *table.Table) (struct{}, error) {
			if err := latest(t); err != nil {
				return struct{}{}, err
			}
			counts, err := t.Counts(table.Span{First: year, Last: year})
			if known.ByStatus = t.Has(table.Status); err == nil {
				marrying = counts.Values[0]
			}
			return struct{}{}, err
		})
		if errByOne == nil || table.LacksColumns(err) {
			err = errByOne
		}
	}
	if err != nil {
		return err
	}
	if byBoth {
		for sex, totals := range matrix.Shifted(-c.data.MarriagesAgeAt.Offset(years)).Margins() {
			marrying[sex][0] = totals
		}
	}
	ratio := marrying.Sum() / 2 / years / c.Marriages
	switch {
	case c.Start-year > 6:
		r.warnf("%s is of %d, too long ago to set the level of remarriage", file.name(), year)
	case ratio < 0.65 || ratio > 1.5:
		r.warnf("%s has %.2f times the marriages that the stocks imply, so it is taken to cover other people, and sets no level; check --period-years", file.name(), ratio)
	default:
		known.Marrying = marrying.Scaled(1 / years)
	}
	if byBoth {
		known.Liking, err = c.fitLiking(ctx, r, matrix.Scaled(1/ratio), known.Stocks, year, options)
	}
	return err
}

// fitLiking fits the flexible market to a table by both ages, among the stocks nearest to its year.
func (c *Calibration) fitLiking(ctx context.Context, r *remarks, marriages demog.Matrix, stocks []calibrate.Stock, year int, options market.FitOptions) (*market.Flexible, error) {
	nearest := slices.MinFunc(stocks, func(a, b calibrate.Stock) int { return max(a.Year-year, year-a.Year) - max(b.Year-year, year-b.Year) })
	within := func(own, wanted demog.AgeRange) demog.AgeRange {
		return demog.AgeRange{Min: max(own.Min, wanted.Min), Max: min(own.Max-1, 69)} // the last age may be open
	}
	options.MaleAges, options.FemaleAges = within(marriages.MaleAges, c.Market.Men.Ages), within(marriages.FemaleAges, c.Market.Women.Ages)
	fit, err := market.FitFlexible(ctx, marriages, nearest.People, options)
	if err != nil {
		return nil, input.InFile(c.data.Marriages.name(), err)
	}
	liking, _ := fit.Model.(market.Flexible)
	if !fit.Converged {
		r.warnf("no market could be fitted to %s, so it does not set the gaps between spouses' ages", c.data.Marriages.name())
		return nil, nil
	}
	c.notef(r, "market", "The liking for each gap between spouses' ages is fitted to %s of %d, misplacing %.1f%% of its marriages, and is assumed not to change.", c.data.Marriages.base(), year, 100*fit.Misplaced)
	return &liking, nil
}
