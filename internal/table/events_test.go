package table_test

import (
	"reflect"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

func holding(text string, source table.Source) table.Source {
	source.Path = "t.csv"
	source.FS = fstest.MapFS{source.Path: {Data: []byte(text)}}
	return source
}

func registerOf(text string, source table.Source) (table.Register, error) {
	read, err := table.Read(holding(text, source), table.Events)
	if err != nil {
		return table.Register{}, err
	}
	return read.Register(2020)
}

func TestEventsInTheOfficesForms(t *testing.T) {
	want := table.Register{
		Marriages: []demog.Point{{Year: 2019, Value: 41000}, {Year: 2020, Value: 37000}},
		Divorces:  []demog.Point{{Year: 2020, Value: 14000}},
	}
	for name, k := range map[string]struct {
		text   string
		source table.Source
	}{
		"clean":       {text: "year,marriages,divorces\n2019,41000,\n2020,37000,14000\n2021,-5,1\n"},
		"blank first": {text: "year,births,divorces,marriages\n2020,,14000,37000\n2019,,,41000\n"},
		"titled":      {text: "Eheschließungen und Ehescheidungen\n\nJahr;Eheschließungen;Ehescheidungen\n2019;41 000;.\n2020;37 000;14 000\n"},
		"other columns": {text: "Year,Population,First marriages,Number of marriages,Marriages per 1000,Divorces\n" +
			"2019,9000000,30000,41000,4.5,..\n2020,9100000,28000,37000,4.1,14000\n"},
		"years across": {text: "Indicator,2019,2020\nMarriages,41000,37000\nDivorces,:,14000\nDeaths,90000,95000\n"},
		"long":         {text: "year,event,value\n2019,marriages,41000\n2020,marriages,37000\n2020,divorces,14000\n"},
		"thousands":    {text: "year,Marriages (thousands),Divorces (thousands)\n2019,41,\n2020,37,14\n"},
		"a unit":       {"year,marriages,divorces\n2019,41,\n2020,37,14\n", table.Source{Unit: "thousands"}},
		"own words": {"year,sluby,rozwody\n2019,41000,\n2020,37000,14000\n",
			table.Source{Labels: []string{"sluby=marriages", "rozwody=divorces"}}},
		"Eurostat": {"freq,indic_de,geo\\TIME_PERIOD\t2019 \t2020 \nA,MARRIAGE,AT\t41000 \t37000 p\nA,DIV,AT\t: \t14000 \n" +
			"A,GNUPRT,AT\t4.5 \t4.1 \nA,MARRIAGE,BE\t5 \t6 \n", table.Source{Where: []string{"geo=AT"}}},
		"regions": {"year,region,marriages,divorces\n2019,North,40000,\n2019,South,1000,\n2020,North,30000,10000\n" +
			"2020,South,7000,4000\n2020,Total,37000,14000\n", table.Source{Sum: []string{"region"}}},
	} {
		if got, err := registerOf(k.text, k.source); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestFaultyEvents(t *testing.T) {
	for text, want := range map[string]string{
		"year,count\n2020,41000\n":                       "no numbers of marriages",
		"year,marriage rate\n2020,4.1\n":                 "no numbers of marriages",
		"year,marriages\n2021,41000\n":                   "no year up to 2020",
		"year,marriages\n2019,5\n2020,-41000\n":          "is no number of marriages",
		"year,marriages\n2010-2014,41000\n":              "not a year",
		"year,marriages\n2020Q1,41000\n":                 "not a year",
		"year,geo,marriages\n2020,AT,41\n2020,BE,42\n":   "second number of marriages for 2020",
		"year,geo,marriages\n2020,AT,41\n2020,AT,many\n": "many",
	} {
		if got, err := registerOf(text, table.Source{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, %v; want %q", text, got, err, want)
		}
	}
}

func TestCurves(t *testing.T) {
	curves := func(text string) (*table.Curves, error) {
		return table.ReadCurves(holding(text, table.Source{}), "weight", input.Range{Max: 100})
	}
	got, err := curves("Status;sex;age;weight\nwidowed;female;60;1,250\nwidowed;female;30;2\n")
	want := demog.Path{{Year: 30, Value: 2}, {Year: 60, Value: 1.25}}
	if err != nil || !reflect.DeepEqual(got.Paths[demog.Female][demog.Widowed], want) {
		t.Errorf("got %v, %v", got, err)
	}
	const head = "sex,age,status,weight\n"
	for text, want := range map[string]string{
		head: "has no rows",
		"sex,age,status,rate\nmale,30,widowed,1\n":      "needs the headings",
		head + "male,30,married,1\n":                    "married",
		head + "male,30-34,widowed,1\n":                 "not an age",
		head + "male,30,widowed,\n":                     "3 cells",
		head + "male,30,widowed,NaN\n":                  "not a number",
		head + "male,30,widowed,101\n":                  "weight",
		head + "male,30,widowed,1\nmale,30,widowed,2\n": "second row",
	} {
		if _, err := curves(text); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "t.csv") {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}
