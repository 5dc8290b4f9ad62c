package labels

import (
	"slices"
	"strings"
)

// Name is a dimension as a column's heading names it.
type Name struct {
	Dimension Dimension
	// Exact says that the heading has no other words.
	Exact bool
	// Cohort says that the years are years of birth.
	Cohort bool
	// Leads says that the heading starts with the dimension's name.
	Leads bool
	// Whose is the sex that the heading mentions, as in "age of bride".
	Whose Span
}

// Name returns the dimension that a heading names, if any.
func (r *Reader) Name(text string) (Name, bool) {
	// "age\time" names the rows' dimension, then the columns'.
	text, _, _ = strings.Cut(r.translate(text, false), `\`)
	ts := parse(footnoteMark.ReplaceAllString(text, ""))
	name := Name{Exact: len(ts) == 1 || (len(ts) == 2 && ts[0].text == ts[1].text)}
	found := false
	ts = ts.trusted()
	for i, t := range ts {
		if s, ok := (terms{t}).sex(); ok && name.Whose.Form == Total {
			name.Whose = s
		}
		for _, d := range []Dimension{Age, Sex, Status, Order, Year} {
			named := t.means(d.String()) || (d == Year && t.means("cohort"))
			// In "year of age" and "single year of age", the last word decides.
			overrules := d == Age && name.Dimension == Year
			if named && (!found || overrules) {
				name.Dimension = d
				name.Cohort = t.means("cohort")
				name.Leads = i == 0
				found = true
			}
		}
	}
	// "Groom / bride" puts the rows first, but "groom and bride" does not say.
	if ts.has("male") && ts.has("female") && !strings.Contains(text, "/") {
		name.Whose = Span{}
	}
	return name, found
}

// IsMultiplier reports whether a heading names a column of powers of ten.
func IsMultiplier(text string) bool { return parse(text).has("unit multiplier") }

// IsUnit reports whether a heading names a column of units.
func (r *Reader) IsUnit(text string) bool { return parse(r.translate(text, false)).has("unit") }

// Heading is what the words above a column of numbers, or in a title, say of them.
type Heading struct {
	Place   Place
	Date    Date
	Measure Measure
	// Scale multiplies the numbers; it is 0 if no unit is stated.
	Scale float64
	// Total says that a word such as "total" is there.
	Total bool
	// BothSexes says that a word such as "persons" is all there is.
	BothSexes bool
	// Remark says that the numbers are codes, footnotes or margins of error.
	Remark bool
	// Number is a bare number or range, which may be an age or an order.
	Number Span
	// Rest is the words that were not understood.
	Rest string
	// AgeAtEnd says that ages are those reached by the year's end.
	AgeAtEnd bool
}

// measures holds each measure's heading in the vocabulary.
var measures = [...]string{
	Value:        "value",
	Count:        "count",
	DeathRate:    "mx",
	DeathChance:  "qx",
	Rate:         "rate",
	OtherMeasure: "other measure",
}

// shortHeading is the most terms among which a weak sense is trusted.
const shortHeading = 4

// Heading reads the text above a column of numbers, or in a row that opens a section.
func (r *Reader) Heading(text string) Heading {
	text = plain(text)
	words := footnoteMark.ReplaceAllString(spellThousands(withoutInnerMarks(r.translate(text, false))), "")
	ts := parse(withoutLooseLetters(words)).withoutStrayCodes()
	if len(ts) > shortHeading {
		ts = ts.strong()
	}
	h := Heading{AgeAtEnd: ts.has("age at the year's end"), BothSexes: len(ts) == 1 && ts.bothSexes()}
	ts, h.Scale = ts.unit()
	date, used, _ := ts.date()
	h.Date = date
	h.Place[Year] = date.Span()
	var rest, statuses terms
	ofUnion := ts.has("partner") || slices.ContainsFunc(ts, term.isUnion)
	for i, t := range ts {
		sex, isSex := terms{t}.sex()
		_, isStatus := t.status()
		order, isOrder := t.numbered("order")
		switch measure := t.measure(); {
		case used[i]:
		case isSex && h.Place[Sex].Form == Total:
			h.Place[Sex] = sex
		case isStatus || t.meansAny("negation", "formerly", "but") || (ofUnion && t.qualifiesUnion()):
			statuses = append(statuses, t)
		case isSex && sex != h.Place[Sex]:
			h.Place[Sex] = Span{}
			h.Total = true
		case isSex:
		case isOrder:
			h.Place[Order] = Span{Single, int16(order), int16(order)}
		case t.means("total"):
			h.Total = true
		case t.means("unknown"):
			h.Number.Form = Unknown
		case measure != Unstated:
			h.Measure = sharper(h.Measure, measure)
		default:
			rest = append(rest, t)
		}
	}
	for i := range statuses { // "M Sin" is two words, and both are weak
		statuses[i].senses = slices.Clone(statuses[i].senses)
		for j := range statuses[i].senses {
			statuses[i].senses[j].weak = false
		}
	}
	status, isStatus := statuses.status()
	arrangement, isArrangement := r.arrangement(text)
	switch {
	case r.cohabitants && isStatus && !isArrangement:
		h.Place[Status] = statusSpan(notCohabitant, r.partOf(status.String()))
	case isArrangement:
		h.Place[Status] = arrangement
		rest = slices.DeleteFunc(rest, func(t term) bool { return t.means("cohabiting") })
	case isStatus:
		h.Place[Status] = r.ownPart(text, status)
	default:
		rest = append(rest, statuses...)
	}
	if h.Measure.OfDeath() && h.Scale == 0 && strings.Contains(text, "%") {
		h.Scale = 0.01 // per cent
	}
	h.Remark = ts.has("remark")
	if h.Remark {
		h.Measure = OtherMeasure
	}
	h.finish(rest, fraction.MatchString(text))
	return h
}

// finish looks for an age or an order in the words that are left.
func (h *Heading) finish(rest terms, fractional bool) {
	if h.Place[Order].Form == Single && rest.has("and over") {
		h.Place[Order].Form = Open
		h.Place[Order].Hi = MaxAge
	}
	ofOrder := rest.has("order")
	rest = slices.DeleteFunc(rest, func(t term) bool {
		return t.means("order") || slices.Contains([]string{"st", "nd", "rd", "th", "birth", "births", "child"}, t.text)
	})
	if s, strange, ok := rest.span(); ok && len(strange) == 0 && !fractional {
		switch {
		case ofOrder:
			h.Place[Order] = s
		case s == OpenEnded || rest.has("age") || rest.has("age word"):
			h.Place[Age] = s
		default:
			h.Number = s
		}
		return
	}
	var words []string
	for _, t := range rest {
		if t.text != "-" && !t.meansAny("year", "sex", "age", "status", "and over") {
			words = append(words, t.text)
		}
	}
	h.Rest = strings.Join(words, " ")
}

func (t term) measure() Measure {
	for m, name := range measures {
		if name != "" && t.means(name) {
			return Measure(m)
		}
	}
	return Unstated
}

// sharper picks the more telling of two measures named together.
func sharper(a, b Measure) Measure {
	rank := []Measure{Unstated, Value, Count, Rate, OtherMeasure, DeathRate, DeathChance}
	if slices.Index(rank, b) > slices.Index(rank, a) {
		return b
	}
	return a
}
