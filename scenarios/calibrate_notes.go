package scenarios

import (
	"fmt"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// placedNotes holds the assumptions that scenario.toml keeps out of its own list of notes.
type placedNotes struct {
	// These stand in their section's source, and lapse if a later layer replaces it.
	population, mortality, migration, market, divorce []string
	// byRun holds those that each run states for itself, if they still apply.
	byRun []string
}

func (p placedNotes) has(note string) bool {
	return slices.Contains(slices.Concat(p.population, p.mortality, p.migration, p.market, p.divorce, p.byRun), note)
}

// placeNote adds a note to the remarks, and to one of the lists of [placedNotes].
func placeNote(r *remarks, place *[]string, format string, args ...any) {
	note := []string{fmt.Sprintf(format, args...)}
	r.notes = union(r.notes, note)
	*place = union(*place, note)
}

// noteAssumptions states what the estimates from the stocks rest on.
func (c *Calibration) noteAssumptions(r *remarks, known calibrate.Data) {
	if undated := len(c.placed.population) > 0; undated {
		placeNote(r, &c.placed.byRun, "%s gives no date, so its people are taken to be counted on 1 January; "+
			"give --date if they were not.", c.data.Population.base())
	}
	if c.Remarriage > 0 {
		placeNote(r, &c.placed.market, "Stocks show divorce only net of remarriage. It is assumed, mostly from "+
			"other countries, that %.0f%% of divorced women aged 30 remarry each year; registered totals would settle it.",
			100*c.Remarriage)
	}
	if known.Liking == nil {
		placeNote(r, &c.placed.market, "The liking for each gap between spouses' ages is assumed; "+
			"a table of marriages by both ages would settle it.")
	}
	if previous := known.Stocks[len(known.Stocks)-2].Year; previous < c.Start-1 {
		r.notef("Between the counts of %d and %d, the rates are assumed to have changed smoothly.",
			c.labelled(previous), c.data.Year)
	}
	placeNote(r, &c.placed.market, "The recent trends, drawn toward those of other countries, "+
		"are assumed to go on, more slowly each year.")
	r.notef("Where the tables say little, marriage and divorce follow patterns pooled from the United Nations' " +
		"World Marriage Data and from national series.")
	placeNote(r, &c.placed.byRun, "What the stocks show beyond weddings, divorces and deaths is counted as net "+
		"migration by status, and its rates are assumed to stay. %s", statusMovesWords(&c.StatusRates, c.People, c.Start))
	if c.data.Migration.File == "" {
		c.noteResidual(r, known.Stocks)
	}
	if c.data.UnmarriedShare == 0 {
		placeNote(r, &c.placed.byRun, "The share of births outside marriage is not given, so the unmarried are "+
			"assumed to bear children at a fifth of the rate of wives; give --unmarried-share.")
	}
}

// firstEstimated is the earliest year that bears on the rates of marriage and divorce.
func (c *Calibration) firstEstimated() int { return max(c.stocksFrom, c.Start-multistate.Memory) }

// estimatedFrom names the data behind the rates of marriage and divorce.
func (c *Calibration) estimatedFrom() string {
	first := c.labelled(c.firstEstimated())
	return fmt.Sprintf("Estimated from the stocks of %d-%d in %s.", first, c.data.Year, c.stocksName())
}

// noteResidual says which stocks gave the net migrants, for want of a table of them.
func (c *Calibration) noteResidual(r *remarks, stocks []calibrate.Stock) {
	from := c.stocksFrom
	for _, stock := range stocks {
		if stock.Year <= c.Start-migrationYears {
			from = stock.Year
		}
	}
	c.noteMigrants(r, "The table of net migrants is the yearly mean, from %d to %d, of what deaths leave "+
		"unexplained of each cohort's change in %s, errors in the counts included.",
		c.labelled(from), c.data.Year, c.data.Population.base())
}

// noteMigrants says what the net migrants are a mean of, and that they stay there.
func (c *Calibration) noteMigrants(r *remarks, format string, args ...any) {
	placeNote(r, &c.placed.migration, format, args...)
	placeNote(r, &c.placed.byRun, settlesWords)
}

const settlesWords = "Net migration is assumed to settle at that mean."

func (c *Calibration) noteAssumedImprovement(r *remarks) {
	placeNote(r, &c.placed.byRun, "There are too few years of death rates for a trend, "+
		"so they are assumed to fall by %.1f%% a year, as in other countries with such a life expectancy.",
		100*c.Improvement[demog.Female])
	c.placed.mortality = []string{"It has too few years for a trend, so any fall is an assumption."}
}
