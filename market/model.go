package market

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Model is preferences described by named parameters: a [Sanderson] or a [Flexible].
type Model interface {
	// String returns the model's name in scenarios.
	String() string
	// Ages returns the ages at which a sex takes part.
	Ages(demog.Sex) demog.AgeRange
	// Parameters lists the parameters as scenarios and fits name them.
	Parameters() []Parameter
	// With returns the model with one parameter changed, if the value is in its range.
	With(name string, value float64) (Model, error)
	// Preferences returns the ex-ante wishes that the parameters describe.
	Preferences() (*Preferences, error)
}

// Parameter is one of a [Model]'s, such as "men.scale", with the range in which a fit searches.
type Parameter struct {
	Name            string
	Value, Min, Max float64
}

// sideKeys begin the names of each sex's parameters.
var sideKeys = [2]string{"men.", "women."}

// field ties a parameter's name to its storage and its limits.
type field struct {
	name   string
	value  *float64
	valid  input.Range // what the model can compute
	bounds input.Range // where a fit searches
}

func between(lo, hi float64) input.Range { return input.Range{Min: lo, Max: hi} }

type fields []field

func (all fields) parameters() []Parameter {
	parameters := make([]Parameter, len(all))
	for i, f := range all {
		parameters[i] = Parameter{Name: f.name, Value: *f.value, Min: f.bounds.Min, Max: f.bounds.Max}
	}
	return parameters
}

func (all fields) names() []string {
	names := make([]string, len(all))
	for i, f := range all {
		names[i] = f.name
	}
	return names
}

func (all fields) index(name string) int {
	return slices.IndexFunc(all, func(f field) bool { return f.name == name })
}

func (all fields) set(name string, value float64) error {
	i := all.index(name)
	if i < 0 {
		return input.Keyf(name, "not a parameter of the market; %s", input.Suggest(name, all.names()))
	}
	if err := all[i].valid.Check(name, value); err != nil {
		return err
	}
	*all[i].value = value
	return nil
}

func (all fields) setAll(x []float64) {
	for i, f := range all {
		*f.value = x[i]
	}
}

func (all fields) values() []float64 {
	x := make([]float64, len(all))
	for i, f := range all {
		x[i] = *f.value
	}
	return x
}

// checkAges requires enough ages to spread wishes over, past infancy and short of the open group.
func checkAges(m Model) error {
	const youngest, fewest = 5, 3
	var problems input.List
	for _, sex := range demog.Sexes() {
		if r := m.Ages(sex); r.Min < youngest || r.Max >= demog.OpenAge || r.Len() < fewest {
			problems.Add(input.Keyf(sex.String()+"_ages", "%v will not do; give three or more ages within %d-%d",
				r, youngest, demog.OpenAge-1))
		}
	}
	return problems.Err()
}

func check(m Model, all fields) error {
	if err := checkAges(m); err != nil {
		return err
	}
	var problems input.List
	for _, f := range all {
		problems.Add(f.valid.Check(f.name, *f.value))
	}
	return problems.Err()
}

// remarriage is (34) and (35): a line from 1 at the onset age to ρ at 40, as the text says.
func remarriage(ratio, onset, age float64) float64 {
	const plateau = 40
	switch {
	case age >= plateau:
		return ratio
	case age <= onset:
		return 1
	}
	return 1 + (ratio-1)*(age-onset)/(plateau-onset)
}

// setWishes gives one age of a sex its chances of marrying each age of the other.
func (p *Preferences) setWishes(sex demog.Sex, age int, hazard float64, shares []float64) {
	i := age - p.Ages(sex).Min
	columns := p.Ages(demog.Female).Len()
	// A man's wishes are a row, and a woman's a column.
	cells := p.Men.Cells
	first, stride := i*columns, 1
	if sex == demog.Female {
		cells = p.Women.Cells
		first, stride = i, columns
	}
	for j, share := range shares {
		cells[first+j*stride] = hazard * share
	}
}
