package labels

import (
	"regexp"
	"slices"
	"strings"
)

var thousandsInFigures = regexp.MustCompile(`(?i)\((thousand|000s?|x? ?1[ ,.]?000)\)|(^|[\s(])['‘’]000s?\b|\bin 000\b`)

// spellThousands puts a word for '000 and the like. Bare zeros are more often part of a code.
func spellThousands(text string) string {
	return thousandsInFigures.ReplaceAllString(text, " thousands ")
}

// smallestBase is that of a percentage: "per 1" and "per 10" are not units.
const smallestBase = 100

// unit takes "in thousands" or "per 1,000 women" out of the terms.
func (ts terms) unit() (terms, float64) {
	for i, t := range ts {
		switch {
		case t.text == "‰":
			return slices.Delete(ts, i, i+1), 1e-3
		case t.means("per"):
			if base, n := ts[i+1:].base(); base >= smallestBase {
				end := i + 1 + n
				if end < len(ts) && (ts[end].means("female") || ts[end].means("count")) {
					end++ // "per 1,000 women" does not say whose column this is
				}
				return slices.Delete(ts, i, end), 1 / base
			}
		case t.means("thousands"):
			return slices.Delete(ts, i, i+1), 1e3
		case t.means("millions"):
			return slices.Delete(ts, i, i+1), 1e6
		}
	}
	return ts, 0
}

// base reads the power of ten at the start of the terms, and how many it takes.
func (ts terms) base() (base float64, n int) {
	thousand := []string{"mil", "mille", "tusen", "thousand"}
	if len(ts) > 0 && (ts[0].means("thousands") || slices.Contains(thousand, ts[0].text)) {
		return 1e3, 1
	}
	digits := ""
	for n < len(ts) && isDigit(rune(ts[n].text[0])) && (n == 0 || ts[n].text == "000") {
		digits += ts[n].text
		n++
	}
	if v, ok := (term{text: digits}).number(); ok && strings.TrimRight(digits, "0") == "1" {
		return float64(v), n
	}
	return 0, 0
}
