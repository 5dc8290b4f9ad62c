package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// pastBirths is the parities, by age, that past birth rates imply.
type pastBirths = [demog.OpenAge + 1]projection.ParityShares

// fertilitySettings is the part of the [fertility] section that sets the rates.
type fertilitySettings struct {
	Data       FertilityData
	Frozen     bool
	Adjustment adjustmentSettings
	Completion fertility.Completion
	// Written holds the parameters in the scenario itself.
	Written     fertility.Model
	First, Last int
	Date        float64
}

type birthRates struct {
	years []demog.ByOrder
	past  *pastBirths
}

// addFertility reads the [fertility] section. It returns nil if it is faulty.
func (p *preparation) addFertility() *pastBirths {
	s := p.top.Section("fertility")
	p.fertility = s
	c, source := p.readFertility(s), amendedSource(s, "file", orderKeys()...)
	readable := s.OK()
	sexRatio := s.Path("sex_ratio", input.Range{Min: 0.5, Max: 2})
	effect := s.Path("marriage_effect", input.Range{Max: 1})
	p.UnmarriedShare = s.Path("unmarried_share", input.Range{Max: 1})
	targets := p.readBirthTargets(s)
	if !p.dated || !readable {
		if c.Data.Table.File != "" { // no fit can be made, but the table can still be checked
			_, err := c.Data.read(new(remarks))
			s.Add(err)
		}
		return nil
	}
	var own remarks
	rates, err := remember(p.ctx, p.cache, &own, c, func(r *remarks) (birthRates, error) { return p.birthRates(r, c) })
	if !s.Add(err) {
		return nil
	}
	own.notes = slices.Clone(own.notes)
	note := &own.notes[slices.IndexFunc(own.notes, func(note string) bool { return strings.HasPrefix(note, "Fertility:") })]
	if len(targets.tfr) > 0 {
		*note, _, _ = strings.Cut(*note, longRunWords)
		source += " The target for total fertility then replaces their level."
	}
	*note += source
	p.merge(own)
	sexRatio, effect = orConstant(sexRatio, 1.05), orConstant(effect, 0.5)
	for i := range p.Years {
		y := &p.Years[i]
		y.Fertility, y.SexRatio, y.MarriageEffect = rates.years[i], sexRatio.At(p.Start+i), effect.At(p.Start+i)
	}
	p.meetBirthTargets(s, targets)
	outside := fmt.Sprintf("the unmarried bear children at %v times the rate of wives", projection.DefaultUnmarriedRatio)
	switch len(p.UnmarriedShare) {
	case 0:
		p.warnf("fertility.unmarried_share is not given, so it is assumed that %s", outside)
	case 1:
		outside = fmt.Sprintf("the share of births outside marriage is %s in %d", describe(p.UnmarriedShare), p.Start)
	default:
		outside = "the share of births outside marriage is " + describe(p.UnmarriedShare)
	}
	p.notef("Births: it is assumed that %s, and that boys per girl are %s.", outside, describe(sexRatio))
	p.notef("marriage_effect is assumed to be %s: the part of the gap between married and unmarried fertility that marriage itself causes. Data cannot tell it.", describe(effect))
	return rates.past
}

// longRunWords begins the sentence that a target for total fertility makes untrue.
const longRunWords = " Cohorts born from "

func orderKey(order int) string { return fmt.Sprintf("order_%d", order+1) }

func orderKeys() (keys []string) {
	for order := range demog.Orders {
		keys = append(keys, orderKey(order))
	}
	return keys
}

