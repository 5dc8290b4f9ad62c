package download

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/table"
)

const (
	separatedCode = "SEP"
	// legalUnionCode ends the codes that join spouses and registered partners.
	legalUnionCode = "LUN"
	openAgeCode    = "Y_OPEN"
)

// countedOnce drops those of a year's stocks that repeat others in a way that the reader cannot see.
func countedOnce(cells []cell) []cell {
	dropSeparated := separatedAreAmongMarried(cells)
	dropOpen := namesOpenGroup(cells)
	return slices.DeleteFunc(slices.Clone(cells), func(c cell) bool {
		return (dropSeparated && c.class == separatedCode) || (dropOpen && c.age == openAgeCode)
	})
}

// separatedAreAmongMarried reports whether the other statuses make the totals without them.
func separatedAreAmongMarried(cells []cell) bool {
	type place struct{ sex, age string }
	totals := map[place]float64{}
	others := map[place]float64{}
	separated := map[place]float64{}
	for _, c := range cells {
		at := place{c.sex, c.age}
		switch {
		case c.class == totalCode:
			totals[at] = c.value
		case c.class == separatedCode:
			separated[at] = c.value
		case !strings.HasSuffix(c.class, legalUnionCode):
			others[at] += c.value
		}
	}
	var gapWith, gapWithout float64
	for at, total := range totals {
		gapWith += math.Abs(total - others[at] - separated[at])
		gapWithout += math.Abs(total - others[at])
	}
	return gapWithout < gapWith
}

// namesOpenGroup reports whether the ages past the last closed one have a code that says where they start.
func namesOpenGroup(cells []cell) bool {
	oldest := 0
	for _, c := range cells {
		if ages, known := agesOf(c.age); known && ages.Max < table.MaxAge {
			oldest = max(oldest, ages.Max)
		}
	}
	code := fmt.Sprint("Y_GE", oldest+1)
	return slices.ContainsFunc(cells, func(c cell) bool { return c.age == code && c.class != totalCode })
}
