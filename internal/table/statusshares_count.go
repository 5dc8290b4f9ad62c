package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

const (
	// latestFirstAge is the highest age at which shares may begin; younger people are taken as never married.
	latestFirstAge = 18
	// mostOffWhole is how far shares may add up from 1: what four whole percentages can lose in rounding.
	mostOffWhole = 0.02
)

// groupShares is how one sex and group of ages divides. Its statuses add up to 1.
type groupShares struct {
	first, last int
	statuses    [4]float64
	// cohabiting is a part of the unmarried.
	cohabiting float64
}

// shareCount is one year's groups, by sex and in rising order of age.
type shareCount [2][]groupShares

// count returns one year's shares. If the year does not cover everybody, gap says what it lacks.
func (s *StatusShares) count(year int) (count shareCount, gap string, err error) {
	var groups [2][][]shareCell
	for _, sex := range demog.Sexes() {
		groups[sex] = s.cellsByAge(year, sex)
		for _, cells := range groups[sex] {
			if err := s.checkOneSource(cells); err != nil {
				return count, "", err
			}
		}
		lacks, err := s.coverage(groups[sex], sex)
		if err != nil {
			return count, "", err
		}
		gap = cmp.Or(gap, lacks)
	}
	if gap != "" {
		return count, gap, nil
	}
	for sex := range groups {
		for _, cells := range groups[sex] {
			shares, err := s.divide(cells)
			if err != nil {
				return count, "", err
			}
			count[sex] = append(count[sex], shares)
		}
	}
	return count, "", nil
}

// cellsByAge returns the cells of each group of ages, the youngest first.
func (s *StatusShares) cellsByAge(year int, sex demog.Sex) (groups [][]shareCell) {
	cells := slices.DeleteFunc(slices.Clone(s.cells), func(c shareCell) bool { return c.year != year || c.sex != sex })
	byAge := func(a, b shareCell) int {
		return cmp.Or(cmp.Compare(a.ages.Lo, b.ages.Lo), cmp.Compare(a.ages.Hi, b.ages.Hi))
	}
	slices.SortStableFunc(cells, byAge)
	for i, c := range cells {
		if i == 0 || byAge(cells[i-1], c) != 0 {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], c)
	}
	return groups
}

// checkOneSource refuses a label that comes twice in a group, as when a census and a survey share a year.
func (s *StatusShares) checkOneSource(cells []shareCell) error {
	for i, c := range cells {
		label := labels.Fold(c.label)
		at := slices.IndexFunc(cells[:i], func(other shareCell) bool { return labels.Fold(other.label) == label })
		if at < 0 {
			continue
		}
		earlier := s.records.Rows[cells[at].row]
		found := fmt.Sprintf("gives %s %q at age %v in %d, as does line %d",
			c.sex, c.label, c.ages, c.year, earlier.Line)
		for column, text := range s.records.Rows[c.row].Cells {
			_, _, isNumber := labels.Number(text)
			if text != earlier.Cells[column] && text != c.label && !isNumber {
				filter := input.ShellWord("status-shares:" + s.records.Columns[column] + "!=VALUE")
				return s.records.Errorf(c.row, "%s, one from %q and one from %q; leave one source out with --where %s",
					found, text, earlier.Cells[column], filter)
			}
		}
		return s.records.Errorf(c.row, "%s; keep the rows of one source for that year", found)
	}
	return nil
}

// coverage says which of a sex's adult ages have no shares. Groups that overlap are an error.
func (s *StatusShares) coverage(groups [][]shareCell, sex demog.Sex) (gap string, err error) {
	if len(groups) == 0 {
		return fmt.Sprintf("has no %s shares", sex), nil
	}
	next := min(groups[0][0].ages.Lo, latestFirstAge)
	for i, cells := range groups {
		c := cells[0]
		switch {
		case c.ages.Lo < next:
			return "", s.records.Errorf(c.row, "the ages %v overlap %v in %d; keep groups that hold each age once",
				c.ages, groups[i-1][0].ages, c.year)
		case c.ages.Lo > next:
			return fmt.Sprintf("has no %s shares at ages %d-%d", sex, next, c.ages.Lo-1), nil
		case slices.ContainsFunc(cells, s.hasOtherAges):
			return "is marked as having other age groups than its headings give", nil
		}
		next = c.ages.Hi + 1
	}
	if next <= demog.OpenAge {
		return fmt.Sprintf("has no %s shares from age %d", sex, next), nil
	}
	return "", nil
}

// hasOtherAges reports the United Nations' mark on a row whose numbers are not of the ages above them.
func (s *StatusShares) hasOtherAges(c shareCell) bool {
	column := s.records.Column("non-standard age groups")
	return column >= 0 && s.records.Rows[c.row].Cells[column] != ""
}

// divide adds up a group's labels by their meanings.
func (s *StatusShares) divide(cells []shareCell) (groupShares, error) {
	first := cells[0]
	g := groupShares{first: int(first.ages.Lo), last: int(first.ages.Hi)}
	sum := 0.0
	for _, c := range cells {
		meaning, ok := s.meanings.of(c.label)
		if !ok {
			return g, s.records.Errorf(c.row, "the status %q is not known; give its meaning with --label %s",
				c.label, input.ShellWord(c.label+"=MEANING"))
		}
		switch meaning.role {
		case asNothing:
			continue
		case asStatus:
			g.statuses[meaning.status] += c.share
		case asCohabitants:
			g.cohabiting += c.share
		case asUnknown:
		}
		sum += c.share
	}
	known := floats.Sum(g.statuses[:]) + g.cohabiting
	const noise = 1e-9 // of floating point
	if math.Abs(sum/s.whole-1) > mostOffWhole+noise || known == 0 {
		return g, s.records.Errorf(first.row, "the %s shares of known status at age %v in %d add up to %.4g, not %v; "+
			"correct them, or leave that count out with --where %s", first.sex, first.ages, first.year, known, s.whole,
			input.ShellWord(fmt.Sprintf("status-shares:year!=%d", first.year)))
	}
	g.placeCohabitants()
	floats.Scale(1/known, g.statuses[:])
	g.cohabiting /= known
	return g, nil
}

// placeCohabitants gives them the legal statuses of the other unmarried.
func (g *groupShares) placeCohabitants() {
	unmarried := 0.0
	for _, status := range demog.Unmarried() {
		unmarried += g.statuses[status]
	}
	if unmarried == 0 {
		g.statuses[demog.NeverMarried] = g.cohabiting
		return
	}
	for _, status := range demog.Unmarried() {
		g.statuses[status] *= 1 + g.cohabiting/unmarried
	}
}
