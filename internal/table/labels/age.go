package labels

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	writtenLong = regexp.MustCompile(`^\d+([.,]0+|([.,]\d+)?[eE]\+\d+)$`)
	fraction    = regexp.MustCompile(`\d[.,]\d`)
	halfOpen    = regexp.MustCompile(`^\[(\d+), ?(\d+|Inf|inf)\)$`)
)

// plain rewrites what programs make of whole numbers and ranges: "20.0", "2.0E+01", "[20,25)".
func plain(text string) string {
	if writtenLong.MatchString(text) {
		if v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); err == nil && v == math.Trunc(v) && v < 1e9 {
			return strconv.Itoa(int(v))
		}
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
	if text = plain(text); fraction.MatchString(text) {
		return Span{}, nil, false
	}
	return parse(text).span()
}

func (ts terms) span() (s Span, strange []string, ok bool) {
	if len(ts) == 1 && ts.has("open-ended") {
		return OpenEnded, nil, true
	}
	var numbers, at []int
	for i, t := range ts {
		n, isNumber := t.number()
		if !isNumber {
			// A spreadsheet turns 5-9 into 5-Sep, and 10-14 into Oct-14.
			if n, isNumber = t.numbered("month"); isNumber && len(ts) > 3 {
				return Span{}, nil, false
			}
		}
		switch {
		case isNumber && n > MaxAge, t.means("shorter than a year"):
			return Span{}, nil, false
		case isNumber:
			numbers, at = append(numbers, n), append(at, i)
		case t.text != "-" && !t.meansAny("age", "age word", "to", "under", "and under", "over", "and over", "filler"):
			strange = append(strange, t.text)
		}
	}
	switch len(numbers) {
	case 1:
		s, ok = ts.oneNumber(int16(numbers[0]), at[0])
	case 2:
		lo, hi := int16(numbers[0]), int16(numbers[1])
		if _, isMonth := ts[at[1]].numbered("month"); isMonth && lo > hi {
			lo, hi = hi, lo
		}
		if ts[at[0]:at[1]].has("under") {
			hi--
		}
		s, ok = Span{Closed, lo, hi}, lo <= hi
	}
	return s, strange, ok
}

func (ts terms) oneNumber(n int16, at int) (Span, bool) {
	// "12-" is 12 and under, and "85-" is 85 and over.
	const youngest, oldest = 4, 24
	dashAfter, dashBefore := at+1 < len(ts) && ts[at+1].text == "-", at == 1 && ts[0].text == "-"
	if _, isNumber := ts[at].number(); !isNumber {
		return Span{}, false
	}
	switch {
	case ts.has("under"):
		return Span{Below, 0, n - 1}, n > 0
	case ts.has("and under"), dashAfter && n <= oldest && at+2 == len(ts), at == 1 && (ts[0].text == "bis" || ts[0].text == "to"):
		return Span{Below, 0, n}, true
	case dashBefore:
		return Span{Below, 0, n}, n == youngest || (n >= 14 && n <= oldest)
	case ts.has("and over"), ts[at:].has("over"), dashAfter && at+2 == len(ts):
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
	return s, ok && len(strange) <= 3 && s.Lo <= 30 && (s.Form == Single || s.Form == Open) && !fraction.MatchString(text)
}
