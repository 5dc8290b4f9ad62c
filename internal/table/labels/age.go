package labels

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	writtenLong = regexp.MustCompile(`^\d+([.,]0+|([.,]\d+)?[eE]\+\d+)$`)
	fraction    = regexp.MustCompile(`\d[.,]\d`)
	halfOpen    = regexp.MustCompile(`^\[(\d+), ?(\d+|Inf|inf)\)$`)
	// yearOfLife finds "in 1st year", which is age 0.
	yearOfLife = regexp.MustCompile(
		`(?i)^(?:in (?:the )?|im )([1-9]\d{0,2})(?:st|nd|rd|th|\.) (?:year(?: of life)?|lebensjahr)$`)
)

const (
	// maxPlain is far above any age or year, and fits an int.
	maxPlain = 1e9
	// maxOrder is above any birth order that is published.
	maxOrder = 30
	// maxStrangeInOrder allows for "child born alive" in a language that is not known.
	maxStrangeInOrder = 3
)

// plain rewrites what programs make of whole numbers and ranges: "20.0", "2.0E+01", "[20,25)".
// It also turns a year of life into an age.
func plain(text string) string {
	if writtenLong.MatchString(text) {
		v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
		if err == nil && v == math.Trunc(v) && v < maxPlain {
			return strconv.Itoa(int(v))
		}
	}
	if m := yearOfLife.FindStringSubmatch(text); m != nil {
		n, _ := term{text: m[1]}.number()
		return "age " + strconv.Itoa(n-1)
	}
	switch m := halfOpen.FindStringSubmatch(text); {
	case m == nil:
		return text
	case strings.EqualFold(m[2], "inf"):
		return m[1] + "+"
	default:
		return m[1] + " to under " + m[2]
	}
}

// OpenEnded is the group above a table's other ages, wherever those end.
var OpenEnded = Span{Open, MaxAge, MaxAge}

// rangeOf reads an age or an order. It also returns the words that it passed over.
func rangeOf(text string) (s Span, strange []string, ok bool) {
	text = withoutNoteNumber(withoutRemarks(plain(text)))
	if fraction.MatchString(text) {
		return Span{}, nil, false
	}
	return parse(text).span()
}

// span reads one number or a range, and returns the words that it passed over.
func (ts terms) span() (s Span, strange []string, ok bool) {
	if len(ts) == 1 && ts.has("open-ended") {
		return OpenEnded, nil, true
	}
	if len(ts) == 1 && ts.has("infants") {
		return Span{Below, 0, 0}, nil, true
	}
	var numbers, at []int // at holds each number's place among the terms
	for i, t := range ts {
		n, isNumber := t.number()
		if !isNumber {
			// A spreadsheet turns 5-9 into 5-Sep, and 10-14 into Oct-14.
			n, isNumber = t.numbered("month")
			if isNumber && len(ts) > 3 { // more than the two ends and a dash
				return Span{}, nil, false
			}
		}
		switch {
		case isNumber && n > MaxAge, t.means("shorter than a year"):
			return Span{}, nil, false
		case isNumber:
			numbers = append(numbers, n)
			at = append(at, i)
		case t.text != "-" && !t.meansAny("age", "age word", "to", "under", "and under", "over", "and over", "filler"):
			strange = append(strange, t.text)
		}
	}
	switch len(numbers) {
	case 1:
		s, ok = ts.oneNumber(int16(numbers[0]), at[0])
	case 2:
		lo := int16(numbers[0])
		hi := int16(numbers[1])
		if _, isMonth := ts[at[1]].numbered("month"); isMonth && lo > hi {
			lo, hi = hi, lo
		}
		if ts[at[0]:at[1]].has("under") {
			hi--
		}
		s = Span{Closed, lo, hi}
		ok = lo <= hi
	}
	return s, strange, ok
}

// oneNumber reads the words round the number n, which is the term at the given place.
func (ts terms) oneNumber(n int16, at int) (Span, bool) {
	// "12-" is 12 and under, and "85-" is 85 and over. "-4" and "-14" to "-24"
	// are first groups; any other such label is a negative number.
	const infants, children, oldest = 4, 14, 24
	endsInDash := at+2 == len(ts) && ts[at+1].text == "-"
	opening := "" // the one term before the number
	if at == 1 {
		opening = ts[0].text
	}
	if _, isNumber := ts[at].number(); !isNumber {
		return Span{}, false
	}
	switch {
	case ts.has("under"):
		return Span{Below, 0, n - 1}, n > 0
	case ts.has("and under"), endsInDash && n <= oldest, opening == "bis", opening == "to":
		return Span{Below, 0, n}, true
	case opening == "-":
		return Span{Below, 0, n}, n == infants || (n >= children && n <= oldest)
	case ts.has("and over"), ts[at:].has("over"), endsInDash:
		return Span{Open, n, MaxAge}, true
	case ts.has("over"):
		return Span{Over, n, MaxAge}, true
	}
	return Span{Single, n, n}, true
}

// orderOf reads "2", "2nd", "second", "5+" or "fifth and later".
func orderOf(text string) (Span, bool) {
	text = plain(text)
	ts := parse(text)
	for i, t := range ts {
		if n, ok := t.numbered("order"); ok {
			ts[i] = term{text: Span{Single, int16(n), int16(n)}.String()}
		}
	}
	s, strange, ok := ts.span()
	// "Fourth and ..." is more than the fourth, whatever the next word means.
	if and := slices.IndexFunc(ts, func(t term) bool { return t.means("or") }); s.Form == Single && and > 0 {
		ok = ok && and == len(ts)-1
	}
	plausible := s.Lo <= maxOrder && (s.Form == Single || s.Form == Open)
	return s, ok && plausible && len(strange) <= maxStrangeInOrder && !fraction.MatchString(text)
}

// GuessedInOrder returns the words in a label of order that are not known, apart from endings such as "th".
func (r *Reader) GuessedInOrder(text string) []string {
	const longestEnding = 2
	var words []string
	for _, t := range parse(r.translate(text, false)) {
		if _, isNumber := t.number(); !isNumber && len(t.senses) == 0 && len(t.text) > longestEnding {
			words = append(words, t.text)
		}
	}
	return words
}
