package labels

import "strings"

// withoutRemarks takes out of an age the words in brackets that cannot bear on
// its range, as in "15-19 (per 1,000 women)".
func withoutRemarks(text string) string {
	if !strings.Contains(text, "(") {
		return text
	}
	return aside.ReplaceAllStringFunc(text, func(remark string) string {
		ts, _ := parse(spellThousands(remark)).unit()
		for _, t := range ts {
			if isDigit(rune(t.text[0])) || t.meansAny("under", "and under", "over", "and over", "shorter than a year") {
				return remark
			}
		}
		return " "
	})
}

// UnitInBrackets returns what a label such as "Males (thousands)" multiplies its row by, or 0.
func UnitInBrackets(text string) float64 {
	for _, remark := range aside.FindAllString(text, -1) {
		if _, scale := parse(spellThousands(remark)).unit(); scale != 0 {
			return scale
		}
	}
	return 0
}

// WithoutBrackets returns a label less whatever it has in brackets.
func WithoutBrackets(text string) string { return strings.TrimSpace(aside.ReplaceAllString(text, " ")) }
