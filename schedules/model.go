package schedules

import "slices"

// Model is a family of schedules, described so that one estimator can fit any.
type Model struct {
	// Name is as the command line has it, such as "coale-mcneil".
	Name       string
	Parameters []Parameter
	// Curve returns the schedule at the parameters x.
	Curve func(x []float64) Schedule
	// Starts returns places to search from, given rough figures from the data.
	Starts func(level, mean, sd float64) [][]float64
	// Reorder, if not nil, puts a mixture's components in order of age. It
	// reports false if they are out of order and cannot change places.
	Reorder func(x []float64) bool
	// Derive, if not nil, returns other ways to state the parameters.
	Derive func(x []float64) []Figure
}

// Parameter is one of a [Model]'s, with the range in which a fit searches.
type Parameter struct {
	Name     string
	Min, Max float64
	Role     Role
}

// Role is what a [Parameter] does to its curve.
type Role int

// The roles.
const (
	Shape    Role = iota
	Location      // it is an age, and moves the curve along
	Height        // it multiplies the curve, or one component
)

// Figure is a named number.
type Figure struct {
	Name  string
	Value float64
}

// Models returns every model, with Coale and McNeil's on the given standard.
func Models(standard Standard) []Model {
	return slices.Concat(
		[]Model{CoaleMcNeilModel(standard), GLGModel(), feeneyModel},
		peristeraKostakiModels,
		[]Model{liangModel, hernesModel},
	)
}

// String returns the name.
func (m Model) String() string { return m.Name }

// A young cohort can give a level far above 1. The search is free to go there,
// so that the fit can see that the level is not identified.
func level(name string) Parameter { return Parameter{Name: name, Min: 0, Max: 30, Role: Height} }

// The ranges of an age and a spread, in years, are wider than any population's.
func age(name string) Parameter    { return Parameter{Name: name, Min: 5, Max: 70, Role: Location} }
func spread(name string) Parameter { return Parameter{Name: name, Min: 0.3, Max: 40, Role: Shape} }
