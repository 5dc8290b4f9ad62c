package web

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// control is a number that a slider moves. Its range is the slider's, and not a limit.
type control struct {
	Key   string  `json:"key"`
	Label string  `json:"label"`
	Value float64 `json:"value"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Step  float64 `json:"step"`
}

// description is what the page needs to draw a scenario's form.
type description struct {
	Name     string    `json:"name"`
	Start    int       `json:"start"`
	End      int       `json:"end"`
	Controls []control `json:"controls"`
	// Policies are the scenario's own, and Levers the kinds that can be added.
	Policies []policy `json:"policies"`
	Levers   []lever  `json:"levers"`
	// Calibrated says that it was made in the page, from tables.
	Calibrated bool `json:"calibrated"`
	// doubts holds the distributions of each of Policies.
	doubts []distributions
}

// lever is a kind of policy, with the slider for its size.
type lever struct {
	Name string  `json:"name"`
	Size control `json:"size"`
}

// levers returns every kind of policy that can act under some assumptions, sized for their population.
func levers(a *projection.Assumptions) []lever {
	size := func(l projection.Lever, label string, value, low, high, step float64) lever {
		slider := control{Key: l.Verb(), Label: label, Value: value, Min: low, Max: high, Step: step}
		return lever{Name: l.String(), Size: slider}
	}
	migrants := someMigrants(a)
	all := []lever{
		size(projection.MarriageLever, "The wish to marry, times", 1.1, 0.5, 2, 0.01),
		size(projection.BirthsLever, "The chance of a birth, times", 1.1, 0.5, 2, 0.01),
		size(projection.DivorceLever, "Divorce rates, times", 0.9, 0, 2, 0.01),
		size(projection.MortalityLever, "Death rates, times", 0.9, 0.5, 2, 0.01),
		size(projection.MigrationLever, "More net migrants a year", migrants, -5*migrants, 5*migrants, migrants/10),
		size(projection.SexRatioLever, "Boys born per girl", 1.1, 0.9, 1.3, 0.01),
		size(projection.MarriageTimingLever, "First marriage later by, in years", 1, -3, 5, 0.1),
		size(projection.BirthTimingLever, "Births later by, in years", 1, -3, 5, 0.1),
		size(projection.SpouseAgeLever, "Wished-for spouse older by, in years", 1, -5, 5, 0.1),
		size(projection.MinimumAgeLever, "The legal age of marriage", 21, 18, 25, 1),
	}
	if a.Cohabitation == nil {
		return all
	}
	return append(all,
		size(projection.CohabitationLever, "The wish to move in together, times", 1.1, 0.5, 2, 0.01),
		size(projection.SeparationLever, "Cohabitants' rate of parting, times", 0.9, 0, 2, 0.01),
	)
}

func (s *Server) describe(r *http.Request) (reply, error) {
	b, study, err := s.find(r.PathValue("id"))
	if err != nil {
		return reply{}, err
	}
	d, err := describeStudy(study)
	if err != nil {
		return reply{}, err
	}
	d.Calibrated = len(b.files) > 0
	return jsonReply(d)
}

func describeStudy(study *scenarios.Study) (*description, error) {
	var settings struct {
		Policy    []policy
		Fertility struct{ TFR, Reference json.RawMessage }
		Mortality struct {
			LifeExpectancy json.RawMessage `json:"life_expectancy"`
		}
		Migration   struct{ Net json.RawMessage }
		Uncertainty struct{ Policy map[string]json.RawMessage }
	}
	encoded, err := json.Marshal(study.Scenario())
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal(encoded, &settings); err != nil {
		return nil, err
	}
	a := study.Assumptions
	d := &description{
		Name:     study.Name,
		Start:    a.Start,
		End:      a.End(),
		Controls: commonControls(a),
		Policies: append([]policy{}, settings.Policy...), // never null
		Levers:   levers(a),
		doubts:   takeDistributions(settings.Policy, settings.Uncertainty.Policy),
	}
	// A scenario's own target or reference would clash with the slider's.
	year := targetYear(a)
	if year <= a.Start {
		return d, nil
	}
	if settings.Fertility.TFR == nil && settings.Fertility.Reference == nil {
		d.Controls = append(d.Controls, fertilityControl(a, year))
	}
	if settings.Mortality.LifeExpectancy == nil {
		d.Controls = append(d.Controls, lifeControls(a, year)...)
	}
	if settings.Migration.Net == nil {
		d.Controls = append(d.Controls, migrationControl(a, year))
	}
	return d, nil
}

// commonControls are those that every scenario has.
func commonControls(a *projection.Assumptions) []control {
	const horizon = 100 // the years that the slider offers, unless the scenario has more
	return []control{{
		Key:   "fertility.marriage_effect",
		Label: "How far marriage causes births (0 not at all, 1 wholly)",
		Value: a.Years[0].MarriageEffect,
		Min:   0, Max: 1, Step: 0.05,
	}, {
		Key:   "fertility.sex_ratio",
		Label: "Boys born per girl",
		Value: a.Years[0].SexRatio,
		Min:   0.9, Max: 1.3, Step: 0.01,
	}, {
		Key:   "projection.end",
		Label: "Last year",
		Value: float64(a.End()),
		Min:   float64(a.Start + 1), Max: float64(max(a.Start+horizon, a.End())), Step: 1,
	}}
}

// targetYear is when the sliders' targets are reached.
func targetYear(a *projection.Assumptions) int {
	const yearsToTarget = 20
	return min(a.Start+yearsToTarget, a.End()-1)
}

// fertilityControl sets total fertility from a year on. It starts at the scenario's own, to the slider's step.
func fertilityControl(a *projection.Assumptions, year int) control {
	tfr := math.Round(100*a.Years[year-a.Start].Fertility.Sum()) / 100
	return control{
		Key:   fmt.Sprint("fertility.tfr.", year),
		Label: fmt.Sprint("Total fertility from ", year),
		Value: tfr,
		Min:   0.7, Max: max(3, math.Ceil(tfr+1)), Step: 0.01,
	}
}

// lifeControls set each sex's life expectancy from a year on. There are none for rates by status, which take no target.
func lifeControls(a *projection.Assumptions, year int) (controls []control) {
	const reach = 6 // years either way
	who := [2]string{"Men's", "Women's"}
	for _, sex := range demog.Sexes() {
		rates := &a.Years[year-a.Start].Mortality[sex]
		life := math.Round(10*projection.LifeExpectancy(&rates[demog.Married])) / 10
		if rates[demog.Married] != rates[demog.NeverMarried] || math.IsInf(life, 0) {
			return nil
		}
		controls = append(controls, control{
			Key:   fmt.Sprintf("mortality.life_expectancy.%s.%d", sex, year),
			Label: fmt.Sprint(who[sex], " life expectancy from ", year),
			Value: life,
			Min:   math.Floor(life - reach), Max: math.Ceil(life + reach), Step: 0.1,
		})
	}
	return controls
}

func migrationControl(a *projection.Assumptions, year int) control {
	m := &a.Years[year-a.Start].Migration
	step := someMigrants(a) / 100
	net := step * math.Round((m.ByStatus.Sum()+m.BySex[demog.Male].Sum()+m.BySex[demog.Female].Sum())/step)
	reach := step * math.Round(a.Base.People.Sum()/200/step) // half a percent of the people
	return control{
		Key:   fmt.Sprint("migration.net.", year),
		Label: fmt.Sprint("Net migrants a year from ", year),
		Value: net,
		Min:   net - reach, Max: net + reach, Step: step,
	}
}

// someMigrants is the power of ten nearest to one for each thousand people, and at least 10.
func someMigrants(a *projection.Assumptions) float64 {
	return math.Pow(10, max(math.Round(math.Log10(a.Base.People.Sum()/1000)), 1))
}
