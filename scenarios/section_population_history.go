package scenarios

import (
	"maps"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection"
)

// history holds observed values by indicator, in order of year.
type history = map[projection.Indicator][]demog.Point

// readHistory returns what population.history and population.events have of the years before the start.
func (p *preparation) readHistory(c populationSettings) history {
	all := history{}
	take := func(file Table, kind table.Kind, take func(*table.Table, table.Span) (history, error)) {
		if file.File == "" || !p.dated {
			return
		}
		own, err := loadSeries(p, file, kind, take)
		c.section.Add(err)
		maps.Copy(all, own)
	}
	take(c.history, table.Population, earlierStocks)
	take(c.events, table.Events, earlierEvents)
	return all
}

func earlierStocks(t *table.Table, span table.Span) (history, error) {
	const old = 65
	h := history{}
	for _, labelled := range t.Years() {
		year := stockYear(t, labelled)
		if year >= span.First || year < span.First-lookBack {
			continue
		}
		people, err := t.BySex(labelled)
		if err != nil {
			return nil, err
		}
		var all, older float64
		for sex := range people {
			for age, n := range &people[sex] {
				all += n
				if age >= old {
					older += n
				}
			}
		}
		if all > 0 {
			h[projection.TotalPopulation] = append(h[projection.TotalPopulation], demog.Point{Year: year, Value: all})
			h[projection.Share65Plus] = append(h[projection.Share65Plus], demog.Point{Year: year, Value: older / all})
		}
	}
	t.Assumed = nil // only its totals are used
	return h, nil
}

func earlierEvents(t *table.Table, span table.Span) (history, error) {
	register, err := t.Register(int(anyYear.Max))
	recent := func(totals []demog.Point) []demog.Point {
		return slices.DeleteFunc(totals, func(p demog.Point) bool { return p.Year > span.First || p.Year < span.First-lookBack })
	}
	return history{
		projection.Marriages: recent(register.Marriages),
		projection.Divorces:  recent(register.Divorces),
		projection.Births:    recent(register.Births),
	}, err
}
