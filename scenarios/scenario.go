package scenarios

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
)

// Format is the version of the scenario file that this release writes.
const Format = 1

// Scenario is a scenario's settings, with everything it extends merged in. It
// never changes, and may be used from several goroutines.
type Scenario struct {
	source string
	tree   *tomltree.Node
	// loaded is tree as the files gave it, before any [Scenario.With].
	loaded *tomltree.Node
	// inForce, once a study has been made, is tree less what later files set aside.
	inForce *tomltree.Node
	layers  int
	files   []Input
	// marketShifts, in a draw, are added to the fitted market's parameters.
	marketShifts []float64
	// own, if not nil, takes the market's place.
	own *ownFunction
	// isReference says that another scenario takes its births from this one.
	isReference bool
	// cache is shared with the scenarios derived from this one.
	cache *cache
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
	at, err := locate(name, &tomltree.Origin{Dir: "."})
	if err != nil {
		return nil, err
	}
	return load(at)
}

func load(at location) (*Scenario, error) {
	var l loader
	if err := l.load(at); err != nil {
		return nil, err
	}
	return &Scenario{source: at.name(), tree: l.tree, loaded: l.tree, layers: len(l.files), files: l.files, cache: new(cache)}, nil
}

// Source returns the scenario's file, or "built-in" and its name.
func (s *Scenario) Source() string { return s.source }

// With returns the scenario changed by settings of the form KEY=VALUE, such as
// "fertility.marriage_effect=1". A policy is named by its number or its name:
// "policy.1.multiply=1.2". An empty value removes a key. The two scenarios
// share the tables and fits that the settings leave alone.
func (s *Scenario) With(settings ...string) (*Scenario, error) {
	changed := *s
	changed.layers, changed.inForce = s.layers+1, nil
	origin := &tomltree.Origin{Name: "--set", Dir: ".", Layer: changed.layers}
	var problems input.List
	for _, setting := range settings {
		key, value, ok := strings.Cut(setting, "=")
		if !ok {
			problems.Add(input.At(origin.Name, 0, "%q has no value; write KEY=VALUE", setting))
		} else if tree, err := changed.tree.Set(key, value, origin); problems.Add(err) {
			changed.tree = tree
		}
	}
	if err := problems.Err(); err != nil {
		return nil, err
	}
	return &changed, nil
}

// Extend returns what a file of some TOML would be if it extended the scenario.
// Errors call it by name. The two scenarios share tables and fits, as after [Scenario.With].
func (s *Scenario) Extend(name string, toml []byte) (*Scenario, error) {
	changed := *s
	changed.layers, changed.inForce = s.layers+1, nil
	origin := &tomltree.Origin{Name: name, Dir: ".", Layer: changed.layers}
	tree, parents, inherit, err := parse(toml, origin)
	if err != nil {
		return nil, err
	}
	if len(parents) > 0 {
		return nil, &input.Error{File: name, Key: "extends", Message: "is not taken here; load the other scenario, and extend that"}
	}
	changed.tree = layOver(s.tree, tree, inherit, origin)
	return &changed, nil
}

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
