package scenarios

import (
	"errors"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// readStocks reads the population, and joins any shares by status to it.
func (c *Calibration) readStocks(r *remarks) ([]calibrate.Stock, error) {
	file := c.data.StatusShares
	if file.File == "" {
		return extract(r, c.data.Population, table.Population, c.takeStocks)
	}
	shares, err := readShares(file)
	if err != nil {
		return nil, err
	}
	stocks, err := extract(r, c.data.Population, table.Population, func(t *table.Table) ([]calibrate.Stock, error) {
		return c.takeJoined(t, shares)
	})
	file.remarkOn(r, &shares.Table, table.Population)
	return stocks, err
}

func readShares(file Table) (*table.StatusShares, error) {
	if file.OtherSex != "" {
		return nil, input.At(file.OtherSex, 0, "is a second file of shares by status; put both sexes in one")
	}
	shares, err := table.ReadStatusShares(file.source())
	for _, one := range input.Split(err) {
		if e, ok := errors.AsType[*input.Error](one); ok {
			e.Message = adviseFor("status-shares", e.Message)
		}
	}
	return shares, err
}

// takeJoined returns the stocks that the shares make of a population.
func (c *Calibration) takeJoined(population *table.Table, shares *table.StatusShares) ([]calibrate.Stock, error) {
	span := table.Span{First: c.data.Year - lookBack, Last: c.data.Year}
	joined, err := shares.Join(population, span, c.deathRatesIfRead)
	if err != nil {
		return nil, err
	}
	if cohabiting := c.data.Cohabiting; cohabiting.File != "" {
		if cohabiting.name() == c.data.StatusShares.name() {
			return nil, input.At(cohabiting.name(), 0, "holds shares, and --cohabiting takes counts; "+
				"drop that flag, and give its label of consensual unions the meaning cohabiting")
		}
		if joined.MarriedUnions != "" {
			return nil, input.At(shares.File, 0, "counts %q as married, so with --cohabiting those people would be "+
				"counted twice; count them as unmarried with --label %s",
				joined.MarriedUnions, input.ShellWord(joined.MarriedUnions+"=cohabiting"))
		}
	} else if len(joined.Cohabitants.Rows) > 0 {
		c.data.Cohabiting = c.data.StatusShares
		c.joinedCohabitants = joined.Cohabitants
	}
	stocks, err := c.takeStocks(joined.People)
	shares.Warnings = append(shares.Warnings, joined.People.Warnings...)
	return stocks, err
}

// stocksName says what the stocks were made from.
func (c *Calibration) stocksName() string {
	if c.data.StatusShares.File == "" {
		return c.data.Population.base()
	}
	return c.data.Population.base() + ", divided by the shares of " + c.data.StatusShares.base()
}
