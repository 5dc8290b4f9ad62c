package scenarios

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// birthRateSettings is the part of the [fertility] section that sets the rates.
// It is the key under which they are cached.
type birthRateSettings struct {
	Data FertilityData
	// Frozen says to use the file's rates as they are, and fit no curves.
	Frozen     bool
	Adjustment adjustmentSettings
	// Completion says how a fit finishes the cohorts that are still having children.
	Completion fertility.Completion
	// Written holds the parameters in the scenario itself.
	Written fertility.Model
	// First and Last are the projection's years of flows.
	First, Last int
	// Date is how far through the calendar year each of them begins.
	Date float64
}

func (c birthRateSettings) hasFile() bool { return c.Data.Table.File != "" }

// birthRates holds births per woman, by order and age, before any target.
type birthRates struct {
	years  []demog.ByOrder
	past   *pastBirths
	origin birthRatesOrigin
}

// birthRatesOrigin is what the notes need to know of how the rates were made.
type birthRatesOrigin struct {
	// adjustment says in words which one the curves have.
	adjustment string
	// lastYear is the last that the file gave.
	lastYear int
	// fit is nil unless curves were fitted.
	fit *FertilityFit
	// longRunChildren is the completed fertility of the latest cohort, under a fit.
	longRunChildren float64
}

func (p *preparation) readBirthRates(s *tomltree.Section) birthRateSettings {
	dropReplacedBirthRates(s)
	c := birthRateSettings{
		Data:       FertilityData{Table: tableAt(s, "file"), Until: p.span.Until, AgeAt: readAgeAt(s)},
		Adjustment: readAdjustment(s),
		Completion: tomltree.Choice(s, "completion", fertility.Trend, fertility.Plain),
		First:      p.span.First,
		Last:       p.span.Last,
		Date:       p.date,
	}
	switch model := s.Text("model", "kaneko"); model {
	case "kaneko":
	case "rates":
		c.Frozen = s.Need("file", `"fertility.csv"`)
	default:
		s.Errorf("model", "%q is not a fertility model; %s", model, input.Suggest(model, []string{"kaneko", "rates"}))
	}
	c.Written = readCurves(s, c.Frozen)
	p.warnOfUnusedBirthKeys(s, c)
	return c
}

// dropReplacedBirthRates sets aside the keys that belonged to rates which a later file replaced.
func dropReplacedBirthRates(s *tomltree.Section) {
	// Curves written with no file are a whole model, which a later file replaces.
	// Those written beside a file are its long run, and outlast a change of file.
	curves := append(orderKeys(), "ages", "last_cohort", "periods", "year_factor")
	s.Displaces("file", curves...)
	if s.Later("last_year", "file") {
		s.Supersedes("file", curves...)
	}
	s.Either("file", "last_year")
	s.Supersedes("last_year", "model", "age_at")
	if s.IsTable("adjustment") { // it was learnt from other rates
		s.Supersedes("file", "adjustment")
	}
}

func (p *preparation) warnOfUnusedBirthKeys(s *tomltree.Section, c birthRateSettings) {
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
}

func (p *preparation) buildBirthRates(r *remarks, c birthRateSettings) (birthRates, error) {
	build := p.buildFittedModel
	switch {
	case !c.hasFile():
		build = p.buildWrittenModel
	case c.Frozen:
		build = buildFrozenModel
	}
	model, origin, err := build(r, c)
	if err != nil {
		return birthRates{}, err
	}
	if err := checkBirthsReachBack(r, c, model.Observed); err != nil {
		return birthRates{}, err
	}
	warnOfCurves(r, c, model)
	// The starting parities need the whole lives of the oldest women.
	const pastYears = demog.OpenAge
	years := model.Years(c.First-pastYears, c.Last, c.Date)
	return birthRates{years: years[pastYears:], past: projection.ParityAfter(years[:pastYears]), origin: origin}, nil
}

