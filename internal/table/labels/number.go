package labels

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/width"
)

// Mark is what a number shows of the way its file writes decimals.
type Mark uint8

// "1,234" is a thousand and more, or one and a bit: it is read as the first,
// and marked as in doubt.
const (
	NoMark Mark = iota
	DecimalPoint
	DecimalComma
	PointInDoubt
	CommaInDoubt
)

var (
	flagged   = regexp.MustCompile(`^(.*[\d:.])(\s+[bcdefimnprsuz]{1,3}|\s*\*+|\s*\([a-z]\)|\s*\[[a-z0-9 ]{1,8}\])$`)
	spacers   = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ", "−", "-")
	ungrouped = strings.NewReplacer(" ", "", ",", "", ".", "")
	number    = regexp.MustCompile(`^[-+]?(\d{1,3}(?: \d{3})+|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|[1-9]\d{0,2}(?:\.\d{3})+|\d*)([.,]\d+|\.)?([eE][-+]?\d+)?$`)
)

// Number reads a cell of a table's body. A mark for a missing value gives NaN,
// and a dash, which offices use for none, gives 0.
func Number(text string) (value float64, mark Mark, ok bool) {
	if value, mark, ok = plainNumber(text); ok {
		return value, mark, true
	}
	text = width.Fold.String(text)
	if m := flagged.FindStringSubmatch(text); m != nil {
		text = m[1]
	}
	switch strings.ToLower(text) {
	case "-", "–", "—":
		return 0, NoMark, true
	case ":", "…", "x", "na", "n/a", "#n/a", "n.a.", "null", "(x)", "(na)", "[x]", "[z]", "[c]", "/", "·":
		return math.NaN(), NoMark, true
	}
	if strings.Trim(text, ".") == "" {
		return math.NaN(), NoMark, true
	}
	text = spacers.Replace(text)
	m := number.FindStringSubmatch(text)
	if m == nil || m[1]+strings.Trim(m[2], ".") == "" {
		return 0, NoMark, false
	}
	whole, decimals, exponent := m[1], m[2], m[3]
	commas, points := strings.Count(whole, ","), strings.Count(whole, ".")
	switch {
	case decimals != "" && strings.Contains(whole, decimals[:1]):
		return 0, NoMark, false
	case decimals == "" && exponent != "" && commas+points == 1:
		whole, decimals = whole[:len(whole)-4], whole[len(whole)-4:]
	case decimals == "" && commas == 1:
		mark = CommaInDoubt
	case decimals == "" && points == 1:
		mark = PointInDoubt
	case commas > 0:
		mark = DecimalPoint
	case points > 0:
		mark = DecimalComma
	}
	if decimals != "" {
		if mark = DecimalPoint; decimals[0] == ',' {
			mark = DecimalComma
		}
		decimals = "." + decimals[1:]
	}
	value, err := strconv.ParseFloat(ungrouped.Replace(whole)+decimals+exponent, 64)
	if text[0] == '-' {
		value = -value
	}
	return value, mark, err == nil
}

// plainNumber is the quick way for digits with at most a point that is clearly decimal.
func plainNumber(text string) (float64, Mark, bool) {
	const exactDigits = 15
	point, digits := -1, int64(0)
	for i := range len(text) {
		if c := text[i]; c >= '0' && c <= '9' {
			digits = 10*digits + int64(c-'0')
		} else if c == '.' && point < 0 {
			point = i
		} else {
			return 0, NoMark, false
		}
	}
	switch {
	case text == "", text == ".", point >= 1 && point <= 3 && len(text) == point+4 && text[0] != '0':
		return 0, NoMark, false
	case len(text) <= exactDigits && point < 0:
		return float64(digits), NoMark, true
	case len(text) <= exactDigits: // both are exact, so their ratio is correctly rounded
		return float64(digits) / math.Pow10(len(text)-point-1), DecimalPoint, true
	}
	value, err := strconv.ParseFloat(text, 64)
	if point >= 0 {
		return value, DecimalPoint, err == nil
	}
	return value, NoMark, err == nil
}
