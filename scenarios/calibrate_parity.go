package scenarios

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios/internal/write"
)

const parityFile = "parity.csv"

// parityByStatus is as [projection.Stock.Parity].
type parityByStatus = [4][demog.OpenAge + 1]projection.ParityShares

// estimateParities divides the children that past birth rates imply among the statuses, as the
// scenario's own first year would. A scenario that cannot run gets none; [Calibration.Check] says why.
func (c *Calibration) estimateParities(ctx context.Context) error {
	var settled *parityByStatus
	err := c.withScenario(func(scenario *Scenario) error {
		// One year of the latest rates needs no curves, whose fit is slow.
		short, err := scenario.With(`fertility.model="rates"`, fmt.Sprint("projection.end=", c.Start+1))
		if err != nil {
			return err
		}
		study, err := short.build(ctx)
		if err != nil {
			return err
		}
		settled, err = settleParities(ctx, study.Assumptions)
		return err
	})
	if err == nil {
		c.parities = settled
		c.Notes = append(c.Notes, "Women's numbers of children are not observed. At each age they come from past "+
			"birth rates, and are assumed to differ by status as the first year's marriages, divorces and births imply.")
	}
	return ctx.Err()
}

// settleParities takes the first step again and again from the same people,
// and carries over only their parities, until every age has come through it.
func settleParities(ctx context.Context, a *projection.Assumptions) (*parityByStatus, error) {
	const youngest = 10 // nobody younger has married or given birth
	base := *a.Base
	year := *a
	year.Base = &base
	year.Years = a.Years[:1]
	for range demog.OpenAge - youngest {
		run, err := year.Baseline(ctx)
		if err != nil {
			return nil, err
		}
		base.Parity = run.Final.Parity
		run.Release()
		for age := youngest; age <= demog.OpenAge; age++ {
			rakeParities(&base.Stock, age, allStatuses(&a.Base.Stock, age))
		}
	}
	return &base.Parity, nil
}

// allStatuses returns the parities of all the women of an age.
func allStatuses(s *projection.Stock, age int) (all projection.ParityShares) {
	for status := range s.Parity {
		floats.AddScaled(all[:], s.People[demog.Female][status][age], s.Parity[status][age][:])
	}
	total := floats.Sum(all[:])
	if total == 0 {
		return s.Parity[demog.Married][age]
	}
	floats.Scale(1/total, all[:])
	return all
}

// rakeParities gives the women of an age the wanted parities, and keeps the odds ratios between statuses.
func rakeParities(s *projection.Stock, age int, wanted projection.ParityShares) {
	const (
		rounds    = 200
		tolerance = 1e-6
		seed      = 1e-6 // lets a status reach a parity at which it has nobody
	)
	for status := range s.Parity {
		floats.AddScaled(s.Parity[status][age][:], seed, wanted[:])
	}
	for range rounds {
		now := allStatuses(s, age)
		for status := range s.Parity {
			shares := s.Parity[status][age][:]
			for parity := range shares {
				if now[parity] > 0 {
					shares[parity] *= wanted[parity] / now[parity]
				}
			}
			floats.Scale(1/floats.Sum(shares), shares)
		}
		if floats.EqualApprox(now[:], wanted[:], tolerance) {
			return
		}
	}
}

// parityFiles returns the table of parities, if there is one.
func (c *Calibration) parityFiles() []File {
	if c.parities == nil {
		return nil
	}
	return []File{{parityFile, write.ParityCSV(c.Start, c.parities)}}
}