// buildWrittenModel takes the curves as the scenario gives them.
func (p *preparation) buildWrittenModel(r *remarks, c birthRateSettings) (*fertility.Model, birthRatesOrigin, error) {
	adjustments, words, err := c.Adjustment.load(p.ctx, r, nil)
	model := c.Written
	model.Adjustments = adjustments
	return &model, birthRatesOrigin{adjustment: words}, err
}

// buildFrozenModel takes the file's rates, and holds the latest.
func buildFrozenModel(r *remarks, c birthRateSettings) (*fertility.Model, birthRatesOrigin, error) {
	rates, err := c.Data.read(r)
	if err != nil {
		return nil, birthRatesOrigin{}, err
	}
	model, err := fertility.Frozen(rates)
	return model, birthRatesOrigin{lastYear: rates.LastYear}, input.InFile(c.Data.Table.name(), err)
}

// buildFittedModel fits curves to the file, and takes any that are written as their long run.
func (p *preparation) buildFittedModel(r *remarks, c birthRateSettings) (*fertility.Model, birthRatesOrigin, error) {
	// The fit is cached by itself, so that a change in the long run does not repeat it.
	key := struct {
		Data       FertilityData
		Adjustment adjustmentSettings
		Completion fertility.Completion
	}{c.Data, c.Adjustment, c.Completion}
	fit, err := remember(p.ctx, p.cache, r, key, func(r *remarks) (*FertilityFit, error) {
		return fitFertility(p.ctx, r, c.Data, c.Adjustment, c.Completion)
	})
	if err == nil && !fit.Converged {
		err = fmt.Errorf(`the curves fitted to %s did not converge; use model = "rates"`, c.Data.Table.name())
	}
	if err != nil {
		return nil, birthRatesOrigin{}, err
	}
	model := fit.Model(c.Written.Curves)
	settled := max(c.Last, fit.LongRun[0].Cohort)
	latestCohort := model.Cohorts(settled, settled)[0]
	return model, birthRatesOrigin{
		adjustment:      fit.Adjustment,
		lastYear:        model.LastYear,
		fit:             fit,
		longRunChildren: latestCohort.Sum(),
	}, nil
}

// checkBirthsReachBack checks that any table begins early enough for the first year's mothers.
func checkBirthsReachBack(r *remarks, c birthRateSettings, observed *demog.FertilityTable) error {
	const oldestMothers = 45 // births after this age are too few to matter
	switch {
	case observed == nil:
	case !observed.ByCohort && observed.First > c.First:
		return input.At(c.Data.Table.name(), 0,
			"starts in %d, after the projection does in %d; add the earlier years, or start later",
			observed.First, c.First)
	case observed.ByCohort && observed.First > c.First-oldestMothers:
		r.warnf("%s starts with the cohort of %d; older women who are still having children in %d are given its rates",
			c.Data.Table.name(), observed.First, c.First)
	}
	return nil
}

func describeBirthRates(c birthRateSettings, origin birthRatesOrigin) string {
	switch {
	case !c.hasFile():
		return fmt.Sprintf("Kaneko's curves by birth order, with the parameters given and %s.", origin.adjustment)
	case c.Frozen:
		return fmt.Sprintf("the rates in %s to %d, then held.", c.Data.Table.base(), origin.lastYear)
	}
	return fmt.Sprintf("Kaneko's curves by birth order, fitted to %s to %d with %s. %s",
		c.Data.Table.base(), origin.lastYear, origin.adjustment, origin.fit.CompletionWords())
}

// describeLongRun returns a sentence to follow [describeBirthRates], if curves were fitted.
func describeLongRun(origin birthRatesOrigin) string {
	if origin.fit == nil {
		return ""
	}
	return fmt.Sprintf(" Cohorts born from %d are assumed to have %.2f children.",
		origin.fit.LongRun[0].Cohort, origin.longRunChildren)
}
