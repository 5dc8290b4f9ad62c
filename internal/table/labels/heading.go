package labels

import (
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Name is a dimension as a column's heading names it.
type Name struct {
	Dimension Dimension
	// Exact says that the heading has no other words.
	Exact bool
	// Cohort says that the years are years of birth.
	Cohort bool
	// Whose is the first sex that the heading mentions, as in "age of bride".
	Whose Span
}

// Name returns the dimension that a heading names, if any.
func (r *Reader) Name(text string) (Name, bool) {
	// "age\time" names the rows' dimension, then the columns'.
	text, _, _ = strings.Cut(r.translate(text, false), `\`)
	ts := parse(footnoteMark.ReplaceAllString(text, ""))
	name, found := Name{Exact: len(ts) == 1}, false
	for _, t := range ts.trusted() {
		if s, ok := (terms{t}).sex(); ok && name.Whose.Form == Total {
			name.Whose = s
		}
		for _, d := range []Dimension{Age, Sex, Status, Order, Year} {
			// In "year of age" and "single year of age", the last word decides.
			if (t.means(d.String()) || (d == Year && t.means("cohort"))) && (!found || (d == Age && name.Dimension == Year)) {
				name.Dimension, name.Cohort, found = d, t.means("cohort"), true
			}
		}
	}
	return name, found
}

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
	// Number is a bare number or range, which may be an age or an order.
	Number Span
	// Rest is the words that were not understood.
	Rest string
	// AgeAtEnd says that ages are those reached by the year's end.
	AgeAtEnd bool
}

var measures = [...]string{Value: "value", Count: "count", DeathRate: "mx", DeathChance: "qx", Rate: "rate", OtherMeasure: "other measure"}

// Heading reads the text above a column of numbers, or in a row that opens a section.
func (r *Reader) Heading(text string) Heading {
	ts := parse(footnoteMark.ReplaceAllString(r.translate(text, false), ""))
	if len(ts) > 4 {
		ts = ts.strong()
	}
	h := Heading{AgeAtEnd: ts.has("age at the year's end")}
	ts, h.Scale = ts.unit()
	date, used, _ := ts.date()
	h.Date, h.Place[Year] = date, date.Span()
	var rest, statuses terms
	for i, t := range ts {
		sex, isSex := terms{t}.sex()
		_, isStatus := t.status()
		order, isOrder := t.numbered("order")
		switch measure := t.measure(); {
		case used[i]:
		case isSex && h.Place[Sex].Form == Total:
			h.Place[Sex] = sex
		case isStatus || t.means("negation"):
			statuses = append(statuses, t)
		case isSex && sex != h.Place[Sex]:
			h.Place[Sex], h.Total = Span{}, true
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
	if status, ok := statuses.status(); ok {
		h.Place[Status] = status
	} else {
		rest = append(rest, statuses...)
	}
	h.finish(rest, fraction.MatchString(wholeDecimal.ReplaceAllString(text, "$1")))
	return h
}

// finish looks for an age or an order in the words that are left.
func (h *Heading) finish(rest terms, fractional bool) {
	if h.Place[Order].Form == Single && rest.has("and over") {
		h.Place[Order].Form, h.Place[Order].Hi = Open, MaxAge
	}
	ofOrder := rest.has("order")
	rest = slices.DeleteFunc(rest, func(t term) bool {
		return t.means("order") || slices.Contains([]string{"st", "nd", "rd", "th", "birth", "births", "child"}, t.text)
	})
	if s, strange, ok := rest.span(); ok && strange == 0 && !fractional {
		switch {
		case ofOrder:
			h.Place[Order] = s
		case rest.has("age") || rest.has("age word"):
			h.Place[Age] = s
		default:
			h.Number = s
		}
		return
	}
	var words []string
	for _, t := range rest {
		if t.text != "-" && !slices.ContainsFunc([]string{"year", "sex", "age", "status", "and over"}, t.means) {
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

// unit takes "in thousands" or "per 1,000 women" out of the terms.
func (ts terms) unit() (terms, float64) {
	for i, t := range ts {
		switch {
		case t.text == "‰":
			return slices.Delete(ts, i, i+1), 1e-3
		case t.means("per"):
			if base, n := ts[i+1:].base(); base >= 100 {
				end := i + 1 + n
				if end < len(ts) && (ts[end].means("female") || ts[end].means("count")) {
					end++ // "per 1,000 women" does not say whose column this is
				}
				return slices.Delete(ts, i, end), 1 / base
			}
		case t.means("thousands"), t.text == "000" && (i == 0 || !isDigit(rune(ts[i-1].text[0]))):
			return slices.Delete(ts, i, i+1), 1e3
		case t.means("millions"):
			return slices.Delete(ts, i, i+1), 1e6
		}
	}
	return ts, 0
}

// base reads the power of ten at the start of the terms, and how many it takes.
func (ts terms) base() (base float64, n int) {
	if len(ts) > 0 && (ts[0].means("thousands") || slices.Contains([]string{"mil", "mille", "tusen"}, ts[0].text)) {
		return 1e3, 1
	}
	digits := ""
	for ; n < len(ts) && isDigit(rune(ts[n].text[0])) && (n == 0 || ts[n].text == "000"); n++ {
		digits += ts[n].text
	}
	if v, ok := (term{text: digits}).number(); ok && strings.TrimRight(digits, "0") == "1" {
		return float64(v), n
	}
	return 0, 0
}

// Title is what the lines above a table, or a sheet's name, say of all its numbers.
type Title struct {
	Heading
	// Cohort says that they speak of birth cohorts.
	Cohort bool
	// Whose is the first sex mentioned, even if both are.
	Whose Span
}

// Title reads lines of running text. A dimension is set only if they name just
// one value of it.
func (r *Reader) Title(lines ...string) Title {
	var title Title
	var sexes [2]bool
	several := false
	for _, line := range lines {
		all := parse(r.translate(line, false))
		ts := all.trusted()
		if end := slices.IndexFunc(all, func(t term) bool { return t.means("not the data's date") }); end >= 0 {
			ts = ts[:end]
		}
		if rest, scale := slices.Clone(ts).unit(); scale != 0 {
			ts, title.Scale = rest, scale
		} else if strings.Contains(strings.ToLower(line), "(thousand)") || strings.Contains(line, "(000s)") || strings.Contains(line, "(1000)") || strings.Contains(line, "(1 000)") {
			title.Scale = 1e3
		}
		date, _, one := ts.date()
		several = several || !one || (date.First != 0 && title.Date.First != 0 && date.Span() != title.Date.Span())
		if date.First != 0 {
			title.Date.First, title.Date.Last = date.First, date.Last
		}
		if date.Day != "" {
			title.Date.Day = date.Day
		}
		for _, t := range ts {
			if s, ok := (terms{t}).sex(); ok {
				if sexes[s.Lo] = true; title.Whose.Form == Total {
					title.Whose = s
				}
			}
			if m := t.measure(); m == DeathRate || m == DeathChance {
				title.Measure = sharper(title.Measure, m)
			}
		}
		title.Total = title.Total || ts.has("total")
		title.Cohort = title.Cohort || ts.has("cohort")
		title.AgeAtEnd = title.AgeAtEnd || ts.has("age at the year's end")
	}
	if several {
		title.Date.First, title.Date.Last = 0, 0
	}
	title.Place[Year] = title.Date.Span()
	if sexes[demog.Male] != sexes[demog.Female] {
		title.Place[Sex] = title.Whose
	}
	return title
}
