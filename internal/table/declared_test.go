package table_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// outcome is what reading a file should give: a refusal, or the total of one year.
type outcome struct {
	total                 float64
	day, warning, refusal string
}

func (want outcome) check(t *testing.T, file string, kind table.Kind, text string) {
	t.Helper()
	got, err := read(file, kind, options(text))
	if want.refusal != "" {
		if !errors.Is(err, demog.ErrInput) || !strings.HasSuffix(err.Error(), want.refusal) {
			t.Errorf("with %q: got %v, want a message that ends %q", text, err, want.refusal)
		}
		return
	}
	testkit.NoError(t, err)
	first := got.Years()[0]
	testkit.Near(t, text+" total", sumOf(got, func(r table.Row) bool { return r.Year == first }), want.total, 1e-6)
	if got.Day != want.day {
		t.Errorf("with %q: the day is %q, want %q", text, got.Day, want.day)
	}
	warnings := strings.Join(got.Warnings, "\n")
	if (want.warning == "") != (warnings == "") || !strings.Contains(warnings, want.warning) {
		t.Errorf("with %q: the warnings are %q, want %q", text, warnings, want.warning)
	}
}

func TestDeclarationsAndSums(t *testing.T) {
	const people, migrants = table.Population, table.Migration
	for _, c := range []struct {
		file    string
		kind    table.Kind
		options string
		want    outcome
	}{
		{"px-migration-en.px", migrants, "", outcome{refusal: "who arrive with --sum flow"}},
		{"px-migration-en.px", migrants, "sum flow", outcome{total: 8080}},
		{"px-migration-de.px", migrants, "sum flow", outcome{total: 8080}},
		{"estat-imm-emi.csv", migrants, "sum DATAFLOW", outcome{total: 8080}},
		{"estat-agedef-migration.tsv", migrants, "", outcome{refusal: "--where agedef=COMPLET"}},
		{"estat-agedef-migration.tsv", migrants, "sum agedef", outcome{refusal: "--where agedef=COMPLET"}},
		{"estat-agedef-migration.tsv", migrants, "where agedef=COMPLET", outcome{total: 20200}},
		{"estat-agedef-migration.tsv", migrants, "where agedef=REACH", outcome{total: 20200, warning: "reached"}},
		{"px-elimination.px", people, "sum region", outcome{total: 242400, warning: `not add up to "Norway"`}},
		{"px-elimination.px", people, "sum region; where region=Norway", outcome{total: 1010000}},
		{"px-hierarchies.px", people, "sum region", outcome{total: 202000}},
		{"px-hierarchies.px", people, "sum region; where region!=Aby; where region!=Bby", outcome{total: 202000}},
		{"px-units-0.px", people, "", outcome{total: 2424000}},
		{"px-units-6.px", people, "", outcome{total: 2424000}},
		{"px-units-6.px", people, "unit ones", outcome{total: 2424}},
		{"px-units-by-content.px", people, "", outcome{refusal: "--where contents=Households"}},
		{"px-units-by-content.px", people, "where contents=Population", outcome{total: 202000}},
		{"px-refperiod-by-content.px", people, "where contents=Population", outcome{total: 202000, day: "01-01"}},
		{"px-refperiod-by-content.px", people, "sum contents", outcome{refusal: "--where contents=Population"}},
		{"px-day-in-content.px", people, "", outcome{total: 202000, day: "12-31"}},
	} {
		t.Run(c.file, func(t *testing.T) {
			file := testkit.Must(os.ReadFile("testdata/cases/" + c.file))
			c.want.check(t, string(file), c.kind, c.options)
		})
	}
}

// part is a label, with base + slope × age men at each age.
type part struct {
	name        string
	base, slope int
}

// inParts lays out twenty ages of each part. They come to 20 × base + 190 × slope.
func inParts(column string, parts ...part) string {
	file := column + ",year,sex,age,count\n"
	for _, p := range parts {
		for age := range 20 {
			file += fmt.Sprintf("%s,2020,male,%d,%d\n", p.name, age, p.base+p.slope*age)
		}
	}
	return file
}

