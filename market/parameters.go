package market

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

var sideKeys = [2]string{"men.", "women."}

// parameter ties a name to its field and its limits.
type parameter struct {
	name   string
	value  *float64
	valid  input.Range // what the model can compute
	bounds input.Range // where a fit searches
}

// The order of one sex's parameters.
const (
	onsetAge = iota
	scale
	everMarrying
	spouseAge
	spouseAgeSlope
	remarriageRatio
	perSide
	spouseAgeSD = 2 * perSide
)

func (s *Sanderson) parameters() []parameter {
	r := func(lo, hi float64) input.Range { return input.Range{Min: lo, Max: hi} }
	all := make([]parameter, 0, spouseAgeSD+1)
	for _, sex := range demog.Sexes() {
		side, key := s.side(sex), sideKeys[sex]
		lowest := float64(side.Ages.Min)
		all = append(all,
			parameter{key + "onset_age", &side.OnsetAge, r(0, demog.OpenAge), r(max(lowest-10, 0), lowest+10)},
			parameter{key + "scale", &side.Scale, r(0.05, 10), r(0.1, 3)},
			parameter{key + "ever_marrying", &side.EverMarrying, r(0.001, 0.9999), r(0.05, 0.999)},
			parameter{key + "spouse_age", &side.SpouseAge, r(0, demog.OpenAge), r(14, 35)},
			parameter{key + "spouse_age_slope", &side.SpouseAgeSlope, r(0, 3), r(0.2, 1.6)},
			parameter{key + "remarriage_ratio", &side.RemarriageRatio, r(0, 100), r(0.1, 20)},
		)
	}
	// No distribution over n years has a standard deviation of n/2.
	widest := float64(49*min(s.Men.Ages.Len(), s.Women.Ages.Len())) / 100
	return append(all, parameter{"spouse_age_sd", &s.SpouseAgeSD, r(0.25, widest), r(1, min(12, widest))})
}

// Names lists the parameters as scenarios and fits name them, such as
// "men.scale".
func (s Sanderson) Names() []string {
	var names []string
	for _, p := range s.parameters() {
		names = append(names, p.name)
	}
	return names
}

// Values lists the parameters in the order of [Sanderson.Names].
func (s Sanderson) Values() []float64 {
	var values []float64
	for _, p := range s.parameters() {
		values = append(values, *p.value)
	}
	return values
}

// Set changes the parameter with the given name, if the value is in its range.
func (s *Sanderson) Set(name string, value float64) error {
	i, err := s.index(name)
	if err != nil {
		return err
	}
	p := s.parameters()[i]
	if err := p.valid.Check(name, value); err != nil {
		return err
	}
	*p.value = value
	return nil
}

func (s *Sanderson) index(name string) (int, error) {
	names := s.Names()
	i := slices.Index(names, name)
	if i < 0 {
		return 0, input.Keyf(name, "not a parameter of the market; %s", input.Suggest(name, names))
	}
	return i, nil
}

func (s *Sanderson) checkAges() error {
	var problems input.List
	for _, sex := range demog.Sexes() {
		if r := s.side(sex).Ages; r.Min < 5 || r.Max >= demog.OpenAge || r.Len() < 3 {
			problems.Add(input.Keyf(sex.String()+"_ages", "%v will not do; give three or more ages within 5-%d", r, demog.OpenAge-1))
		}
	}
	return problems.Err()
}

func (s *Sanderson) check() error {
	if err := s.checkAges(); err != nil {
		return err
	}
	var problems input.List
	for _, p := range s.parameters() {
		problems.Add(p.valid.Check(p.name, *p.value))
	}
	return problems.Err()
}
