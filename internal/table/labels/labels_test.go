package labels_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

func reader(tb testing.TB, meanings ...string) *labels.Reader {
	tb.Helper()
	r, err := labels.NewReader(meanings)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

func meaning(r *labels.Reader, d labels.Dimension, text string) string {
	s, ok := r.Value(d, text)
	switch {
	case !ok:
		return "refused"
	case s.Known() && d == labels.Sex:
		return demog.Sex(s.Lo).String()
	case s.Known() && d == labels.Status:
		return demog.Status(s.Lo).String()
	case s.Known() && d == labels.Year:
		return fmt.Sprint(s.Lo)
	}
	return s.String()
}

func TestLabels(t *testing.T) {
	for d, cases := range map[labels.Dimension]map[string]string{
		labels.Age: {
			"0":       "0|under 1|< 1 year|Y_LT1|unter 1 Jahr|000",
			"20":      "20|20.0|2.0E+01|２０|Y20|20 år|20-Jährige|20 bis unter 21|Aged 20 years|20 (a)|Y20:20 years",
			"15-19":   "15-19|15 – 19|Y15-19|Y15T19|De 15 a 19 años|15 à 19 ans|15 bis unter 20|[15,20)|15～19歳|15_19",
			"5-9":     "5-Sep|Y5T9",
			"10-14":   "Oct-14",
			"0-14":    "Under 15|14 and under|Menos de 15|moins de 15 ans|-14",
			"0-12":    "12-",
			"85+":     "85+|85 +|85–|Y_GE85|>=85|85 and over|85 Jahre und mehr|85 y más años|85 ans ou plus|85+ år|85歳以上|[85,Inf)",
			"total":   "Total|TOTAL|All ages|Insgesamt|_T",
			"unknown": "UNK|Not stated",
			"refused": "131|2.5|19-15|3 months|-1|abc|(15,20]",
		},
		labels.Sex: {
			"male":    "male|M|MEN|männlich|Hommes|Hombres|män|Férfi|1: Males|Men+|ｍａｌｅ",
			"female":  "F|Women|weiblich|Mujeres|kvinnor|Nő|Kvinner",
			"total":   "T|Both sexes|Persons|3: Persons|Total - gender|Men and women",
			"refused": "1|2|other",
		},
		labels.Status: {
			"never_married": "never_married|Single (never legally married)|never been married|ledig|Célibataires|Solteros/as|ogifta|nunca casado|jamais marié|SIN",
			"married":       "Legally married|In a registered partnership|Married (and not separated)|Married but separated|verheiratet|gifta|Gift/separeret|REP",
			"divorced":      "Divorced and not remarried|geschieden|skilda|Divorced or civil partnership dissolved",
			"widowed":       "widowers/widows|änkor/änklingar|Veuves|DTHREP",
			"refused":       "not married|ever married|no casados|nigdy married|never divorced|Widowed or divorced|Living common law|1",
		},
		labels.Order: {"2": "2|2nd|second|2d child|Two", "5+": "5+|GE5|fifth and later|Five or more", "refused": "1.5|2-3"},
		labels.Year:  {"2020": "2020|2020.0|31.12.2020|1 de enero de 2020|2020K1|2019-2021|2019/21|2020+", "refused": "20|2020.5|1990 and 2020"},
	} {
		for want, texts := range cases {
			for text := range strings.SplitSeq(texts, "|") {
				if got := meaning(reader(t), d, text); got != want {
					t.Errorf("the %v %q is %s, want %s", d, text, got, want)
				}
			}
		}
	}
}

func TestOwnLabels(t *testing.T) {
	r := reader(t, "1=male", "999=unknown", "Sambo=never_married")
	got := []string{meaning(r, labels.Sex, "1"), meaning(r, labels.Age, "1"), meaning(r, labels.Age, "999"), meaning(r, labels.Status, "SAMBO")}
	if want := "male 1 unknown never_married"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
	for _, bad := range []string{"male", "1=blue"} {
		if _, err := labels.NewReader([]string{bad}); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestNumbers(t *testing.T) {
	for _, c := range []struct {
		texts string
		value float64
		mark  labels.Mark
	}{
		{"1234|(1234)|1234 bdep|1234 b@C|1234¹|1 234|1\u00a0234|1'234|1234 p|1234*|１２３４|+1234", 1234, labels.NoMark},
		{"1234.5|1,234.5|1.2345e3|1234.5 ep", 1234.5, labels.DecimalPoint},
		{"1234,5|1.234,5|1 234,5|1,2345E+03", 1234.5, labels.DecimalComma},
		{"1,234,567|12,34,567", 1234567, labels.DecimalPoint},
		{"1.234.567", 1234567, labels.DecimalComma},
		{"1,234", 1234, labels.CommaInDoubt},
		{"1.234", 1234, labels.PointInDoubt},
		{"0,234", 0.234, labels.DecimalComma},
		{"-7|−7", -7, labels.NoMark},
		{"-|–", 0, labels.NoMark},
		{"|.|..|:|: p|: @C|[u]|(D)|NA|[x]|(X)", math.NaN(), labels.NoMark},
	} {
		for text := range strings.SplitSeq(c.texts, "|") {
			value, mark, ok := labels.Number(text)
			if !ok || mark != c.mark || fmt.Sprint(value) != fmt.Sprint(c.value) {
				t.Errorf("%q is %v, %v, %v; want %v, %v", text, value, mark, ok, c.value, c.mark)
			}
		}
	}
	for text := range strings.SplitSeq("1,23,4|1.2.3|12 34|inf|0x10|1e999|#DIV/0!|about 3|1_000|(1)|(2020)|(000)|%|<5", "|") {
		if value, _, ok := labels.Number(text); ok {
			t.Errorf("%q was read as %v", text, value)
		}
	}
}

func TestTitles(t *testing.T) {
	for text, want := range map[string]string{
		"Population on 31 December 2019 (thousands)":    "2019 12-31 1000",
		"Población a 1 de julio de 2020, en miles":      "2020 07-01 1000",
		"Births per 1,000 women, 1990 and 2020":         "0  0.001",
		"Quotients pour 100 000":                        "0  1e-05",
		"Males ('000), 2020. Last modified: 3 May 2024": "2020  1000",
		"Stock on 31 February 2020":                     "2020  0",
		"Release date: 2024-09-25":                      "0  0",
		"ALT000":                                        "0  0",
	} {
		title := reader(t).Title(text)
		if got := fmt.Sprintf("%d %s %v", title.Date.First, title.Date.Day, title.Scale); got != want {
			t.Errorf("%q gives %q, want %q", text, got, want)
		}
	}
}

// FuzzNumber compares with strconv wherever both read a number.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"0.1", "1,234.5", "1.234e3", "123456789012.345", "9007199254740993", "-0,5 p", "5."} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got, mark, ok := labels.Number(text)
		if want, err := strconv.ParseFloat(text, 64); ok && err == nil && mark != labels.PointInDoubt && got != want {
			t.Errorf("%q is %v, want %v", text, got, want)
		}
	})
}

func FuzzLabels(f *testing.F) {
	for _, seed := range []string{"85 and over", "Y15T19", "31.12.2020", "per 1 000 women", "M Sin", "5-Sep", "fifth and later", "In 1st year", "2015K4", "WID_DTHREP"} {
		f.Add(seed)
	}
	r := reader(f)
	f.Fuzz(func(t *testing.T, text string) {
		r.Name(text)
		r.Value(labels.Status, text)
		r.Value(labels.Order, text)
		age, ok := r.Value(labels.Age, text)
		if !ok {
			age = labels.Span{}
		}
		h := r.Heading(text)
		for _, s := range []labels.Span{age, h.Place[labels.Age], h.Place[labels.Order], h.Number} {
			if s.Lo < 0 || s.Lo > s.Hi || s.Hi > labels.MaxAge {
				t.Errorf("%q gives the range %+v", text, s)
			}
		}
		if year := r.Title(text).Date.First; year != 0 && !strings.Contains(labels.Fold(text), strconv.Itoa(year)) {
			t.Errorf("%q gives the year %d", text, year)
		}
	})
}
