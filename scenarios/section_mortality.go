package scenarios

import (
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/longevity"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// mortalitySettings is the [mortality] section.
type mortalitySettings struct {
	// file holds deaths per person-year, by age as ageAt counts it.
	file  Table
	ageAt demog.AgeAt
	// improvement is, by sex, the yearly fall in death rates after the file's last year.
	improvement [2]demog.Path
	// byAge is a path over ages of the multiple of that fall. Empty is 1.
	byAge demog.Path
	// lifeExpectancy is, by sex, any target for e(0). It replaces the rates' level.
	lifeExpectancy [2]demog.Path
	// relative is, by sex and unmarried status, a path over ages of the chance of dying beside the married.
	relative [2][4]demog.Path
	source   string
}

// builtMortality is what the notes need to know of the death rates.
type builtMortality struct {
	series table.Series[demog.ByGroup]
	// lifeExpectancy holds each target, with its approach from the start year's value.
	lifeExpectancy [2]demog.Path
}

// addMortality fills in each year's death rates, and reports whether they are sound.
func (p *preparation) addMortality() bool {
	s := p.top.Section("mortality")
	c := p.readMortality(s)
	if !p.dated || c.file.File == "" {
		return false
	}
	built, err := p.buildMortality(c)
	if !s.Add(err) {
		return false
	}
	p.describeMortality(c, built)
	return s.OK()
}

func (p *preparation) readMortality(s *tomltree.Section) mortalitySettings {
	s.Need("file", `"mortality.csv"`)
	return mortalitySettings{
		file:           tableAt(s, "file").withAgesAt(readAgeAt(s)),
		ageAt:          readAgeAt(s),
		source:         sourceOf(s, "file"),
		improvement:    readBySex(s, "improvement", input.Range{Min: -0.1, Max: 0.1}, (*tomltree.Section).Path),
		byAge:          s.AgePath("improvement_by_age", input.Range{Min: 0, Max: longevity.MostPace}),
		lifeExpectancy: readBySex(s, "life_expectancy", input.Range{Min: 20, Max: 110}, p.readTarget),
		relative:       readRelativeMortality(s.Section("relative")),
	}
}

func (p *preparation) buildMortality(c mortalitySettings) (built builtMortality, err error) {
	built.series, err = loadSeries(p, c.file, table.Mortality, (*table.Table).Mortality)
	if err != nil {
		return built, err
	}
	var problems input.List
	for _, sex := range demog.Sexes() {
		p.setDeathRates(c, built.series, sex)
		if target := c.lifeExpectancy[sex]; len(target) > 0 {
			built.lifeExpectancy[sex], err = p.meetLifeExpectancy(sex, target)
			problems.Add(err)
		}
	}
	problems.Add(p.setRelativeMortality(c))
	return built, problems.Err()
}

// setDeathRates gives one sex the table's rates, and after its last year T
// m(x, t) = m(x, T) × (the product of 1 - improvement over the years T+1 to t) ^ byAge(x).
func (p *preparation) setDeathRates(c mortalitySettings, series table.Series[demog.ByGroup], sex demog.Sex) {
	factor := 1.0
	improvedTo := series.Last()
	for i := range p.Years {
		year := p.Start + i
		for improvedTo < year {
			improvedTo++
			factor *= 1 - c.improvement[sex].At(improvedTo)
		}
		rates := &p.Years[i].Mortality[sex]
		*rates = series.At(year)[sex]
		factors := c.factorsByAge(factor)
		for status := range rates {
			scaleDeathRates(&rates[status], &factors, c.ageAt)
		}
	}
}

// factorsByAge gives each age its own multiple of a change in log rates.
func (c mortalitySettings) factorsByAge(factor float64) (factors demog.ByAge) {
	for age := range factors {
		factors[age] = factor
		if len(c.byAge) > 0 {
			factors[age] = math.Pow(factor, c.byAge.At(age))
		}
	}
	return factors
}

// scaleDeathRates moves rates to age at death, and multiplies them.
func scaleDeathRates(rates, factors *demog.ByAge, at demog.AgeAt) {
	infants := rates[0]
	toddlers := rates[1]
	oldest := rates[demog.OpenAge]
	toEventAges(rates, at)
	// Deaths crowd into the first weeks, so averaging would smear them into age 1.
	rates[0] = infants
	if at == demog.AtStart {
		rates[1] = toddlers
	}
	rates[demog.OpenAge] = oldest // the open group's rate is of many ages already
	for age := range rates {
		rates[age] *= factors[age]
	}
}

func (p *preparation) describeMortality(c mortalitySettings, built builtMortality) {
	p.notef("Mortality: %s for %s.%s", c.file.base(), c.yearsWords(built.series, p.span.Last), c.source)
	p.describeLifeExpectancy(built.lifeExpectancy)
	p.describeRelativeMortality()
}

// yearsWords says which years come from the table, and what follows them up to the last.
func (c mortalitySettings) yearsWords(series table.Series[demog.ByGroup], last int) string {
	var falls []string
	for sex, path := range c.improvement {
		if len(path) > 0 && len(c.lifeExpectancy[sex]) == 0 && series.Last() < last {
			falls = append(falls, describeAs(path, percent)+" a year for "+sideNames[sex])
		}
	}
	if len(falls) == 2 && slices.Equal(c.improvement[demog.Male], c.improvement[demog.Female]) {
		falls = []string{describeAs(c.improvement[demog.Male], percent) + " a year"}
	}
	switch {
	case len(falls) > 0:
		return yearsUsed(series, 0) + ", then falling by " + input.Join(falls, "and") + c.agesWords()
	case len(c.lifeExpectancy[demog.Male]) > 0 && len(c.lifeExpectancy[demog.Female]) > 0:
		return yearsUsed(series, 0) // nothing is held
	}
	return yearsUsed(series, last)
}

// agesWords says how the fall differs by age.
func (c mortalitySettings) agesWords() string {
	const young, old = 20, 90
	if !slices.ContainsFunc(c.byAge, func(p demog.Point) bool { return p.Value != 1 }) {
		return ", at every age"
	}
	return fmt.Sprintf(", times a multiple by age (%.2f at %d and %.2f at %d)",
		c.byAge.At(young), young, c.byAge.At(old), old)
}

// startingDeaths looks ahead to the [mortality] section, whose own reader reports its faults.
func (p *preparation) startingDeaths() ratesSettings {
	s := tomltree.Open(p.top.InForce(), new(input.List)).Section("mortality")
	return ratesSettings{
		File: tableAt(s, "file"),
		Span: table.Span{First: p.Start, Last: p.Start, Until: p.span.Until},
	}
}

// deathRates returns the first year's, or nil if they cannot be read.
func (c ratesSettings) deathRates() *demog.ByGroup {
	take := func(t *table.Table) (table.Series[demog.ByGroup], error) { return t.Mortality(c.Span) }
	series, err := extract(new(remarks), c.File, table.Mortality, take)
	if err != nil {
		return nil
	}
	return series.At(c.Span.First)
}
