package download

import (
	"regexp"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// country has Eurostat's code, which is not always ISO's. One known only by its code has no name.
type country struct {
	code, name string
	aliases    []string
}

func (c country) String() string {
	if c.name == "" {
		return c.code
	}
	return c.name + " (" + c.code + ")"
}

// countryCode matches such as AT and DE_TOT.
var countryCode = regexp.MustCompile(`^[A-Z]{2}(_[A-Z]{1,8})?$`)

// findCountry leaves it to the server to judge a code that is not listed, since Eurostat adds countries.
func findCountry(text string) (country, error) {
	plain := strings.ToUpper(strings.Join(strings.Fields(text), " "))
	plain = strings.TrimPrefix(plain, "THE ")
	matches := func(name string) bool { return strings.EqualFold(name, plain) }
	var names []string
	for _, c := range countries {
		if matches(c.code) || matches(c.name) || slices.ContainsFunc(c.aliases, matches) {
			return c, nil
		}
		names = append(names, c.name)
	}
	if countryCode.MatchString(plain) {
		return country{code: plain}, nil
	}
	return country{}, input.Errorf("%q is not a two-letter code or the name of one of Eurostat's countries "+
		"(for others, give their own tables to marriagemkt calibrate); %s", text, input.Suggest(text, names))
}

var countries = []country{
	{code: "AL", name: "Albania"},
	{code: "AD", name: "Andorra"},
	{code: "AM", name: "Armenia"},
	{code: "AT", name: "Austria"},
	{code: "AZ", name: "Azerbaijan"},
	{code: "BY", name: "Belarus"},
	{code: "BE", name: "Belgium"},
	{code: "BA", name: "Bosnia and Herzegovina", aliases: []string{"Bosnia"}},
	{code: "BG", name: "Bulgaria"},
	{code: "HR", name: "Croatia"},
	{code: "CY", name: "Cyprus"},
	{code: "CZ", name: "Czechia", aliases: []string{"Czech Republic"}},
	{code: "DK", name: "Denmark"},
	{code: "EE", name: "Estonia"},
	{code: "FI", name: "Finland"},
	{code: "FR", name: "France"},
	{code: "FX", name: "Metropolitan France"},
	{code: "GE", name: "Georgia"},
	{code: "DE", name: "Germany"},
	{code: "EL", name: "Greece", aliases: []string{"GR"}},
	{code: "HU", name: "Hungary"},
	{code: "IS", name: "Iceland"},
	{code: "IE", name: "Ireland"},
	{code: "IT", name: "Italy"},
	{code: "XK", name: "Kosovo"},
	{code: "LV", name: "Latvia"},
	{code: "LI", name: "Liechtenstein"},
	{code: "LT", name: "Lithuania"},
	{code: "LU", name: "Luxembourg"},
	{code: "MT", name: "Malta"},
	{code: "MD", name: "Moldova"},
	{code: "MC", name: "Monaco"},
	{code: "ME", name: "Montenegro"},
	{code: "NL", name: "Netherlands", aliases: []string{"Holland"}},
	{code: "MK", name: "North Macedonia", aliases: []string{"Macedonia"}},
	{code: "NO", name: "Norway"},
	{code: "PL", name: "Poland"},
	{code: "PT", name: "Portugal"},
	{code: "RO", name: "Romania"},
	{code: "RU", name: "Russia", aliases: []string{"Russian Federation"}},
	{code: "SM", name: "San Marino"},
	{code: "RS", name: "Serbia"},
	{code: "SK", name: "Slovakia", aliases: []string{"Slovak Republic"}},
	{code: "SI", name: "Slovenia"},
	{code: "ES", name: "Spain"},
	{code: "SE", name: "Sweden"},
	{code: "CH", name: "Switzerland"},
	{code: "TR", name: "Türkiye", aliases: []string{"Turkiye", "Turkey"}},
	{code: "UA", name: "Ukraine"},
	{code: "UK", name: "United Kingdom", aliases: []string{"GB"}},
}
