package layout

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// label is a cell of a column of labels.
type label struct {
	text        string
	span        labels.Span
	ok, ignored bool
	// standIn says that the meaning came from the rest of the row, and lasts no longer.
	standIn bool
	// bothSexes says that a total among ages also ends a section of one sex.
	bothSexes bool
	// guessed holds the words of an age that are not known.
	guessed []string
	// A year has its date, and may be one of several in that year.
	date       labels.Date
	partOfYear bool
}

// label reads a cell into c.last.
func (b *body) label(c *column, text string) {
	if text == c.last.text && c.last.ok && !c.last.standIn {
		return
	}
	l, ok := c.seen[text]
	if !ok {
		if l = b.newLabel(c.name.Dimension, strings.Clone(text)); len(c.seen) < maxRemembered {
			c.seen[l.text] = l
		}
	}
	c.last = l
}

func (b *body) newLabel(d labels.Dimension, text string) label {
	l := label{text: text, ignored: b.Labels.Ignored(d, text)}
	l.span, l.ok = b.Labels.Value(d, text)
	switch isAge := d == labels.Age || d == labels.PartnerAge; {
	case l.ok && d == labels.Year:
		l.date, _ = labels.DateOf(text)
		l.partOfYear = partOfYear(text)
	case isAge && labels.IsSummary(text):
		l.ignored = true
		b.understand("left out, as no age: %s", quote(text))
	case isAge && l.span.Known():
		l.guessed = b.Labels.Guessed(text)
	case isAge && l.ok:
		l.bothSexes = b.Labels.Heading(text).BothSexes
	}
	return l
}

// checkGuesses refuses an age with an unknown word that no other age has. One
// that many have means "years"; one alone may well mean "under" or "and over".
func (b *body) checkGuesses() {
	stem := func(word string) string { return word[:min(len(word), 3)] }
	for _, c := range b.stub {
		uses := map[string]int{}
		for text := range c.guesses {
			for _, word := range b.Labels.Guessed(text) {
				uses[stem(word)]++
			}
		}
		for _, text := range slices.Sorted(maps.Keys(c.guesses)) {
			if slices.ContainsFunc(b.Labels.Guessed(text), func(word string) bool { return uses[stem(word)] < 3 }) && b.problems.Len() < MaxProblems {
				b.problems.Add(inSheet(b.sheet.Name, unknownLabel(labels.Age, text, c.guesses[text])))
			}
		}
	}
}

// checkInitials refuses a column of H and M, where M is not male but "mujer".
func (b *body) checkInitials() {
	for _, c := range b.stub {
		h, m := cmp.Or(c.seen["H"].span, c.seen["h"].span), cmp.Or(c.seen["M"].span, c.seen["m"].span)
		if c.name.Dimension == labels.Sex && h.Known() && h == m {
			b.problems.Add(input.Errorf("%s has both H and M; say what each means, as in --label H=male --label M=female", quote(c.title())))
		}
	}
}

// noteDatesOf records the dates of a value that is kept.
func (b *body) noteDatesOf(c *column) {
	b.noteDate(c.heading.Date)
	for _, l := range c.stub {
		b.noteDate(l.last.date)
	}
}

func (b *body) noteDate(date labels.Date) {
	if date.Last > date.First && !b.periods {
		b.periods = true
		b.understand("years: a period counts as its middle year")
	}
	if date.Day == "" || date.Day == b.Day {
		return
	}
	if b.Day != "" && !b.mixedDays && slices.Contains(b.Measures, labels.Count) {
		b.mixedDays = true
		addOnce(&b.Warnings, "has dates on different days of the year (%s and %s), and all count as the last one met; choose a year with --where year=YEAR", b.Day, date.Day)
	}
	b.Day = date.Day
}

// notALabel deals with a row of numbers whose label does not fit its column.
func (b *body) notALabel(c *column, row cells.Row) (skip bool, err error) {
	text, d := c.last.text, c.name.Dimension
	total := label{ok: true, standIn: true}
	n, first := filled(row.Cells)
	switch {
	case b.headingsAgain(row):
		return true, nil
	case b.opensWithTotal(text):
		c.last = total
		return false, nil
	case text == "" && d == labels.Age && first < c.index && isAgeGroup(row.Cells[first]):
		// The label is in a cell that spans the columns before this one.
		c.last = b.newLabel(d, row.Cells[first])
		c.last.standIn = true
		return false, nil
	case (text == "" || d == labels.Year) && slices.ContainsFunc(row.Cells, b.Labels.IsTotal):
		// A line such as "Total,,,,123" at the foot has no place of its own.
		c.last = total
		return d == labels.Year, nil
	case text == "" && labels.IsSummary(row.Cells[first]), n == 2 && len(b.columns) > 3 && strings.HasSuffix(row.Cells[0], ":"):
		return true, nil
	case text == "":
		return true, input.At("", row.Line, "the %v is blank; fill it in", d)
	}
	if v, _, isNumber := labels.Number(text); isNumber && (d == labels.Sex || d == labels.Status) {
		example := map[labels.Dimension]string{labels.Sex: "1=male --label 2=female", labels.Status: "1=never_married --label 2=married"}[d]
		b.problems.Add(input.Errorf("%s is coded in numbers, which differ between publishers; say what each means, as in --label %s", quote(c.title()), example))
		return true, nil
	} else if isNumber && v > labels.MaxAge && d != labels.Year && d != labels.Order {
		return true, input.At("", row.Line, "age %s is past the limit of %d; correct it, or add --label %[1]s=unknown if it is a code", text, labels.MaxAge)
	}
	c.seen[text] = label{text: text, ignored: true} // one message for each label
	return true, unknownLabel(d, text, row.Line)
}

// opensWithTotal reports a row such as "Males" among the ages, which is that
// section's total, and opens it.
func (b *body) opensWithTotal(text string) bool {
	h := b.Labels.Heading(text)
	return h.Rest == "" && (h.Place != labels.Place{} || h.BothSexes) && b.openSection(text)
}

func isAgeGroup(text string) bool { return !isNumber(text) && labels.IsPlainAge(text) }

func unknownLabel(d labels.Dimension, text string, line int) error {
	example := [...]string{"2020", "female", "85+", "85+", "never_married", "2"}[d]
	return input.At("", line, "%s is not a known %v; correct it, or give its meaning, as in --label %s, or leave its rows out with --label %s",
		quote(text), d, input.ShellWord(text+"="+example), input.ShellWord(text+"="+labels.Ignore))
}
