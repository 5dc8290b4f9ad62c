package input

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// Suggest offers the known name nearest to a mistaken one, or lists them all
// when none is near.
func Suggest(name string, known []string) string {
	lower := strings.ToLower(name)
	if other, ok := sexWords[lower]; ok && slices.Contains(known, other) {
		return fmt.Sprintf("did you mean %q?", other)
	}
	const (
		slip      = 2 // edits that always count as near, as when two letters change places
		leastPart = 4 // letters; a shorter name is inside too many others
	)
	// A longer name may have a third of its letters wrong.
	best, least := "", max(slip, len(name)/3)+1
	for _, candidate := range known {
		distance := levenshtein.ComputeDistance(lower, strings.ToLower(candidate))
		if len(name) >= leastPart && strings.Contains(candidate, lower) {
			distance = min(distance, slip)
		}
		if distance < least {
			best, least = candidate, distance
		}
	}
	if best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return "use " + Join(known, "or")
}

// sexWords pairs the words that mean the same but are not spelt alike.
var sexWords = map[string]string{"men": "male", "women": "female", "male": "men", "female": "women"}

// Join lists words as a sentence does: "a, b and c".
func Join(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
}

// Spans lists whole numbers briefly: "1, 5-9 and 12".
func Spans(numbers []int) string {
	const most = 12 // about a line of a message
	numbers = slices.Compact(slices.Sorted(slices.Values(numbers)))
	var spans []string
	for i := 0; i < len(numbers); i++ {
		first := i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		span := strconv.Itoa(numbers[first])
		if i > first {
			span += "-" + strconv.Itoa(numbers[i])
		}
		spans = append(spans, span)
	}
	if len(spans) > most {
		spans = append(spans[:most-1], "others up to "+strconv.Itoa(numbers[len(numbers)-1]))
	}
	return Join(spans, "and")
}

// Names returns the names of a set of values.
func Names[T fmt.Stringer](values []T) []string {
	names := make([]string, len(values))
	for i, v := range values {
		names[i] = v.String()
	}
	return names
}

// Choose returns the value with the given name.
func Choose[T fmt.Stringer](name string, values ...T) (T, error) {
	names := Names(values)
	if i := slices.Index(names, strings.ToLower(strings.TrimSpace(name))); i >= 0 {
		return values[i], nil
	}
	var none T
	return none, Errorf("%q is not known; %s", name, Suggest(name, names))
}

// Range is the values that a setting may take, ends included.
type Range struct{ Min, Max float64 }

// calendarYears is the range of a setting that is a year, which has a message of its own.
var calendarYears = Range{Min: 1000, Max: 9999}

// Check returns a problem if v is outside the range or is not a number.
func (r Range) Check(key string, v float64) error {
	if v >= r.Min && v <= r.Max {
		return nil
	}
	if r == calendarYears {
		return Keyf(key, "%v is out of range; give a calendar year, from 1000 to 9999", v)
	}
	return Keyf(key, "%v is out of range; give a value from %v to %v", v, r.Min, r.Max)
}

// ShellWord quotes a user's text for a command that the user may paste,
// so that it stays text.
func ShellWord(text string) string {
	unsafe := func(r rune) bool {
		letter := (r >= 'a' && r <= 'z') || (r >= 'A' && r <= 'Z')
		digit := r >= '0' && r <= '9'
		return r <= unicode.MaxASCII && !letter && !digit && !strings.ContainsRune("=_-.:/+", r)
	}
	switch {
	case strings.IndexFunc(text, unsafe) < 0:
		return text
	case !strings.ContainsAny(text, "\"$`\\!%"):
		return `"` + text + `"`
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
