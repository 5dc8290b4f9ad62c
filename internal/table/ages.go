package table

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// settleAges decides the labels whose meaning depends on the others in the table.
func (r *reading) settleAges() error {
	for _, d := range []Dimension{Age, PartnerAge} {
		if !r.has[d] {
			continue
		}
		var seen [labels.Unknown][MaxAge + 1][]int16 // the ends met so far, by form and start
		var spans []labels.Span
		for i := range r.Values {
			if s := r.Values[i].Place[d]; s == labels.OpenEnded {
				r.openEnded = true
			} else if s.Known() && !slices.Contains(seen[s.Form][s.Lo], s.Hi) {
				seen[s.Form][s.Lo] = append(seen[s.Form][s.Lo], s.Hi)
				spans = append(spans, s)
			}
		}
		changes := r.ageChanges(spans)
		for i := 0; i < len(r.Values) && len(changes) > 0; i++ {
			if to, ok := changes[r.Values[i].Place[d]]; ok {
				r.Values[i].Place[d] = to
			}
		}
	}
	return nil
}

// settleOpenEnded starts an "open-ended" group after the last age that has a
// value, which differs between years and countries.
func (r *reading) settleOpenEnded() error {
	if !r.openEnded {
		return nil
	}
	type series struct {
		year, sex labels.Span
		part      int32
	}
	of := func(v *value) series { return series{v.Place[Year], v.Place[Sex], v.Part} }
	next := map[series]int16{}
	for i := range r.Values {
		if v := &r.Values[i]; v.Place[Age].Known() && v.Place[Age].Hi < MaxAge && !math.IsNaN(v.Number) {
			next[of(v)] = max(next[of(v)], v.Place[Age].Hi+1)
		}
	}
	r.Values = slices.DeleteFunc(r.Values, func(v value) bool {
		if v.Place[Age] == labels.OpenEnded {
			return next[of(&v)] == 0
		}
		return math.IsNaN(v.Number) && v.Place[Age].Known() && v.Place[Age].Lo >= next[of(&v)]
	})
	for i := range r.Values {
		if v := &r.Values[i]; v.Place[Age] == labels.OpenEnded {
			v.Place[Age].Lo = next[of(v)]
		}
	}
	return nil
}

// ageChanges returns the new meaning of each label that the others change.
func (r *reading) ageChanges(spans []labels.Span) map[labels.Span]labels.Span {
	slices.SortFunc(spans, func(a, b labels.Span) int { return int(a.Lo - b.Lo) })
	starts := func(age int16) bool {
		return slices.ContainsFunc(spans, func(s labels.Span) bool { return s.Lo == age })
	}
	// Groups such as 15-20 and 20-25 overlap; 15-19 and 20-24 adjoin.
	overlapping, adjoining := 0, 0
	for _, s := range spans {
		if s.Form != labels.Closed {
			continue
		}
		if s.Lo < s.Hi && starts(s.Hi) {
			overlapping++
		}
		lastAge := labels.Span{Form: labels.Single, Lo: s.Hi, Hi: s.Hi}
		if (starts(s.Hi+1) && !starts(s.Hi)) || slices.Contains(spans, lastAge) {
			adjoining++
		}
	}
	changes := map[labels.Span]labels.Span{}
	bounds := lowerBounds(spans)
	for i, s := range spans {
		to := s
		switch {
		case bounds && s.Form == labels.Single && i+1 < len(spans):
			to.Hi = spans[i+1].Lo - 1
		case bounds && s.Form == labels.Single && spans[0].Lo == 0:
			to = labels.Span{Form: labels.Open, Lo: s.Lo, Hi: MaxAge}
		case bounds && s.Form == labels.Single:
			to.Hi = min(2*s.Lo-spans[i-1].Lo-1, MaxAge) // as wide as the group before
		case s.Form == labels.Closed && s.Lo < s.Hi && overlapping > adjoining:
			to.Hi--
			r.understand("ages: each group ends before the next begins, so 15-20 is 15 to 19")
		case s.Form == labels.Over:
			to.Form = labels.Open
			// "Over 85" starts at 86 if another label holds 85.
			holdsStart := func(o labels.Span) bool {
				return o.Hi == s.Lo && (o.Form == labels.Single || overlapping <= adjoining)
			}
			if slices.ContainsFunc(spans, holdsStart) {
				to.Lo = min(to.Lo+1, MaxAge)
			}
		}
		fromBirth := to.Form == labels.Below && spans[len(spans)-1].Lo > 0 && r.Kind.startsAtBirth()
		if to.Form == labels.Single || to.Form == labels.Closed || fromBirth {
			to.Form = labels.Closed
			if to.Lo == to.Hi {
				to.Form = labels.Single
			}
		}
		if to != s {
			changes[s] = to
		}
	}
	if bounds {
		r.understand("ages: each is the start of a group")
	}
	return changes
}

// lowerBounds reports whether ages such as 0, 1, 5, 10 stand for groups.
func lowerBounds(spans []labels.Span) bool {
	const (
		width       = 5 // of the usual group; some are twice that
		enoughSteps = 4 // fewer could be single ages that a table picks out
	)
	steps := 0
	for i, s := range spans {
		afterInfants := s.Lo == 1 && spans[0].Lo == 0
		if (s.Form != labels.Single && i < len(spans)-1) || (s.Lo%width != 0 && !afterInfants) {
			return false
		}
		if i > 0 && s.Lo > width {
			if step := s.Lo - spans[i-1].Lo; step != width && step != 2*width {
				return false
			}
			steps++
		}
	}
	return steps >= enoughSteps
}

// startsAtBirth says that "under 15" means every age from 0.
func (k Kind) startsAtBirth() bool { return k == Population || k == Mortality || k == Migration }
