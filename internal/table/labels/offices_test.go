package labels_test

import (
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// Each list is one classification. No two of its labels may be taken for the same people.
func TestClassificationsOfStatus(t *testing.T) {
	names := map[byte]string{'s': "never_married", 'm': "married", 'd': "divorced", 'w': "widowed"}
	for _, list := range []string{
		"s SIN|m MAR|m REP|m SEP|m LUN|w WID|w DTHREP|w DTHLUN|d DIV|d DISREP|d DISLUN",
		"s NMAR|m MAR_REP|m MAR|m REP|w WID_DTHREP|w WID|d DIV_DISREP|d DIV",
		"s Never married and never in a registered partnership|m Married or in registered partnership|" +
			"w Widowed or registered partnership ended with the death of partner (and not remarried or in a registered partnership)|" +
			"d Divorced or registered partnership legally dissolved (and not remarried or in a registered partnership)",
		"s Single persons (never in legal union)|m Married persons|m Persons in registered partnership|w Widowed persons|" +
			"w Persons whose registered partnership ended with the death of the partner|d Divorced persons|" +
			"d Persons whose registered partnership was legally dissolved|d Persons whose legal union was legally dissolved",
		"s Never married and never registered a civil partnership|m Married: Opposite sex|m Married: Same sex|" +
			"m In a registered civil partnership: Opposite sex|m In a registered civil partnership: Same sex|" +
			"m Separated, but still married|m Separated, but still in a registered civil partnership|d Divorced|" +
			"d Formerly in a civil partnership now legally dissolved|w Widowed|w Surviving partner from civil partnership",
		"s Single (never married or never registered a same-sex civil partnership)|m Married|" +
			"m In a registered same-sex civil partnership|" +
			"d Divorced or formerly in a same-sex civil partnership which is now legally dissolved|" +
			"w Widowed or surviving partner from a same-sex civil partnership",
		"s Never married or civil partnered|m Married|m Civil Partnered|d Divorced|w Widowed",
		"s Ugift|m Gift|m Separert|m Registrert partner|m Separert partner|d Skilt|d Skilt partner|" +
			"w Enke/enkemann|w Gjenlevende partner",
		"m Gift/separeret|m Registreret partnerskab|d Fraskilt|d Ophævet partnerskab|w Enke/enkemand|w Længstlevende af 2 partnere",
		"m Married/separated|m Registered partnership|d Dissolved partnership|w Longest living of two partners",
		"m gift|m registrerad partner|d skild|d skild partner|w änka/änkling|w efterlevande partner",
		"m Married|m Partner in a registered partnership|d Divorced|d Divorced from registered partnership|" +
			"w Widowed|w Widowed after registered partnership",
		"m Naimisissa|m Rekisteröidyssä parisuhteessa|d Eronnut|d Eronnut rekisteröidystä parisuhteesta|" +
			"w Leski|w Leski rekisteröidyn parisuhteen jälkeen",
		"s Ongehuwd|m Gehuwd|m Geregistreerd partnerschap|w Verweduwd na huwelijk|w Verweduwd na partnerschap|" +
			"d Gescheiden na huwelijk|d Gescheiden na partnerschap",
		"s nubile/celibe|m coniugata/o|d divorziata/o|w vedova/o|m unito/a civilmente|" +
			"w già in unione civile (per decesso del partner)|d già in unione civile (per scioglimento unione)",
		"m Verheiratet, zusammen lebend|m Verheiratet, getrennt lebend|m Eingetr. Lebenspartnerschaft|w Verwitwet|" +
			"w Eingetr. Lebenspartner/-in verstorben|d Geschieden|d Eingetragene Lebenspartnerschaft aufgehoben",
		"m In eingetragener Partnerschaft|d Aufgelöste Partnerschaft|w Durch Tod aufgelöste Partnerschaft",
		"m Marié(e)|m Pacsé(e)|w Veuf, veuve|d Divorcé(e)|d Partenariat dissous",
		"m Legally married (and not separated)|m Separated, but still legally married|s Soltero/a|w Viudo/a",
	} {
		seen := map[labels.Span]string{}
		for entry := range strings.SplitSeq(list, "|") {
			text := entry[2:]
			if got := meaning(reader(t), labels.Status, text); got != names[entry[0]] {
				t.Errorf("%q is %s, want %s", text, got, names[entry[0]])
			}
			span, _ := reader(t).Value(labels.Status, text)
			if other, ok := seen[span]; ok {
				t.Errorf("%q and %q count the same people", text, other)
			}
			seen[span] = text
			if h := reader(t).Heading(text).Place[labels.Status]; h.Known() && h.Lo != span.Lo {
				t.Errorf("%q is another status as a heading", text)
			}
		}
	}
}

func TestDoubtfulAndWordyLabels(t *testing.T) {
	for _, c := range []struct {
		dimension   labels.Dimension
		want, texts string
	}{
		{labels.Status, "refused", "Living with partner|Partner|Formerly in a civil partnership|Previously married|WID_DIV|" +
			"Partnership ended by death or dissolved|Widowed or civil partnership dissolved|Not in a legal union|" +
			"Separado legalmente o divorciado|En concubinage ou union libre"},
		{labels.Age, "0", "In 1st year|im 1. Lebensjahr|Under one year|Moins d'un an|Menos de un año"},
		{labels.Age, "1", "In 2nd year"},
		{labels.Age, "5-9", "5 tot 10 jaar|5 tot en met 9 jaar"},
		{labels.Order, "4+", "Fourth and following|4th and subsequent|4. und folgende|Cuarto y siguientes|4e en volgende"},
		{labels.Order, "refused", "Fourth and onward|4 tai useampi"},
	} {
		for text := range strings.SplitSeq(c.texts, "|") {
			if got := meaning(reader(t), c.dimension, text); got != c.want {
				t.Errorf("the %v %q is %s, want %s", c.dimension, text, got, c.want)
			}
		}
	}
}

func TestLettersInPhrasesAreNoCodes(t *testing.T) {
	for _, text := range []string{"Nombre d'hommes", "Nombre d’hommes", "nombre_d_hommes", "Men's count", "U.S. males", "Males, U.K.", "pop_m"} {
		want := labels.Place{labels.Sex: reader(t).Heading("male").Place[labels.Sex]}
		if got := reader(t).Heading(text).Place; got != want {
			t.Errorf("%q gives %v, want only male", text, got)
		}
	}
	for _, text := range []string{"F_D", "Females D", "F Div"} {
		if got := reader(t).Heading(text).Place; got != reader(t).Heading("divorced women").Place {
			t.Errorf("%q gives %v, want divorced women", text, got)
		}
	}
}

func TestSexInTitles(t *testing.T) {
	for text, want := range map[string]bool{
		"Population, Isle of Man": false, "Population of Malé": false, "Republic of Mari": false, "Wie man zählt": false,
		"Folkmängd för män": true, "Isle of Man, females": true, "Sex: man": true, "Male population": true, "M": true,
	} {
		if got := reader(t).Title(text).Place[labels.Sex].Known(); got != want {
			t.Errorf("%q gives a sex: %v, want %v", text, got, want)
		}
	}
}

func TestQuartersAndMonths(t *testing.T) {
	for want, texts := range map[string]string{
		"10-01": "2015K4|2015-Q4|Q4 2015|2015T4|2015KW04|4th quarter 2015|4. Quartal 2015|Fourth quarter of 2015|2015M10|2015-10|Oct-2015",
		"01-01": "2015Q1|2015M01",
		"":      "2015|2006-07|2015-2016|2015-10-15|2015Q5|2015JJ00",
	} {
		for text := range strings.SplitSeq(texts, "|") {
			if date, ok := labels.DateOf(text); !ok || date.Begins != want {
				t.Errorf("%q begins on %q, want %q", text, date.Begins, want)
			}
		}
	}
}
