package sheet

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable replaces the characters with which a user's text could move the
// cursor, recolour a terminal, reorder a line or spoil an XML file.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		breaksLine := r == '\u2028' || r == '\u2029'
		notInXML := r == 0xfffe || r == 0xffff
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || breaksLine || notInXML {
			return ' '
		}
		return r
	}, text)
}

// Shorten cuts the middle out of a text of more than n letters, since names often
// differ only at one end.
func Shorten(text string, n int) string {
	if utf8.RuneCountInString(text) <= n {
		return text
	}
	const ellipsis = "..."
	runes := []rune(text)
	keep := max(n-len(ellipsis), 0) / 2
	return string(runes[:keep]) + ellipsis + string(runes[len(runes)-keep:])
}

// Fixed writes a number to some decimals, with commas between thousands.
func Fixed(v float64, decimals int) string {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return ""
	}
	text := strconv.FormatFloat(math.Abs(v), 'f', decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		text = text[:i] + "," + text[i:]
	}
	if v < 0 && !readsAsZero(text) {
		return "-" + text
	}
	return text
}

// readsAsZero reports whether a number was rounded to nothing, and so takes no sign.
func readsAsZero(number string) bool { return strings.Trim(number, "0.") == "" }

// Signed is [Fixed] with a plus sign on a positive number.
func Signed(v float64, decimals int) string {
	text := Fixed(v, decimals)
	if v > 0 && !readsAsZero(text) {
		return "+" + text
	}
	return text
}

// Percent writes a share as a percentage.
func Percent(share float64, decimals int) string { return withUnit(Fixed(100*share, decimals), "%") }

// Change writes a relative change as a signed percentage.
func Change(share float64, decimals int) string { return withUnit(Signed(100*share, decimals), "%") }

func withUnit(number, unit string) string {
	if number == "" {
		return ""
	}
	return number + unit
}

// tiny is the size below which leading zeros are harder to read than an exponent.
const tiny = 1e-5

// Significant writes a number to about n figures, without an exponent unless it is tiny.
func Significant(v float64, n int) string {
	if v == 0 {
		return "0"
	}
	if math.Abs(v) < tiny {
		return strconv.FormatFloat(v, 'g', n, 64)
	}
	exponent := int(math.Floor(math.Log10(math.Abs(v))))
	return Fixed(v, max(n-1-exponent, 0))
}