func (p *preparation) readFertility(s *tomltree.Section) fertilitySettings {
	// Curves written with no file are a whole model, which a later file replaces.
	// Those written beside a file are its long run, and outlast a change of file.
	curves := append(orderKeys(), "ages", "last_cohort", "periods")
	if s.Displaces("file", curves...); s.Later("last_year", "file") {
		s.Supersedes("file", curves...)
	}
	s.Either("file", "last_year")
	s.Supersedes("last_year", "model", "age_at")
	if s.IsTable("adjustment") { // it was learnt from other rates
		s.Supersedes("file", "adjustment")
	}
	c := fertilitySettings{
		Data:       FertilityData{Table: tableAt(s, "file"), Until: p.span.Until, AgeAt: readAgeAt(s)},
		Adjustment: readAdjustment(s), Completion: tomltree.Choice(s, "completion", fertility.Trend, fertility.Plain),
		First: p.span.First, Last: p.span.Last, Date: p.date,
	}
	switch model := s.Text("model", "kaneko"); model {
	case "kaneko":
	case "rates":
		c.Frozen = s.Need("file", `"fertility.csv"`)
	default:
		s.Errorf("model", "%q is not a fertility model; %s", model, input.Suggest(model, []string{"kaneko", "rates"}))
	}
	readCurves(s, &c)
	if c.Frozen && s.Has("adjustment") && c.Adjustment.Name != noAdjustment {
		p.unused("fertility.adjustment", `with model = "rates"`)
	}
	if !s.Has("file") && s.Has("adjustment") && c.Adjustment.Name == learnAdjustment {
		p.unused(`fertility.adjustment = "learn"`, "without a file to learn from")
	}
	if s.Has("completion") && (c.Frozen || !s.Has("file")) {
		p.unused("fertility.completion", "unless curves are fitted to a file")
	}
	if !s.Has("file") && c.Data.AgeAt != demog.AtEvent {
		p.unused("fertility.age_at", "without a file")
	}
	return c
}

// curveRanges follows [fertility.ParameterNames].
var curveRanges = [4]input.Range{{Max: 1}, {Min: 12, Max: 50}, {Min: 0.5, Max: 15}, {Min: -3, Max: 3}}

// readCurves reads parameters by order and cohort. Without a file they are the
// whole model; with one, they replace its long run.
func readCurves(s *tomltree.Section, c *fertilitySettings) {
	m, whole := &c.Written, !s.Has("file")
	m.Ages = s.Ages("ages", demog.AgeRange{Min: 12, Max: 54})
	if m.Ages.Min > 20 || m.Ages.Max < 39 {
		s.Errorf("ages", "%v would leave out many births; start at 20 or below, and end at 39 or above", m.Ages)
	}
	m.LastYear, m.Periods = s.Int("last_year", anyYear, 0), s.Bool("periods", false)
	m.LastCohort = s.Int("last_cohort", anyYear, m.LastYear-m.Ages.Min)
	for _, key := range []string{"ages", "last_cohort", "periods"} {
		if !whole && s.Has(key) {
			s.Errorf(key, "comes from the file; remove it")
		}
	}
	if whole && !s.Has(orderKey(0)) && !c.Frozen {
		s.Errorf("file", `missing; name a table of birth rates, as in file = "fertility.csv", or give order_1 = { c = 0.85, u = 28, b = 4.5, lambda = -0.2 } and the later orders`)
	}
	for order := range m.Curves {
		curves := s.Section(orderKey(order))
		if curves.Present() && c.Frozen {
			curves.Errorf("", `has no effect with model = "rates"; remove it, or use model = "kaneko"`)
		}
		for i, name := range fertility.ParameterNames() {
			valid := curveRanges[i]
			if name == "c" && order == demog.Orders-1 {
				valid.Max = 10
			}
			if *m.Curves[order].Paths()[i] = curves.Path(name, valid); whole && curves.Present() {
				curves.Need(name, [...]string{"0.85", "28", "4.5", "-0.2"}[i])
			}
		}
		residual := curves.Numbers("residual", input.Range{Min: -1, Max: 1})
		if len(residual) > 0 && (len(residual) != m.Ages.Len() || m.LastYear == 0) {
			curves.Errorf("residual", "needs fertility.last_year, and a value at each of the ages %v", m.Ages)
		}
		copy(m.Residual[order][m.Ages.Min:], residual)
	}
}

