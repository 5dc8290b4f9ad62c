package demog

import (
	"fmt"
	"strconv"
	"strings"
)

// OpenAge is the last age of a population. It stands for that age and over.
const OpenAge = 100

// ByAge holds one value for each completed age.
type ByAge [OpenAge + 1]float64

// Sum adds up every age.
func (b *ByAge) Sum() float64 { return sum(b[:]) }

// MeanAge returns the mean exact age of the events in all the tables, taking
// each at the middle of its year of age. It is NaN if there are none.
func MeanAge(events ...ByAge) float64 {
	sum, total := 0.0, 0.0
	for i := range events {
		for age, n := range &events[i] {
			sum += n * (float64(age) + 0.5)
			total += n
		}
	}
	return sum / total
}

// AgeRange is the completed ages from Min to Max, both included.
type AgeRange struct{ Min, Max int }

// ParseAgeRange reads "20-34", "25" or "65+", which runs to [OpenAge].
func ParseAgeRange(text string) (AgeRange, error) {
	clean := strings.ReplaceAll(strings.TrimSpace(text), "–", "-")
	from, to, found := strings.Cut(clean, "-")
	if open, ok := strings.CutSuffix(clean, "+"); ok {
		from = open
		to = strconv.Itoa(OpenAge)
	} else if !found {
		to = from
	}
	lo, errLo := strconv.Atoi(strings.TrimSpace(from))
	hi, errHi := strconv.Atoi(strings.TrimSpace(to))
	switch {
	case errLo != nil || errHi != nil:
		return AgeRange{}, fmt.Errorf(`%q is not a range of ages; write it as "20-34", "25" or "65+"`, text)
	case lo > OpenAge || hi > OpenAge:
		return AgeRange{}, fmt.Errorf(`%q goes past the open age group; end it at %d or write "65+"`, text, OpenAge)
	case lo > hi:
		return AgeRange{}, fmt.Errorf("%q runs backwards; put the lower age first", text)
	}
	return AgeRange{Min: lo, Max: hi}, nil
}

// Len returns the number of ages in the range.
func (r AgeRange) Len() int { return r.Max - r.Min + 1 }

// Contains reports whether age is in the range.
func (r AgeRange) Contains(age int) bool { return r.Min <= age && age <= r.Max }

// String returns the form that [ParseAgeRange] reads.
func (r AgeRange) String() string { return fmt.Sprintf("%d-%d", r.Min, r.Max) }

// AgeAt says when the ages in a table of events were measured.
type AgeAt int

// The moments at which an age may be measured.
const (
	AtEvent AgeAt = iota // when the event happened
	AtStart              // at the start of the period that the table covers
	AtEnd                // at the end of that period
)

// String returns the name used in scenarios.
func (a AgeAt) String() string { return nameOf(int(a), "event", "start", "end") }

// Offset returns how far the ages of a table covering the given number of
// years fall short, on average, of age at the event.
func (a AgeAt) Offset(years float64) float64 {
	switch a {
	case AtStart:
		return years / 2
	case AtEnd:
		return -years / 2
	default:
		return 0
	}
}
