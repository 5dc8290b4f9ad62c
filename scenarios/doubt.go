package scenarios

import (
	"context"
	"fmt"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// The files named doubt* question numbers that are allowed, but are likelier a
// slip than meant. They judge what was built, whatever key or table it came
// from, and look at the keys only to name the cause.
//
// Where a comment gives what is "seen", it is of 83 countries from 1950 in the
// UN's World Population Prospects and World Marriage Data. Each range adds a margin.

// doubter gathers the doubts about one study.
type doubter struct {
	*projection.Assumptions
	scenario *Scenario
	// top opens the keys in force. They have been read without fault once already.
	top *tomltree.Section
	// people is the starting population.
	people float64
	remarks
}

func (s *Study) newDoubter() *doubter {
	return &doubter{
		Assumptions: s.Assumptions,
		scenario:    s.scenario,
		top:         tomltree.Open(s.scenario.inForce, new(input.List)),
		people:      s.Assumptions.Base.People.Sum(),
	}
}

// addDoubts adds those about the assumptions to the warnings. Draws and the
// steps of a search go without.
func (s *Study) addDoubts(ctx context.Context) {
	s.Warnings = union(s.Warnings, s.doubtAssumptions(ctx))
}

func (s *Study) doubtAssumptions(ctx context.Context) []string {
	d := s.newDoubter()
	d.doubtPopulation()
	d.doubtMortality()
	d.doubtMigration()
	d.doubtDivorce(ctx)
	d.doubtFertility()
	d.doubtPolicies()
	return append(d.warnings, s.doubtDistributions()...)
}

// doubtDistributions questions each key whose own value lies outside the 90%
// interval of its distribution, as the result would then lie outside its own.
func (s *Study) doubtDistributions() []string {
	const (
		tail = 0.05
		// farTail gives a range even to a distribution without bounds.
		farTail = 0.001
		// A tail up to this share of the interval's width is as likely as the middle, like a
		// uniform's. A value in it passes: to set a key at a bound of its range is no slip.
		shortTail = 0.06
	)
	var r remarks
	for _, d := range s.uncertainty.distributions {
		own, ok := s.scenario.tree.Number(d.canonical)
		interval := usual{d.quantile(tail), d.quantile(1 - tail)}
		all := usual{d.quantile(farTail), d.quantile(1 - farTail)}
		passes := interval
		slack := shortTail * (interval.high - interval.low)
		if interval.low-all.low <= slack {
			passes.low -= slack
		}
		if all.high-interval.high <= slack {
			passes.high += slack
		}
		if ok && !passes.has(own) {
			r.warnf("%s is set to %v but drawn from about %.3g to %.3g, and nine times in ten from %.4g to %.4g, "+
				"so the intervals are not of the result shown; change the value or its distribution",
				d.key, own, all.low, all.high, interval.low, interval.high)
		}
	}
	return r.warnings
}

// usual is the values that pass without a warning.
type usual struct{ low, high float64 }

func (u usual) has(value float64) bool { return value >= u.low && value <= u.high }

func (u usual) String() string { return fmt.Sprintf("%v to %v", u.low, u.high) }

// firstOutside returns the first year in which a measure of the rates is unusual, and its value then.
func (d *doubter) firstOutside(u usual, measure func(*projection.Year) float64) (year int, value float64, found bool) {
	for i := range d.Years {
		value = measure(&d.Years[i])
		if !u.has(value) {
			return d.Start + i, value, true
		}
	}
	return 0, 0, false
}

// given reports whether a dotted key is in force.
func (d *doubter) given(key string) bool { return d.scenario.inForce.Has(key) }

// file returns a section's table.
func (d *doubter) file(section string) Table { return tableAt(d.top.Section(section), "file") }

// blame names those of a section's keys that are in force, with their files or plain values.
func (d *doubter) blame(section string, keys ...string) string {
	var names []string
	for _, key := range keys {
		name := section + "." + key
		value, isNumber := d.scenario.inForce.Number(name)
		switch {
		case !d.given(name):
		case key == "file":
			names = append(names, fmt.Sprintf("%s (%s)", name, d.file(section).base()))
		case isNumber:
			names = append(names, name+" = "+tomltree.FormatNumber(value))
		default:
			names = append(names, name)
		}
	}
	if len(names) == 0 {
		return "[" + section + "]"
	}
	return input.Join(names, "and")
}
