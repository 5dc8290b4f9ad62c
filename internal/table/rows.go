package table

import (
	"cmp"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

func keyOf(p *labels.Place) Key {
	return Key{
		Year:       int(p[Year].Lo),
		Sex:        demog.Sex(p[Sex].Lo),
		Status:     demog.Status(p[Status].Lo),
		Age:        int(p[Age].Lo),
		PartnerAge: int(p[PartnerAge].Lo),
		Order:      int(p[Order].Lo),
	}
}

// The usual ends of the ages of marriage and childbearing, for groups that do not give their own.
const (
	firstAdultAge  = 15
	lastFertileAge = 49
	// lastFertileGroup is the latest start of an open group that is spread up to lastFertileAge.
	lastFertileGroup = 45
)

func hasNumber(v value) bool { return !math.IsNaN(v.Number) }

// addYear turns one year's finest values into rows by single age.
func (r *reading) addYear(leaves []value) {
	if !slices.ContainsFunc(leaves, hasNumber) || (r.Kind == Fertility && r.Table.Cohort && r.joinedLate(leaves)) {
		return
	}
	if r.has[PartnerAge] {
		for _, v := range leaves {
			row := Row{
				Key:            keyOf(&v.Place),
				Value:          v.Number,
				Line:           int(v.Line),
				LastAge:        uint8(v.Place[Age].Hi),
				LastPartnerAge: uint8(v.Place[PartnerAge].Hi),
			}
			if v.Place[Age].Form == labels.Below {
				row.Age = youngest(v.Place[Age])
			}
			if v.Place[PartnerAge].Form == labels.Below {
				row.PartnerAge = youngest(v.Place[PartnerAge])
			}
			r.Rows = append(r.Rows, row)
		}
		return
	}
	first := len(r.Rows)
	for sex := range runs(leaves, func(a, b *value) bool { return a.Place[Sex] == b.Place[Sex] }) {
		if r.Kind == Population || r.Kind == Migration {
			r.openHighestAge(sex)
		}
		for series := range runs(sex, sameSeries) {
			r.addSeries(series)
		}
	}
	r.Rows = append(r.Rows[:first], r.joinRows(r.Rows[first:])...)
}

// youngest is where "under 20" starts in a table of marriages or births.
func youngest(s labels.Span) int { return min(int(s.Hi), firstAdultAge) }

// joinedLate reports a cohort that was already having children when the records began.
func (r *reading) joinedLate(leaves []value) bool {
	const (
		// A cohort first seen by earlyAge has had next to no births, and one first seen after lateAge has had many.
		earlyAge, lateAge = 16, 25
		// underWay is a first rate too high for the start of childbearing.
		underWay = 0.05
	)
	first := int16(MaxAge) // the youngest age with a value
	rate := 0.0            // at that age, over all orders
	for _, v := range leaves {
		if age := v.Place[Age].Lo; !math.IsNaN(v.Number) && age < first {
			first, rate = age, v.Number
		} else if !math.IsNaN(v.Number) && age == first {
			rate += v.Number
		}
	}
	blankBefore := slices.ContainsFunc(leaves, func(v value) bool { return v.Place[Age].Hi < first })
	return first > earlyAge && (rate > underWay || blankBefore || first > lateAge)
}

// openHighestAge marks the last age of a whole population as open, though its label may not say so.
func (r *reading) openHighestAge(sex []value) {
	const (
		wholeFrom   = 60 // a table that ends before this age may be meant as a part
		cutOffBelow = 80 // no whole population ends before this age
		fewLeftFrom = 94 // from here an open group may be smaller than the age before
	)
	lowest, top := sex[0].Place[Age], sex[0].Place[Age]
	for _, v := range sex {
		if s := v.Place[Age]; s.Lo > top.Lo && !math.IsNaN(v.Number) {
			top = s
		} else if s.Lo < lowest.Lo {
			lowest = s
		}
	}
	partial := lowest.Lo > 0 ||
		(r.Kind == Migration && top.Lo < wholeFrom) ||
		(top.Hi < wholeFrom && r.source.narrows(&value{}, r.words))
	if partial || top.Hi >= demog.OpenAge || top.Form == labels.Open {
		return
	}
	var last, before float64 // people for each year of age, in the top group and the one before
	for _, v := range sex {
		if s := v.Place[Age]; s == top && v.Number > 0 {
			last += v.Number / float64(s.Hi-s.Lo+1)
		} else if s.Hi == top.Lo-1 && v.Number > 0 {
			before += v.Number / float64(s.Hi-s.Lo+1)
		}
	}
	// An open group is larger than the age before it, unless few are left.
	if r.Kind == Population && last <= before && top.Hi < fewLeftFrom && last > 0 {
		if top.Hi < cutOffBelow {
			return // it looks cut off, and the missing ages are reported where they are needed
		}
		r.warnf("its highest age, %v, is read as %d and over, though it is no larger than the age before; "+
			"check that no older ages are missing", top, top.Lo)
	}
	for i := range sex {
		if s := &sex[i].Place[Age]; *s == top {
			s.Form, s.Hi = labels.Open, MaxAge
		}
	}
}

// group is a value for the ages from lo to hi.
type group struct {
	lo, hi, line int
	value        float64
}

func (g group) width() float64 { return float64(g.hi - g.lo + 1) }
func (g group) open() bool     { return g.hi == MaxAge && g.lo < MaxAge }

// singles is a value for each single age.
type singles [MaxAge + 1]float64

// addSeries adds the rows of one year, sex, status and order.
func (r *reading) addSeries(series []value) {
	groups := make([]group, 0, len(series))
	grouped := false
	for _, v := range series {
		s := v.Place[Age]
		g := group{int(s.Lo), int(s.Hi), int(v.Line), v.Number}
		switch {
		case s.Form == labels.Below:
			g.lo = youngest(s)
		case g.open() && r.Kind == Fertility && g.lo <= lastFertileGroup:
			g.hi = lastFertileAge
		case g.open() && (r.Kind == Fertility || r.Kind == Divorce || r.Kind == Entry):
			g.hi = g.lo
			r.OpenEnded = r.OpenEnded || !math.IsNaN(g.value)
		case g.open() && g.lo >= demog.OpenAge && (r.Kind == Mortality || !grouped):
			g.hi = g.lo
		}
		if math.IsNaN(g.value) && (g.open() || (r.Kind == Fertility && r.Table.Cohort)) {
			continue
		}
		groups = append(groups, g)
		grouped = grouped || g.lo < g.hi
	}
	if r.Kind == Population || r.Kind == Cohabiting {
		r.noteAgeGroups(keyOf(&series[0].Place).Year, groups)
	}
	n := len(groups)
	if r.Kind == Population && n > 0 && groups[n-1].open() && groups[n-1].lo < demog.OpenAge {
		r.noteOpenGroup(keyOf(&series[0].Place), groups[n-1].lo)
	}
	if r.Kind == Mortality {
		groups = r.singleDeathRates(groups)
	} else if grouped {
		groups = r.split(groups)
	}
	key := keyOf(&series[0].Place)
	openOrder := series[0].Place[Order].Form == labels.Open
	for _, g := range groups {
		key.Age = g.lo
		r.addRow(Row{Key: key, Value: g.value, Line: g.line}, openOrder)
	}
}

// addRow spreads an open order below the fifth over the later ones.
func (r *reading) addRow(row Row, openOrder bool) {
	const (
		goOn    = 0.4 // the assumed share of each order who have another child
		noteAge = 30  // the assumption is noted at one age that whole tables have, not for every row
	)
	for ; openOrder && row.Order < demog.Orders; row.Order++ {
		if row.Age == noteAge {
			r.assume("its open order is split by assuming that %v of each go on to the next", goOn)
		}
		own := row
		own.Value *= 1 - goOn
		r.Rows = append(r.Rows, own)
		row.Value *= goOn
	}
	row.Order = min(row.Order, demog.Orders)
	r.Rows = append(r.Rows, row)
}

// split returns counts, or rates other than of death, by single age.
func (r *reading) split(groups []group) []group {
	rates := schemas[r.Kind].rates
	counts := slices.DeleteFunc(slices.Clone(groups), func(g group) bool { return math.IsNaN(g.value) })
	for i := 0; rates && i < len(counts); i++ {
		counts[i].value *= counts[i].width()
	}
	single := splitCounts(counts, r.Kind == Population)
	var all []group
	for _, g := range groups {
		if g.open() && g.lo >= demog.OpenAge {
			g.hi = g.lo
		} else if g.open() {
			how := "as a tail that falls by a fixed share each year"
			if r.Kind == Population {
				how = byAssumedRates
			}
			r.assumeOnce(&r.spreadOpen, "its open age group is spread to age %d %s", demog.OpenAge, how)
			g.hi = demog.OpenAge
		} else if g.lo < g.hi && g.value != 0 {
			r.assumeOnce(&r.spreadGroups,
				"its age groups are split smoothly into single years, keeping each group's total")
		}
		for age := g.lo; age <= g.hi; age++ {
			all = append(all, group{age, age, g.line, single[age] + 0*g.value}) // a blank stays blank
		}
	}
	return all
}

// assumeOnce is assume for a path so hot that wording it each time would be slow.
func (r *reading) assumeOnce(said *bool, format string, args ...any) {
	if !*said {
		*said = true
		r.assume(format, args...)
	}
}

// joinRows puts a year's rows in order, and adds those that several labels
// share: "married" and "separated", or orders above the fifth.
func (r *reading) joinRows(rows []Row) []Row {
	slices.SortStableFunc(rows, func(a, b Row) int {
		return cmp.Or(int(a.Sex-b.Sex), a.Age-b.Age, int(a.Status-b.Status), a.Order-b.Order)
	})
	joined := rows[:0]
	for _, row := range rows {
		n := len(joined)
		switch {
		case n == 0 || joined[n-1].Key != row.Key:
			joined = append(joined, row)
		case r.Kind == Mortality || math.IsNaN(row.Value):
		case math.IsNaN(joined[n-1].Value):
			joined[n-1].Value = row.Value
		default:
			joined[n-1].Value += row.Value
			if r.has[Status] && !r.has[Order] && r.Kind != Cohabiting {
				r.assumeOnce(&r.joinedStatuses, "labels of one status are added up: "+
					"unless given another meaning, the separated count as married, "+
					"and registered partnerships as marriages")
			}
		}
	}
	return joined
}
