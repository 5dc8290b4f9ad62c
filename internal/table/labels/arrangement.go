package labels

import (
	"math"
	"regexp"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

// In a table of cohabitants, the status of a label says only whether its people cohabit.
const (
	Cohabitant    = demog.NeverMarried
	notCohabitant = demog.Married
)

// NewCohabitantsReader is [NewReader], for a table of cohabitants.
func NewCohabitantsReader(meanings []string) (*Reader, error) {
	return newReader(meanings, true)
}

var livingAlone = regexp.MustCompile(`(?i)(^|[^a-z])(alone|no.partner|not.(living.)?in.a.couple)($|[^a-z])`)

// arrangement reads a label of living arrangement, and reports false for any other. Each
// label is a part of its own, so that those such as "cohabiting, never married" add up.
func (r *Reader) arrangement(label string) (Span, bool) {
	if !r.cohabitants {
		return Span{}, false
	}
	text := r.translate(label, true)
	ts := parse(text)
	at := slices.IndexFunc(ts, func(t term) bool { return t.means("cohabiting") })
	if at < 0 && !livingAlone.MatchString(text) {
		s, ok := statusOf(text)
		if !ok {
			return Span{}, false
		}
		return statusSpan(notCohabitant, r.partOf(s.String()+Fold(label))), true
	}
	status := Cohabitant
	denied := at < 0 || slices.ContainsFunc(ts[max(at-2, 0):at], func(t term) bool { return t.means("negation") })
	if denied || (ts.has("or") && r.MarriesCohabitants(label)) {
		status = notCohabitant
	}
	return statusSpan(status, r.partOf(Fold(label))), true
}

// partOf numbers the labels of living arrangement as they are met.
func (r *Reader) partOf(label string) int16 {
	i := slices.Index(r.arrangements, label)
	if i < 0 {
		i = len(r.arrangements)
		r.arrangements = append(r.arrangements, label)
	}
	return int16(min(int(firstOwnPart)+i, math.MaxUint8))
}
