package scenarios

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
)

// Coverage is the share of later observations inside their 90% intervals.
type Coverage struct {
	// Totals is of the whole population in each year. Groups is of each sex and
	// status in ten-year groups of the ages 20-79, leaving out any with under 1%
	// of its age.
	Totals, Groups float64
	DrawOptions
}

// observations returns the total, and then each group's count and share of its age.
func observations(people *demog.ByGroup) (counts, shares []float64) {
	counts, shares = []float64{people.Sum()}, []float64{1}
	for _, sex := range demog.Sexes() {
		all := people.AllStatuses(sex)
		for first := calibrate.ScoredAges().Min; first < calibrate.ScoredAges().Max; first += 10 {
			for status := range people[sex] {
				n := floats.Sum(people[sex][status][first : first+10])
				counts, shares = append(counts, n), append(shares, n/floats.Sum(all[first:first+10]))
			}
		}
	}
	return counts, shares
}

func (s *Study) coverage(ctx context.Context, r *remarks, observed []calibrate.Stock, options DrawOptions) (*Coverage, error) {
	sampler, err := s.newSampler(ctx, options)
	if err != nil {
		return nil, err
	}
	draws, _, err := sampler.sample(ctx, r, options, func(p pair) (values []float64) {
		for _, stock := range observed {
			counts, _ := observations(&p.baseline.Stocks[stock.Year-p.baseline.Start].People)
			values = append(values, counts...)
		}
		return values
	})
	if err != nil {
		return nil, err
	}
	var inside, all [2]float64
	for year, stock := range observed {
		counts, shares := observations(stock.People)
		for i, n := range counts {
			interval, kind := percentiles(draws, func(d []float64) float64 { return d[year*len(counts)+i] }), min(i, 1)
			if shares[i] >= 0.01 {
				if all[kind]++; n >= interval.Low && n <= interval.High {
					inside[kind]++
				}
			}
		}
	}
	return &Coverage{inside[0] / all[0], inside[1] / max(all[1], 1), options}, nil
}
