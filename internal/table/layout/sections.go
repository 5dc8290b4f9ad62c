package layout

import (
	"cmp"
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
}

// label reads a cell into c.last.
func (b *body) label(c *column, text string) {
	if text == c.last.text && c.last.ok {
		return
	}
	l, ok := c.seen[text]
	if !ok {
		d := c.name.Dimension
		l = label{text: strings.Clone(text), ignored: b.Labels.Ignored(d, text)}
		if l.span, l.ok = b.Labels.Value(d, text); l.ok && d == labels.Year {
			date, _ := labels.DateOf(text)
			b.noteDate(date)
		}
		if len(c.seen) < maxRemembered {
			c.seen[l.text] = l
		}
	}
	c.last = l
}

func (b *body) noteDate(date labels.Date) {
	if b.Day = cmp.Or(date.Day, b.Day); date.Last > date.First {
		b.understand("years: a period counts as its middle year")
	}
}

// withoutValues deals with a row that has no numbers: a section's heading, a
// step of a staircase, headings again, or a footnote. It reports false for a
// row of data whose values are blank or faulty.
func (b *body) withoutValues(row cells.Row) bool {
	n, first := filled(row.Cells)
	if b.headingsAgain(row) {
		return true
	}
	labelled := 0
	for _, c := range b.stub {
		if text := at(row.Cells, c.index); text != "" {
			if b.label(c, text); c.last.ok && (c.last.span.Known() || n > 1) && (n > 1 || c.name.Dimension == labels.Year || labels.IsPlainAge(text) || c.ditto) {
				labelled++
			}
		}
	}
	if labelled > 0 && (n > 1 || len(b.stub) == 1 || b.columns[min(first, len(b.columns)-1)].ditto) {
		innermost := b.stub[len(b.stub)-1]
		return at(row.Cells, innermost.index) == "" && slices.ContainsFunc(b.stub, func(c *column) bool { return c.ditto })
	}
	text := strings.TrimSpace(strings.Join(row.Cells, " "))
	if first < len(b.columns) && b.columns[first].ditto && b.columns[first].role == extraColumn {
		return true
	}
	if !b.openSection(text) {
		b.sectionName = strings.Clone(text)
		if scale := b.Labels.Title(text).Scale; scale != 0 && len(text) < 80 {
			b.whole.Scale = cmp.Or(b.whole.Scale, scale) // a footnote on the unit
		}
	}
	return true
}

// openSection takes a label such as "Females" to apply to the rows below it.
func (b *body) openSection(text string) bool {
	h := b.Labels.Heading(text)
	if len(text) > 60 || len(strings.Fields(h.Rest)) > 2 || b.Labels.Title(text).Place[labels.Year] != h.Place[labels.Year] {
		return false
	}
	if h.Number.Known() && h.Rest == "" && !b.labelled(labels.Age) && !b.inHeadings(labels.Age) {
		h.Place[labels.Age] = h.Number
	}
	var opened [labels.Dimensions]bool
	for d := range labels.Dimensions {
		if opened[d] = h.Place[d].Form != labels.Total && b.Takes[d] && !b.labelled(d) && !b.inHeadings(d); opened[d] {
			b.section[d], b.Labelled[d] = h.Place[d], true
		}
	}
	if opened != [labels.Dimensions]bool{} {
		b.sectionOpened = opened
		b.noteDate(h.Date)
		return true
	}
	for d, was := range b.sectionOpened {
		if was && h.Total && labels.Dimension(d) != labels.Year {
			b.section[d] = labels.Span{}
		}
	}
	return h.Total && h.Rest == "" && b.sectionName == ""
}

// headingsAgain follows a row that repeats the headings, perhaps with other years.
func (b *body) headingsAgain(row cells.Row) bool {
	if !slices.ContainsFunc(b.stub, func(c *column) bool { return c.title() != "" && strings.EqualFold(at(row.Cells, c.index), c.title()) }) {
		return false
	}
	for _, c := range b.numbers {
		if text := at(row.Cells, c.index); text != c.title() && len(c.headings) > 0 {
			c.headings[len(c.headings)-1] = strings.Clone(text)
			b.readHeading(c)
		}
	}
	return true
}

// notALabel deals with a row of numbers whose label does not fit its column.
func (b *body) notALabel(c *column, row cells.Row) (skip bool, err error) {
	text, d := c.last.text, c.name.Dimension
	if b.headingsAgain(row) {
		return true, nil
	}
	// "Males" among the ages is that section's total, and opens it.
	if text != "" && !b.Labels.IsTotal(text) && b.Labels.Heading(text).Rest == "" && b.openSection(text) {
		c.last = label{ok: true}
		return false, nil
	}
	// A line such as "Total,,,,123" at the foot has no place of its own.
	if slices.ContainsFunc(row.Cells, b.Labels.IsTotal) && (text == "" || d == labels.Year) {
		c.last = label{ok: true}
		return d == labels.Year, nil
	}
	if n, _ := filled(row.Cells); n == 2 && len(b.columns) > 3 && strings.HasSuffix(row.Cells[0], ":") {
		return true, nil
	}
	if text == "" {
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
	example := [...]string{"2020", "female", "85+", "85+", "never_married", "2"}[d]
	return true, input.At("", row.Line, "%s is not a known %v; correct it, or give its meaning, as in --label %s, or leave its rows out with --label %s",
		quote(text), d, input.ShellWord(text+"="+example), input.ShellWord(text+"="+labels.Ignore))
}
