package labels

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// Date is the time that a label or title names.
type Date struct {
	// First and Last are equal unless it is a period. They are 0 if there is no year.
	First, Last int
	// Day is a month and day, such as "12-31", if one is named.
	Day string
	// Begins is the first day of the quarter or month, if one is named without a day.
	Begins string
	// border is BeforeBorderChange, AfterBorderChange or 0.
	border int16
}

// A year in which borders changed may be counted twice. These are the Hi of its Span.
const (
	BeforeBorderChange = 1 // "1959-"
	AfterBorderChange  = 2 // "1959+"
)

// A number among words is taken for a year between these, which hold the
// oldest records and the longest projections.
const (
	FirstYear = 1500
	LastYear  = 2600
)

const (
	yearDigits = 4
	months     = 12
	// longestPeriod is in years. A longer range is what a table covers, not when a value is for.
	longestPeriod = 10
	// sentenceTerms is the length from which a cell is a footnote, not a date.
	sentenceTerms = 12
)

// Span places a period at its middle year.
func (d Date) Span() Span {
	if d.First == 0 {
		return Span{}
	}
	return Span{Single, int16((d.First + d.Last) / 2), d.border}
}

func isYear(n int) bool { return n >= FirstYear && n <= LastYear }

func isDay(month, day int) bool {
	const leapYear = 2000
	_, m, d := time.Date(leapYear, time.Month(month), day, 0, 0, 0, 0, time.UTC).Date()
	return int(m) == month && d == day
}

// date finds the one year or period in the terms, and which of them it used.
// It reports false if they name several.
func (ts terms) date() (d Date, used []bool, ok bool) {
	used = make([]bool, len(ts))
	for i := 0; i < len(ts); i++ {
		year, isNumber := ts[i].number()
		if !isNumber || len(ts[i].text) != yearDigits || !isYear(year) {
			continue
		}
		last, end := ts.periodEnd(i, year)
		if d.First != 0 && (year != d.First || last != d.Last) {
			return Date{}, used, false
		}
		d.First, d.Last = year, last
		if len(ts) == 2 && i == 0 {
			d.border = borderOf(ts[1].text)
			if d.border != 0 {
				end = 1
			}
		}
		for ; i <= end; i++ {
			used[i] = true
		}
		i--
	}
	d.Day = ts.day(used)
	if month := ts.firstMonth(slices.Index(used, true), d.First); month != 0 && d.Day == "" && d.First == d.Last {
		d.Begins = fmt.Sprintf("%02d-01", month)
	}
	return d, used, true
}

// firstMonth returns the month in which a quarter or month beside the year begins, or 0.
func (ts terms) firstMonth(at, year int) int {
	if year == 0 {
		return 0
	}
	isDash := func(t term) bool { return t.text == "-" || t.text == "de" || t.text == "of" }
	before := slices.DeleteFunc(slices.Clone(ts[:at]), isDash)
	after := slices.DeleteFunc(slices.Clone(ts[at+1:]), isDash)
	const longest = 3 // terms, as in "4 th quarter"
	for n := longest; n > 0; n-- {
		month := cmp.Or(after[:min(n, len(after))].partOfYear(), before[max(0, len(before)-n):].partOfYear())
		if month != 0 {
			return month
		}
	}
	if len(before) > 0 || len(after) != 1 || len(after[0].text) != 2 {
		return 0
	}
	// "2015-07" is a month, but "2006-07" may be two years.
	if month, _ := after[0].number(); month <= months && month != (year+1)%100 {
		return month
	}
	return 0
}

// partOfYear returns the first month of terms such as "Q4", "4th quarter", "M07" or "July", or 0.
func (ts terms) partOfYear() int {
	const quarters = 4
	if len(ts) == 1 {
		month, _ := ts[0].numbered("month")
		return month
	}
	for _, t := range ts {
		n, isNumber := t.number()
		if !isNumber {
			n, _ = t.numbered("order")
		}
		switch {
		case n < 1:
		case n <= quarters && ts.has("quarter"):
			return (n-1)*months/quarters + 1
		case n <= months && len(ts) == 2 && (ts[0].text == "m" || ts[0].text == "mm") && len(t.text) == 2:
			return n
		}
	}
	return 0
}

// borderOf reads the sign after a year.
func borderOf(sign string) int16 {
	switch sign {
	case "-":
		return BeforeBorderChange
	case "+":
		return AfterBorderChange
	}
	return 0
}

// periodEnd reads on from a year through "-2024", "/24" or "to 2024".
func (ts terms) periodEnd(at, first int) (last, end int) {
	next := at + 1
	if next < len(ts) && (ts[next].text == "-" || ts[next].means("to")) {
		next++
	}
	if next < len(ts) {
		n, isNumber := ts[next].number()
		if isNumber && len(ts[next].text) == 2 && next == len(ts)-1 && n > months {
			n += first / 100 * 100 // in the same century
		}
		if isNumber && n > first && n < first+longestPeriod {
			return n, next
		}
	}
	return first, at
}

// day finds a month and day, by name or as numbers beside the year.
func (ts terms) day(used []bool) string {
	var parts []int // the places of the terms that are not dashes or fillers
	for i, t := range ts {
		if t.text != "-" && !slices.Contains([]string{"de", "of", "st", "er", "th"}, t.text) {
			parts = append(parts, i)
		}
	}
	for k := 0; k+1 < len(parts); k++ {
		a, b := ts[parts[k]], ts[parts[k+1]]
		x, aIsNumber := a.number()
		y, bIsNumber := b.number()
		yearBefore := k > 0 && used[parts[k-1]]
		yearAfter := k+2 < len(parts) && used[parts[k+2]]
		var month, day int
		if m, named := a.numbered("month"); named && bIsNumber {
			month, day = m, y
		} else if m, named := b.numbered("month"); named && aIsNumber {
			month, day = m, x
		} else if aIsNumber && bIsNumber && (yearBefore || yearAfter || (x == 31 && y == 12)) {
			month, day = y, x
			if yearBefore || y > months {
				month, day = x, y
			}
			if !yearBefore && x != y && max(x, y) <= months && month <= months { // 01/07 reads two ways
				used[parts[k]], used[parts[k+1]] = true, true
				return ""
			}
		}
		if isDay(month, day) {
			used[parts[k]], used[parts[k+1]] = true, true
			return fmt.Sprintf("%02d-%02d", month, day)
		}
	}
	switch {
	case ts.has("year's end"):
		return "12-31"
	case ts.has("mid-year"):
		return "07-01"
	}
	return ""
}

// DateOf reads a cell in a column of years.
func DateOf(text string) (Date, bool) {
	text = plain(text)
	ts := parse(text)
	if len(ts) == 1 && len(ts[0].text) == yearDigits {
		year, ok := ts[0].number()
		return Date{First: year, Last: year}, ok && year >= 1000 // with no leading 0
	}
	d, _, ok := ts.date()
	if !ok || d.First == 0 || len(ts) >= sentenceTerms || ts[0].text == "-" {
		return d, false
	}
	decimal := d.Day == "" && len(ts) <= 2 && fraction.MatchString(text) // such as 2020.5
	return d, !decimal
}

// NamesMonth reports whether a date has a month's name or a day in it.
func NamesMonth(text string) bool {
	for _, t := range parse(text) {
		if _, ok := t.numbered("month"); ok {
			return true
		}
	}
	date, _ := DateOf(text)
	return date.Day != ""
}
