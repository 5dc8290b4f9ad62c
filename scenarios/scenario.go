package scenarios

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/source"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
)

// Format is the version of the scenario file that this release writes.
const Format = 1

// Scenario is a scenario's settings, with everything it extends merged in. It
// never changes, and may be used from several goroutines.
type Scenario struct {
	// source is the name of the scenario's own file.
	source string
	tree   *tomltree.Node
	// loaded is tree as the files gave it, before any [Scenario.With].
	loaded *tomltree.Node
	// inForce, once a study has been made, is tree less what later files set aside.
	inForce *tomltree.Node
	// layers counts the files, and the changes made since; a higher layer overrides a lower.
	layers int
	files  []Input
	// marketShifts, in a draw, are added to the fitted market's parameters.
	marketShifts []float64
	// adjustment, in a draw, is the central baseline's to an official projection.
	adjustment [][2]demog.ByAge
	// own, if not nil, takes the market's place.
	own *ownFunction
	// isReference says that another scenario takes its births from this one.
	isReference bool
	// cache is shared with the scenarios derived from this one.
	cache *source.Cache
}

// Input is a file that a result depends on.
type Input struct {
	// File is its path, or "built-in" and its name.
	File   string `json:"file"`
	SHA256 string `json:"sha256"`
}

// Load reads a scenario from a file or, if there is no such file, the built-in
// of that name. An empty name is [DefaultBuiltin].
func Load(name string) (*Scenario, error) {
	if name == "" {
		name = DefaultBuiltin
	}
	at, err := loader.Find(name, &tomltree.Origin{Dir: "."})
	if err != nil {
		return nil, err
	}
	return load(at)
}

func load(file source.File) (*Scenario, error) {
	merged, err := loader.Load(file)
	if err != nil {
		return nil, err
	}
	tree := settlePolicies(merged.Tree)
	return &Scenario{
		source: file.Name(),
		tree:   tree,
		loaded: tree,
		layers: len(merged.Files),
		files:  inputsOf(merged),
		cache:  new(source.Cache),
	}, nil
}

func inputsOf(merged source.Merged) []Input {
	inputs := make([]Input, len(merged.Files))
	for i, digest := range merged.Files {
		inputs[i] = Input(digest)
	}
	return inputs
}

// nextLayer returns a copy of the scenario, and the origin of the changes to be made to it.
func (s *Scenario) nextLayer(name string) (*Scenario, *tomltree.Origin) {
	changed := *s
	changed.layers++
	changed.inForce = nil
	return &changed, &tomltree.Origin{Name: name, Dir: ".", Layer: changed.layers}
}

// Source returns the scenario's file, or "built-in" and its name.
func (s *Scenario) Source() string { return s.source }

// With returns the scenario changed by settings of the form KEY=VALUE, such as
// "fertility.marriage_effect=1". A policy is named by its number or its name:
// "policy.1.multiply=1.2". An empty value removes a key. The two scenarios
// share the tables and fits that the settings leave alone.
func (s *Scenario) With(settings ...string) (*Scenario, error) {
	changed, origin := s.nextLayer("--set")
	var problems input.List
	for _, setting := range settings {
		key, value, ok := strings.Cut(setting, "=")
		if !ok {
			problems.Add(input.At(origin.Name, 0, "%q has no value; write KEY=VALUE", setting))
			continue
		}
		tree, err := applySetting(changed.tree, key, value, origin)
		if err != nil {
			problems.Add(err)
			continue
		}
		changed.tree = settlePolicies(tree)
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return changed, nil
}

// Extend returns what a file of some TOML would be if it extended the scenario.
// Errors call it by name. The two scenarios share tables and fits, as after [Scenario.With].
func (s *Scenario) Extend(name string, toml []byte) (*Scenario, error) {
	changed, origin := s.nextLayer(name)
	tree, err := loader.Extend(s.tree, toml, origin)
	if err != nil {
		return nil, err
	}
	changed.tree = settlePolicies(tree)
	return changed, nil
}

// ownFunction is a matching function from the user's own program.
type ownFunction struct {
	name string
	market.Matcher
}

// WithMatcher returns the scenario with a matching function of your own in place
// of its market, in runs, draws and sweeps alike. The matcher sees people's ages
// at the start of each year, and must be safe to call from several goroutines.
func (s *Scenario) WithMatcher(name string, matcher market.Matcher) *Scenario {
	changed := *s
	changed.own = &ownFunction{name, matcher}
	return &changed
}

// MarshalJSON writes the merged settings.
func (s *Scenario) MarshalJSON() ([]byte, error) {
	return json.Marshal(cmp.Or(s.inForce, s.tree).Plain())
}
