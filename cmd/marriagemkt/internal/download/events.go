package download

import (
	"strconv"

	"github.com/marriagemkt/marriagemkt/scenarios"
)

// events joins the registered marriages and divorces. It is the zero table if there are neither.
func (p *preparation) events() scenarios.Table {
	t := newYearTable("year")
	var columns []yearly
	addColumn := func(name string, d *dataset) {
		cells := p.cells(d)
		if cells == nil {
			return
		}
		if len(cells) == 0 {
			p.goWithout(d, p.tooLate())
			return
		}
		t.heading += "," + name
		columns = append(columns, cells)
	}
	addColumn("marriages", marriages)
	addColumn("divorces", divorces)
	if len(columns) == 0 {
		return scenarios.Table{}
	}
	for _, column := range columns {
		for year := range column {
			t.rows[year] = eventRow(year, columns)
		}
	}
	return p.add("events", t)
}

// eventRow leaves a blank where a table lacks the year.
func eventRow(year int, columns []yearly) string {
	row := strconv.Itoa(year)
	for _, column := range columns {
		row += ","
		if cells := column[year]; len(cells) > 0 {
			row += number(cells[0].value)
		}
	}
	return row + "\n"
}
