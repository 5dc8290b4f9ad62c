package web

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"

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
	people := a.Base.People.Sum()
	size := func(l projection.Lever, label string, value, low, high, step float64) lever {
		slider := control{Key: l.Verb(), Label: label, Value: value, Min: low, Max: high, Step: step}
		return lever{Name: l.String(), Size: slider}
	}
	// The power of ten nearest to one migrant for each thousand people, and at least 10.
	exponent := max(math.Round(math.Log10(people/1000)), 1)
	migrants := math.Pow(10, exponent)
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
	_, study, err := s.find(r.PathValue("id"))
	if err != nil {
		return reply{}, err
	}
	d, err := describeStudy(study)
	if err != nil {
		return reply{}, err
	}
	return jsonReply(d)
}

func describeStudy(study *scenarios.Study) (*description, error) {
	var settings struct {
		Policy      []policy
		Fertility   struct{ TFR, Reference json.RawMessage }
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
	hasOwnTarget := settings.Fertility.TFR != nil || settings.Fertility.Reference != nil
	if year := targetYear(a); !hasOwnTarget && year > a.Start {
		d.Controls = append(d.Controls, fertilityControl(a, year))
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

// targetYear is when the slider's total fertility is reached.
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
