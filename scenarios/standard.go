package scenarios

import (
	"fmt"
	"strconv"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/schedules"
)

var shapeRange = input.Range{Min: -4, Max: 3}

// LoadStandard reads a country's own standard of first marriage: its shape λ as
// a number, or the name of a file that [StandardTOML] wrote. An empty name is
// Coale and McNeil's.
func LoadStandard(name string) (schedules.Standard, error) {
	return loadStandard(name, &tomltree.Origin{Dir: "."}, new(remarks))
}

func loadStandard(name string, origin *tomltree.Origin, r *remarks) (schedules.Standard, error) {
	if name == "" || name == "coale-mcneil" {
		return schedules.Standard{}, nil
	}
	lambda, err := strconv.ParseFloat(name, 64)
	if err != nil {
		var l loader
		if err := l.load(beside(origin, name)); err != nil {
			return schedules.Standard{}, err
		}
		var ok bool
		if lambda, ok = l.tree.Number("market.standard"); !ok {
			return schedules.Standard{}, input.At(l.files[len(l.files)-1].File, 0, "has no number under market.standard; name the standard.toml that fit schedule --model glg writes")
		}
		r.merge(remarks{inputs: l.files})
	}
	return schedules.NewStandard(lambda), shapeRange.Check("standard", lambda)
}

// StandardTOML returns a standard as a file that a scenario can name or extend.
func StandardTOML(standard schedules.Standard) []byte {
	return fmt.Appendf(nil, "# A standard of first marriage: the shape, lambda, of a generalized log gamma.\nformat = %d\n\n[market]\n%s", Format, standardKey(standard))
}

func standardKey(standard schedules.Standard) string {
	if standard == (schedules.Standard{}) {
		return `standard = "coale-mcneil"` + "\n"
	}
	return "standard = " + tomltree.FormatNumber(standard.Lambda()) + "\n"
}
