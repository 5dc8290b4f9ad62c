package scenarios

import (
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

// withAgesAt returns the table with the moment at which the user says its ages were measured.
func (t Table) withAgesAt(at demog.AgeAt) Table {
	t.ageAt = at
	return t
}

// adviseOnAges gives a warning of ages reached by the year's end the option
// that settles it here. It returns "" once that option is given.
func (t Table) adviseOnAges(warning string, kind table.Kind) string {
	finding, ofAges := strings.CutSuffix(warning, table.AgeAtEndAdvice)
	switch {
	case !ofAges:
		return warning
	case t.ageAt == demog.AtEnd:
		return ""
	case t.inScenario:
		return warning
	case !t.Shared:
		return finding + "; if so, say --age-at end"
	case kind == table.Fertility, kind == table.Migration:
		return finding + "; if so, say --" + kind.String() + "-age-at end"
	}
	return finding + ", but are used as ages at the event; give a table by completed years of age if there is one"
}