func TestNobodyIsAddedTwice(t *testing.T) {
	aby := part{"Aby", 100, 1}
	bby := part{"Bby", 200, 5}
	cby := part{"Cby", 700, 2}
	north := part{"North", 300, 6}
	const all = 20*1000 + 190*8
	for name, c := range map[string]struct {
		parts []part
		want  outcome
	}{
		"a subtotal first": {[]part{north, aby, bby, cby}, outcome{refusal: "'region!=North'"}},
		"a subtotal last":  {[]part{cby, aby, bby, north}, outcome{refusal: "'region!=North'"}},
		"a city twice": {
			[]part{aby, cby, bby, {"City", 100, 1}}, outcome{total: all + 2190, warning: "'region!=City'"},
		},
		"levels out of order": {
			[]part{{"Total", 1000, 8}, aby, cby, north, {"Dby", 1, 0}, {"Eby", 1, 0}, {"Fby", 50, 0}, bby},
			outcome{refusal: "--where region=Total"},
		},
		"round numbers that prove nothing": {
			[]part{{"A", 1, 0}, {"B", 2, 0}, {"C", 3, 0}, {"D", 9, 0}}, outcome{total: 300, warning: "if it is their"},
		},
		"a sum's size by chance": {[]part{{"East", 357, 0}, aby, bby, cby}, outcome{total: all + 20*357}},
	} {
		t.Run(name, func(t *testing.T) { c.want.check(t, inParts("region", c.parts...), table.Population, "sum region") })
	}
	outcome{total: all}.check(t, inParts("region", north, aby, bby, cby), table.Population,
		"sum region; where region!=North")
}

func TestTheHintPrefersCompletedYears(t *testing.T) {
	file := inParts("agedef", part{"Age reached during the year", 9, 1}, part{"Completed", 8, 1})
	outcome{refusal: "--where agedef=Completed"}.check(t, file, table.Migration, "")
}

func TestMigrantsOfUnknownDirection(t *testing.T) {
	parts := []part{{"Iebraukusi", 100, 1}, {"Izbraukusi", 60, 1}}
	file := inParts("virziens", parts...)
	outcome{total: 3580, warning: "nothing was subtracted"}.check(t, file, table.Migration, "sum virziens")
	outcome{total: 800}.check(t, file, table.Migration, "sum virziens; label Izbraukusi=emigration")
	outcome{total: 3580}.check(t, inParts("region", parts...), table.Migration, "sum region")
}

func TestPCAxisVariants(t *testing.T) {
	const head = `MATRIX="T";STUB="area","age";HEADING="sex","year";VALUES("sex")="men";VALUES("year")="2020";
VALUES("area")="A","B","C";CODES("area")="x","y","z";`
	const oneAge = head + `VALUES("age")="20";`
	for name, c := range map[string]struct {
		file string
		want outcome
	}{
		"a hierarchy in codes, with a level left out": {
			oneAge + `HIERARCHIES("area")="x","x":"q","q":"y";DATA=5 5 9;`, outcome{total: 14},
		},
		"a default that is no total": {
			oneAge + `ELIMINATION("area")="A";DATA=1 5 9;`, outcome{total: 15, warning: "taken for a part"},
		},
		"a total whose parts are blank": {
			oneAge + `ELIMINATION("area")="A";DATA=7 ".." "..";`, outcome{total: 7, warning: "blank"},
		},
		"a total of ages in unknown words": {
			head + `VALUES("age")="Kokku","20","21";ELIMINATION("age")="Kokku";DATA=3 1 2 30 10 20 70 30 40;`,
			outcome{total: 103},
		},
		"millions in figures": {oneAge + `UNITS="1.000.000";DATA=1 5 9;`, outcome{total: 15e6}},
		"thousands in Dutch":  {oneAge + `UNITS="x 1 000 inwoners";DATA=1 5 9;`, outcome{total: 15e3}},
	} {
		t.Run(name, func(t *testing.T) { c.want.check(t, c.file, table.Population, "sum area") })
	}
}
