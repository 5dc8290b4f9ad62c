package table

import (
	"fmt"
	"math"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// Sheet returns the clean long table.
func (t *Table) Sheet() sheet.Sheet {
	if t.Kind == Events {
		return t.eventsSheet()
	}
	var columns []string
	var dimensions []Dimension
	for _, d := range []Dimension{Year, Sex, Age, PartnerAge, Order, Status} {
		if t.has[d] {
			columns = append(columns, t.Kind.column(d))
			dimensions = append(dimensions, d)
		}
	}
	if t.Cohort && t.Kind == Fertility {
		columns[0] = "cohort"
	}
	columns = append(columns, schemas[t.Kind].value)
	rows := func(add func(...sheet.Cell)) {
		cells := make([]sheet.Cell, len(dimensions)+1)
		for i := range t.Rows {
			for j, d := range dimensions {
				cells[j] = t.Rows[i].cell(d)
			}
			cells[len(dimensions)] = sheet.Number(t.Rows[i].Value)
			add(cells...)
		}
	}
	return sheet.Sheet{Name: t.Kind.String(), Columns: columns, Rows: rows}
}

func (r *Row) cell(d Dimension) sheet.Cell {
	ages := func(first int, last uint8) sheet.Cell {
		if int(last) <= first {
			return sheet.Int(first)
		}
		return sheet.Text(labels.Span{Form: labels.Closed, Lo: int16(first), Hi: int16(last)}.String())
	}
	switch d {
	case Year:
		return sheet.Int(r.Year)
	case Sex:
		return sheet.Text(r.Sex.String())
	case Age:
		return ages(r.Age, r.LastAge)
	case PartnerAge:
		return ages(r.PartnerAge, r.LastPartnerAge)
	case Status:
		return sheet.Text(r.Status.String())
	default:
		return sheet.Int(r.Order)
	}
}

// Summary describes the clean table, with a figure that a reader can check
// against the publisher's.
func (t *Table) Summary() []string {
	if t.Kind == Events {
		return t.eventsSummary()
	}
	years := t.Years()
	lines := []string{fmt.Sprintf("result: %d rows", len(t.Rows))}
	last := years[len(years)-1]
	if t.has[Year] {
		lines[0] += ", for " + input.Spans(years)
	}
	total, blanks := 0.0, 0
	for _, r := range t.Rows {
		if math.IsNaN(r.Value) {
			blanks++
		} else if r.Year == last {
			total += r.Value
		}
	}
	if !schemas[t.Kind].rates {
		lines[0] += fmt.Sprintf("; the total for %d is %s", last, sheet.Fixed(total, 0))
	} else if t.Kind == Fertility && !t.Cohort {
		lines[0] += fmt.Sprintf("; total fertility in %d is %.3f", last, total)
	}
	if blanks > 0 {
		lines = append(lines, fmt.Sprintf("blank values: %d, left blank", blanks))
	}
	if t.Day == YearEnd && !schemas[t.Kind].rates {
		lines = append(lines, `date: 31 December, kept under its own year; `+
			`a scenario that uses the clean table needs date = "12-31", and then starts the next year`)
	}
	if years := t.Years(); t.Kind == Population && t.Day == "" && len(years) > 0 {
		if day := t.Begins[years[len(years)-1]]; day > "01-01" {
			lines = append(lines, fmt.Sprintf("date: a quarter or month that begins on %s; "+
				"a scenario that uses the clean table needs the day of the count as its date", day))
		}
	}
	return lines
}

// YearEnd is the day of stocks that serve as the next year's start.
const YearEnd = "12-31"
