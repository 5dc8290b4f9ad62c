package layout

import (
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// marks gathers what a file's numbers show of its decimal mark.
type marks struct {
	first [labels.CommaInDoubt + 1]struct {
		line int
		text string
	}
	count  [labels.CommaInDoubt + 1]int
	points cells.Points
}

func (m *marks) see(mark labels.Mark, line int, text string) {
	if mark == labels.NoMark && (len(text) < 2 || text[0] < '1' || text[0] > '9') {
		return // zeros and blanks show nothing
	}
	if m.count[mark]++; m.count[mark] == 1 {
		m.first[mark].line, m.first[mark].text = line, strings.Clone(text)
	}
}

// settle decides the numbers in doubt, such as 1,234, from the rest of the file.
func (m *marks) settle(values []Value, decimal labels.Mark, understand func(string, ...any)) error {
	point, comma := m.first[labels.DecimalPoint], m.first[labels.DecimalComma]
	hasPoint, hasComma := m.count[labels.DecimalPoint] > 0, m.count[labels.DecimalComma] > 0
	// A workbook's own numbers always have points, whatever its text cells have.
	stored := m.points == cells.PointAlways
	switch {
	case hasPoint && hasComma && !stored:
		return input.At("", max(point.line, comma.line), "mixes decimal points (%s, line %d) with decimal commas (%s, line %d); use one throughout", point.text, point.line, comma.text, comma.line)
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
	case stored, m.count[labels.PointInDoubt] == 0, m.points == cells.PointUsually && (m.count[labels.NoMark] == 0 || m.count[labels.PointInDoubt] < 5):
		decimal = labels.DecimalPoint
	default:
		return m.doubt(labels.PointInDoubt, "point", "comma")
	}
	if decimal == labels.DecimalComma {
		understand("numbers: decimal commas")
	}
	for i := range values {
		v := &values[i]
		if (v.mark == labels.PointInDoubt && (decimal == labels.DecimalPoint || stored)) || (v.mark == labels.CommaInDoubt && decimal == labels.DecimalComma) {
			v.Number /= 1000
		}
	}
	return nil
}

func (m *marks) doubt(mark labels.Mark, asDecimal, asThousands string) error {
	first := m.first[mark]
	return input.At("", first.line, "%s can be read two ways, and no other number settles it; add --decimal %s if the %s separates thousands, or --decimal %[3]s if it marks decimals",
		first.text, asThousands, asDecimal)
}
