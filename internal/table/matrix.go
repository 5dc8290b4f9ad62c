package table

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// groups returns the man's ages and the woman's.
func (r Row) groups() [2]demog.AgeRange {
	return [2]demog.AgeRange{
		demog.Male:   {Min: r.Age, Max: int(r.LastAge)},
		demog.Female: {Min: r.PartnerAge, Max: int(r.LastPartnerAge)},
	}
}

// Groups returns, by sex, the groups of ages in one year of a table by two
// ages. Single ages are not listed.
func (t *Table) Groups(year int) (groups [2][]demog.AgeRange) {
	for _, r := range t.Rows {
		for sex, group := range r.groups() {
			if r.Year == year && group.Len() > 1 && !slices.Contains(groups[sex], group) {
				groups[sex] = append(groups[sex], group)
			}
		}
	}
	return groups
}

// gapWeight is the assumed likelihood of a pair of ages within a cell of grouped ages.
func gapWeight(man, woman int) float64 {
	const (
		usualGap = 2 // years by which the man is most often older
		spread   = 4 // years from that over which the likelihood falls by a factor of e
	)
	return math.Exp(-math.Abs(float64(man-woman-usualGap)) / spread)
}

// Matrix returns one year of a table by two ages. A cell with no row is 0. A
// group's count is spread by its smoothed margins and by the gap in age.
func (t *Table) Matrix(year int) (demog.Matrix, error) {
	rows, err := t.in(year)
	if err != nil {
		return demog.Matrix{}, err
	}
	if i := slices.IndexFunc(rows, func(r Row) bool { return math.IsNaN(r.Value) }); i >= 0 {
		return demog.Matrix{}, t.blank(rows[i])
	}
	margins, ages := splitMargins(rows)
	m := demog.NewMatrix(ages[demog.Male], ages[demog.Female])
	for _, r := range rows {
		each := func(visit func(man, woman int, weight float64)) {
			for man := r.Age; man <= int(r.LastAge); man++ {
				for woman := r.PartnerAge; woman <= int(r.LastPartnerAge); woman++ {
					weight := margins[demog.Male][man] * margins[demog.Female][woman] * gapWeight(man, woman)
					if weight > 0 {
						visit(min(man, demog.OpenAge), min(woman, demog.OpenAge), weight)
					}
				}
			}
		}
		total := 0.0
		each(func(_, _ int, weight float64) { total += weight })
		each(func(man, woman int, weight float64) { m.Add(man, woman, r.Value*(weight/total)) })
	}
	return m, nil
}

// splitMargins returns each sex's totals by single age, and the ages that they span.
func splitMargins(rows []Row) (margins [2]singles, ages [2]demog.AgeRange) {
	for sex := range margins {
		var groups []group
		for _, r := range rows {
			both := r.groups()
			own := both[sex]
			i, found := slices.BinarySearchFunc(groups, own.Min, func(g group, age int) int { return g.lo - age })
			if !found {
				groups = slices.Insert(groups, i, group{lo: own.Min, hi: own.Max})
			}
			groups[i].value += r.Value
		}
		margins[sex] = splitCounts(groups, false)
		last := groups[len(groups)-1]
		ages[sex] = demog.AgeRange{Min: min(groups[0].lo, demog.OpenAge), Max: min(last.hi, demog.OpenAge)}
	}
	return margins, ages
}

// Covers reports the ages in two ranges that one year of a table by two ages
// seems to have lost: a fit would take them for ages at which nobody marries.
// A table that lists only its non-zero cells may skip an age with few.
func (t *Table) Covers(year int, ages [2]demog.AgeRange) error {
	rows, err := t.in(year)
	if err != nil {
		return err
	}
	var margins [2]column
	zeros := false // a table that lists any 0 is meant to list every cell
	for _, r := range rows {
		if math.IsNaN(r.Value) {
			return t.blank(r)
		}
		for sex, group := range r.groups() {
			for age := group.Min; age <= group.Max; age++ {
				margins[sex].value[age] += r.Value / float64(group.Len())
				margins[sex].line[age] = 1
			}
		}
		zeros = zeros || r.Value == 0
	}
	var problems input.List
	for sex, d := range [2]Dimension{Age, PartnerAge} {
		c := &margins[sex]
		span := margins[sex].span()
		var lost []int
		for _, age := range c.missing(ages[sex]) {
			nearest := min(max(age, span.Min), span.Max)
			for !c.known(nearest) {
				nearest--
			}
			if zeros || c.value[nearest] >= many {
				lost = append(lost, age)
			}
		}
		if len(lost) > 0 {
			problems.Add(t.errorf(0, "has no %s %s in %d, and the market's %s ages are %v; "+
				"add the rows, with 0 where nobody married, or narrow those ages",
				t.Kind.column(d), input.Spans(lost), year, demog.Sex(sex), ages[sex]))
		}
	}
	return problems.Err()
}
