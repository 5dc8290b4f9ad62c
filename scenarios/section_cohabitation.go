package scenarios

import (
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/cohabitants"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

// What a scenario leaves out is as for US women of 15 to 44 in 2006-2015, in the National Survey of Family Growth.
const (
	surveyMarrying  = 6.7
	surveyFertility = 0.7
)

var surveySeparation = demog.Path{
	{Year: 17, Value: 0.27}, {Year: 22, Value: 0.22}, {Year: 27, Value: 0.16}, {Year: 32, Value: 0.13},
	{Year: 42, Value: 0.11},
}

// cohabitationSettings is the [cohabitation] section.
type cohabitationSettings struct {
	// file holds the start year's cohabitants, and entry, if given, the rates at which people move in together.
	file, entry Table
	// scale multiplies those rates.
	scale demog.Path
	// separation and marrying are paths over the woman's ages.
	separation, marrying demog.Path
	fertility            float64
	// fromSurvey lists the keys that were left out.
	fromSurvey []string
	source     string
}

// addCohabitation divides the unmarried, and reports whether the section is sound or absent.
func (p *preparation) addCohabitation(population populationSettings) bool {
	s := p.top.Section("cohabitation")
	if !s.Present() {
		return true
	}
	c := readCohabitation(s)
	if !s.OK() || p.Base == nil {
		return false
	}
	built, err := p.buildCohabitation(c, population)
	if !s.Add(err) {
		return false
	}
	p.Cohabitation = built
	p.describeCohabitation(c)
	return true
}

func readCohabitation(s *tomltree.Section) cohabitationSettings {
	s.Need("file", `"cohabiting.csv"`)
	c := cohabitationSettings{
		file:       tableAt(s, "file"),
		entry:      tableAt(s, "entry"),
		scale:      s.Path("scale", input.Range{Max: 100}),
		separation: s.AgePath("separation", input.Range{Max: 2}),
		marrying:   orConstant(s.AgePath("marrying", input.Range{Max: 1000}), surveyMarrying),
		fertility:  s.Number("fertility", input.Range{Max: 5}, surveyFertility),
		source:     sourceOf(s, "file"),
	}
	if len(c.separation) == 0 {
		c.separation = surveySeparation
	}
	c.fromSurvey = slices.DeleteFunc([]string{"separation", "marrying", "fertility"}, s.Has)
	return c
}

func (p *preparation) buildCohabitation(
	c cohabitationSettings, population populationSettings,
) (*projection.Cohabitation, error) {
	year := p.Start
	if p.yearEnd {
		year--
	}
	key := struct {
		Cohabiting Table
		Population populationSettings
	}{c.file, population}
	people, err := remember(p.ctx, p.cache, &p.remarks, key, func(r *remarks) ([2]demog.ByAge, error) {
		c.file.year = year
		return extract(r, c.file, table.Cohabiting, func(t *table.Table) ([2]demog.ByAge, error) {
			smoothed, err := smoothCohabitants(r, c.file, t, year, unmarriedBySex(&p.Base.People))
			return smoothed.People, err
		})
	})
	if err != nil {
		return nil, err
	}
	built := &projection.Cohabitation{
		People:     people,
		Separation: byAge(c.separation),
		Marrying:   byAge(c.marrying),
		Fertility:  c.fertility,
	}
	if c.entry.File != "" {
		built.Entry, err = p.buildEntry(c)
	}
	return built, err
}

func byAge(path demog.Path) (values demog.ByAge) {
	for age := range values {
		values[age] = path.At(age)
	}
	return values
}

func unmarriedBySex(people *demog.ByGroup) (unmarried [2]demog.ByAge) {
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Unmarried() {
			for age, n := range &people[sex][status] {
				unmarried[sex][age] += n
			}
		}
	}
	return unmarried
}

