package table

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// withoutJointStatuses settles a year that counts people twice: in a legal
// union, and again as married or as registered partners. The joint count stays.
func (r *reading) withoutJointStatuses(year []value) []value {
	isJoint := func(v value) bool { return v.Place[Status].Hi == labels.SpousesAndPartners }
	if !slices.ContainsFunc(year, isJoint) {
		return year
	}
	// jointPlace is where the joint count that holds a value would be.
	jointPlace := func(v value) labels.Place {
		v.Place[Status] = v.Place[Status].Joint()
		return v.Place
	}
	joint := map[labels.Place]float64{}
	for _, v := range year {
		if isJoint(v) && !math.IsNaN(v.Number) {
			joint[v.Place] = v.Number
		}
	}
	parts := map[labels.Place]float64{}
	return slices.DeleteFunc(year, func(v value) bool {
		place := jointPlace(v)
		whole, held := joint[place]
		if !held || isJoint(v) {
			return false
		}
		if !math.IsNaN(v.Number) {
			parts[place] += v.Number
		}
		if !schemas[r.Kind].rates && parts[place]-whole > wrongSlacks*r.slack(2)+wrongShare*math.Abs(whole) {
			r.faultf(int(place[Year].Lo), int(v.Line),
				"has more people for %s than the row for marriages and partnerships together; "+
					"say what each status means with --label", r.describe(&place))
		}
		r.understand("status: spouses and registered partners are given together and apart, and are counted once")
		return true
	})
}
