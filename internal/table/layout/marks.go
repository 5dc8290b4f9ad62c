package layout

import (
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// marks gathers what a file's numbers show of its decimal mark.
type marks struct {
	// first and count hold the first number with each mark, and how many have it.
	first [labels.CommaInDoubt + 1]struct {
		line int
		text string
	}
	count  [labels.CommaInDoubt + 1]int
	points cells.Points
	// whole says that fractions are not expected, and ungrouped that thousands were seen with no separator.
	whole, ungrouped bool
}

const (
	// thousand is how many times too large "1,234" was read, if its mark is decimal.
	thousand = 1000
	// manyInDoubt is how many numbers such as 1.234, beside whole ones, are too many for chance.
	manyInDoubt = 5
)

// seeIfClear looks at a cell that is not one of the values, if it shows the mark beyond doubt.
func (m *marks) seeIfClear(line int, text string) {
	_, mark, ok := labels.Number(text)
	if ok && (mark == labels.DecimalPoint || mark == labels.DecimalComma) {
		m.see(mark, line, text)
	}
}

func (m *marks) see(mark labels.Mark, line int, text string) {
	if mark == labels.NoMark && (len(text) < 2 || text[0] < '1' || text[0] > '9') {
		return // zeros and blanks show nothing
	}
	if mark == labels.NoMark && !m.ungrouped && len(text) >= len("1234") {
		m.ungrouped = strings.Trim(text, "0123456789") == ""
	}
	m.count[mark]++
	if m.count[mark] == 1 {
		m.first[mark].line = line
		m.first[mark].text = strings.Clone(text)
	}
}

// settle decides the numbers in doubt, such as 1,234, from the rest of the file.
func (m *marks) settle(values []Value, decimal labels.Mark, understand func(string, ...any)) error {
	point := m.first[labels.DecimalPoint]
	comma := m.first[labels.DecimalComma]
	hasPoint := m.count[labels.DecimalPoint] > 0
	hasComma := m.count[labels.DecimalComma] > 0
	// A workbook's own numbers always have points, whatever its text cells have.
	always := m.points == cells.PointAlways
	stored := always || m.points == cells.PointInStored
	switch {
	case hasPoint && hasComma && !stored:
		return input.At("", max(point.line, comma.line),
			"mixes decimal points (%s, line %d) with decimal commas (%s, line %d); use one throughout",
			point.text, point.line, comma.text, comma.line)
	case decimal == labels.DecimalPoint && hasComma:
		return input.At("", comma.line, "%s has a decimal comma, but the decimal mark was given as a point", comma.text)
	case decimal == labels.DecimalComma && hasPoint && !stored:
		return input.At("", point.line, "%s has a decimal point, but the decimal mark was given as a comma", point.text)
	case decimal != labels.NoMark:
	case hasComma:
		decimal = labels.DecimalComma
	case hasPoint && !stored:
		decimal = labels.DecimalPoint
	case m.count[labels.CommaInDoubt] > 0:
		return m.doubt(labels.CommaInDoubt, "comma", "point")
	case always, hasPoint, m.count[labels.PointInDoubt] == 0:
		decimal = labels.DecimalPoint
	case m.whole && !m.ungrouped:
		return m.doubt(labels.PointInDoubt, "point", "comma")
	case m.points != cells.PointOrGroup && (m.count[labels.NoMark] == 0 || m.count[labels.PointInDoubt] < manyInDoubt):
		decimal = labels.DecimalPoint
	default:
		return m.doubt(labels.PointInDoubt, "point", "comma")
	}
	if decimal == labels.DecimalComma {
		understand("numbers: decimal commas")
	}
	pointIsDecimal := decimal == labels.DecimalPoint || always
	commaIsDecimal := decimal == labels.DecimalComma
	for i := range values {
		v := &values[i]
		if (v.mark == labels.PointInDoubt && pointIsDecimal) || (v.mark == labels.CommaInDoubt && commaIsDecimal) {
			v.Number /= thousand
		}
	}
	return nil
}

func (m *marks) doubt(mark labels.Mark, asDecimal, asThousands string) error {
	first := m.first[mark]
	return input.At("", first.line, "%s can be read two ways, and no other number settles it; "+
		"add --decimal %s if the %s separates thousands, or --decimal %[3]s if it marks decimals",
		first.text, asThousands, asDecimal)
}
