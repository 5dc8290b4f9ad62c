package table_test

import (
	"math"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/table"
)

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for _, c := range []struct {
		name string
		kind table.Kind
		file string
		want float64
	}{
		{"dashes for units", table.Couples, "year,husband_age,wife_age,count\n,-,-,-\n2020,30,30,70\n2020,31,30,5\n", 75},
		{"dashes under years", table.Divorce, "age,2020\n-,-\n30,0.02\n31,0.01\n", 0.03},
		{"a Markdown table", table.Divorce, "| age | rate |\n|:---|---:|\n| 30 | 0.02 |\n| 31 | 0.01 |\n", 0.03},
		{"a dash as the first value", table.Divorce, "age,rate\n30,-\n31,0.01\n", 0.01},
		{
			"Eurostat's TSV saved as CSV", table.Marrying,
			"\"age,sex,geo\\TIME_PERIOD\",2020\n\"Y30,M,AT\",70\n\"Y30,F,AT\",5 p\n", 75,
		},
		{"a hard space before a flag", table.Marrying, "year,sex,age,count\n2020,M,30,70\n2020,F,30,5\u00a0p\n", 75},
		{
			"a unit under the first column alone", table.Marrying,
			"Geography,Northland,,\nGender,Males,Females,Remarks\nAge,2020,2020,checked\n,Persons,,checked\n" +
				"30,70,5,checked\n31,60,4,checked\n", 139,
		},
		{
			"a heading that starts after the first column", table.Marrying,
			"Geography,Northland,\nDetails,,Values\nGender,Males,Females\nAge,2020,2020\n30,70,5\n31,60,4\n", 139,
		},
		{
			"a unit given twice", table.Mortality,
			"year,sex,age,qx (%)\n,,years,%\n2020,male,30,10\n2020,female,30,20\n", -math.Log(0.9 * 0.8),
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := read(c.file, c.kind, table.Source{})
			if err != nil {
				t.Fatal(err)
			}
			if sum := sumOf(got, func(table.Row) bool { return true }); !(math.Abs(sum-c.want) < 1e-9) {
				t.Errorf("adds up to %v, want %v", sum, c.want)
			}
		})
	}
}

func TestCountsThatAreMostlyTextAreNamed(t *testing.T) {
	const file = "year,sex,age,count\n2020,male,30,70\n2020,male,31,140-\n2020,male,32,550-\n"
	_, err := read(file, table.Migration, table.Source{})
	if err == nil || !strings.Contains(err.Error(), `"140-" under "count" is not a number`) {
		t.Errorf("got %v, want the cell that is no number", err)
	}
}
