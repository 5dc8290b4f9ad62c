package scenarios

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

const referenceKey = "reference"

// referenceSettings is fertility.reference: another scenario, whose baseline gives the chances of a birth.
type referenceSettings struct {
	name string
	// origin is the file that names it, beside which it is looked for.
	origin *tomltree.Origin
}

// builtReference is that scenario, prepared.
type builtReference struct {
	*Study
	file string
}

// addReference reads, builds and describes the reference. It returns nil if there is none, or it is faulty.
func (p *preparation) addReference(own *Scenario) *Study {
	s := p.fertility
	c := readReference(s, own.isReference)
	if c.name == "" {
		return nil
	}
	reference, err := p.buildReference(c)
	if !s.Add(err) || !p.ended {
		return nil
	}
	p.describeReference(reference)
	return reference.Study
}

func readReference(s *tomltree.Section, isReference bool) referenceSettings {
	name := s.Text(referenceKey, "")
	if name != "" && isReference {
		s.Errorf(referenceKey, "a scenario that is itself a reference cannot have one; name the last of the chain")
		return referenceSettings{}
	}
	return referenceSettings{name: name, origin: s.Origin(referenceKey)}
}

func (p *preparation) buildReference(c referenceSettings) (builtReference, error) {
	at, err := loader.Find(c.name, c.origin)
	if err != nil {
		return builtReference{}, err
	}
	study, err := remember(p.ctx, p.cache, new(remarks), "reference "+at.Name(), func(*remarks) (*Study, error) {
		reference, err := load(at)
		if err != nil {
			return nil, err
		}
		reference.cache = p.cache
		reference.isReference = true
		return reference.build(p.ctx)
	})
	if err != nil {
		return builtReference{}, err
	}
	if a := study.Assumptions; p.ended && (a.Start > p.Start || a.End() < p.End()) {
		return builtReference{}, input.Keyf(referenceKey, "%s runs from %d to %d, and must cover %d to %d",
			at.Name(), a.Start, a.End(), p.Start, p.End())
	}
	return builtReference{Study: study, file: at.Name()}, nil
}

func (p *preparation) describeReference(reference builtReference) {
	sameYears := reference.Assumptions.Years[p.Start-reference.Assumptions.Start:]
	for i := range p.Years {
		if p.Years[i].Fertility != sameYears[i].Fertility {
			p.warnf("the birth rates differ from those of fertility.reference, and only those count")
			break
		}
	}
	note := fmt.Sprintf("The chances of a birth are those of the baseline of %s, "+
		"so any difference in marriage from it reaches births.", reference.file)
	p.merge(remarks{inputs: reference.Inputs, notes: []string{note}, main: []string{note}})
}
