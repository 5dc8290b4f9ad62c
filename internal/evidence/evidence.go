// Package evidence holds what is known of how people have responded to policies.
package evidence

import (
	_ "embed"
	"slices"
	"strings"
	"sync"

	"github.com/BurntSushi/toml"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Kind says where an entry's size came from.
type Kind string

// The kinds.
const (
	// Estimated entries were made by fit policy, from yearly totals.
	Estimated Kind = "estimated"
	// Published entries take a study's figure, and their ranges are assumptions.
	Published Kind = "published"
)

// Entry is one policy that was tried, with the response to it.
type Entry struct {
	Name  string `toml:"name" json:"name"`
	Kind  Kind   `toml:"kind" json:"kind"`
	Title string `toml:"title" json:"title"`
	// Finding is what was seen, and how it became a lever.
	Finding string `toml:"finding" json:"finding"`
	// Payment is empty if there was none, or it is not known.
	Payment  string `toml:"payment,omitempty" json:"payment"`
	Citation string `toml:"citation" json:"citation"`
	// Cautions say what would make it a poor guide elsewhere.
	Cautions []string `toml:"cautions" json:"cautions"`
	// Years is how long the policy ran, or 0 if it lasted.
	Years int `toml:"years,omitzero" json:"years"`
	// Keys is the TOML of a [[policy]], without its years.
	Keys string `toml:"keys" json:"keys"`
	// Response is read from Keys.
	Response `toml:"-"`
}

// Response is the main keys of an entry's policy.
type Response struct {
	Lever    string  `toml:"lever" json:"lever"`
	Multiply float64 `toml:"multiply" json:"multiply"`
	Borrowed float64 `toml:"borrowed" json:"borrowed"`
}

// Reading is a finding that could become a lever only with an invented number.
type Reading struct {
	Finding  string `toml:"finding" json:"finding"`
	Citation string `toml:"citation" json:"citation"`
}

// Library is the form of each of this package's files.
type Library struct {
	Entries []Entry   `toml:"entry" json:"entries"`
	Reading []Reading `toml:"reading,omitempty" json:"reading"`
}

var (
	//go:embed estimated.toml
	estimated string
	//go:embed published.toml
	published string
)

// All returns the library, which must not be changed.
var All = sync.OnceValue(func() (all Library) {
	mustDecode(estimated+published, &all)
	for i := range all.Entries {
		mustDecode(all.Entries[i].Keys, &all.Entries[i].Response)
	}
	return all
})

func mustDecode[T any](text string, value *T) {
	if _, err := toml.Decode(text, value); err != nil {
		panic(err) // the files are the program's own
	}
}

// Names lists the entries.
func Names() (names []string) {
	for _, e := range All().Entries {
		names = append(names, e.Name)
	}
	return names
}

// Find returns the entry of a name.
func Find(name string) (Entry, error) {
	entries := All().Entries
	i := slices.IndexFunc(entries, func(e Entry) bool { return strings.EqualFold(e.Name, name) })
	if i < 0 {
		return Entry{}, input.Errorf("%q is not in the evidence, which marriagemkt evidence lists; %s",
			name, input.Suggest(name, Names()))
	}
	return entries[i], nil
}

// Basis says how far the entry's figures can be trusted.
func (e Entry) Basis() string {
	if e.Kind == Estimated {
		return "Estimated by fit policy from yearly totals, so whatever else happened then counts as the policy. " +
			"Its range is the error of the trend, and not the doubt about another time and place."
	}
	return "A published figure, taken from a summary with no standard error. " +
		"Its range, from no effect to twice the effect, is an assumption."
}
