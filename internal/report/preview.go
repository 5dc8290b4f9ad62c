package report

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// Preview lays out the first rows of a sheet for reading.
func Preview(s sheet.Sheet, rows int) Table {
	table := Table{Header: s.Columns}
	all := 0
	s.Rows(func(cells ...sheet.Cell) {
		all++
		if all > rows {
			return
		}
		row := make([]string, len(cells))
		for i, c := range cells {
			row[i] = c.String()
		}
		table.Row(row...)
	})
	if all > rows {
		table.Title = fmt.Sprintf("The first %d of %d rows; --format csv gives them all", rows, all)
	}
	return table
}
