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

func families() []market.Model { return []market.Model{market.Austria1979(), market.TypicalFlexible()} }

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

// onAges returns a family's model on the given ages, with any onset at the lowest.
func onAges(family market.Model, men, women demog.AgeRange, standard schedules.Standard) market.Model {
	if f, ok := family.(market.Flexible); ok {
		f.Men.Ages, f.Women.Ages = men, women
		return f
	}
	s := market.Austria1979()
	s.Men.Ages, s.Men.OnsetAge, s.Women.Ages, s.Women.OnsetAge, s.Standard = men, float64(men.Min), women, float64(women.Min), standard
	return s
}

func parameterNames(m market.Model) (names []string) {
	for _, p := range m.Parameters() {
		names = append(names, p.Name)
	}
	return names
}

// describesMarket lists the keys that describe one market, and no other.
func describesMarket() []string {
	keys := []string{"weights", "standard", "source", "age_offset"}
	for _, family := range families() {
		for _, name := range parameterNames(family) {
			if key, _, _ := strings.Cut(name, "."); !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

// familyWritten returns the model whose own parameters a section holds, or nil.
func familyWritten(s *tomltree.Section) market.Model {
	all := families()
	for i, family := range all {
		if slices.ContainsFunc(parameterNames(family), func(name string) bool { return s.Holds(name) && !slices.Contains(parameterNames(all[1-i]), name) }) {
			return family
		}
	}
	return nil
}

// dropReplaced sets aside what was written before a whole market: all of a
// model's parameters, or all that a saved rival has. Weights and trends that
// belonged to the earlier market would otherwise act on this one.
func dropReplaced(s *tomltree.Section) {
	wholes := [][]string{{"fit.marriages", "male_ages", "female_ages", "men.remarriage_ratio", "women.remarriage_ratio"}}
	for _, family := range families() {
		wholes = append(wholes, slices.DeleteFunc(parameterNames(family), isOptional))
	}
	for _, keys := range wholes {
		s.SupersedesTogether(keys, describesMarket()...)
	}
}

// readMarketModel settles which model a section means. A rival takes its
// remarriage ratios and its table from whichever model is written beside it.
func readMarketModel(s *tomltree.Section) (family market.Model, rival market.Rival) {
	family, rival, err := parseMarketModel(s.Text("model", "sanderson"))
	s.Add(err)
	dropReplaced(s)
	switch written := familyWritten(s); {
	case written != nil && (family == nil || !s.Has("model")):
		family = written
	case family == nil:
		family = market.TypicalFlexible()
	case written != nil && written.String() != family.String():
		s.Supersedes("model", describesMarket()...) // another model's parameters were inherited
	}
	// A fit added to a whole inherited market replaces it, unless it is only there to anchor on.
	whole := !slices.ContainsFunc(parameterNames(family), func(name string) bool { return !s.Holds(name) && !isOptional(name) })
	if whole && rival == "" && !s.Holds("anchor") && s.Later("men", "fit") {
		s.Displaces("fit", append(describesMarket(), "male_ages", "female_ages")...)
	}
	return family, rival
}

func isOptional(parameter string) bool { return strings.HasSuffix(parameter, "onset_age") }

func modelWords(m market.Model) string {
	if _, ok := m.(market.Flexible); ok {
		return "the flexible market"
	}
	return "Sanderson's market"
}
