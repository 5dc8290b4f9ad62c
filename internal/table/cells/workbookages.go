package cells

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"time"
)

// ageGroupOf returns the group that a spreadsheet may have taken for this date:
// 5-9 becomes 9 May or 5 September, and 10-14 becomes October 2014.
func ageGroupOf(date time.Time) (lo, hi int, ok bool) {
	const century = 100
	month := int(date.Month())
	lo = min(date.Day(), month)
	hi = max(date.Day(), month)
	if date.Day() == 1 && date.Month() == time.October {
		lo = month
		hi = date.Year() % century
	}
	return lo, hi, lo < hi && slices.Contains([]int{1, 5, 10}, lo) && slices.Contains([]int{4, 9, 14, 19}, hi)
}

var startsAgeGroup = regexp.MustCompile(`^\s*(\d\d?)\s*[-–]\s*\d\d?\b`)

// findAgeGroups finds the dates that were age groups. Such a date is followed,
// along its row or down its column, by the group that starts where it ends.
func (w *worksheet) findAgeGroups(rows []storedRow) map[float64]string {
	groups := map[float64]string{}
	// see takes the age at which the following cell starts, and returns that of this one, or 0.
	see := func(cell stored, following int) int {
		if date, ok := w.date(cell); ok {
			lo, hi, ok := ageGroupOf(date)
			if ok && hi+1 == following {
				groups[cell.number] = fmt.Sprintf("%d-%d", lo, hi)
			}
			if groups[cell.number] != "" {
				return lo
			}
		} else if m := startsAgeGroup.FindStringSubmatch(cell.text); m != nil {
			lo, _ := strconv.Atoi(m[1])
			return lo
		}
		return 0
	}
	below := map[int]int{}
	for _, row := range slices.Backward(rows) {
		right := 0
		for _, cell := range slices.Backward(row.cells) {
			right = see(cell, right)
			below[cell.column] = see(cell, below[cell.column])
		}
	}
	return groups
}
