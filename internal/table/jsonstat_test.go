package table_test

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func TestCanadaInJSONStat(t *testing.T) {
	got := readPublished(t, "canada-population.json", table.Population, "")
	const rounding = 50 * 38 // of each group, to a hundred people
	testkit.Near(t, "people", sumOf(got, func(table.Row) bool { return true }), 34_880_500, rounding)
	testkit.Near(t, "under 5", sumOf(got, func(r table.Row) bool { return r.Age < 5 }), 1_928_800, 1e-3)
}

func TestRepliesWithNoTable(t *testing.T) {
	for name, refusal := range map[string]string{
		"empty.json":           "asked for there; correct it, and download the table again",
		"error-not-found.json": "check the table's code, and download it again",
		"error-too-big.json":   "download fewer years or countries",
	} {
		file := testkit.Must(os.ReadFile(realdata.Path(t, "eurostat/"+name)))
		outcome{refusal: refusal}.check(t, string(file), table.Population, "")
	}
}

// asEurostat has sparse values out of order, flags, and an index of places.
const asEurostat = `{"version":"2.0","class":"dataset","label":"Population on 1 January by age, sex and marital status",
"value":{"7":80,"0":1,"1":10,"2":2,"3":20,"4":4,"5":40,"6":8},"status":{"1":"b"},
"id":["freq","unit","marsta","sex","age","geo","time"],"size":[1,1,2,1,2,2,1],"dimension":{
"freq":{"label":"Time frequency","category":{"index":{"A":0},"label":{"A":"Annual"}}},
"unit":{"label":"Unit of measure","category":{"index":{"NR":0},"label":{"NR":"Number"}}},
"marsta":{"label":"Marital status","category":{"index":{"SIN":0,"MAR":1},
 "label":{"SIN":"Single persons (never in legal union)","MAR":"Married persons"}}},
"sex":{"label":"Sex","category":{"index":{"F":0},"label":{"F":"Females"}}},
"age":{"label":"Age class","category":{"index":{"Y1":1,"Y_LT1":0},"label":{"Y_LT1":"Less than 1 year","Y1":"1 year"}}},
"geo":{"label":"Geopolitical entity (reporting)","category":{"index":{"EL":0,"CY":1},
 "label":{"EL":"Greece","CY":"Cyprus"}}},
"time":{"label":"Time","category":{"index":{"2020":0},"label":{"2020":"2020"}}}}}`

// inVersion1 has its shape among the dimensions, ids that say nothing, a hierarchy, and contents.
const inVersion1 = `{"label":"Folk","value":[9,0.5,4,0.25,5,2.5e-1],"status":"e","dimension":{
"id":["R","C1","C2","T1","M"],"size":[3,1,1,1,2],"role":{"time":["T1"],"metric":["M"]},
"R":{"label":"region","category":{"index":["0","1","2"],"label":{"0":"Viken","1":"Moss","2":"Asker"},
 "child":{"0":["1","2"]}}},
"C1":{"label":"kjønn","category":{"label":{"2":"Menn"}}},
"C2":{"label":"alder","category":{"label":{"020":"20 år"}}},
"T1":{"label":"tellingstidspunkt","category":{"index":["2020"]}},
"M":{"extension":{"refperiod":{"P":"31.12."}},"category":{"index":["P","S"],
 "unit":{"P":{"base":"personer","multiplier":3},"S":{"base":"prosent"}}}}}}`

func TestJSONStat(t *testing.T) {
	bundle := `{"dataset":` + inVersion1 + `}`
	two := `{"a":` + inVersion1 + `,"b":` + asEurostat + `}`
	collection := `{"class":"collection","link":{"item":[` + asEurostat + `]}}`
	changed := func(old, with string) string { return strings.Replace(asEurostat, old, with, 1) }
	greece := outcome{total: 15, day: "01-01"}
	const again = "; download it again"
	for name, c := range map[string]struct {
		file, options string
		want          outcome
	}{
		"by code":    {asEurostat, "where geo=EL", greece},
		"by name":    {"\ufeff" + asEurostat, "where geo=Greece", greece},
		"by status":  {asEurostat, "sum geo; where marsta=MAR; where age=1", outcome{total: 88, day: "01-01"}},
		"collection": {collection, "where geo=EL", greece},
		"one of two": {two, "where sheet=b; where geo=EL", greece},
		"bundle":     {bundle, "sum region", outcome{total: 9000, day: "12-31", warning: "percentages"}},
		"a content":  {bundle, "where M=P; where region=Moss", outcome{total: 4000, day: "12-31"}},
		"shares":     {bundle, "where M=S", outcome{refusal: "where counts are needed"}},
		"absent":     {changed(`"0":1,`, ""), "sum geo", outcome{total: 164, day: "01-01", warning: "1 blank"}},
		"outside":    {changed(`"7":80`, `"8":80`), "", outcome{refusal: "8 that its dimensions make" + again}},
		"bad index":  {changed(`"CY":1`, `"CY":0`), "", outcome{refusal: "2 categories in order" + again}},
		"too few":    {strings.Replace(bundle, "9,", "", 1), "", outcome{refusal: "make 6" + again}},
		"cut short":  {asEurostat[:200], "", outcome{refusal: "input)" + again}},
		"other JSON": {`[{"age":1}]`, "", outcome{refusal: "as JSON-stat, .xlsx or CSV"}},
		"queued": {
			`{"warning":{"status":"413","label":"ASYNCHRONOUS_RESPONSE"}}`, "", outcome{refusal: "in a while"},
		},
	} {
		t.Run(name, func(t *testing.T) { c.want.check(t, c.file, table.Population, c.options) })
	}
}

// FuzzCubes reads the formats that declare their own dimensions.
func FuzzCubes(f *testing.F) {
	f.Add(asEurostat)
	f.Add(`{"dataset":` + inVersion1 + `}`)
	f.Add(`{"error":[{"status":404,"label":"x"}]}`)
	f.Add(`STUB="region","age";VALUES("region")="a","b";VALUES("age")="1";TITLE="men 2020";UNITS="1 000";
HIERARCHIES("region")="a":"b";ELIMINATION("region")="a";CONTVARIABLE="region";REFPERIOD("a")="1.1.";DATA=2 1;`)
	f.Fuzz(func(t *testing.T, file string) {
		_, err := read(file, table.Population, table.Source{Sum: []string{"region", "geo"}, Shared: true})
		if err != nil && !errors.Is(err, demog.ErrInput) {
			t.Errorf("%v is not reported as bad input", err)
		}
	})
}

func TestBreakInSeriesIsReportedWhereKept(t *testing.T) {
	for country, want := range map[string]bool{"CY": true, "EL": false} {
		got := testkit.Must(read(asEurostat, table.Population, options("where geo="+country)))
		if strings.Contains(strings.Join(got.Warnings, " "), "break in series (b) in 2020") != want {
			t.Errorf("%s has the warnings %q", country, got.Warnings)
		}
		if slices.Equal(got.Breaks, []int{2020}) != want {
			t.Errorf("%s has the breaks %v", country, got.Breaks)
		}
	}
}
