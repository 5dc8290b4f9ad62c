package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// addBreaks puts the user's breaks in known, under the years that it gives the stocks.
func (c *Calibration) addBreaks(known *calibrate.Data) error {
	first := c.labelled(c.stocksFrom)
	for _, year := range c.data.Breaks {
		if year <= first || year > c.data.Year {
			return input.Keyf("--break", "%d does not fall between two counts: those used of %s are of %d to %d; "+
				"give the year of the first count on the new basis", year, c.data.Population.name(), first, c.data.Year)
		}
		known.Breaks = append(known.Breaks, year-c.data.Year+c.Start)
	}
	return nil
}

// divided reports whether a break falls between two counts.
func divided(breaks []int, a, b calibrate.Stock) bool {
	return slices.ContainsFunc(breaks, func(year int) bool { return a.Year < year && year <= b.Year })
}

// noteBreaks names the breaks, by the years of the user's table.
func (c *Calibration) noteBreaks(r *remarks) {
	var named []string
	for _, year := range c.Breaks {
		labelled := c.labelled(year)
		how := "found in the counts"
		if slices.Contains(c.data.Breaks, labelled) {
			how = "as given"
		}
		named = append(named, fmt.Sprintf("%d (%s)", labelled, how))
		for i, warning := range c.Estimates.Warnings {
			const words = "the stocks of %d "
			c.Estimates.Warnings[i] = strings.Replace(warning, fmt.Sprintf(words, year), fmt.Sprintf(words, labelled), 1)
		}
	}
	if len(named) > 0 {
		r.notef("The stocks are taken to have a break, such as a census rebasing, in %s. "+
			"No change across a break counts as marriage, divorce or migration.", input.Join(named, "and"))
	}
}
