package scenarios

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection"
)

// drifted returns a study, and its reference, with each year's levels moved by
// a path that begins in the year start. With inPlace it may change the study's own years.
func (s *Study) drifted(path []trend.Drift, start int, inPlace bool) *Study {
	moved := s.movable(inPlace)
	a := moved.Assumptions
	if s.reference != nil {
		moved.reference = s.reference.drifted(path, start, false)
	}
	migrants := projection.TypicalMigrants(a.Base.People.Sum())
	for i := range a.Years {
		if step := a.Start + i - start; step >= 0 && step < len(path) {
			path[step].Move(&a.Years[i], &migrants)
		}
	}
	return moved
}

// missed returns a study, and its reference, with one draw's errors made from the year start.
func (s *Study) missed(miss *trend.Miss, start int, inPlace bool) *Study {
	moved := s.movable(inPlace)
	if s.reference != nil {
		moved.reference = s.reference.missed(miss, start, false)
	}
	a := moved.Assumptions
	miss.Move(a.Years, a.Start-start, &a.Base.People)
	return moved
}

// movable returns a copy whose years may be changed. With inPlace they are the study's own.
func (s *Study) movable(inPlace bool) *Study {
	a := *s.Assumptions
	if !inPlace {
		a.Years = slices.Clone(a.Years)
	}
	moved := *s
	moved.Assumptions = &a
	return &moved
}

// everyone gives each group a weight of 1.
var everyone = trend.WeightsByAge(new([2][4]demog.Path))
