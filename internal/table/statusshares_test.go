package table_test

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// oneSex has so many people at each age, but for a cohort twice as large, aged 20 in 2000.
func oneSex(each int) string {
	text := "age,2000,2005\n"
	for age := range demog.OpenAge + 1 {
		then, later := each, each
		if age == 20 {
			then *= 2
		}
		if age == 25 {
			later *= 2
		}
		text += fmt.Sprintf("%d,%d,%d\n", age, then, later)
	}
	return text
}

func sharesOf(year int) string {
	text := ""
	for _, sex := range []string{"Men", "Women"} {
		for _, row := range []string{
			"Single,60,10", "Married,20,50", "Consensual union,10,5", "Separated,4,5", "Divorced,6,10", "Widowed,,20",
		} {
			text += fmt.Sprintf("%d,%s,%s\n", year, sex, row)
		}
	}
	return text
}

const sharesHeading = "Year,Sex,Marital status,15-29,30+\n"

// joining is a population in two files, and shares to join to it.
type joining struct {
	shares, men, secondName string
	labels                  []string
	year                    int
}

func newJoining() joining {
	shares := sharesHeading + sharesOf(2000) + sharesOf(2002)
	return joining{shares: shares, men: oneSex(100), secondName: "female.csv", year: 2002}
}

func (j joining) join() (table.Joined, *table.StatusShares, error) {
	files := fstest.MapFS{
		"male.csv":   {Data: []byte(j.men)},
		j.secondName: {Data: []byte(oneSex(200))},
		"shares.csv": {Data: []byte(j.shares)},
	}
	population, err := table.Read(table.Source{FS: files, Path: "male.csv", OtherSex: j.secondName}, table.Population)
	if err != nil {
		return table.Joined{}, nil, err
	}
	shares, err := table.ReadStatusShares(table.Source{FS: files, Path: "shares.csv", Labels: j.labels})
	if err != nil {
		return table.Joined{}, nil, err
	}
	joined, err := shares.Join(population, table.Span{Last: j.year}, func(int) *demog.ByGroup { return nil })
	return joined, shares, err
}

func TestSharesDivideAnInterpolatedPopulation(t *testing.T) {
	const youngWomen = 16 * 200
	long := "year,sex,age,status,share\n"
	for _, sex := range demog.Sexes() {
		for _, row := range []string{"15-29,single,0.6", "15-29,married,0.34", "15-29,divorced,0.06", "30+,married,1"} {
			long += fmt.Sprintf("2002,%s,%s\n", sex, row)
		}
	}
	for name, c := range map[string]struct {
		change                        func(*joining)
		married, divorced, cohabiting float64
	}{
		"as issued": {func(*joining) {}, 0.34, 0.06, 0},
		"long":      {func(j *joining) { j.shares = long }, 0.34, 0.06, 0},
		"separated": {func(j *joining) { j.labels = []string{"Separated=divorced"} }, 0.30, 0.10, 0},
		"cohabiting": {
			func(j *joining) { j.labels = []string{"Consensual union=cohabiting"} }, 0.24, 0.06 * 76 / 66, 0.1,
		},
	} {
		j := newJoining()
		c.change(&j)
		joined, _, err := j.join()
		testkit.NoError(t, err)
		people := testkit.Must(joined.People.Population(2002))
		women := &people[demog.Female]
		testkit.Near(t, name+" married", floats.Sum(women[demog.Married][15:30]), c.married*youngWomen, 1e-6)
		testkit.Near(t, name+" divorced", floats.Sum(women[demog.Divorced][15:30]), c.divorced*youngWomen, 1e-6)
		testkit.Near(t, name+" girls", floats.Sum(women[demog.NeverMarried][:15]), 15*200, 1e-6)
		testkit.Near(t, name+" large cohort", people.AllStatuses(demog.Male)[22], 200, 1e-3)
		if c.cohabiting > 0 {
			cohabitants, _, err := joined.Cohabitants.Cohabitants(2002)
			testkit.NoError(t, err)
			testkit.Near(t, name, floats.Sum(cohabitants[demog.Female][15:30]), c.cohabiting*youngWomen, 1e-6)
		}
	}
}

func replacing(old, with string) func(*joining) {
	return func(j *joining) { j.shares = strings.ReplaceAll(j.shares, old, with) }
}

func TestFaultySharesAreRefused(t *testing.T) {
	for want, change := range map[string]func(*joining){
		"shares.csv:2: the male shares of known status at age 15-29 in 2000 add up to 90": replacing(",60,", ",50,"),

		"is negative":                   replacing(",60,", ",-60,"),
		"overlap":                       replacing("30+", "25+"),
		"has no male shares at ages 30": replacing("30+", "35+"),
		`"Lonely" is not known`:         replacing("Single", "Lonely"),
		"count of 1990 is outside":      replacing("2000,", "1990,"),
		"needs the headings":            replacing("Year", "Round"),
		"in 2002, as does line 14":      func(j *joining) { j.shares += sharesOf(2002) },
		"has no count in 2001":          func(j *joining) { j.year = 2001 },
		"is outside the years of":       func(j *joining) { j.shares += sharesOf(2010); j.year = 2010 },
		"has the male rows, as does":    func(j *joining) { j.secondName = "men.csv" },
		"does not say which sex":        func(j *joining) { j.secondName = "other.csv" },
		"is a copy of":                  func(j *joining) { j.men = oneSex(200) },
		"has no male rows for 2005":     func(j *joining) { j.men = "age,2000\n0-14,5\n15-29,5\n30+,9\n" },
		"has a group from age 15":       func(j *joining) { j.men = "age,2000,2005\n0-19,5,5\n20-29,5,5\n30+,9,9\n" },
	} {
		j := newJoining()
		change(&j)
		if _, _, err := j.join(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestDoubtfulCountsAreNamed(t *testing.T) {
	for want, change := range map[string]func(*joining){
		"count of 1990 is outside the years": func(j *joining) { j.shares += sharesOf(1990) },
		"count of 2001 has no male shares":   func(j *joining) { j.shares += "2001,Women,Single,100,100\n" },
		`the later drops "Consensual union"`: func(j *joining) {
			j.shares = sharesHeading + sharesOf(2000) + strings.NewReplacer(
				"Single,60,10", "Single,70,15", "union,10,5", "union,,").Replace(sharesOf(2002))
		},
	} {
		j := newJoining()
		change(&j)
		_, shares, err := j.join()
		testkit.NoError(t, err)
		if len(shares.Warnings) != 1 || !strings.Contains(shares.Warnings[0], want) {
			t.Errorf("got %q, want %q", shares.Warnings, want)
		}
	}
}
