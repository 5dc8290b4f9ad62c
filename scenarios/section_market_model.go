package scenarios

import (
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// MarketModels lists the names of the two models of preferences, then of the
// rival matching functions.
func MarketModels() []string {
	return slices.Concat(input.Names(families()), input.Names(market.Rivals()))
}

// families returns an example of each model of preferences.
func families() []market.Model {
	return []market.Model{market.Austria1979(), market.TypicalFlexible()}
}

// readMarketModel settles which model a section means. A rival takes its
// remarriage ratios and its table from whichever model is written beside it.
func readMarketModel(s *tomltree.Section) (market.Model, market.Rival) {
	family, rival, err := parseMarketModel(s.Text("model", "sanderson"))
	s.Add(err)
	dropReplacedMarket(s)
	written := familyWritten(s)
	switch {
	case written != nil && (family == nil || !s.Has("model")):
		family = written
	case family == nil:
		family = market.TypicalFlexible()
	case written != nil && written.String() != family.String():
		s.Supersedes("model", keysOfOneMarket()...) // another model's parameters were inherited
	}
	// A fit added to a whole inherited market replaces it, unless it is only there to anchor on.
	lacksSome := slices.ContainsFunc(requiredParameters(family), func(name string) bool { return !s.Holds(name) })
	if !lacksSome && rival == "" && !s.Holds("anchor") && s.Later("men", "fit") {
		s.Displaces("fit", append(keysOfOneMarket(), "male_ages", "female_ages")...)
	}
	return family, rival
}

// parseMarketModel returns a model of preferences, or a rival and nil.
func parseMarketModel(name string) (market.Model, market.Rival, error) {
	if family, err := input.Choose(name, families()...); err == nil {
		return family, "", nil
	}
	rival, err := input.Choose(name, market.Rivals()...)
	if err != nil {
		err = input.Keyf("model", "%q is not a market model; %s", name, input.Suggest(name, MarketModels()))
	}
	return nil, rival, err
}

// familyWritten returns the model whose own parameters a section holds, or nil.
func familyWritten(s *tomltree.Section) market.Model {
	all := families()
	for i, family := range all {
		other := all[1-i] // there are two
		for _, name := range parameterNames(family) {
			if s.Holds(name) && !slices.Contains(parameterNames(other), name) {
				return family
			}
		}
	}
	return nil
}

// dropReplacedMarket sets aside what was written before a whole market: all of a
// model's parameters, or all that a saved rival has. Weights and trends that
// belonged to the earlier market would otherwise act on this one.
func dropReplacedMarket(s *tomltree.Section) {
	replaced := keysOfOneMarket()
	savedRival := []string{
		"fit.marriages", "male_ages", "female_ages", "men.remarriage_ratio", "women.remarriage_ratio",
	}
	s.SupersedesTogether(savedRival, replaced...)
	for _, family := range families() {
		s.SupersedesTogether(requiredParameters(family), replaced...)
	}
}

// keysOfOneMarket lists the keys that describe one market, and no other.
func keysOfOneMarket() []string {
	keys := []string{"weights", "standard", "source", "age_offset"}
	for _, family := range families() {
		for _, name := range parameterNames(family) {
			key, _, _ := strings.Cut(name, ".")
			if !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

func parameterNames(m market.Model) (names []string) {
	for _, p := range m.Parameters() {
		names = append(names, p.Name)
	}
	return names
}

func requiredParameters(m market.Model) []string {
	return slices.DeleteFunc(parameterNames(m), isOptional)
}

// isOptional is true of the onset of first marriage, which is the lowest age unless it is given.
func isOptional(parameter string) bool { return strings.HasSuffix(parameter, "onset_age") }

// onAges returns a family's model on the given ages, with any onset at the lowest.
func onAges(family market.Model, men, women demog.AgeRange, standard schedules.Standard) market.Model {
	if flexible, ok := family.(market.Flexible); ok {
		flexible.Men.Ages = men
		flexible.Women.Ages = women
		return flexible
	}
	sanderson := market.Austria1979()
	sanderson.Men.Ages = men
	sanderson.Men.OnsetAge = float64(men.Min)
	sanderson.Women.Ages = women
	sanderson.Women.OnsetAge = float64(women.Min)
	sanderson.Standard = standard
	return sanderson
}

func modelWords(m market.Model) string {
	if _, ok := m.(market.Flexible); ok {
		return "the flexible market"
	}
	return "Sanderson's market"
}
