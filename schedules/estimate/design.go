package estimate

// Sample is data that a schedule can be fitted to: [Status], [Survey], [Joint] or [Rates].
type Sample interface {
	design(Method) (*design, error)
}

// outcome is what happened to the women in a cell.
type outcome uint8

const (
	between outcome = iota // married between two ages
	by                     // married by an age
	notBy                  // not married by an age
	at                     // married at an exact age
)

// cell is one outcome, and the women who had it.
type cell struct {
	outcome outcome
	// from, to and given index the points. If given is not none, the chance is
	// among those married by that age.
	from, to, given int32
	// count is the women's total weight, and squares that of their squared weights.
	count, squares float64
	// size is the number of women who could have been in the cell.
	size float64
	// cohort is their age at the interview, and age that at marriage, for reports.
	cohort, age int32
	// beyond marks a truncated sample's empty cells past the last marriage, which tests leave out.
	beyond bool
}

// none stands for an index or an age that does not apply.
const none = -1

// outline is a first reading of a sample's schedule.
type outline struct {
	level    float64 // the share who ever marry
	mean, sd float64 // of age at marriage
}

// point is an age at which the curve is needed, for one row of covariates.
type point struct {
	age float64
	row int32
	// density says that the density is needed there, and not the CDF.
	density bool
}

// layout is how a design's cells relate to each other.
type layout int

const (
	// tabulated cells make up groups, each with every possible outcome.
	tabulated layout = iota
	// individual cells are only the outcomes that happened.
	individual
	// rated cells are separate rates.
	rated
)

// design is a sample, reduced to cells whose chances a curve gives.
type design struct {
	layout layout
	cells  []cell
	points []point
	index  map[point]int32
	// groups holds where each group of tabulated cells ends.
	groups []int

	// conditional says that the data cannot tell the level.
	conditional bool
	// late says that they begin too late to tell anything else.
	late bool
	// weighted says that the women have survey weights.
	weighted bool
	// sized says that the cells' sizes are numbers of women.
	sized bool
	// women is the size of the sample.
	women float64
	// rough is where the search starts.
	rough      outline
	regression *regression
	// survey is the part that has ages at marriage, if any.
	survey *history
	notes  []string
}

// edge returns the index of a point at which the CDF is needed.
func (d *design) edge(age float64, row int32) int32 { return d.point(point{age: age, row: row}) }

// point returns the index of a point, which it adds if it is new.
func (d *design) point(p point) int32 {
	i, ok := d.index[p]
	if !ok {
		if d.index == nil {
			d.index = map[point]int32{}
		}
		i = int32(len(d.points))
		d.points = append(d.points, p)
		d.index[p] = i
	}
	return i
}

// endGroup closes a group of tabulated cells. One with no women is dropped.
func (d *design) endGroup() {
	start, size := 0, 0.0
	if n := len(d.groups); n > 0 {
		start = d.groups[n-1]
	}
	for _, c := range d.cells[start:] {
		size += c.count
	}
	for i := range d.cells[start:] {
		d.cells[start+i].size = size
	}
	if size == 0 {
		d.cells = d.cells[:start]
		return
	}
	d.groups = append(d.groups, len(d.cells))
	d.women += size
}
