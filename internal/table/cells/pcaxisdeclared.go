package cells

import (
	"cmp"
	"slices"
	"strings"
)

// describe adds what ELIMINATION, HIERARCHIES and CONTVARIABLE say of a variable.
func (p *pcAxis) describe(v *variable) {
	name := v.names[0]
	places := v.places()
	// ELIMINATION=YES says only that the values may be added up.
	total := strings.TrimSpace(strings.Join(p.get("ELIMINATION", "", name), ""))
	if at, ok := places[total]; ok && total != "YES" && total != "NO" {
		v.totals = []int{at}
	}
	v.parents = parentsIn(p.get("HIERARCHIES", "", name), places)
	v.contents = slices.Equal(p.get("CONTVARIABLE", ""), []string{name})
	if v.contents {
		p.describeContents(v)
	}
}

// describeContents gives each content its own unit and date.
func (p *pcAxis) describeContents(v *variable) {
	places := v.places()
	v.periods = map[int][]string{}
	units := make([]string, v.size())
	for _, s := range p.statements {
		if len(s.about) != 1 {
			continue
		}
		at, ok := places[strings.TrimSpace(s.about[0])]
		switch {
		case !ok:
		case s.keyword == "REFPERIOD":
			v.periods[at] = append(v.periods[at], strings.Join(s.values, " "))
		case s.keyword == "UNITS" && s.language == "":
			units[at] = strings.Join(s.values, "")
			v.units = units
		}
	}
	ofWhole := strings.Join(p.get("UNITS", ""), "")
	for i, unit := range v.units {
		v.units[i] = spellUnit(cmp.Or(unit, ofWhole))
	}
}

// parentsIn reads a list of "parent":"child". A level that the table leaves out is passed over.
func parentsIn(list []string, places map[string]int) map[int][]int {
	const deepest = 20 // ends a list that goes round in a circle
	above := map[string]string{}
	for i := 1; i+1 < len(list); i++ {
		if list[i] == ":" {
			above[strings.TrimSpace(list[i+1])] = strings.TrimSpace(list[i-1])
		}
	}
	parents := map[int][]int{}
	for child, name := range above {
		at, listed := places[child]
		for depth := 0; listed && name != "" && depth < deepest; depth++ {
			if parent, ok := places[name]; ok {
				parents[at] = append(parents[at], parent)
				break
			}
			name = above[name]
		}
	}
	return parents
}

// addTitles gives a sheet what is said of all its numbers. A content's own unit or date is not.
func (p *pcAxis) addTitles(sheet *Sheet, variables []variable) {
	periodsDiffer := slices.ContainsFunc(variables, variable.periodsDiffer)
	for _, s := range p.statements {
		text := strings.Join(s.values, " ")
		switch {
		case s.keyword == "REFPERIOD" && (len(s.about) == 0 || !periodsDiffer):
			sheet.Titles = append(sheet.Titles, text)
		case len(s.about) > 0:
		case s.keyword == "TITLE", s.keyword == "CONTENTS":
			sheet.Titles = append(sheet.Titles, text)
		case s.keyword == "UNITS" && !sheet.Declared.UnitsByRow:
			sheet.Titles = append(sheet.Titles, spellUnit(text))
			sheet.Declared.Units = append(sheet.Declared.Units, spellUnit(text))
		}
	}
}

// periodsDiffer reports contents that are not all dated alike.
func (v variable) periodsDiffer() bool {
	for i := range v.size() {
		if !slices.Equal(v.periods[i], v.periods[0]) {
			return true
		}
	}
	return false
}
