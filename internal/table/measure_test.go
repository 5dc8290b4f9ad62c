package table_test

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

// maleRate returns men's death rate at one age, as a projection would take it.
func maleRate(t *testing.T, read *table.Table, year, age int) float64 {
	t.Helper()
	rates, err := read.Mortality(table.Span{First: year, Last: year})
	if err != nil {
		t.Fatal(err)
	}
	return rates.At(year)[demog.Male][demog.NeverMarried][age]
}

func TestDeathRatesInEveryMeasure(t *testing.T) {
	for _, c := range []struct {
		file, measure string
		year, age     int
		want          string
	}{
		{"wide-qx.csv", "qx", 2022, 95, "0.3591"},
		{"wide-qx.csv", "mx", 2022, 95, "0.3017"},
		{"survivors-only.csv", "", 2014, 65, "0.01686"},
		{"deaths-and-exposures.csv", "", 2014, 65, "0.01672"},
		{"life-table-spaced-symbols.xlsx", "", 2020, 65, "0.01686"},
		{"life-table-spaced-symbols.xlsx", "lx", 2020, 65, "0.01686"},
		{"rate-marked-unreliable.txt", "", 2020, 7, "0.00035"},
	} {
		read, err := table.Read(table.Source{Path: "testdata/cases/" + c.file, Measure: c.measure}, table.Mortality)
		if err != nil {
			t.Errorf("%+v: %v", c, err)
			continue
		}
		got := ""
		for _, row := range read.Rows {
			if row.Key == (table.Key{Year: c.year, Sex: demog.Male, Age: c.age}) {
				got = fmt.Sprintf("%.*f", len(c.want)-len("0."), row.Value)
			}
		}
		if got != c.want || len(read.Warnings) > 0 {
			t.Errorf("%+v: got %q, with warnings %q", c, got, read.Warnings)
		}
	}
}

func TestAustrianChancesUnderYears(t *testing.T) {
	source := table.Source{Path: realdata.Path(t, "formats/austria-life-tables.xlsx"), Measure: "qx"}
	read, err := table.Read(source, table.Mortality)
	if err != nil {
		t.Fatal(err)
	}
	if chance := -math.Expm1(-maleRate(t, read, 2022, 95)); math.Abs(chance-0.3033) > 5e-5 {
		t.Errorf("the chance of dying at 95 is %v", chance)
	}
}

// gompertz is a made-up schedule of death rates.
func gompertz(age int) float64 { return 0.0002 + 0.00004*math.Exp(0.09*float64(age)) }

// madeLifeTable writes rows for each sex and age, filling in the names in braces.
func madeLifeTable(head, rows string) string {
	var b strings.Builder
	b.WriteString(head + "\n")
	for _, sex := range demog.Sexes() {
		alive := 1.0
		for age := 0; age <= demog.OpenAge; age++ {
			rate := gompertz(age)
			chance := -math.Expm1(-rate)
			closing := chance
			if age == demog.OpenAge {
				closing = 1
			}
			number := func(v float64) string { return fmt.Sprintf("%.9f", v) }
			b.WriteString(strings.NewReplacer(
				"{at}", fmt.Sprintf("2020,%v,%d", sex, age),
				"{l}", number(1e5*alive), "{l1}", number(alive), "{L}", number(1e5*alive*chance/rate),
				"{q}", number(closing), "{D}", number(5000*rate), "{per1000}", number(1000*rate),
			).Replace(rows) + "\n")
			alive *= 1 - chance
		}
	}
	return b.String()
}

