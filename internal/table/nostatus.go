package table

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// childrenBelow is the age under which publishers may give no status.
const childrenBelow = 20

var neverMarried = labels.Span{Form: labels.Single, Lo: int16(demog.NeverMarried)}

// childrenWithoutStatus returns, as never married, the children who are given only in totals over statuses.
func (r *reading) childrenWithoutStatus(totals []value, leaves *byAge) (children []value) {
	if r.Kind != Population || !r.has[Status] {
		return nil
	}
	for _, total := range totals {
		age := total.Place[Age]
		oneSex := total.Place[Sex].Known() || !r.has[Sex]
		if total.Place[Status].Form != labels.Total || !oneSex || !age.Known() || age.Hi >= childrenBelow {
			continue
		}
		parts, ok := r.tallyParts(&total, leaves)
		dashes := parts.sum == 0 && total.Number > r.slack(parts.known) && !r.source.narrows(&total, r.words)
		if ok && (parts.known == 0 || dashes) {
			total.Place[Status] = neverMarried
			children = append(children, total)
			r.understand("status: children, who have none given, are never married")
		}
	}
	return children
}

// withChildren puts children in the place of their empty cells.
func (r *reading) withChildren(leaves, children []value) []value {
	leaves = slices.DeleteFunc(leaves, func(v value) bool {
		return slices.ContainsFunc(children, func(c value) bool { return c.Place == v.Place })
	})
	leaves, _ = r.finestAges(sortValues(slices.Concat(leaves, children)), nil)
	return leaves
}

// standInForStatus reports counts that give statuses for one sex only. The
// other's "totals" are then its data, and pass as one status until addUpStatuses.
func (r *reading) standInForStatus() bool {
	if schemas[r.Kind].rates || !r.has[Status] || !r.has[Sex] {
		return false
	}
	var counted, byStatus [2]bool
	for i := range r.Values {
		if v := &r.Values[i]; v.Place[Sex].Known() && hasNumber(*v) {
			sex := v.Place[Sex].Lo
			counted[sex] = counted[sex] || v.Place[Age].Known()
			byStatus[sex] = byStatus[sex] || v.Place[Status].Known()
		}
		if byStatus[demog.Male] && byStatus[demog.Female] {
			return false
		}
	}
	without := slices.Index(byStatus[:], false)
	if !counted[without] || !slices.Contains(byStatus[:], true) {
		return false
	}
	lacks := func(v *value) bool { return v.Place[Sex].Known() && int(v.Place[Sex].Lo) == without }
	r.Values = slices.DeleteFunc(r.Values, func(v value) bool {
		return v.Place[Status].Form != labels.Total && (lacks(&v) || !v.Place[Sex].Known())
	})
	for i := range r.Values {
		if lacks(&r.Values[i]) {
			r.Values[i].Place[Status] = neverMarried
		}
	}
	r.Values = sortValues(r.Values)
	r.warnf("gives no marital status for its %v rows, so the other sex's statuses are added up, "+
		"and the clean table has none", demog.Sex(without))
	return true
}

// addUpStatuses takes the status out of the clean table.
func (r *reading) addUpStatuses() {
	r.has[Status] = false
	rows := r.Rows
	r.Rows = nil
	for len(rows) > 0 {
		n := 0
		for ; n < len(rows) && rows[n].Year == rows[0].Year; n++ {
			rows[n].Status = 0
		}
		r.Rows = append(r.Rows, r.joinRows(rows[:n])...)
		rows = rows[n:]
	}
}
