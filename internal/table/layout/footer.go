package layout

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

const (
	// longestMark is the bytes in a footnote's mark or a flag, such as "(1)".
	longestMark = 3
	// sentenceSpaces is the fewest spaces in a footnote that follows the data with no gap.
	sentenceSpaces = 3
	// longestUnitNote is the bytes in a note on the unit. A longer one may speak of any thousands.
	longestUnitNote = 80
)

var (
	// legend explains a symbol, as in "S: Suppressed" or "M = missing".
	legend = regexp.MustCompile(`^\pL\s*[:=]\s*(\pL.*)$`)
	// rounding is the stem of "rounded" in the languages of the vocabulary.
	rounding = regexp.MustCompile(`(?i)\bround|nearest|gerundet|arrondi|redonde|avrund|kerekít`)
)

// gap is the rows without values since the last row that had some. They are
// headings of sections if more values follow, and a footer if none do.
type gap struct {
	open bool
	// The rest is what stood before it.
	section  labels.Place
	began    [labels.Dimensions]int
	labelled [labels.Dimensions]bool
	day      string
}

func (b *body) openGap() {
	if b.gap.open || !b.hadValues {
		return
	}
	b.gap = gap{
		open:     true,
		section:  b.section,
		began:    b.sectionBegan,
		labelled: b.Labelled,
		day:      b.Day,
	}
}

// forgetFooter undoes what the lines below the last values seemed to say.
func (b *body) forgetFooter() {
	if !b.gap.open {
		return
	}
	b.section = b.gap.section
	b.sectionBegan = b.gap.began
	b.Labelled = b.gap.labelled
	b.Day = b.gap.day
}

// isFootnote reports a mark and a sentence, such as "1, Figures are provisional."
// Below a gap, any words will do that cannot be a mistyped value.
func (b *body) isFootnote(row []string) bool {
	if len(row) < 2 || (len(row) > 2 && !b.gap.open) {
		return false
	}
	mark, note := row[0], row[1]
	if mark == "" && b.gap.open {
		return b.isIndentedKey(row)
	}
	if mark == "" || len(mark) > longestMark || !strings.ContainsFunc(note, unicode.IsLetter) {
		return false
	}
	if slices.ContainsFunc(row[1:], isNumber) {
		return false
	}
	spaces := strings.Count(note, " ")
	if len(row) == 2 && spaces >= sentenceSpaces {
		return true
	}
	if !b.gap.open || len(b.columns) < 2 || b.columns[1].role != numberColumn {
		return false
	}
	// A section's name or repeated headings may be as short as a mark.
	if _, named := b.Labels.Name(mark); named {
		return false
	}
	return spaces > 0 || (len(row) == 2 && len(b.columns) > 2) || strings.HasSuffix(note, ".")
}

// isIndentedKey reports a line of a key below the table, which has a sentence where values would be.
func (b *body) isIndentedKey(row []string) bool {
	holdsSentence := func(c *column) bool { return strings.Count(at(row, c.index), " ") >= sentenceSpaces }
	return !slices.ContainsFunc(row, isNumber) && slices.ContainsFunc(b.numbers, holdsSentence)
}

// isProse reports a line such as "Retrieved March 3, 2023", which a separator
// has cut so that a piece of it stands where a value would.
func (b *body) isProse(row []string) bool {
	if slices.ContainsFunc(row, isQuantity) || b.Labels.Heading(row[0]).Rest == "" {
		return false
	}
	fullWidth := len(row) > b.numbers[len(b.numbers)-1].index
	if fullWidth && slices.ContainsFunc(row, isNumber) {
		return false
	}
	return !slices.ContainsFunc(b.stub, func(c *column) bool {
		text := at(row, c.index)
		if text == "" || c.name.Dimension == labels.Year {
			return false
		}
		b.label(c, text)
		return (c.last.ok && len(c.last.guessed) == 0) || strings.EqualFold(text, c.title())
	})
}

// isLegend reports a line that explains a letter as something other than a label.
func (b *body) isLegend(text string) bool {
	m := legend.FindStringSubmatch(text)
	return m != nil && b.Labels.Heading(m[1]).Place == labels.Place{}
}

// noteUnit takes the table's unit from a short note, if its titles gave none.
func (b *body) noteUnit(text string) {
	scale := b.Labels.Title(text).Scale
	if scale == 0 || len(text) >= longestUnitNote {
		return
	}
	if b.Whole && b.whole.Scale == 0 && scale > 1 && rounding.MatchString(text) {
		addOnce(&b.Warnings, "the note %s is taken to give the unit; if it speaks only of rounding, add --unit ones",
			quote(text))
	}
	b.whole.Scale = cmp.Or(b.whole.Scale, scale)
}
