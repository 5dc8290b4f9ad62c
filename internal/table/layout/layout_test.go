package layout_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// read looks for counts by year, sex, age and status.
func read(tb testing.TB, file string, where ...string) *layout.Result {
	tb.Helper()
	words, _ := labels.NewReader(nil)
	result, err := layout.Read(strings.NewReader(file), layout.Request{
		Takes:    [labels.Dimensions]bool{labels.Year: true, labels.Sex: true, labels.Age: true, labels.Status: true},
		Measures: []labels.Measure{labels.Count}, ValueName: "count", Labels: words, Where: where,
	})
	if err != nil {
		tb.Fatal(err)
	}
	return result
}

// Each file holds the same eight numbers, whose digits are their year, sex and age.
func TestLayouts(t *testing.T) {
	const want = "2001 m 7: 117, 2001 m 8: 118, 2001 f 7: 127, 2001 f 8: 128, 2002 m 7: 217, 2002 m 8: 218, 2002 f 7: 227, 2002 f 8: 228"
	for name, file := range map[string]string{
		"long":                       "n,AGE,Sex,year\n117,7,m,2001\n118,8,m,2001\n127,7,f,2001\n128,8,f,2001\n\n217,7,m,2002\n218,8,m,2002\n227,7,f,2002\n228,8,f,2002",
		"years across":               "Residents\n\nsex,age,2001,2002\nm,7,117,217\nm,8,118,218\nf,7,127,227\nf,8,128,228\nSource: made up in 2024",
		"ages across":                "year,sex,7,8\n2001,m,117,118\n2001,f,127,128\n2002,m,217,218\n2002,f,227,228",
		"spanning headings":          ",Men,,Women,\nAge,2001,2002,2001,2002\n7,117,217,127,227\n8,118,218,128,228\n1,Counted at the start of the year.",
		"footnote marks":             "Gender 4,Men+,,Women+,\nAge group 3 5,2001,2002,2001,2002\n,Persons\n7 years,117,217,127,227\n8 years,118,218,128,228",
		"joined headings":            "age,male_2001,male_2002,female_2001,female_2002\n7,117,217,127,227\n8,118,218,128,228",
		"rows named below":           "TIME,2001,2002\nAGE\nMen\n7,117,217\n8,118,218\nWomen\n7,127,227\n8,128,228",
		"unnamed labels":             ";;2001;2002\nmännlich;7-Jährige;117;217\n;8-Jährige;118;218\nweiblich;7-Jährige;127;227\n;8-Jährige;128;228",
		"staircase":                  ";;2001Q1;2002Q1\nMen\n;7 years;117;217\n;8 years;118;218\nWomen\n;7 years;127;227\n;8 years;128;228",
		"nested sections":            "Age,Count\n2001\nMen\n7,117\n8,118\nWomen\n7,127\n8,128\n2002\nBoth sexes\n7,444\nMen\n7,217\n8,218\nWomen\n7,227\n8,228",
		"sections with totals":       "Age,2001,2002\nMen,235,435\n7,117,217\n8,118,218\nWomen,255,455\n7,127,227\n8,128,228\nBoth sexes,490,890\n7,244,444",
		"first section above":        "Men\nAge,2001,2002\n7,117,217\n8,118,218\n\nWomen\nAge,2001,2002\n7,127,227\n8,128,228",
		"a title over each block":    "The usual residents of our made-up country in 2001\nAge,Men,Women\n7,117,127\n8,118,128\nThe usual residents of our made-up country in 2002\nAge,Men,Women\n7,217,227\n8,218,228",
		"side by side":               "Men,,,Women,,\nAge,2001,2002,Age,2001,2002\n7,117,217,8,128,228\n8,118,218,7,127,227",
		"shares and medians":         ",,Men,,Women,\nYear,Age,Number,%,Number,%\n2001,7,117,49.8,127,49.8\n2001,8,118,50.2,128,50.2\n2002,7,217,49.9,227,49.9\n2002,8,218,50.1,228,50.1\n2002,Median age,8.0,(X),8.0,(X)",
		"years of birth":             "Year of birth,Age,Men 2001,Men 2002,Women 2001,Women 2002\n1994,7,117,217,127,227\n1993,8,118,218,128,228",
		"codes, flags and footnotes": "Sex code,Sex,Age code,Age,2001,2002,STATUS\n2,Men,ALT000,7 years,117,217,\n2,Men,ALT001,8 years,118,218,\n1,Women,ALT000,7 years,127,227,E\n1,Women,ALT001,8 years,128,228,",
		"titles cut by spaces":       "Counts by age and sex in all\nLast modified: 3 May 2024\nYear Age Male Female\n2001 7 117 127\n2001 8 118 128\n2002 7 217 227\n2002 8 218 228",
		"a series in each column": ",Male ; 7,Male ; 8,Female ; 7,Female ; 8,Persons ; 7\nUnit,Persons,Persons,Persons,Persons,Persons\nFrequency,Annual,Annual,Annual,Annual,Annual\n" +
			"No. Obs,2,2,2,2,2\n2001-06-30,117,118,127,128,244\n2002-06-30,217,218,227,228,444",
	} {
		t.Run(name, func(t *testing.T) {
			values := slices.DeleteFunc(read(t, file).Values, func(v layout.Value) bool {
				return !v.Place[labels.Sex].Known() || !v.Place[labels.Age].Known()
			})
			slices.SortFunc(values, func(a, b layout.Value) int { return int(a.Number - b.Number) })
			var got []string
			for _, v := range values {
				got = append(got, fmt.Sprintf("%d %c %v: %v", v.Place[labels.Year].Lo, "mf"[v.Place[labels.Sex].Lo], v.Place[labels.Age], v.Number))
				if v.HasScale {
					t.Errorf("line %d was given a unit", v.Line)
				}
			}
			if got := strings.Join(got, ", "); got != want {
				t.Errorf("got %s", got)
			}
		})
	}
}

