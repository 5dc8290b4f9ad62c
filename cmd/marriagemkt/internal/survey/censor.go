package survey

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// CutKind is a way to censor a sample.
type CutKind string

// The kinds.
const (
	// AtAge hides all that happened from a birthday on, as in Kaneko's section 4.3.
	AtAge CutKind = "at"
	// YearsBack moves the interview earlier, as in Rodríguez and Trussell's section 5.5.
	YearsBack CutKind = "back"
)

// Cut is one artificial censoring.
type Cut struct {
	Kind  CutKind
	Years int
}

func (c Cut) String() string {
	if c.Kind == AtAge {
		return fmt.Sprintf("cut at age %d", c.Years)
	}
	return fmt.Sprintf("%d years earlier", c.Years)
}

// end returns the age to which a history is still seen, given the age to which it was.
func (c Cut) end(age float64) float64 {
	if c.Kind == AtAge {
		return min(age, float64(c.Years))
	}
	return max(age-float64(c.Years), 0)
}

// Censored is a fit to a sample that was cut. It has a Fit that converged, or an Err.
type Censored struct {
	Cut Cut
	Fit *estimate.Fit
	Err error
	// Forecast is the share married by the whole sample's last age, as observed and as
	// this fit has it. It is nil if the sample or the fit cannot tell that share.
	Forecast *estimate.Step
}

// checkCuts refuses the options under which a cut would not hide all that it should.
func (r *Request) checkCuts() error {
	if len(r.Cuts) == 0 {
		return nil
	}
	option := "--censor-" + string(r.Cuts[0].Kind)
	switch {
	case r.Household.Path != "":
		return input.Keyf(option, "cannot take a household table back in time; leave out --household")
	case r.KeepCurrentAge:
		return input.Keyf(option, "cannot split a completed year of age; leave out --keep-current-age")
	case r.Adjustment == "learn":
		return input.Keyf(option, "would be helped by an adjustment learnt from the ages that it hides; "+
			"learn one from other cohorts, and name its adjustment.csv")
	case r.Parameters != "":
		return input.Keyf(option, "has nothing to estimate when the parameters are held; leave out --parameters")
	}
	return nil
}

// censor makes each fit that converged again, for each cut.
func (r *Result) censor(
	ctx context.Context, cuts []Cut, groups []group, models []schedules.Model, options optionsFunc,
) error {
	for _, cut := range cuts {
		shorter := slices.Clone(groups)
		for i, g := range groups {
			if g.err == nil {
				shorter[i].sample, shorter[i].err = cut.apply(g.sample)
			}
		}
		again := &Result{Adjustment: r.Adjustment, Compared: r.Compared}
		if err := again.fitAll(ctx, shorter, models, options); err != nil {
			return err
		}
		for i := range r.Outcomes {
			whole := &r.Outcomes[i]
			if !whole.converged() {
				continue
			}
			// Each group's models are ranked, and a cut may change their order.
			g := i / len(models)
			ranked := again.Outcomes[g*len(models):]
			same := slices.IndexFunc(ranked, func(o Outcome) bool { return o.Model == whole.Model })
			whole.Censored = append(whole.Censored, censored(cut, ranked[same], whole.Fit, groups[g].sample))
		}
	}
	return nil
}

func censored(cut Cut, o Outcome, whole *estimate.Fit, sample estimate.Sample) Censored {
	switch {
	case o.Err != nil:
		return Censored{Cut: cut, Err: o.Err}
	case !o.Fit.Converged:
		return Censored{Cut: cut, Err: errNotConverged()}
	case Figure(o.Fit, "c").Unidentified:
		return Censored{Cut: cut, Fit: o.Fit}
	}
	return Censored{Cut: cut, Fit: o.Fit, Forecast: forecast(o.Fit.Curve, whole, sample)}
}

func errNotConverged() error { return input.Errorf("the fit did not converge") }

// Figure returns a fit's parameter or derived figure. One that the fit lacks is not identified.
func Figure(f *estimate.Fit, name string) demog.Estimate {
	for _, e := range slices.Concat(f.Estimates, f.Derived) {
		if e.Name == name {
			return e
		}
	}
	return demog.Estimate{Name: name, Value: math.NaN(), Unidentified: true}
}

// apply returns what would have been seen of a sample.
func (c Cut) apply(sample estimate.Sample) (estimate.Sample, error) {
	hidden := false
	switch s := sample.(type) {
	case estimate.Survey:
		s.Women = slices.Clone(s.Women)
		for i := range s.Women {
			w := &s.Women[i]
			end := c.end(w.Age)
			if end < w.Age {
				hidden = true
				w.Age = end
				w.Married = w.Married && w.AgeAtMarriage < end
			}
		}
		sample = s
	case estimate.Rates:
		all := s.Rows
		end := c.end(endOfRates(all))
		s.Rows = slices.DeleteFunc(slices.Clone(all), func(r estimate.Rate) bool { return endOfRate(r) > end })
		hidden = len(s.Rows) < len(all)
		sample = s
	case estimate.Status:
		end := c.end(oldestOf(s).Age)
		kept := slices.DeleteFunc(slices.Clone(s), func(r estimate.StatusRow) bool { return r.Age > end })
		hidden = len(kept) < len(s)
		sample = kept
	}
	if !hidden {
		return nil, input.Errorf("the sample ends by then, so nothing is held back")
	}
	return sample, nil
}

// endOfRate is the exact age that a rate reaches.
func endOfRate(r estimate.Rate) float64 { return float64(r.Age + max(r.Width, 1)) }

func endOfRates(rates []estimate.Rate) (end float64) {
	for _, r := range rates {
		end = max(end, endOfRate(r))
	}
	return end
}

// oldestOf returns the last row that counts anyone.
func oldestOf(status estimate.Status) (oldest estimate.StatusRow) {
	for _, row := range status {
		if row.Age > oldest.Age && row.EverMarried+row.NeverMarried > 0 {
			oldest = row
		}
	}
	return oldest
}

// forecast sets a curve beside the share married by a whole sample's last age.
func forecast(curve schedules.Schedule, whole *estimate.Fit, sample estimate.Sample) *estimate.Step {
	var last estimate.Step
	switch s := sample.(type) {
	case estimate.Rates:
		last.Age = endOfRates(s.Rows)
		for _, r := range s.Rows {
			last.Observed += r.Rate * (endOfRate(r) - float64(r.Age))
			last.Fitted += schedules.Between(curve, float64(r.Age), endOfRate(r))
		}
		return &last
	case estimate.Status:
		row := oldestOf(s)
		last.Age = row.Age
		last.Observed = row.EverMarried / (row.EverMarried + row.NeverMarried)
	case estimate.Survey:
		if s.EverMarried || len(whole.ProductLimit) == 0 {
			return nil
		}
		last = whole.ProductLimit[len(whole.ProductLimit)-1]
	}
	last.Fitted = curve.Level() * curve.CDF(last.Age)
	return &last
}
