package scenarios

import (
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// adjustmentSettings says which departures from the curves a country has.
type adjustmentSettings struct{ Name string }

func readAdjustment(s *tomltree.Section) adjustmentSettings {
	a, err := parseAdjustment(s.Text("adjustment", ""))
	s.Add(err)
	return a
}

func parseAdjustment(name string) (adjustmentSettings, error) {
	switch name {
	case "":
		return adjustmentSettings{"none"}, nil
	case "none", "japan":
		return adjustmentSettings{name}, nil
	}
	return adjustmentSettings{}, input.Keyf("adjustment", "%q is not known; use japan or none", name)
}

func (a adjustmentSettings) load(*remarks) (fertility.Adjustments, error) {
	if a.Name == "japan" {
		return fertility.Japan(), nil
	}
	return fertility.Adjustments{}, nil
}

func (a adjustmentSettings) String() string {
	if a.Name == "japan" {
		return "Japan's adjustment"
	}
	return "no adjustment"
}
