package web

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// base is a scenario that the page can start from.
type base struct {
	id string
	// extends is what a downloaded file calls it.
	extends string
	study   func() (*scenarios.Study, error)
}

const ownID = "own"

// basesFor returns the first study, and then the built-ins.
func basesFor(first *scenarios.Study) []*base {
	source := first.Scenario().Source()
	own := &base{id: ownID, extends: source, study: func() (*scenarios.Study, error) { return first, nil }}
	if name, isBuiltin := strings.CutPrefix(source, "built-in "); isBuiltin && slices.Contains(scenarios.Builtins(), name) {
		own.id, own.extends = name, name
	} else if absolute, err := filepath.Abs(source); err == nil {
		own.extends = filepath.ToSlash(absolute) // a download does not land beside it
	}
	bases := []*base{own}
	for _, name := range scenarios.Builtins() {
		if name != own.id {
			bases = append(bases, &base{name, name, sync.OnceValues(func() (*scenarios.Study, error) {
				scenario, err := scenarios.Builtin(name)
				if err != nil {
					return nil, err
				}
				return scenario.Prepare(context.Background())
			})})
		}
	}
	return bases
}

func (s *Server) find(id string) (*base, *scenarios.Study, error) {
	i := slices.IndexFunc(s.bases, func(b *base) bool { return b.id == id })
	if i < 0 {
		return nil, nil, &refusal{http.StatusNotFound, fmt.Sprintf("%q is not a scenario of this server; /api/scenarios lists them", id)}
	}
	study, err := s.bases[i].study()
	return s.bases[i], study, err
}

func (s *Server) list(*http.Request) (reply, error) {
	var answer struct {
		Scenarios []string `json:"scenarios"`
	}
	for _, b := range s.bases {
		answer.Scenarios = append(answer.Scenarios, b.id)
	}
	return jsonReply(answer)
}

// control is a number that a slider moves. Its range is the slider's, and not a limit.
type control struct {
	Key   string  `json:"key"`
	Label string  `json:"label"`
	Value float64 `json:"value"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Step  float64 `json:"step"`
}

type description struct {
	Name     string    `json:"name"`
	Start    int       `json:"start"`
	End      int       `json:"end"`
	Controls []control `json:"controls"`
	Policies []policy  `json:"policies"`
	Levers   []lever   `json:"levers"`
	// doubts holds [uncertainty.policy], by a policy's name or number.
	doubts map[string]json.RawMessage
}

type lever struct {
	Name string  `json:"name"`
	Size control `json:"size"`
}

func levers(people float64) []lever {
	size := func(l projection.Lever, label string, value, low, high, step float64) lever {
		return lever{l.String(), control{l.Verb(), label, value, low, high, step}}
	}
	migrants := math.Pow(10, max(math.Round(math.Log10(people/1000)), 1))
	return []lever{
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
}

// targetYear is when the slider's total fertility is reached.
func targetYear(a *projection.Assumptions) int { return min(a.Start+20, a.End()-1) }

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
	if err = cmp.Or(err, json.Unmarshal(encoded, &settings)); err != nil {
		return nil, err
	}
	a := study.Assumptions
	d := description{study.Name, a.Start, a.End(), []control{
		{"fertility.marriage_effect", "How far marriage causes births (0 not at all, 1 wholly)", a.Years[0].MarriageEffect, 0, 1, 0.05},
		{"fertility.sex_ratio", "Boys born per girl", a.Years[0].SexRatio, 0.9, 1.3, 0.01},
		{"projection.end", "Last year", float64(a.End()), float64(a.Start + 1), float64(max(a.Start+100, a.End())), 1},
	}, append([]policy{}, settings.Policy...), levers(a.Base.People.Sum()), settings.Uncertainty.Policy}
	// A scenario's own target or reference would clash with the slider's.
	if year := targetYear(a); settings.Fertility.TFR == nil && settings.Fertility.Reference == nil && year > a.Start {
		tfr := math.Round(100*a.Years[year-a.Start].Fertility.Sum()) / 100
		d.Controls = append(d.Controls, control{fmt.Sprint("fertility.tfr.", year), fmt.Sprint("Total fertility from ", year), tfr, 0.7, max(3, math.Ceil(tfr+1)), 0.01})
	}
	return &d, nil
}
