package table

import "slices"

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
