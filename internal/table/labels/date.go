package labels

import (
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
	// border is 1 for "1959-" and 2 for "1959+".
	border int16
}

// Span places a period at its middle year.
func (d Date) Span() Span {
	if d.First == 0 {
		return Span{}
	}
	return Span{Single, int16((d.First + d.Last) / 2), d.border}
}

func isYear(n int) bool { return n >= 1500 && n <= 2600 }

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
		if !isNumber || len(ts[i].text) != 4 || !isYear(year) {
			continue
		}
		last, end := ts.periodEnd(i, year)
		if d.First != 0 && (year != d.First || last != d.Last) {
			return Date{}, used, false
		}
		d.First, d.Last = year, last
		if len(ts) == 2 && i == 0 {
			if d.border = int16(slices.Index([]string{"-", "+"}, ts[1].text) + 1); d.border > 0 {
				end = 1
			}
		}
		for ; i <= end; i++ {
			used[i] = true
		}
		i--
	}
	d.Day = ts.day(used)
	return d, used, true
}

// periodEnd reads on from a year through "-2024", "/24" or "to 2024".
func (ts terms) periodEnd(at, first int) (last, end int) {
	next := at + 1
	if next < len(ts) && (ts[next].text == "-" || ts[next].means("to")) {
		next++
	}
	if next < len(ts) {
		n, isNumber := ts[next].number()
		if isNumber && len(ts[next].text) == 2 && next == len(ts)-1 && n > 12 {
			n += first / 100 * 100
		}
		if isNumber && n > first && n < first+10 {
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
		yearBefore, yearAfter := k > 0 && used[parts[k-1]], k+2 < len(parts) && used[parts[k+2]]
		var month, day int
		if m, named := a.numbered("month"); named && bIsNumber {
			month, day = m, y
		} else if m, named := b.numbered("month"); named && aIsNumber {
			month, day = m, x
		} else if aIsNumber && bIsNumber && (yearBefore || yearAfter || (x == 31 && y == 12)) {
			if month, day = y, x; yearBefore || y > 12 {
				month, day = x, y
			}
			if !yearBefore && x != y && max(x, y) <= 12 && month <= 12 { // 01/07 reads two ways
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
	if len(ts) == 1 && len(ts[0].text) == 4 {
		year, ok := ts[0].number()
		return Date{First: year, Last: year}, ok && year >= 1000
	}
	d, _, ok := ts.date()
	return d, ok && d.First != 0 && len(ts) < 12 && ts[0].text != "-" && (d.Day != "" || !fraction.MatchString(text) || len(ts) > 2)
}
