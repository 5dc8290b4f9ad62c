package view

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

var (
	sexWords   = [2]string{"Men", "Women"}
	orderWords = [demog.Orders]string{"First", "Second", "Third", "Fourth", "Later"}
)

func statusWords(s demog.Status) string { return strings.ReplaceAll(s.String(), "_", " ") }

func capital(words string) string { return strings.ToUpper(words[:1]) + words[1:] }

// plain writes a setting's value without the last bits of rounding.
func plain(v float64) string { return strconv.FormatFloat(v, 'g', 10, 64) }

// negligible is the count of people or events below which it rounds to none.
const negligible = 0.5

// about writes a count to three figures, since a sentence should claim no more.
func about(v float64) string {
	const (
		figures = 3
		million = 1e6
		billion = 1e9
		// From here on, three figures would give "1,000 million".
		nearlyBillion = 999.5e6
	)
	size := math.Abs(v)
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return ""
	case size >= nearlyBillion:
		return sheet.Significant(v/billion, figures) + " billion"
	case size >= million:
		return sheet.Significant(v/million, figures) + " million"
	}
	droppedDigits := max(math.Floor(math.Log10(size))-(figures-1), 0)
	unit := math.Pow(10, droppedDigits)
	return sheet.Fixed(math.Round(v/unit)*unit, 0)
}

func aboutSigned(v float64) string {
	if v >= negligible {
		return "+" + about(v)
	}
	return about(v)
}

// moreOrFewer words a difference, as in "2,000 more births".
func moreOrFewer(d float64, things string) string {
	switch {
	case math.Abs(d) < negligible:
		return "as many " + things
	case d > 0:
		return about(d) + " more " + things
	default:
		return about(-d) + " fewer " + things
	}
}

func within(i scenarios.Interval, format func(float64) string) string {
	return fmt.Sprintf(" (90%% interval %s to %s)", format(i.Low), format(i.High))
}

func period(first, last int) string {
	if first == last {
		return fmt.Sprint("in ", first)
	}
	return fmt.Sprintf("from %d to %d", first, last)
}
