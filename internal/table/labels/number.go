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
	flagged = regexp.MustCompile(`^(.*?[\d:.%‰)])(` +
		`\s+[bcdefimnprsuz]{1,6}|\s*[bcdefimnprsuz]{0,6}\s*[@|][A-Z]{1,2}|` + // Eurostat's, as in 500 bdep and : @C
		`\s*[*†‡]+|\s*\([a-z]\)|\s*\[[a-z0-9 ,]{1,8}\]|\s*⁽?[¹²³⁴⁵⁶⁷⁸⁹]+[⁾)]?)$`)
	// withheld matches the marks of a suppressed cell that cannot be labels.
	withheld  = regexp.MustCompile(`^(\[([cuwxz]|low)\]|\((x|na|d|s)\)|suppressed|confidential)$`)
	spacers   = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "'", " ", "’", " ", "−", "-")
	ungrouped = strings.NewReplacer(" ", "", ",", "", ".", "")
	// number captures the whole part, the decimals and the exponent.
	number = regexp.MustCompile(`^[-+]?(` +
		`\d{1,3}(?: \d{3})+|` + // 1 234 567
		`[1-9]\d{0,2}(?:,\d{3})+|` + // 1,234,567
		`[1-9]\d?(?:,\d\d)+,\d{3}|` + // 12,34,567
		`[1-9]\d{0,2}(?:\.\d{3})+|` + // 1.234.567
		`\d*)([.,]\d+|\.)?([eE][-+]?\d+)?$`)
)

// Number reads a cell of a table's body. A mark for a missing value gives NaN,
// and a dash, which offices use for none, gives 0.
func Number(text string) (value float64, mark Mark, ok bool) {
	value, mark, ok = plainNumber(text)
	if ok {
		return value, mark, true
	}
	text = strings.ReplaceAll(width.Fold.String(text), "\u00a0", " ")
	if m := flagged.FindStringSubmatch(text); m != nil && !strings.HasSuffix(m[1], "×10") {
		text = m[1]
	}
	switch strings.ToLower(text) {
	case "-", "–", "—":
		return 0, NoMark, true
	case ":", "…", "x", "na", "n/a", "#n/a", "n.a.", "null", "/", "·":
		return math.NaN(), NoMark, true
	}
	if strings.Trim(text, ".") == "" || withheld.MatchString(strings.ToLower(text)) {
		return math.NaN(), NoMark, true
	}
	if inner, ok := inBrackets(text); ok && !bracketedLabel.MatchString(inner) {
		text = inner
	}
	return withUnit(text)
}

// grouped reads a number that may have separators of thousands, and either decimal mark.
func grouped(text string) (value float64, mark Mark, ok bool) {
	text = spacers.Replace(text)
	m := number.FindStringSubmatch(text)
	if m == nil || m[1]+strings.Trim(m[2], ".") == "" {
		return 0, NoMark, false
	}
	whole := m[1]
	decimals := m[2]
	exponent := m[3]
	commas := strings.Count(whole, ",")
	points := strings.Count(whole, ".")
	switch {
	case decimals != "" && strings.Contains(whole, decimals[:1]):
		return 0, NoMark, false
	case decimals == "" && exponent != "" && commas+points == 1:
		// In 1.234e5 the mark is decimal.
		at := len(whole) - len(".234")
		decimals = whole[at:]
		whole = whole[:at]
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
		mark = DecimalPoint
		if decimals[0] == ',' {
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
	const exactDigits = 15 // a float64 holds any whole number this long
	point := -1
	digits := int64(0)
	for i := range len(text) {
		if c := text[i]; c >= '0' && c <= '9' {
			digits = 10*digits + int64(c-'0')
		} else if c == '.' && point < 0 {
			point = i
		} else {
			return 0, NoMark, false
		}
	}
	inDoubt := point >= 1 && point <= 3 && len(text) == point+len(".234") && text[0] != '0'
	switch {
	case text == "", text == ".", inDoubt:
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
