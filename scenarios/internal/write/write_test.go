package write

import (
	"slices"
	"testing"

	"github.com/BurntSushi/toml"

	"github.com/marriagemkt/marriagemkt/demog"
)

// awkward is a file's name that would end a string and start a key if it were not escaped.
const awkward = "a \"b\" \\ {{.Format}}\nformat = 9.csv"

func TestScenarioReadsBack(t *testing.T) {
	scenario := Scenario{
		Format:     1,
		Notes:      []string{awkward, "another"},
		Population: Population{Source: awkward},
		// Level once it is rounded, so it is written as one number.
		Divorce: Divorce{Scale: demog.Path{{Year: 2020, Value: 1.23451}, {Year: 2030, Value: 1.23459}}},
	}
	var got struct {
		Format     int
		Notes      []string
		Population struct{ Source string }
		Divorce    struct{ Scale float64 }
	}
	keys, err := toml.Decode(string(scenario.TOML()), &got)
	if err != nil {
		t.Fatal(err)
	}
	if got.Format != 1 || !slices.Equal(got.Notes, scenario.Notes) || got.Population.Source != awkward {
		t.Errorf("the text reads back as %+v", got)
	}
	if got.Divorce.Scale != 1.235 {
		t.Errorf("the scale is %v, want 1.235", got.Divorce.Scale)
	}
	if keys.IsDefined("migration", "scale") || keys.IsDefined("fertility", "unmarried_share") {
		t.Error("a key is written that was not given")
	}
}

func TestFitsReadBackInFull(t *testing.T) {
	const third = 1.0 / 3
	fit := MarketFit{
		Source:     awkward,
		Standard:   &Standard{Lambda: -third},
		Parameters: []Parameter{{Key: "discord", Value: third, Remark: "fixed"}},
	}
	var got struct {
		Market struct {
			Source            string
			Standard, Discord float64
		}
	}
	if err := toml.Unmarshal(fit.TOML(), &got); err != nil {
		t.Fatal(err)
	}
	if m := got.Market; m.Source != awkward || m.Standard != -third || m.Discord != third {
		t.Errorf("the fit reads back as %+v", m)
	}
}
