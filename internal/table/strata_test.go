package table

import (
	"math"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// forBothSexes repeats rows for each sex, under headings.
func forBothSexes(headings string, rows ...string) string {
	text := "sex," + headings + "\n"
	for _, sex := range []string{"male", "F"} {
		for _, row := range rows {
			text += sex + "," + row + "\n"
		}
	}
	return text
}

func TestStrataComeInSeveralForms(t *testing.T) {
	for name, text := range map[string]string{
		"constant": forBothSexes("stratum,share", "a,0.25", "b,0.75"),
		"cohorts":  forBothSexes("cohort,stratum,share", "1980,a,0.1", "1980,b,0.9", "2000,a,0.4", "2000,b,0.6"),
		"spans":    forBothSexes("cohort,education,count", "1985-1994,a,1", "1985-1994,b,3", "1995,a,9", "1995,b,1"),
		"ages":     forBothSexes("year,age,stratum,count", "2020,25-29,a,10", "2020,25-29,b,30", "2020,30+,a,1", "2020,30+,b,1", "2030,25+,a,1"),
		"statuses": forBothSexes("age,status,stratum,count", "25-34,married,a,20", "25-34,married,b,20", "25-34,single,a,5", "25-34,single,b,55"),
		"commas":   "sex;stratum;share\nmale;a;0,250\nmale;b;0,750\nfemale;a;0,250\nfemale;b;0,750\n",
	} {
		s, err := ReadStrata(inMemory(text), 2021, 10)
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		testkit.Near(t, name, s.Shares[0][demog.Female].At(1990), 0.25, 1e-12)
		if name == "statuses" {
			testkit.Near(t, "of wives", s.ByStatus[0][demog.Female][demog.Married][30], 0.5, 0)
			testkit.Near(t, "of girls", s.ByStatus[0][demog.Female][demog.NeverMarried][10], 0.25, 0)
		}
	}
}

func TestFaultyStrataAreRefused(t *testing.T) {
	for want, text := range map[string]string{
		"t.csv:2: the male shares of all cohorts add to 0.9": forBothSexes("stratum,share", "a,0.2", "b,0.7"),
		`unit = "percent"`:                    forBothSexes("stratum,share", "a,30", "b,70"),
		`no female rows for the stratum "b"`:  "sex,stratum,count\nmale,a,1\nmale,b,1\nfemale,a,1\n",
		"t.csv:3: repeats line 2":             forBothSexes("stratum,count", "a,1", "a,2"),
		"count people twice":                  forBothSexes("stratum,count", "a,1", "b,1", "Total,2"),
		"more than 2 strata":                  forBothSexes("stratum,count", "a,1", "b,1", "c,1"),
		`column "region"`:                     forBothSexes("region,stratum,count", "x,a,1", "y,a,1"),
		"overlap":                             forBothSexes("age,stratum,count", "20-29,a,1", "25-34,a,1"),
		`"-1" is not a number of 0 or more`:   forBothSexes("stratum,count", "a,-1"),
		"decimal mark or a mark of thousands": forBothSexes("stratum,count", "a,1.250", "b,900"),
		"needs one column of values":          forBothSexes("stratum", "a"),
		`"total" is not one sex`:              "sex,stratum,count\ntotal,a,1\n",
		`"80" is not a year of birth`:         forBothSexes("cohort,stratum,count", "80,a,1"),
		"has no rows below a row of headings": "",
	} {
		if _, err := ReadStrata(inMemory(text), 2021, 2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	const headings = "groom_stratum,bride_stratum,count\n"
	for want, text := range map[string]string{
		`"c" is not one of the strata`: headings + "a,c,1\n",
		`no brides of the stratum "b"`: headings + "a,a,1\nb,a,1\n",
	} {
		if _, err := ReadPairings(inMemory(text), 2021, []string{"a", "b"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzStrata(f *testing.F) {
	f.Add(forBothSexes("year,age,status,stratum,count", "2020,25-34,married,a,20", "2020,35+,single,b,5"))
	f.Add(forBothSexes("cohort,stratum,share", "1980-1990,a,0.1", "1980-1990,b,0.9"))
	f.Add("year,groom_stratum,groom_age,wife_education,bride_age,count\n2020,a,20-29,a,30+,4\n")
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = ReadPairings(inMemory(text), 2021, []string{"a"})
		s, err := ReadStrata(inMemory(text), 2021, 10)
		if err != nil {
			return
		}
		total := 0.0
		for _, shares := range s.Shares {
			total += shares[demog.Male].At(1985)
		}
		if !(math.Abs(total-1) < 1e-9) {
			t.Fatalf("the shares add to %v", total)
		}
	})
}
