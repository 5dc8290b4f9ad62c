package scenarios

import (
	"strconv"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/source"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// shapeRange holds the shapes λ that a standard may have. Coale and McNeil's is -1.287.
var shapeRange = input.Range{Min: -4, Max: 3}

// LoadStandard reads a country's own standard of first marriage: its shape λ as
// a number, or the name of a file that [StandardTOML] wrote. An empty name is
// Coale and McNeil's.
func LoadStandard(name string) (schedules.Standard, error) {
	return loadStandard(name, &tomltree.Origin{Dir: "."}, new(remarks))
}

func readStandard(s *tomltree.Section, r *remarks) schedules.Standard {
	standard, err := loadStandard(s.Text("standard", ""), s.Origin("standard"), r)
	s.Add(err)
	return standard
}

func loadStandard(name string, origin *tomltree.Origin, r *remarks) (schedules.Standard, error) {
	if name == "" || name == "coale-mcneil" {
		return schedules.Standard{}, nil
	}
	lambda, err := strconv.ParseFloat(name, 64)
	if err != nil {
		lambda, err = loadShape(source.Beside(origin, name), r)
	}
	if err != nil {
		return schedules.Standard{}, err
	}
	return schedules.NewStandard(lambda), shapeRange.Check("standard", lambda)
}

// loadShape returns the λ in a file, and records the file as an input.
func loadShape(file source.File, r *remarks) (float64, error) {
	merged, err := loader.Load(file)
	if err != nil {
		return 0, err
	}
	lambda, ok := merged.Tree.Number("market.standard")
	if !ok {
		return 0, input.At(file.Name(), 0,
			"has no number under market.standard; name the standard.toml that fit schedule --model glg writes")
	}
	r.merge(remarks{inputs: inputsOf(merged)})
	return lambda, nil
}

func (p *preparation) describeStandard(standard schedules.Standard) {
	if standard != (schedules.Standard{}) {
		p.notef("First marriages follow a standard of shape %.4g, in place of Coale and McNeil's.", standard.Lambda())
	}
}
