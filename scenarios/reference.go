package scenarios

import (
	"fmt"
)

// readReference prepares the scenario that fertility.reference names, or returns nil.
func (p *preparation) readReference(own *Scenario) *Study {
	const key = "reference"
	s := p.fertility
	name := s.Text(key, "")
	if name == "" {
		return nil
	}
	if own.isReference {
		s.Errorf(key, "a scenario that is itself a reference cannot have one; name the last of the chain")
		return nil
	}
	at, err := locate(name, s.Origin(key))
	var study *Study
	if err == nil {
		study, err = remember(p.ctx, p.cache, new(remarks), "reference "+at.name(), func(*remarks) (*Study, error) {
			reference, err := load(at)
			if err != nil {
				return nil, err
			}
			reference.cache, reference.isReference = p.cache, true
			return reference.Prepare(p.ctx)
		})
	}
	if !s.Add(err) || !p.ended {
		return nil
	}
	a := study.Assumptions
	if a.Start > p.Start || a.End() < p.End() {
		s.Errorf(key, "%s runs from %d to %d, and must cover %d to %d", at.name(), a.Start, a.End(), p.Start, p.End())
		return nil
	}
	for i := range p.Years {
		if p.Years[i].Fertility != a.Years[p.Start-a.Start+i].Fertility && s.OK() {
			p.warnf("the birth rates differ from those of fertility.reference, and only those count")
			break
		}
	}
	p.merge(remarks{inputs: study.Inputs, notes: []string{fmt.Sprintf("The chances of a birth are those of the baseline of %s, so any difference in marriage from it reaches births.", at.name())}})
	return study
}
