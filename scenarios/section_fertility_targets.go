package scenarios

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// birthTargets holds the [fertility] section's. Either may be empty.
type birthTargets struct {
	// tfr is the period total fertility rate, in children per woman.
	tfr demog.Path
	// meanAge is the period mean age of mothers, over all birth orders.
	meanAge demog.Path
}

// meetBirthTargets changes each year's rates, and returns the paths that were met.
func (p *preparation) meetBirthTargets(targets birthTargets) (birthTargets, error) {
	first := &p.Years[0].Fertility
	met := birthTargets{
		tfr:     p.approach(targets.tfr, first.Sum()),
		meanAge: p.approach(targets.meanAge, demog.MeanAge(first[:]...)),
	}
	for i := range p.Years {
		year := p.Start + i
		rates := &p.Years[i].Fertility
		var err error
		if len(met.tfr) > 0 {
			*rates, err = fertility.WithTotal(rates, met.tfr.At(year))
			if err != nil {
				return met, input.Keyf("tfr", "in %d, %v", year, err)
			}
		}
		if len(met.meanAge) > 0 {
			*rates, err = fertility.WithMeanAge(rates, met.meanAge.At(year))
			if err != nil {
				return met, input.Keyf("mean_age", "in %d, %v", year, err)
			}
		}
	}
	return met, nil
}

func (p *preparation) describeBirthTargets(met birthTargets) {
	if len(met.tfr) > 0 {
		p.notef("Total fertility is assumed to be %s.", describe(met.tfr))
	}
	if len(met.meanAge) > 0 {
		p.notef("The mean age at birth is assumed to be %s.", describe(met.meanAge))
	}
}
