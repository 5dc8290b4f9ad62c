package labels

import (
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
)

// The Hi of a status's Span says which of its people a label counts. Labels that differ in it are added up.
const (
	separated int16 = 1 << iota
	// partners are those of a registered partnership.
	partners
	sameSex
	// SpousesAndPartners are those of marriages and partnerships together.
	SpousesAndPartners
	// firstOwnPart starts the numbers of the user's own labels.
	firstOwnPart
)

// statusParts holds what may follow a status in a heading of the vocabulary.
var statusParts = map[string]int16{"separated": separated, "partner": partners, "legal union": SpousesAndPartners}

// Joint returns the status of spouses and partners together that holds s, or s if none does.
func (s Span) Joint() Span {
	if s.Known() && s.Hi < SpousesAndPartners && s.Hi&separated == 0 {
		s.Hi = SpousesAndPartners
	}
	return s
}

func statusSpan(status demog.Status, part int16) Span { return Span{Single, int16(status), part} }

func (t term) status() (Span, bool) {
	for _, s := range t.senses {
		name, part, _ := strings.Cut(s.meaning, ": ")
		for _, status := range demog.Statuses() {
			if status.String() == name {
				return statusSpan(status, statusParts[part]), true
			}
		}
	}
	return Span{}, false
}

func (t term) isUnion() bool { return t.meansAny("married: partner", "married: legal union") }

func (t term) isEnding() bool { return t.meansAny("ended by death", "dissolved") }

// qualifiesUnion reports a word that matters only beside a partner or a union.
func (t term) qualifiesUnion() bool { return t.isEnding() || t.meansAny("partner", "or") }

func (t term) isStrangeWord() bool {
	return len(t.senses) == 0 && len(t.text) > longestParticle && !isDigit(rune(t.text[0]))
}

// statusOf reads a label. Words in brackets count only if they stand alone, or say how a union ended.
func statusOf(text string) (Span, bool) {
	whole := parse(text)
	ts := parse(aside.ReplaceAllString(text, " "))
	s, ok := ts.status()
	onlyUnion := slices.ContainsFunc(ts, term.isUnion) && (!ok || s == statusSpan(demog.Married, partners))
	if len(ts) == 0 || (onlyUnion && slices.ContainsFunc(whole, term.isEnding)) {
		return whole.status()
	}
	return s, ok
}

// status reads a label whose words all agree, such as "widowers/widows" or
// "divorced or civil partnership dissolved".
func (ts terms) status() (Span, bool) {
	if slices.ContainsFunc(ts, func(t term) bool { return !t.isStatusCode() }) {
		ts = ts.trusted()
	}
	ts, ok := ts.affirmed()
	if !ok {
		return Span{}, false
	}
	named, ok := ts.namedStatus()
	if !ok {
		return Span{}, false
	}
	union, ok := ts.union(named)
	switch {
	case !ok:
		return Span{}, false
	case !union.Known():
		return named, named.Known()
	case !named.Known():
		return union, true
	}
	return ts.join(named, union)
}

// isStatusCode reports a piece of a code such as "WID_DTHREP".
func (t term) isStatusCode() bool {
	_, isStatus := t.status()
	return isStatus && len(t.text) > 1
}

// affirmed cuts a label short at a negation, as in "married, and not separated".
// It reports false if one comes first, or a strange word that may be "never" in another language.
func (ts terms) affirmed() (terms, bool) {
	ended := slices.ContainsFunc(ts, term.isEnding)
	begun := false
	for i, t := range ts {
		_, isStatus := t.status()
		switch {
		case t.means("formerly") && ended:
		case t.meansAny("negation", "formerly"):
			return ts[:i], begun
		case !begun && (t.isStrangeWord() || t.means("cohabiting")):
			return nil, false
		case isStatus || t.isEnding():
			begun = true
		}
	}
	return ts, true
}

// namedStatus returns the status that words such as "widowed" give, and false if they disagree.
func (ts terms) namedStatus() (named Span, ok bool) {
	for _, t := range ts {
		s, isStatus := t.status()
		switch {
		case !isStatus || s.Hi >= partners:
		case named.Known() && s.Lo != named.Lo:
			return Span{}, false
		case !named.Known(), s.Hi == separated && ts.has("but"):
			named = s
		}
	}
	return named, true
}

// union returns what the words on a partnership or legal union say, and false if it may have ended either way.
func (ts terms) union(named Span) (union Span, ok bool) {
	died := ts.has("ended by death")
	dissolved := ts.has("dissolved")
	for i, t := range ts {
		s, isStatus := t.status()
		if isStatus && s.Hi >= partners && !union.Known() {
			union = s
		}
		// A partner need not be a registered one, but a "divorced partner" is.
		afterStatus := i == 1 && named.Known() && named != statusSpan(demog.Married, 0)
		if t.means("partner") && !union.Known() && (died || dissolved || afterStatus) {
			union = statusSpan(demog.Married, partners)
		}
	}
	switch {
	case !union.Known():
	case died && dissolved && ts.has("or"):
		return Span{}, false
	case died:
		union.Lo = int16(demog.Widowed)
	case dissolved:
		union.Lo = int16(demog.Divorced)
	}
	return union, true
}

// join reads a status and a union that are named together.
func (ts terms) join(named, union Span) (Span, bool) {
	ended := union.Lo != int16(demog.Married)
	switch {
	case ended && union.Lo != named.Lo:
		return Span{}, false
	case named.Lo == int16(demog.NeverMarried), named.Hi == separated && ts.has("or"):
	case named.Hi == separated:
		named.Hi |= partners
	case ended, ts.has("or"), named.Lo == int16(demog.Married):
		named.Hi = SpousesAndPartners
	default: // "widowed after a registered partnership"
		named.Hi = union.Hi
	}
	return named, true
}

// ownPart marks a status that is a part of its own: one that the user has named, or same-sex unions.
func (r *Reader) ownPart(text string, status Span) Span {
	if !status.Known() {
		return status
	}
	if parse(aside.ReplaceAllString(text, " ")).sameSexOnly() {
		status.Hi |= sameSex
	}
	status.Hi = max(status.Hi, r.parts[Fold(text)])
	return status
}

func (ts terms) sameSexOnly() bool {
	return ts.has("same sex") && !ts.has("or") && !ts.has("opposite sex")
}

// MarriesCohabitants reports a label such as "married or de facto", which counts more than the married.
func (r *Reader) MarriesCohabitants(text string) bool {
	text = r.translate(text, true)
	s, ok := statusOf(text)
	ts, _ := parse(text).affirmed()
	return ok && s.Lo == int16(demog.Married) && s.Hi&separated == 0 && ts.has("cohabiting")
}