func (p *preparation) birthRates(r *remarks, c fertilitySettings) (birthRates, error) {
	model, err := p.fertilityModel(r, c)
	if err != nil {
		return birthRates{}, err
	}
	if t := model.Observed; t != nil && !t.ByCohort && t.First > c.First {
		return birthRates{}, input.At(c.Data.Table.name(), 0, "starts in %d, after the projection does in %d; add the earlier years, or start later", t.First, c.First)
	} else if t != nil && t.ByCohort && t.First > c.First-45 {
		r.warnf("%s starts with the cohort of %d; older women who are still having children in %d are given its rates", c.Data.Table.name(), t.First, c.First)
	}
	warnOfCurves(r, c, model)
	years := model.Years(c.First-demog.OpenAge, c.Last, c.Date)
	return birthRates{years[demog.OpenAge:], projection.ParityAfter(years[:demog.OpenAge])}, nil
}

// warnOfCurves says where the curves written in a scenario will not give the
// births that their author may expect.
func warnOfCurves(r *remarks, c fertilitySettings, model *fertility.Model) {
	written := func(order int) bool { return len(c.Written.Curves[order].C) > 0 }
	var absent []string
	for order := 1; order < demog.Orders; order++ {
		if c.Data.Table.File == "" && !written(order) {
			absent = append(absent, orderKey(order))
		}
		// Order 5+ counts births, not women, so it may pass order 4.
		if order == demog.Orders-1 || (!written(order) && !written(order-1)) {
			continue
		}
		var cohorts []int
		for cohort := c.First - 30; cohort <= c.Last-20; cohort++ {
			if cohort > model.LastYear-model.Ages.Max && model.Curves[order].C.At(cohort) > model.Curves[order-1].C.At(cohort) {
				cohorts = append(cohorts, cohort)
			}
		}
		if len(cohorts) > 0 {
			r.warnf("fertility.%s.c is above %s.c for the cohorts of %s, which cannot be; the excess counts as births of lower orders", orderKey(order), orderKey(order-1), input.Spans(cohorts))
		}
	}
	if len(absent) > 0 {
		r.warnf("fertility has no %s, so there are no such births", input.Join(absent, "or"))
	}
}

// fertilityModel makes the model, and a note that describes it.
func (p *preparation) fertilityModel(r *remarks, c fertilitySettings) (*fertility.Model, error) {
	switch file := c.Data.Table; {
	case file.File == "":
		model := c.Written
		adjustments, words, err := c.Adjustment.load(p.ctx, r, nil)
		model.Adjustments = adjustments
		r.notef("Fertility: Kaneko's curves by birth order, with the parameters given and %s.", words)
		return &model, err
	case c.Frozen:
		rates, err := c.Data.read(r)
		if err != nil {
			return nil, err
		}
		r.notef("Fertility: the rates in %s to %d, then held.", file.base(), rates.LastYear)
		model, err := fertility.Frozen(rates)
		return model, input.InFile(file.name(), err)
	}
	settings := struct {
		Data       FertilityData
		Adjustment adjustmentSettings
		Completion fertility.Completion
	}{c.Data, c.Adjustment, c.Completion}
	fit, err := remember(p.ctx, p.cache, r, settings, func(r *remarks) (*FertilityFit, error) {
		return fitFertility(p.ctx, r, c.Data, c.Adjustment, c.Completion)
	})
	if err != nil {
		return nil, err
	}
	if !fit.Converged {
		return nil, fmt.Errorf(`the curves fitted to %s did not converge; use model = "rates"`, c.Data.Table.name())
	}
	model := fit.Model(c.Written.Curves)
	r.notef("Fertility: Kaneko's curves by birth order, fitted to %s to %d with %s. %s"+longRunWords+"%d are assumed to have %.2f children.",
		c.Data.Table.base(), model.LastYear, fit.Adjustment, fit.CompletionWords(), fit.LongRun[0].Cohort, model.Cohorts(c.Last, c.Last)[0].Sum())
	return model, nil
}