func TestLayoutsOfDeathsAndSurvivors(t *testing.T) {
	for _, c := range []struct{ head, rows, measure, refusal string }{
		{head: "year,sex,age,Lx,lx", rows: "{at},{L},{l}"},
		{head: "year,sex,age,l(x),L(x)", rows: "{at},{l},{L}"},
		{head: "year,sex,age,Number surviving to age x", rows: "{at},{l}"},
		{head: "Jahr,Geschlecht,Alter,Überlebende", rows: "{at},{l}"},
		{head: "year,sex,age,value", rows: "{at},{l}"},
		{head: "year,sex,age,value", rows: "{at},{l1}"},
		{head: "year,sex,age,value", rows: "{at},{q}"},
		{head: "year,sex,age,indicator,value", rows: "{at},SURVIVORS,{l}"},
		{head: "year,sex,age,indicator,value", rows: "{at},Deaths,{D}\n{at},Population,5000"},
		{head: "year,sex,age,Population (thousands),Number of deaths", rows: "{at},5,{D}"},
		{head: "year,sex,age,Mid-year population,Deaths", rows: "{at},5000,{D}"},
		{head: "year,sex,age,Person-years,Deaths", rows: "{at},5000,{D}"},
		{head: "Jahr,Geschlecht,Alter,Gestorbene,Bevölkerung", rows: "{at},{D},5000"},
		{head: "year,sex,age,Deaths per 1000 population", rows: "{at},{per1000}"},
		{head: "Death rates per 1000\nyear,sex,age,deaths,population,rate", rows: "{at},{D},5000,.."},
		{head: "year,sex,age,deaths,population,rate", rows: "{at},{D},5000,0.5", measure: "deaths"},
		{head: "year,sex,age,Lx", rows: "{at},{L}", refusal: "has no mx column"},
		{head: "year,sex,age,indicator,value", rows: "{at},Deaths,{D}", refusal: "not the people at risk"},
		{head: "year,sex,age,deaths,population", rows: "{at},{D},5", refusal: "in thousands"},
		{head: "year,sex,age,mx", rows: "{at},{q}", measure: "lx", refusal: "survivors rise"},
		{head: "year,sex,age,mx", rows: "{at},{q}", measure: "deaths", refusal: "both deaths and"},
		{head: "year,sex,age,mx", rows: "{at},{q}", measure: "px", refusal: "is not a measure"},
	} {
		got, err := read(madeLifeTable(c.head, c.rows), table.Mortality, table.Source{Measure: c.measure})
		if c.refusal != "" || err != nil {
			if c.refusal == "" || !strings.Contains(fmt.Sprint(err), c.refusal) {
				t.Errorf("%+v: %v", c, err)
			}
			continue
		}
		for _, age := range []int{1, 65, 99} {
			if rate := maleRate(t, got, 2020, age); math.Abs(rate/gompertz(age)-1) > 1e-4 {
				t.Errorf("%+v: the rate at %d is %v, not %v", c, age, rate, gompertz(age))
			}
		}
	}
}

func TestDeathsAndExposuresAreAddedBeforeDividing(t *testing.T) {
	file := madeLifeTable("year,sex,age,region,deaths,population", "{at},North,{D},1000\n{at},South,0,4000")
	if _, err := read(file, table.Mortality, table.Source{}); !strings.Contains(fmt.Sprint(err), "--sum region") {
		t.Errorf("got %v", err)
	}
	got, err := read(file, table.Mortality, options("sum region"))
	if err != nil {
		t.Fatal(err)
	}
	if rate := maleRate(t, got, 2020, 65); math.Abs(rate/gompertz(65)-1) > 1e-6 {
		t.Errorf("the rate at 65 is %v, not %v", rate, gompertz(65))
	}
}

func TestBlankRateWhereNobodyWasAlive(t *testing.T) {
	read, err := table.Read(table.Source{Path: "testdata/cases/mortality-blank-at-99.csv"}, table.Mortality)
	if err != nil {
		t.Fatal(err)
	}
	if rate := maleRate(t, read, 2014, 99); math.Abs(rate-0.44457) > 1e-4 || len(read.Assumed) != 1 {
		t.Errorf("the rate at 99 is %v, assuming %q", rate, read.Assumed)
	}
}

func TestBlankRatesBeforeAnyoneHasMarried(t *testing.T) {
	rows := "{at},never married,{q}\n{at},married,{q}\n{at},divorced,{q}\n{at},widowed,{q}"
	file := regexp.MustCompile(`(,1?\d,widowed,).*`).ReplaceAllString(madeLifeTable("year,sex,age,status,mx", rows), "$1")
	got, err := read(file, table.Mortality, table.Source{})
	if err != nil {
		t.Fatal(err)
	}
	rates, err := got.Mortality(table.Span{First: 2020, Last: 2020})
	if err != nil {
		t.Fatal(err)
	}
	if women := rates.At(2020)[demog.Female]; women[demog.Widowed] != women[demog.NeverMarried] || len(got.Assumed) == 0 {
		t.Errorf("widows have %v, assuming %q", women[demog.Widowed], got.Assumed)
	}
}