// smoothCohabitants takes one year of a table, and says what had to be assumed of it.
func smoothCohabitants(
	r *remarks, file Table, t *table.Table, year int, unmarried [2]demog.ByAge,
) (smoothed cohabitants.Smoothed, err error) {
	const (
		notableImbalance = 0.1
		fewest           = 2e-3 // of the unmarried; fewer are likelier in thousands, or percentages
	)
	count := cohabitants.Count{Unmarried: unmarried}
	count.People, count.Groups, err = t.Cohabitants(year)
	if err != nil {
		return smoothed, err
	}
	smoothed, err = count.Smooth()
	if err != nil {
		return smoothed, input.At(file.name(), 0, "in %d %v", year, err)
	}
	if last, extended := count.LastAge(); extended {
		r.merge(remarks{notes: []string{fmt.Sprintf("%s ends at age %d. Above that, the share of the unmarried who "+
			"cohabit is assumed to fall, to about half in 15 years and next to none at 85.", file.base(), last)}})
	}
	if math.Abs(smoothed.MenPerWoman-1) > notableImbalance {
		r.warnf("%s has %.2f cohabiting men for each woman in %d; both are brought to their mean",
			file.name(), smoothed.MenPerWoman, year)
	}
	if women := smoothed.People[demog.Female].Sum(); women < fewest*unmarried[demog.Female].Sum() {
		r.warnf("%s has only %s cohabiting women in %d, of %s unmarried; check that it counts people, and its unit",
			file.name(), whole(women), year, whole(unmarried[demog.Female].Sum()))
	}
	return smoothed, nil
}

func (p *preparation) buildEntry(c cohabitationSettings) ([][2]demog.ByAge, error) {
	const fastest = 5 // a year; more is surely a percentage
	series, err := loadSeries(p, c.entry, table.Entry, (*table.Table).Entry)
	if err != nil {
		return nil, err
	}
	scale := orConstant(c.scale, 1)
	entry := make([][2]demog.ByAge, len(p.Years))
	for i := range entry {
		year := p.Start + i
		factor := scale.At(year)
		for sex, rates := range series.At(year) {
			if most := slices.Max(rates[:]); most > fastest {
				return nil, input.At(c.entry.name(), 0, "has a yearly rate of %.4g per person; check its unit", most)
			}
			for age, rate := range &rates {
				entry[i][sex][age] = rate * factor
			}
		}
	}
	return entry, nil
}

func (p *preparation) describeCohabitation(c cohabitationSettings) {
	entry := "at the rates that keep each age's share of the unmarried"
	switch {
	case c.entry.File != "" && len(c.scale) > 0:
		entry = fmt.Sprintf("at the rates in %s, times %s", c.entry.base(), describe(c.scale))
	case c.entry.File != "":
		entry = "at the rates in " + c.entry.base()
	case len(c.scale) > 0:
		p.unused("cohabitation.scale", "without entry")
	}
	p.notef("Cohabitation: %s couples, from %s.%s New ones form %s. It is assumed that they part at a yearly rate of "+
		"%s, marry %s times as readily as those who live alone, and bear children at %.3g times the rate of wives. "+
		"Cohabitants are taken to be like the other unmarried of their age in status and number of children.",
		whole(p.Cohabitation.People[demog.Female].Sum()), c.file.base(), c.source, entry,
		describeByAge(c.separation), describeByAge(c.marrying), c.fertility)
	if len(c.fromSurvey) > 0 {
		p.stressf("Cohabitation's %s: not given, and so taken from a US survey of women aged 15 to 44 (NCHS, 2006-2015).",
			input.Join(c.fromSurvey, "and"))
	}
}

// describeByAge puts a path over ages into words.
func describeByAge(path demog.Path) string {
	first, last := path[0], path[len(path)-1]
	if len(path) == 1 {
		return fmt.Sprintf("%.3g", first.Value)
	}
	return fmt.Sprintf("%.3g at age %d to %.3g at %d", first.Value, first.Year, last.Value, last.Year)
}

// doubtCohabitantsFertility says when the share of births outside marriage has overruled cohabitation.fertility.
func (s *Study) doubtCohabitantsFertility(baseline *projection.Run) []string {
	const notable = 0.005
	for i := range baseline.Flows {
		unions := baseline.Flows[i].Unions
		if unions == nil || s.reference != nil || math.Abs(unions.Fertility-s.Assumptions.Cohabitation.Fertility) < notable {
			continue
		}
		alone := "no births"
		if unions.Fertility > s.Assumptions.Cohabitation.Fertility {
			alone = "the same rate"
		}
		return []string{fmt.Sprintf("to meet fertility.unmarried_share in %d, cohabitation.fertility is %.2f and not %.2f, "+
			"and women who live alone have %s", baseline.Start+i, unions.Fertility,
			s.Assumptions.Cohabitation.Fertility, alone)}
	}
	return nil
}
