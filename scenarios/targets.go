package scenarios

import (
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// approach returns a target that is reached in a line from the start year's own
// value. A plain number, or a path that begins by then, holds from the start.
func (p *preparation) approach(target demog.Path, now float64) demog.Path {
	if len(target) == 0 || target[0].Year <= p.Start {
		return target
	}
	return slices.Insert(slices.Clone(target), 0, demog.Point{Year: p.Start, Value: now})
}

// readTarget reads one, and warns of years that look mistyped.
func (p *preparation) readTarget(s *tomltree.Section, key string, valid input.Range) demog.Path {
	const farBeyond = 30
	target := s.Target(key, valid)
	if len(target) == 0 || target[0].Year == 0 || !p.ended {
		return target
	}
	if last := target[len(target)-1]; last.Year < p.Start {
		p.warnf("%s ends in %d, before the start in %d, so %s holds from the start; check the year", s.Name(key), last.Year, p.Start, describe(demog.Constant(last.Value)))
	} else if target[0].Year > p.End()+farBeyond {
		p.warnf("%s is first reached in %d, long after the end in %d, so the projection goes only part of the way; check the year", s.Name(key), target[0].Year, p.End())
	}
	return target
}

// warnOfLonePoints tells of ordinary paths that were written like targets.
func (p *preparation) warnOfLonePoints() {
	for _, lone := range p.top.LonePoints() {
		from := p.Start
		if lone.In.Holds("from") { // a policy
			from = lone.In.Int("from", anyYear, from)
		}
		if lone.Year > from {
			p.warnf("%s has one point, so %v holds from %d, not from %d; to change it over time, give its value in %[3]d too", lone.In.Name(lone.Key), lone.Value, from, lone.Year)
		}
	}
}

// warnOfMenOutliving catches a target for one sex that the other's trend overtakes.
func (p *preparation) warnOfMenOutliving() {
	for i := range p.Years {
		rates := &p.Years[i].Mortality
		if projection.LifeExpectancy(&rates[demog.Male][0]) > projection.LifeExpectancy(&rates[demog.Female][0])+0.05 {
			p.warnf("with mortality.life_expectancy as given, men outlive women in %d; unless that is meant, give targets for both male and female, with women's the higher", p.Start+i)
			return
		}
	}
}

// birthTargets holds the [fertility] section's.
type birthTargets struct{ tfr, meanAge demog.Path }

func (p *preparation) readBirthTargets(s *tomltree.Section) birthTargets {
	return birthTargets{p.readTarget(s, "tfr", input.Range{Min: 0.1, Max: 10}), p.readTarget(s, "mean_age", input.Range{Min: 18, Max: 42})}
}

func (p *preparation) meetBirthTargets(s *tomltree.Section, t birthTargets) {
	now := &p.Years[0].Fertility
	tfr, meanAge := p.approach(t.tfr, now.Sum()), p.approach(t.meanAge, demog.MeanAge(now[:]...))
	for i := range p.Years {
		rates, year := &p.Years[i].Fertility, p.Start+i
		var err error
		if len(tfr) > 0 {
			if *rates, err = fertility.WithTotal(rates, tfr.At(year)); err != nil {
				s.Errorf("tfr", "in %d, %v", year, err)
				return
			}
		}
		if len(meanAge) > 0 {
			if *rates, err = fertility.WithMeanAge(rates, meanAge.At(year)); err != nil {
				s.Errorf("mean_age", "in %d, %v", year, err)
				return
			}
		}
	}
	if len(tfr) > 0 {
		p.notef("Total fertility is assumed to be %s.", describe(tfr))
	}
	if len(meanAge) > 0 {
		p.notef("The mean age at birth is assumed to be %s.", describe(meanAge))
	}
}

// bySex reads a path that is given for both sexes at once, or under male and female.
func bySex(s *tomltree.Section, key string, valid input.Range, read func(*tomltree.Section, string, input.Range) demog.Path) [2]demog.Path {
	if !slices.ContainsFunc([]string{"male", "female", "men", "women", "males", "females"}, func(sex string) bool { return s.Holds(key + "." + sex) }) {
		path := read(s, key, valid)
		return [2]demog.Path{path, path}
	}
	each := s.Section(key)
	return [2]demog.Path{read(each, "male", valid), read(each, "female", valid)}
}

// meetLifeExpectancy multiplies one sex's death rates, by the same factor at
// every age, to give each year its target.
func (p *preparation) meetLifeExpectancy(s *tomltree.Section, sex demog.Sex, target demog.Path) {
	key := "life_expectancy." + sex.String()
	if first := &p.Years[0].Mortality[sex]; first[0] != first[1] || first[0] != first[2] || first[0] != first[3] {
		s.Errorf(key, "cannot be met with death rates by status, since the mix of statuses moves it too; use rates for all statuses together")
		return
	}
	target = p.approach(target, projection.LifeExpectancy(&p.Years[0].Mortality[sex][0]))
	for i := range p.Years {
		rates, ok := withLifeExpectancy(&p.Years[i].Mortality[sex][0], target.At(p.Start+i))
		if !ok {
			s.Errorf(key, "%.4g cannot be reached in %d: the death rates would have to change more than a hundredfold", target.At(p.Start+i), p.Start+i)
			return
		}
		p.Years[i].Mortality[sex] = [4]demog.ByAge{rates, rates, rates, rates}
	}
	p.notef("The life expectancy of %s is assumed to be %s, by the same change in death rates at every age.", sideNames[sex], describeAs(target, func(years float64) string { return report.Fixed(years, 1) }))
}

// withLifeExpectancy solves for the factor by the secant method, in logs.
func withLifeExpectancy(rates *demog.ByAge, years float64) (scaled demog.ByAge, ok bool) {
	miss := func(logFactor float64) float64 {
		factor := math.Exp(logFactor)
		for age, rate := range rates {
			scaled[age] = rate * factor
		}
		return math.Log(projection.LifeExpectancy(&scaled) / years)
	}
	limit := math.Log(100)
	a, b := 0.1, 0.0
	for round, missA := 0, miss(a); round < 60 && a != b; round++ {
		missB := miss(b)
		if math.Abs(missB) < 1e-11 {
			return scaled, true
		}
		a, b, missA = b, min(max(b-missB*(b-a)/(missB-missA), -limit), limit), missB
	}
	return scaled, false
}
