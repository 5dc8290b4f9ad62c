package labels

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Shown is what a cell puts round its number.
type Shown struct {
	// Power is the power of ten of its own unit, such as -2 for 3.45%. Its value allows for that.
	Power int8
	// Bracketed marks (16340), which is unreliable in some tables and negative in others.
	Bracketed bool
}

// unitSigns follow a number. The powers of ten are how a workbook's formats are written out.
var unitSigns = []struct {
	sign  string
	power int8
}{{"%", -2}, {"‰", -3}, {"×10³", 3}, {"×10⁶", 6}}

var (
	// A heading has these in brackets: a column's or footnote's number, a year, or a unit.
	bracketedLabel = regexp.MustCompile(`^(\d\d?|(19|20)\d\d|[1'’]?[ ,.]?000|100[ ,.]?000)$`)
	// These hide a small count, but are labels elsewhere.
	suppressed = regexp.MustCompile(`(?i)^([<≤]=? ?\d\d?|[cdsuxz]|np|n\.p\.|[#*]+)$`)
)

// ShownIn returns what a cell that holds a number puts round it.
func ShownIn(text string) Shown {
	if text == "" || isDigit(rune(text[len(text)-1])) {
		return Shown{}
	}
	shown := Shown{Bracketed: text[0] == '(' && len(text) > 1 && isDigit(rune(text[1]))}
	for _, unit := range unitSigns {
		if strings.Contains(text, unit.sign) {
			shown.Power = unit.power
		}
	}
	return shown
}

// NumberAmongValues reads a cell that Number leaves, as it could be a label, where only a value can stand.
func NumberAmongValues(text string) (value float64, mark Mark, ok bool) {
	if inner, ok := inBrackets(text); ok {
		return withUnit(inner)
	}
	return math.NaN(), NoMark, suppressed.MatchString(text)
}

func inBrackets(text string) (inner string, ok bool) {
	inner, opens := strings.CutPrefix(text, "(")
	inner, closes := strings.CutSuffix(inner, ")")
	return inner, opens && closes && inner != "" && isDigit(rune(inner[0]))
}

// withUnit reads a number that the sign of a unit may follow.
func withUnit(text string) (value float64, mark Mark, ok bool) {
	for _, unit := range unitSigns {
		digits, found := strings.CutSuffix(text, unit.sign)
		if !found {
			continue
		}
		value, mark, ok = grouped(strings.TrimSpace(digits))
		power := int(unit.power)
		// Nobody writes a share of thousands of percent.
		switch mark {
		case PointInDoubt:
			mark = DecimalPoint
			power -= len("000")
		case CommaInDoubt:
			mark = DecimalComma
			power -= len("000")
		}
		// Moving the point in the text keeps the digits exact.
		value, err := strconv.ParseFloat(strconv.FormatFloat(value, 'f', -1, 64)+"e"+strconv.Itoa(power), 64)
		return value, mark, ok && err == nil
	}
	return grouped(text)
}
