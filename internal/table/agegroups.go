package table

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// noteAgeGroups keeps the ages at which every series of a year starts a group.
func (t *Table) noteAgeGroups(year int, groups []group) {
	if len(groups) == 0 {
		return
	}
	if t.ageGroups == nil {
		t.ageGroups = map[int]*[MaxAge + 1]bool{}
	}
	inside := t.ageGroups[year]
	if inside == nil {
		inside = new([MaxAge + 1]bool)
		t.ageGroups[year] = inside
	}
	for _, g := range groups {
		for age := g.lo + 1; age <= min(g.hi, MaxAge); age++ {
			inside[age] = true
		}
	}
}

// AgeGroups returns the first age of each group in which a year's counts were
// published, before they were split into single years. The last group is open.
func (t *Table) AgeGroups(year int) []int {
	inside := t.ageGroups[year]
	if inside == nil {
		return nil
	}
	var firsts []int
	for age := range MaxAge + 1 {
		firsts = append(firsts, age)
	}
	return slices.DeleteFunc(firsts, func(age int) bool { return inside[age] })
}

// countsInGroups returns one year by sex, and the groups of ages in which it was published.
func (t *Table) countsInGroups(year int, who string) (people [2]demog.ByAge, groups []demog.AgeRange, err error) {
	people, err = t.BySex(year)
	if err != nil {
		return people, nil, err
	}
	var listed [2][]int
	for _, r := range t.Rows {
		if r.Year == year {
			listed[r.Sex] = append(listed[r.Sex], min(r.Age, demog.OpenAge))
		}
	}
	all := slices.Concat(listed[:]...)
	first, last := slices.Min(all), slices.Max(all)
	starts := t.AgeGroups(year)
	var missing []int
	for age := first; age <= last; age++ {
		if !slices.Contains(all, age) {
			missing = append(missing, age)
		}
		if len(groups) == 0 || slices.Contains(starts, age) {
			groups = append(groups, demog.AgeRange{Min: age})
		}
		groups[len(groups)-1].Max = age
	}
	if len(missing) > 0 {
		return people, nil, t.errorf(0, "has no %s aged %s in %d; add those rows, with 0 if there are none",
			who, input.Spans(missing), year)
	}
	return people, groups, nil
}
