package table

import (
	"fmt"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// describe names a place in a message.
func (t *Table) describe(p *labels.Place) string {
	var words []string
	for d, s := range p {
		switch d := Dimension(d); {
		case !s.Known():
		case d == Year:
			words = append(words, fmt.Sprint(s.Lo))
		case d == Sex:
			words = append(words, demog.Sex(s.Lo).String())
		case d == Status:
			words = append(words, demog.Status(s.Lo).String())
		default:
			words = append(words, t.Kind.column(d)+" "+s.String())
		}
	}
	return strings.Join(words, ", ")
}
