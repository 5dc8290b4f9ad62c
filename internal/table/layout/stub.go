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
	text string
	span labels.Span
	// ok says that it was understood, and ignored that its rows are left out.
	ok, ignored bool
	// standIn says that the meaning came from the rest of the row, and lasts no longer.
	standIn bool
	// bothSexes says that a total among ages also ends a section of one sex.
	bothSexes bool
	// guessed holds the words of an age that are not known.
	guessed []string
	// scale is the unit that it gives its row, or 0.
	scale float64
	// A year has its date, and may be one of several in that year.
	date labels.Date
	// partOfYear is the date in writing, if it says more than the year.
	partOfYear string
}

// label reads a cell into c.last.
func (b *body) label(c *column, text string) {
	if text == c.last.text && c.last.ok && !c.last.standIn {
		return
	}
	l, ok := c.seen[text]
	if !ok {
		l = b.newLabel(c.name.Dimension, strings.Clone(text))
		if len(c.seen) < maxRemembered {
			c.seen[l.text] = l
		}
	}
	c.last = l
}

func (b *body) newLabel(d labels.Dimension, text string) label {
	l := label{text: text, ignored: b.Labels.Ignored(d, text)}
	l.span, l.ok = valueOf(b.Labels, d, text)
	l.scale = labels.UnitInBrackets(text)
	switch isAge := d == labels.Age || d == labels.PartnerAge; {
	case l.ok && d == labels.Year:
		l.date, _ = labels.DateOf(asDate(text))
		if partOfYear(asDate(text)) {
			l.partOfYear = asDate(text)
		}
	case isAge && (labels.IsSummary(text) || (!l.span.Known() && namesOtherRate(b.Labels, text))):
		l.ignored = true
		b.understand("left out, as no age: %s", quote(text))
	case isAge && l.span.Known():
		l.guessed = b.Labels.Guessed(text)
	case isAge && l.ok:
		l.bothSexes = b.Labels.Heading(text).BothSexes
	}
	return l
}

// valueOf reads a label. Among sexes, a bare "Population" is both together.
func valueOf(words *labels.Reader, d labels.Dimension, text string) (labels.Span, bool) {
	span, ok := words.Value(d, text)
	if !ok && d == labels.Year {
		return words.Value(d, asDate(text))
	}
	if ok || d != labels.Sex {
		return span, ok
	}
	return labels.Span{}, words.Heading(labels.WithoutBrackets(text)) == labels.Heading{Measure: labels.Count}
}

// namesOtherRate reports a row among ages such as "Crude birth rate".
func namesOtherRate(words *labels.Reader, text string) bool {
	text = labels.WithoutBrackets(text)
	h := words.Heading(text)
	return !hasDigits(text) && h.Measure == labels.Rate && h.Number.Form != labels.Unknown
}

// checkGuesses refuses an age with an unknown word that no other age has. One
// that many have means "years"; one alone may well mean "under" or "and over".
func (b *body) checkGuesses() {
	const (
		stemBytes = 3 // so that "rok" and "roky" are one word
		many      = 3 // more than the two ends of a table
	)
	stem := func(word string) string { return word[:min(len(word), stemBytes)] }
	for _, c := range b.stub {
		uses := map[string]int{}
		for text := range c.guesses {
			for _, word := range b.Labels.Guessed(text) {
				uses[stem(word)]++
			}
		}
		rare := func(word string) bool { return uses[stem(word)] < many }
		for _, text := range slices.Sorted(maps.Keys(c.guesses)) {
			if slices.ContainsFunc(b.Labels.Guessed(text), rare) && b.problems.Len() < MaxProblems {
				b.problems.Add(inSheet(b.sheet.Name, unknownLabel(labels.Age, text, c.guesses[text])))
			}
		}
	}
}

// checkInitials refuses a column of H and M, where M is not male but "mujer".
func (b *body) checkInitials() {
	for _, c := range b.stub {
		h := cmp.Or(c.seen["H"].span, c.seen["h"].span)
		m := cmp.Or(c.seen["M"].span, c.seen["m"].span)
		if c.name.Dimension == labels.Sex && h.Known() && h == m {
			b.problems.Add(input.Errorf(
				"%s has both H and M; say what each means, as in --label H=MEANING --label M=MEANING "+
					"where MEANING is male or female", quote(c.title())))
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
	if date.Last > date.First && !slices.Contains(b.Periods, date) {
		b.Periods = append(b.Periods, date)
		b.understand("years: a period counts as its middle year")
	}
	if date.Begins != "" {
		if b.Begins == nil {
			b.Begins = map[int]string{}
		}
		b.Begins[date.First] = date.Begins
	}
	if date.Day == "" || date.Day == b.Day {
		return
	}
	if b.Day != "" && !b.mixedDays && slices.Contains(b.Measures, labels.Count) {
		b.mixedDays = true
		addOnce(&b.Warnings, "has dates on different days of the year (%s and %s), "+
			"and all count as the last one met; choose a year with --where year=YEAR", b.Day, date.Day)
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
	case text == "" && labels.IsSummary(row.Cells[first]):
		return true, nil
	case n == 2 && len(b.columns) > 3 && strings.HasSuffix(row.Cells[0], ":"):
		// A "key: value" line, much narrower than the table.
		return true, nil
	case text == "":
		return true, input.At("", row.Line, "the %v is blank; fill it in", d)
	}
	v, _, isNumber := labels.Number(text)
	if isNumber && (d == labels.Sex || d == labels.Status) {
		b.problems.Add(input.Errorf(
			"%s is coded in numbers, which differ between publishers; look up each code, "+
				"and give them as in --label 1=MEANING --label 2=MEANING where MEANING is %s",
			quote(c.title()), meanings[d]))
		return true, nil
	}
	if isNumber && v > labels.MaxAge && d != labels.Year && d != labels.Order {
		return true, input.At("", row.Line,
			"age %s is past the limit of %d; correct it, or if it is a code, say what for: "+
				"--label %[1]s=total for all ages together, or --label %[1]s=unknown for an age not stated",
			text, labels.MaxAge)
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

// meanings lists what a label may stand for. A message picks none, since a guess would be pasted.
var meanings = [labels.Dimensions]string{
	labels.Year:       "a year, or ignore to leave its rows out",
	labels.Sex:        "male, female, total or unknown",
	labels.Age:        ageMeanings,
	labels.PartnerAge: ageMeanings,
	labels.Status:     "never_married, married, divorced, widowed, total or unknown",
	labels.Order:      "an order such as 2 or 4+, total or unknown",
}

const ageMeanings = "an age such as 0, 15-19 or 85+, total or unknown"

func unknownLabel(d labels.Dimension, text string, line int) error {
	leaveOut := ""
	if d != labels.Year {
		leaveOut = ". If other rows count the same people, or it counts nobody, MEANING is " + labels.Ignore
	}
	return input.At("", line, "%s is not a known %v; correct it, or add --label %s, where MEANING is %s%s",
		quote(text), d, input.ShellWord(text+"=MEANING"), meanings[d], leaveOut)
}
