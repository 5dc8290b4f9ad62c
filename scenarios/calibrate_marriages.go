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

// weddings is the latest year of a table of marriages.
type weddings struct {
	year int
	// years is how many the counts cover.
	years float64
	// marrying counts people by sex and age at the wedding. With byStatus it is
	// by their status before, and otherwise all are under the first.
	marrying demog.ByGroup
	byStatus bool
	// byBoth says that the table is by both spouses' ages. Only then are there
	// couples, and the groups of ages that they came in.
	byBoth  bool
	couples demog.Matrix
	groups  [2][]demog.AgeRange
}

// addMarriages reads the latest year of a table of marriages into known. One by
// both ages gives the liking for each gap. Either kind gives the level of
// remarriage, if it is recent and counts the same people as the stocks.
func (c *Calibration) addMarriages(ctx context.Context, r *remarks, known *calibrate.Data) error {
	const (
		// recent is the years from which the stocks' own levels are taken.
		recent = 6
		// The stocks give marriages only roughly, so a table may differ by half either way.
		leastRatio, mostRatio = 0.65, 1.5
	)
	w, err := c.readWeddings(r)
	if err != nil {
		return err
	}
	known.ByStatus = w.byStatus
	file := c.data.Marriages.name()
	perYear := w.marrying.Sum() / 2 / w.years // two people to a marriage
	ratio := perYear / c.Marriages
	switch {
	case c.Start-w.year > recent:
		r.warnf("%s is of %d, too long ago to set the level of remarriage", file, w.year)
	case ratio < leastRatio || ratio > mostRatio:
		r.warnf("%s has %.2f times the marriages that the stocks imply, so it is taken to cover other people, "+
			"and sets no level; check --period-years", file, ratio)
	default:
		known.Marrying = w.marrying.Scaled(1 / w.years)
		known.MarryingYear = w.year
	}
	if !w.byBoth {
		return nil
	}
	w.couples = w.couples.Scaled(1 / ratio) // to the size of the stocks' population
	known.Liking, err = c.fitLiking(ctx, r, w, nearestStock(known.Stocks, w.year).People)
	return err
}

// readWeddings reads the table as one by both ages, or else as one by each sex's own.
func (c *Calibration) readWeddings(r *remarks) (*weddings, error) {
	file := c.data.Marriages
	file.year = c.data.Year
	byBoth := false
	w, err := extract(r, file, table.Marriages, func(t *table.Table) (*weddings, error) {
		byBoth = true
		return c.takeCouples(t)
	})
	if byBoth {
		return w, err
	}
	w, errByOne := extract(r, file, table.Marrying, c.takeMarrying)
	if errByOne != nil && !table.LacksColumns(err) {
		return nil, err // it has the columns of the first kind, so that error says more
	}
	return w, errByOne
}

// latestWeddings chooses the table's year.
func (c *Calibration) latestWeddings(t *table.Table) (*weddings, error) {
	year := t.Latest(c.data.Year, 1).Last
	if !slices.Contains(t.Years(), year) {
		return nil, input.At(t.File, 0, "has no year up to %d; it has %s", c.data.Year, input.Spans(t.Years()))
	}
	return &weddings{year: year, years: cmp.Or(c.data.PeriodYears, 1)}, nil
}

func (c *Calibration) takeCouples(t *table.Table) (*weddings, error) {
	w, err := c.latestWeddings(t)
	if err != nil {
		return nil, err
	}
	w.byBoth = true
	w.groups = t.Groups(w.year)
	w.couples, err = t.Matrix(w.year)
	if err != nil {
		return nil, err
	}
	atWedding := w.couples.Shifted(-c.data.MarriagesAgeAt.Offset(w.years))
	for sex, totals := range atWedding.Margins() {
		w.marrying[sex][0] = totals
	}
	return w, nil
}

func (c *Calibration) takeMarrying(t *table.Table) (*weddings, error) {
	w, err := c.latestWeddings(t)
	if err != nil {
		return nil, err
	}
	counts, err := t.Counts(table.Span{First: w.year, Last: w.year})
	if err != nil {
		return nil, err
	}
	w.marrying = counts.Values[0]
	w.byStatus = t.Has(table.Status)
	return w, nil
}

func nearestStock(stocks []calibrate.Stock, year int) calibrate.Stock {
	distance := func(s calibrate.Stock) int { return max(s.Year-year, year-s.Year) }
	return slices.MinFunc(stocks, func(a, b calibrate.Stock) int { return distance(a) - distance(b) })
}

// fitLiking fits the flexible market to a table by both ages. It returns nil, with a warning, if none fits.
func (c *Calibration) fitLiking(
	ctx context.Context, r *remarks, w *weddings, people *demog.ByGroup,
) (*market.Flexible, error) {
	const oldest = 69 // later marriages are too few to shape the liking
	within := func(own, wanted demog.AgeRange) demog.AgeRange {
		return demog.AgeRange{Min: max(own.Min, wanted.Min), Max: min(own.Max-1, oldest)} // the last age may be open
	}
	fit, err := market.FitFlexible(ctx, w.couples, people, market.FitOptions{
		Years:        w.years,
		MaleAges:     within(w.couples.MaleAges, c.Market.Men.Ages),
		FemaleAges:   within(w.couples.FemaleAges, c.Market.Women.Ages),
		MaleGroups:   w.groups[demog.Male],
		FemaleGroups: w.groups[demog.Female],
	})
	file := c.data.Marriages
	if err != nil {
		return nil, input.InFile(file.name(), err)
	}
	if !fit.Converged {
		r.warnf("no market could be fitted to %s, so it does not set the gaps between spouses' ages", file.name())
		return nil, nil
	}
	placeNote(r, &c.placed.market, "The liking for each gap between spouses' ages is fitted to %s of %d, "+
		"misplacing %.1f%% of its marriages, and is assumed not to change.", file.base(), w.year, 100*fit.Misplaced)
	liking, _ := fit.Model.(market.Flexible)
	return &liking, nil
}
