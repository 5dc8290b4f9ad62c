package labels

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Separated reports whether a status is that of the married who live apart.
func (s Span) Separated() bool {
	return s.Known() && s.Lo == int16(demog.Married) && s.Hi < firstOwnPart && s.Hi&separated != 0
}

// IsConsensual reports a label, such as "consensual union", that counts only unmarried partners.
func IsConsensual(text string) bool {
	ts := parse(text)
	namesStatus := slices.ContainsFunc(ts, func(t term) bool {
		_, ok := t.status()
		return ok
	})
	return Fold(text) == "living together" || (ts.has("cohabiting") && !ts.has("negation") && !namesStatus)
}

// IsDivorcedOrSeparated reports a label that counts those two together, and nobody else.
func IsDivorcedOrSeparated(text string) bool {
	var divorced, apart bool
	for _, t := range parse(text) {
		s, _ := t.status()
		switch {
		case s.Separated():
			apart = true
		case s == statusSpan(demog.Divorced, 0):
			divorced = true
		case !t.means("or"):
			return false
		}
	}
	return divorced && apart
}

// SameStatus reports whether two labels name the same people, as "single" and "never married" do.
func SameStatus(a, b string) bool {
	first, firstKnown := statusOf(a)
	second, secondKnown := statusOf(b)
	switch {
	case firstKnown && secondKnown:
		return first == second && parse(a).has("cohabiting") == parse(b).has("cohabiting")
	case IsConsensual(a):
		return IsConsensual(b)
	case IsDivorcedOrSeparated(a):
		return IsDivorcedOrSeparated(b)
	}
	return Fold(a) == Fold(b)
}