func TestEachYearTakesItsPeriod(t *testing.T) {
	published, err := table.Read(table.Source{Path: "testdata/cases/mortality-five-year-periods.csv"}, table.Mortality)
	if err != nil {
		t.Fatal(err)
	}
	for year := 2010; year <= 2030; year++ {
		if rate := maleRate(t, published, year, 65); rate != 0.01672 {
			t.Errorf("the rate in %d is %v", year, rate)
		}
	}
	const file = "year,age,rate\n2010-2015,30,0.01\n2015-2020,30,0.02\n2025-2030,30,0.03\n"
	touching, err := read(file, table.Divorce, table.Source{})
	if err != nil {
		t.Fatal(err)
	}
	rates, err := touching.Divorce(table.Span{First: 2010, Last: 2020})
	if err != nil || rates.At(2014)[30] != 0.01 || rates.At(2015)[30] != 0.02 {
		t.Errorf("2015 does not start the second period: %v", err)
	}
	if _, err := touching.Divorce(table.Span{First: 2010, Last: 2030}); !strings.Contains(fmt.Sprint(err), "2021-2024") {
		t.Errorf("years in no period: %v", err)
	}
}

func TestConditionalBirthRatesAreRefused(t *testing.T) {
	_, published := table.Read(table.Source{Path: "testdata/cases/hfd-mi.txt"}, table.Fertility)
	_, untitled := read("Year,Age,m1x,m2x\n2019,30,0.1,0.2\n", table.Fertility, options("where column=m1x"))
	for _, err := range []error{published, untitled} {
		if !strings.Contains(fmt.Sprint(err), "conditional rates") {
			t.Errorf("got %v", err)
		}
	}
	if _, err := read("Unconditional rates\nyear,age,rate\n2019,30,0.1\n", table.Fertility, table.Source{}); err != nil {
		t.Error(err)
	}
}

func TestMigrantsAsYearlyTotals(t *testing.T) {
	for _, c := range []struct {
		file, options, refusal string
		men, women             float64
	}{
		{file: "year,net_migration\n2015,30000\n2016,32000\n", men: 15000, women: 15000},
		{file: "year,immigrants,emigrants,net migration\n2015,500,700,-200\n", men: -100, women: -100},
		{file: "year,immigrants,emigrants\n2015,500,700\n2016,1,1\n", options: "sum column", men: -100, women: -100},
		{file: "year,men,women,total\n2015,300,-100,200\n", men: 300, women: -100},
		{file: "Country,2014,2015,2016\nUtopia,1000,4000,3000\n", men: 2000, women: 2000},
		{file: "year,sex,age,count\n2015,total,total,600\n", men: 300, women: 300},
		{file: "year,net migration\n2010-2015,30000\n", refusal: "whole period"},
		{file: "year,band,count\n2015,young,5\n2015,old,7\n", refusal: "no age column"},
	} {
		got, err := read(c.file, table.Migration, options(c.options))
		if c.refusal != "" || err != nil {
			if c.refusal == "" || !strings.Contains(fmt.Sprint(err), c.refusal) {
				t.Errorf("%+v: %v", c, err)
			}
			continue
		}
		counts, err := got.Counts(table.Span{First: 2015, Last: 2015})
		if err != nil {
			t.Fatal(err)
		}
		men := counts.At(2015)[demog.Male][0].Sum()
		women := counts.At(2015)[demog.Female][0].Sum()
		if math.Abs(men-c.men) > 1e-6 || math.Abs(women-c.women) > 1e-6 || len(got.Assumed) == 0 {
			t.Errorf("%+v: %v men and %v women, assuming %q", c, men, women, got.Assumed)
		}
	}
}
