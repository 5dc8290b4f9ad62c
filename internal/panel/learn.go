package panel

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
)

// Map does one job for each item, on every core, and returns the results in order.
func Map[T, R any](items []T, job func(T) (R, error)) ([]R, error) {
	results := make([]R, len(items))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, item := range items {
		group.Go(func() (err error) {
			results[i], err = job(item)
			return err
		})
	}
	return results, group.Wait()
}

// Read reads some series.
func Read(all []Series) ([]*History, error) { return Map(all, Series.Read) }

// Wrong returns the share of a count's people of 20-59 whom a forecast puts in the wrong status.
func Wrong(forecast *demog.ByGroup, observed multistate.Count) float64 {
	return floats.Norm(observed.Excess(nil, multistate.Shares(forecast)), 1) / 2
}

// Learn pools a prior, with its rule for forecasts, from some countries. It
// passes over those whose definition of marriage changes.
func Learn(ctx context.Context, histories []*History) (*multistate.Prior, error) {
	const rounds = 4 // the usual curves hardly move after these
	histories = slices.DeleteFunc(slices.Clone(histories), func(h *History) bool { return h.Redefined })
	censuses := slices.DeleteFunc(slices.Clone(histories), func(h *History) bool { return h.Yearly })
	registers := slices.DeleteFunc(slices.Clone(histories), func(h *History) bool { return h.Events == "" })
	prior := multistate.Rough()
	for range rounds {
		fits, err := Map(slices.Concat(censuses, registers), func(h *History) (*multistate.Fit, error) {
			return h.estimate(ctx, h.Counts.Last().Year, true, prior)
		})
		if err != nil {
			return nil, err
		}
		prior = multistate.Pool(prior, fits[:len(censuses)], fits[len(censuses):])
	}
	trials, err := Map(histories, func(h *History) ([]multistate.Trial, error) { return h.trials(ctx, prior) })
	if err != nil {
		return nil, err
	}
	weigh(histories, trials)
	prior.Rule, err = multistate.LearnRule(ctx, slices.Concat(trials...))
	return prior, err
}

func (h *History) estimate(
	ctx context.Context, year int, registered bool, prior *multistate.Prior,
) (*multistate.Fit, error) {
	fit, err := multistate.Estimate(ctx, h.Until(year, registered), prior)
	if err != nil {
		return nil, fmt.Errorf("%s to %d: %w", h.Country, year, err)
	}
	return fit, nil
}

// trials returns the outlook from each start. Neighbouring years say much the same, so only some are taken.
func (h *History) trials(ctx context.Context, prior *multistate.Prior) ([]multistate.Trial, error) {
	const yearsApart = 2
	var all []multistate.Trial
	for i, start := range h.Starts() {
		if h.Yearly && i%yearsApart != 0 {
			continue
		}
		fit, err := h.estimate(ctx, start.Year, false, prior)
		if err != nil {
			return nil, err
		}
		trial := multistate.Trial{Outlook: fit.Outlook(), Later: map[int]multistate.Count{}, Weight: map[int]float64{}}
		for _, later := range start.Later {
			trial.Later[later.Year-start.Year] = later
		}
		all = append(all, trial)
	}
	return all, nil
}

// weigh makes every census count alike. The yearly series together count half as
// much, shared evenly among their countries and horizons, each beside fixed shares' error.
func weigh(histories []*History, trials [][]multistate.Trial) {
	const yearlyWeight = 0.5
	// The censuses make one class, whose series and horizon are 0.
	type class struct{ series, ahead int }
	classOf := func(series, ahead int) class {
		if histories[series].Yearly {
			return class{series + 1, ahead}
		}
		return class{}
	}
	sums := map[class]float64{}
	for i, h := range histories {
		for _, trial := range trials[i] {
			for ahead, later := range trial.Later {
				start := h.Counts.At(later.Year-ahead, nil)
				sums[classOf(i, ahead)] += Wrong(start, later)
			}
		}
	}
	for i, h := range histories {
		for _, trial := range trials[i] {
			for ahead := range trial.Later {
				trial.Weight[ahead] = 1 / sums[classOf(i, ahead)]
				if h.Yearly {
					trial.Weight[ahead] *= yearlyWeight / float64(len(sums)-1)
				}
			}
		}
	}
}
