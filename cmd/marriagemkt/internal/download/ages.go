package download

import (
	"regexp"
	"strconv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

// ageCode matches such as Y7, Y15-19, Y_LT1 and Y_GE85.
var ageCode = regexp.MustCompile(`^Y(_LT|_GE)?(\d{1,3})(?:-(\d{1,3}))?$`)

// agesOf returns the ages that a code stands for. An open group ends at [table.MaxAge].
// It reports false for a total, an unknown age, and an open group that names no start.
func agesOf(code string) (demog.AgeRange, bool) {
	match := ageCode.FindStringSubmatch(code)
	if match == nil {
		return demog.AgeRange{}, false
	}
	bound := match[1]
	first, _ := strconv.Atoi(match[2])
	last, _ := strconv.Atoi(match[3])
	ages := demog.AgeRange{Min: first, Max: max(first, last)}
	switch bound {
	case "_LT":
		ages = demog.AgeRange{Max: first - 1}
	case "_GE":
		ages.Max = table.MaxAge
	}
	return ages, ages.Min <= ages.Max && ages.Max <= table.MaxAge
}

func width(ages demog.AgeRange) int { return ages.Max - ages.Min + 1 }
