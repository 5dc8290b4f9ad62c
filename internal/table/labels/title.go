package labels

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
)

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
		all := parse(spellThousands(r.translate(line, false)))
		ts := all.trusted()
		if end := slices.IndexFunc(all, func(t term) bool { return t.means("not the data's date") }); end >= 0 {
			ts = ts[:end]
		}
		if rest, scale := slices.Clone(ts).unit(); scale != 0 {
			ts, title.Scale = rest, scale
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
			if m := t.measure(); m.OfDeath() {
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
