package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// madeUpLine stands for the line of a row that no one line gave, as 0 would mark it absent.
const madeUpLine = 1

// Joined is what a population and shares by status make together.
type Joined struct {
	// People is a population by status, in the years of the counts.
	People *Table
	// Cohabitants has rows only where the user has asked for a label as cohabitants.
	Cohabitants *Table
	// MarriedUnions is a label of consensual unions that were counted as married, if there is one.
	MarriedUnions string
}

// Join applies the shares of each count in a span to a population without statuses. A count that
// cannot be used is left out with a warning, unless it is of the span's last year, which is needed.
// The death rates, which may be nil, spread an open age group.
func (s *StatusShares) Join(population *Table, span Span, deathRates func(year int) *demog.ByGroup) (Joined, error) {
	if population.has[Status] {
		return Joined{}, population.errorf(0, "has marital statuses of its own; give it without a table of shares")
	}
	if !slices.Contains(s.years(), span.Last) {
		return Joined{}, s.errorf(0, "has no count in %d; it has %s, so give one of those as --year",
			span.Last, input.Spans(s.years()))
	}
	j := Joined{People: s.joinedTable(Population), Cohabitants: s.joinedTable(Cohabiting)}
	j.People.Day = population.Day
	j.People.Begins = population.Begins
	var used []int
	var leftOut []string
	for _, year := range s.years() {
		if year < span.First || year > span.Last {
			continue
		}
		count, gap, err := s.count(year)
		if err != nil {
			return j, err
		}
		gap = cmp.Or(gap, population.outOfReach(year))
		if gap != "" && year == span.Last {
			return j, s.errorf(0, "its count of %d %s, so it cannot start a scenario; it has counts in %s",
				year, gap, input.Spans(s.years()))
		}
		if gap != "" {
			leftOut = append(leftOut, fmt.Sprintf("its count of %d %s", year, gap))
			continue
		}
		people, starts, err := population.interpolated(year, deathRates)
		if err != nil {
			return j, err
		}
		if err := s.checkAges(count, year, starts, population.File); err != nil {
			return j, err
		}
		j.add(year, count, &people)
		if youngest := count[demog.Female][0].first; youngest > 0 {
			s.assume("people under %d are taken to be never married", youngest)
		}
		used = append(used, year)
	}
	if len(used) == 1 && len(leftOut) > 0 {
		return j, s.errorf(0, "%s; a calibration needs a whole count before that of %d",
			strings.Join(leftOut, "; "), span.Last)
	}
	for _, why := range leftOut {
		s.warnf("%s, and is left out", why)
	}
	s.assume("the shares of %s, scaled to add up exactly, are applied to the population, and "+
		"each group's statuses are split smoothly over its ages", input.Spans(used))
	s.remarkOnLabels(used)
	s.remarkOnUnions(&j, used)
	return j, nil
}

func (s *StatusShares) joinedTable(kind Kind) *Table {
	t := &Table{Kind: kind, File: s.File}
	t.has[Year] = true
	t.has[Sex] = true
	t.has[Age] = true
	t.has[Status] = kind == Population
	return t
}

// remarkOnUnions says what became of consensual unions.
func (s *StatusShares) remarkOnUnions(j *Joined, years []int) {
	for _, year := range years {
		for _, label := range s.labelsIn(year) {
			if label.union {
				j.MarriedUnions = label.text
			}
			if label.role == asCohabitants {
				s.assume("%q is counted as cohabiting, with the legal statuses of the other unmarried of that age",
					label.text)
			}
		}
	}
	if len(s.meanings.cohabiting) > 0 && len(j.Cohabitants.Rows) == 0 {
		s.warnf("has nobody under the label %q in %s, so it gives no cohabitants",
			s.meanings.cohabiting[0], input.Spans(years))
	}
}

// checkAges refuses shares whose groups cut through those of the population.
func (s *StatusShares) checkAges(count shareCount, year int, starts []int, population string) error {
	for _, g := range slices.Concat(count[:]...) {
		if !slices.Contains(starts, g.first) {
			return s.errorf(0, "has a group from age %d in %d, but no group of %s starts there; "+
				"give a population whose age groups fit inside those of the shares", g.first, year, population)
		}
	}
	return nil
}

// add gives the tables the rows of one count.
func (j Joined) add(year int, count shareCount, people *[2]demog.ByAge) {
	cohabit := slices.ContainsFunc(slices.Concat(count[:]...), func(g groupShares) bool { return g.cohabiting > 0 })
	for _, sex := range demog.Sexes() {
		groups := withChildren(count[sex])
		byStatus := splitByStatus(groups, &people[sex])
		for _, status := range demog.Statuses() {
			for age, n := range byStatus[status] {
				key := Key{Year: year, Sex: sex, Status: status, Age: age}
				j.People.Rows = append(j.People.Rows, Row{Key: key, Value: n, Line: madeUpLine})
			}
		}
		j.People.noteAgeGroups(year, spansOf(groups))
		if !cohabit {
			continue
		}
		// Only each group's total is used, so its ages may have one share.
		for _, g := range count[sex] {
			for age := g.first; age <= min(g.last, demog.OpenAge); age++ {
				n := g.cohabiting * people[sex][age]
				j.Cohabitants.Rows = append(j.Cohabitants.Rows, Row{Key: Key{Year: year, Sex: sex, Age: age}, Value: n})
			}
		}
		j.Cohabitants.noteAgeGroups(year, spansOf(count[sex]))
	}
}

// withChildren puts the never married at the ages below the shares, in groups of the usual width.
func withChildren(adults []groupShares) (all []groupShares) {
	const width = 5
	for first := 0; first < adults[0].first; first += width {
		children := groupShares{first: first, last: min(first+width, adults[0].first) - 1}
		children.statuses[demog.NeverMarried] = 1
		all = append(all, children)
	}
	return append(all, adults...)
}

func spansOf(shares []groupShares) (groups []group) {
	for _, g := range shares {
		groups = append(groups, group{lo: g.first, hi: g.last})
	}
	return groups
}

// splitByStatus divides one sex. Each age keeps its people, and each group its shares.
func splitByStatus(shares []groupShares, people *demog.ByAge) (byStatus [4]demog.ByAge) {
	for status := range byStatus {
		groups := spansOf(shares)
		for i, g := range shares {
			end := min(g.last+1, len(people))
			groups[i].value = g.statuses[status] * floats.Sum(people[min(g.first, end):end])
		}
		const ofPeople = true
		for age, n := range splitCounts(groups, ofPeople) {
			byStatus[status][min(age, demog.OpenAge)] += n
		}
	}
	for _, g := range shares {
		rake(&byStatus, demog.AgeRange{Min: min(g.first, demog.OpenAge), Max: min(g.last, demog.OpenAge)}, people)
	}
	return byStatus
}
