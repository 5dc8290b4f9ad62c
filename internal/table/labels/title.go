package labels

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Title is what the lines above a table, or a sheet's name, say of all its numbers.
type Title struct {
	Heading
	// Cohort says that they speak of birth cohorts.
	Cohort bool
	// Conditional says that they speak of birth rates per woman of a given parity.
	Conditional bool
	// Whose is the first sex mentioned, even if both are.
	Whose Span
}

// Title reads lines of running text. A dimension is set only if they name just
// one value of it.
func (r *Reader) Title(lines ...string) Title {
	var title Title
	var sexes [2]bool
	sure := false    // whether a word can only be a sex
	several := false // whether more than one date is named
	for _, line := range lines {
		all := parse(spellThousands(r.translate(line, false)))
		ts := all.trusted()
		if end := slices.IndexFunc(all, func(t term) bool { return t.means("not the data's date") }); end >= 0 {
			ts = ts[:end]
		}
		if rest, scale := slices.Clone(ts).unit(); scale != 0 {
			ts = rest
			title.Scale = scale
		}
		date, _, one := ts.date()
		differs := date.First != 0 && title.Date.First != 0 && date.Span() != title.Date.Span()
		several = several || !one || differs
		if date.First != 0 {
			title.Date.First, title.Date.Last = date.First, date.Last
			title.Date.Begins = cmp.Or(date.Begins, title.Date.Begins)
		}
		if date.Day != "" {
			title.Date.Day = date.Day
		}
		for _, t := range ts {
			if s, ok := (terms{t}).sex(); ok {
				sexes[s.Lo] = true
				if title.Whose.Form == Total {
					title.Whose = s
				}
			}
			if m := t.measure(); m.OfDeath() {
				title.Measure = sharper(title.Measure, m)
			}
		}
		sure = sure || namesSex(r.translate(line, false))
		r.declare(&title.Place, line)
		title.Total = title.Total || ts.has("total")
		title.Conditional = title.Conditional || (ts.has("conditional") && !ts.has("unconditional"))
		title.Cohort = title.Cohort || ts.has("cohort")
		title.AgeAtEnd = title.AgeAtEnd || ts.has("age at the year's end")
	}
	if several {
		title.Date.First, title.Date.Last = 0, 0
	}
	title.Place[Year] = title.Date.Span()
	if sure && sexes[demog.Male] != sexes[demog.Female] {
		title.Place[Sex] = title.Whose
	}
	return title
}

// SpeaksOfUnknownAge reports a sentence such as "Totals include people of unknown age".
func SpeaksOfUnknownAge(text string) bool {
	const shortest = 4 // words; fewer are a row's label
	ts := parse(text)
	return len(ts) >= shortest && ts.has("unknown") && ts.has("age")
}

var (
	// namesake finds words that are a sex in one language, and a place or a pronoun in another.
	namesake = regexp.MustCompile(`(?i)(^|\PL)(man|mann|mari|malé)(\PL|$)`)
	clause   = regexp.MustCompile(`[^,;:()]+`)
)

// namesSex reports whether a line has a word for a sex. A namesake counts
// only on its own, or after "sex": "Isle of Man" has none.
func namesSex(line string) bool {
	for _, words := range clause.FindAllString(line, -1) {
		ts := parse(words)
		if (len(ts) > 1 && !ts[0].means("sex")) || strings.Contains(strings.ToLower(words), "malé") {
			ts = parse(namesake.ReplaceAllString(words, " "))
		}
		if ts.has("male") || ts.has("female") {
			return true
		}
	}
	return false
}

// declare reads a line such as "Marital status: Widowed persons" into a place.
func (r *Reader) declare(p *Place, line string) {
	words := strings.Fields(line)
	for n := min(len(words)-1, shortHeading); n > 0; n-- {
		name, ok := r.Name(strings.Join(words[:n], " "))
		if !ok || !name.Exact || (name.Dimension != Status && name.Dimension != Order) {
			continue
		}
		label := strings.Join(words[n:], " ")
		prose := slices.ContainsFunc(parse(aside.ReplaceAllString(r.translate(label, true), " ")), term.isStrangeWord)
		if s, ok := r.Value(name.Dimension, label); ok && !prose {
			p[name.Dimension] = s
		}
		return
	}
}
