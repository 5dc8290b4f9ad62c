package table_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

// byStatusAndAge is 100 people of each sex and status at each age, with the
// given cells for women's never married, married, divorced and widowed, and total.
func byStatusAndAge(women map[int]string) string {
	var file strings.Builder
	file.WriteString("year,sex,age,never married,married,divorced,widowed,total\n")
	for _, sex := range demog.Sexes() {
		for age := range demog.OpenAge + 1 {
			cells, ok := women[age]
			if !ok || sex == demog.Male {
				cells = "100,100,100,100,400"
			}
			fmt.Fprintf(&file, "2020,%v,%d,%s\n", sex, age, cells)
		}
	}
	return file.String()
}

func TestEveryNumberIsAccountedFor(t *testing.T) {
	file := func(name string) string {
		data, err := os.ReadFile("testdata/cases/" + name + ".csv")
		if err != nil {
			t.Fatal(err)
		}
		return string(data)
	}
	noted := file("total-holds-unknown-age")
	unnoted, _, _ := strings.Cut(noted, "Note")
	const whole, few = 80800, "100,100,100,4,304"
	for _, c := range []struct {
		name, file, options string
		// people is 0 for a refusal, and says holds words of that or of a remark.
		people float64
		says   string
	}{
		{"status for one sex", file("status-for-one-sex"), "", 36000, "no marital status for its female rows"},
		{"that sex alone", file("status-for-one-sex"), "where sex=male", 18000, ""},
		{"a code among ages", file("age-999-total"), "", 0, "--label 999=total"},
		{"the code as a total", file("age-999-total"), "label 999=total", 202000, ""},
		{"the code as unknown", file("age-999-total"), "label 999=unknown", 0, "counted twice"},
		{"unknown ages in a note", noted, "", 36500, "unknown age are spread"},
		{"unknown ages of one sex", noted, "where sex=female", 18250, "unknown age are spread"},
		{"unknown ages with no note", unnoted, "", 36500, "check that the publisher says so"},
		{"a slip in one total", strings.Replace(unnoted, "18250", "18000", 1), "", 0, "parts add up to 18000"},
		{"the oldest cut off", strings.Replace(noted, "2020,85+,1000,1000\n", "", 1), "", 0, "parts add up to 17000"},
		{"one blank", byStatusAndAge(map[int]string{40: "100,..,100,100,400"}), "", whole, "what its total leaves"},
		{"small blanks", byStatusAndAge(map[int]string{40: "100,100,x,x,208"}), "", whole - 192, "share equally"},
		{"large blanks", byStatusAndAge(map[int]string{40: "100,100,x,x,400"}), "", whole - 200, "200 of the total"},
		{"a total alone", byStatusAndAge(map[int]string{40: ",,,,400"}), "", whole - 400, "400 of the total"},
		{"children as dashes", byStatusAndAge(map[int]string{0: "-,-,-,-,400"}), "", whole, ""},
		{"a stray", byStatusAndAge(map[int]string{39: few, 40: "100,100,100,-1,299"}), "", whole - 196, "taken as 0"},
		{"a code of -1", byStatusAndAge(map[int]string{40: "100,100,100,-1,400"}), "", 0, "-1, is negative"},
		{"two columns alike", "year,age,Men,Women,Males\n2020,20,1,2,3\n", "", 0, `column 3 ("Men") and column 5 ("Males")`},
		{
			"statuses cut out", "year,sex,age,count\n2020,m,20,9\n2020,m,20,1\n2020,m,21,8\n2020,m,21,2\n2020,m,22,7\n2020,m,22,3\n",
			"", 0, "add a status column",
		},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := read(c.file, table.Population, options(c.options))
			if c.people == 0 {
				if err == nil || !strings.Contains(err.Error(), c.says) {
					t.Fatalf("got %v, want a message with %q", err, c.says)
				}
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			people := 0.0
			for _, row := range got.Rows {
				if !math.IsNaN(row.Value) {
					people += row.Value
				}
			}
			remarks := fmt.Sprint(got.Warnings, got.Assumed)
			if math.Abs(people-c.people) > 1e-6 || !strings.Contains(remarks, c.says) {
				t.Errorf("got %v people and %s, want %v and %q", people, remarks, c.people, c.says)
			}
		})
	}
}

func TestSuppressedAgeAmongFewIsNobody(t *testing.T) {
	const few = "1,1,1,2,5"
	got, err := read(byStatusAndAge(map[int]string{97: few, 98: "x,x,x,x,x", 99: few}), table.Population, table.Source{})
	if err != nil {
		t.Fatal(err)
	}
	people, err := got.Population(2020)
	if err != nil {
		t.Fatal(err)
	}
	if n := people[demog.Female][demog.Widowed][98]; n != 0 || !strings.Contains(fmt.Sprint(got.Warnings), "at age 98") {
		t.Errorf("got %v widows and the warnings %q", n, got.Warnings)
	}
}
