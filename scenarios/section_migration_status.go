package scenarios

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
)

// addStatusRates gives every year the same rates of net migration by status.
func (p *preparation) addStatusRates(file curvesFile) error {
	rates, err := remember(p.ctx, p.cache, &p.remarks, struct{ StatusRates curvesFile }{file},
		func(r *remarks) (*demog.ByGroup, error) {
			paths, err := file.read(r)
			return withinListedAges(&paths), err
		})
	if err != nil {
		return err
	}
	for i := range p.Years {
		p.Years[i].Migration.StatusRates = rates
	}
	size := ""
	if p.Base != nil {
		size = " " + statusMovesWords(rates, &p.Base.People, p.Start)
	}
	p.notef("Migration by status: as when people marry abroad or arrive married, some change status with no "+
		"wedding or divorce here, at the rates of %s, which are assumed to stay.%s", file.Table.base(), size)
	return nil
}

// withinListedAges joins each group's points by lines, and leaves 0 beyond them.
func withinListedAges(paths *[2][4]demog.Path) *demog.ByGroup {
	var rates demog.ByGroup
	for sex := range paths {
		for status, path := range paths[sex] {
			if len(path) == 0 {
				continue
			}
			for age := path[0].Year; age <= path[len(path)-1].Year; age++ {
				rates[sex][status][age] = path.At(age)
			}
		}
	}
	return &rates
}

// statusMovesWords says how many of a year's people the rates would move.
func statusMovesWords(rates, people *demog.ByGroup, year int) string {
	var joining, leaving float64
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Unmarried() {
			for age := 1; age <= demog.OpenAge; age++ {
				rate := rates[sex][status][age] // by age at the end of the year
				leaving += max(rate, 0) * people[sex][demog.Married][age-1]
				joining += max(-rate, 0) * people[sex][status][age-1]
			}
		}
	}
	return fmt.Sprintf("In %d that adds about %s people to the married, and takes about %s from them.",
		year, whole(joining), whole(leaving))
}