func TestFilters(t *testing.T) {
	const file = "geo,year,sex,age,count\nAT:Austria,2001,m,7,1\nAT:Austria,2002,f,8,2\nBE:Belgium,2003,m,9,4\nCZ:Czechia,2004,f,9,8"
	for where, want := range map[string]float64{
		"geo=AT": 3, "GEO=belgium": 4, "geo=AT geo=CZ": 11, "geo!=BE": 11, "sex=women": 10, "year=2002-2003": 6, "age=8-9 sex=male": 4,
	} {
		got := 0.0
		for _, v := range read(t, file, strings.Fields(where)...).Values {
			got += v.Number
		}
		if got != want {
			t.Errorf("%s keeps %v, want %v", where, got, want)
		}
	}
}

func TestHugeCubeIsRefusedUnread(t *testing.T) {
	many := `="1"` + strings.Repeat(`,"1"`, 3999) + ";"
	_, err := layout.Read(strings.NewReader(`STUB="a","b";VALUES("a")`+many+`VALUES("b")`+many+"DATA=1;"), layout.Request{})
	if err == nil || !strings.Contains(err.Error(), "limit of 12000000 values") {
		t.Errorf("got %v", err)
	}
}

// heldAtEnd notes the memory in use when a file has been read to its end.
type heldAtEnd struct {
	*strings.Reader
	bytes uint64
}

func held() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func (r *heldAtEnd) Read(p []byte) (int, error) {
	if r.Len() == 0 {
		r.bytes = held()
	}
	return r.Reader.Read(p)
}

func TestFilteredReadStreams(t *testing.T) {
	var file strings.Builder
	file.WriteString("geo,age,count\n")
	for i := range 600_000 {
		fmt.Fprintf(&file, "region %d,%d,%d\n", i/100, i%100, i)
	}
	words, _ := labels.NewReader(nil)
	in, before := &heldAtEnd{Reader: strings.NewReader(file.String())}, held()
	result, err := layout.Read(in, layout.Request{
		Takes: [labels.Dimensions]bool{labels.Age: true}, ValueName: "count", Labels: words, Where: []string{"geo=region 77"},
	})
	if err != nil || len(result.Values) != 100 {
		t.Fatalf("got %v, %v", result, err)
	}
	if in.bytes == 0 || in.bytes > before+uint64(in.Size())/5 {
		t.Errorf("%d bytes were in use before, and %d after reading %d", before, in.bytes, in.Size())
	}
}
