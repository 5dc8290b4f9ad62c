package scenarios

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
)

const (
	// defaultSexRatio is the boys born per girl where sex is not selected.
	defaultSexRatio = 1.05
	// defaultMarriageEffect is midway between none and all, since data cannot tell it.
	defaultMarriageEffect = 0.5
)

// fertilitySettings is the [fertility] section, but for its reference.
type fertilitySettings struct {
	rates birthRateSettings
	// ratesSound is false if the keys of the rates are too faulty to build from.
	ratesSound bool
	targets    birthTargets
	// sexRatio is boys per girl at birth.
	sexRatio demog.Path
	// marriageEffect is the part of the gap between married and unmarried fertility that marriage causes.
	marriageEffect demog.Path
	// unmarriedShare, if given, is the share of births that are outside marriage.
	unmarriedShare demog.Path
	source         string
}

// builtFertility is what the notes and the starting parities need to know of the births.
type builtFertility struct {
	rates birthRates
	// targets holds each target, with its approach from the start year's value.
	targets birthTargets
}

// addFertility fills in each year's birth rates. It returns the parities that
// earlier years imply, or nil if there are no rates.
func (p *preparation) addFertility() *pastBirths {
	s := p.top.Section("fertility")
	p.fertility = s
	c := p.readFertility(s)
	if !p.dated || !c.ratesSound {
		if c.rates.hasFile() { // no fit can be made, but the table can still be checked
			_, err := c.rates.Data.read(new(remarks))
			s.Add(err)
		}
		return nil
	}
	built, err := p.buildFertility(c)
	if s.Add(err) {
		p.describeFertility(c, built)
	}
	return built.rates.past
}

func (p *preparation) readFertility(s *tomltree.Section) fertilitySettings {
	var c fertilitySettings
	c.rates = p.readBirthRates(s)
	c.source = amendedSource(s, "file", orderKeys()...)
	c.ratesSound = s.OK()
	c.sexRatio = orConstant(s.Path("sex_ratio", input.Range{Min: 0.5, Max: 2}), defaultSexRatio)
	c.marriageEffect = readMarriageEffect(s)
	c.unmarriedShare = s.Path("unmarried_share", input.Range{Max: 1})
	c.targets.tfr = p.readTarget(s, "tfr", input.Range{Min: 0.1, Max: 10})
	c.targets.meanAge = p.readTarget(s, "mean_age", input.Range{Min: 18, Max: 42})
	return c
}

func readMarriageEffect(s *tomltree.Section) demog.Path {
	return orConstant(s.Path("marriage_effect", input.Range{Max: 1}), defaultMarriageEffect)
}

// buildFertility returns the rates even with an error, if only a target is at fault.
func (p *preparation) buildFertility(c fertilitySettings) (builtFertility, error) {
	rates, err := remember(p.ctx, p.cache, &p.remarks, c.rates, func(r *remarks) (birthRates, error) {
		return p.buildBirthRates(r, c.rates)
	})
	if err != nil {
		return builtFertility{}, err
	}
	p.UnmarriedShare = c.unmarriedShare
	for i := range p.Years {
		y := &p.Years[i]
		y.Fertility = rates.years[i]
		y.SexRatio = c.sexRatio.At(p.Start + i)
		y.MarriageEffect = c.marriageEffect.At(p.Start + i)
	}
	targets, err := p.meetBirthTargets(c.targets)
	return builtFertility{rates: rates, targets: targets}, err
}

func (p *preparation) describeFertility(c fertilitySettings, built builtFertility) {
	note := "Fertility: " + describeBirthRates(c.rates, built.rates.origin)
	if len(c.targets.tfr) > 0 {
		note += c.source + " The target for total fertility then replaces their level."
	} else {
		note += describeLongRun(built.rates.origin) + c.source
	}
	p.merge(remarks{notes: []string{note}})
	p.describeBirthTargets(built.targets)

	var outside string
	switch len(c.unmarriedShare) {
	case 0:
		outside = fmt.Sprintf("the unmarried bear children at %v times the rate of wives",
			projection.DefaultUnmarriedRatio)
		p.warnf("fertility.unmarried_share is not given, so it is assumed that %s", outside)
	case 1:
		outside = fmt.Sprintf("the share of births outside marriage is %s in %d", describe(c.unmarriedShare), p.Start)
	default:
		outside = "the share of births outside marriage is " + describe(c.unmarriedShare)
	}
	p.notef("Births: it is assumed that %s, and that boys per girl are %s.", outside, describe(c.sexRatio))
	p.notef("marriage_effect is assumed to be %s: the part of the gap between married and unmarried fertility "+
		"that marriage itself causes. Data cannot tell it.", describe(c.marriageEffect))
}
