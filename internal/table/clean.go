package table

import (
	"fmt"
	"math"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// Sheet returns the clean long table.
func (t *Table) Sheet() report.Sheet {
	var columns []string
	var dimensions []Dimension
	for _, d := range []Dimension{Year, Sex, Age, PartnerAge, Order, Status} {
		if t.has[d] {
			columns, dimensions = append(columns, t.Kind.column(d)), append(dimensions, d)
		}
	}
	if t.Cohort && t.Kind == Fertility {
		columns[0] = "cohort"
	}
	return report.Sheet{Name: t.Kind.String(), Columns: append(columns, schemas[t.Kind].value), Rows: func(add func(...report.Cell)) {
		cells := make([]report.Cell, len(dimensions)+1)
		for i := range t.Rows {
			for j, d := range dimensions {
				cells[j] = t.Rows[i].cell(d)
			}
			cells[len(dimensions)] = report.Number(t.Rows[i].Value)
			add(cells...)
		}
	}}
}

func (r *Row) cell(d Dimension) report.Cell {
	ages := func(first int, last uint8) report.Cell {
		if int(last) <= first {
			return report.Int(first)
		}
		return report.Text(labels.Span{Form: labels.Closed, Lo: int16(first), Hi: int16(last)}.String())
	}
	switch d {
	case Year:
		return report.Int(r.Year)
	case Sex:
		return report.Text(r.Sex.String())
	case Age:
		return ages(r.Age, r.LastAge)
	case PartnerAge:
		return ages(r.PartnerAge, r.LastPartnerAge)
	case Status:
		return report.Text(r.Status.String())
	default:
		return report.Int(r.Order)
	}
}

// Summary describes the clean table, with a figure that a reader can check
// against the publisher's.
func (t *Table) Summary() []string {
	years := t.Years()
	lines, last := []string{fmt.Sprintf("result: %d rows", len(t.Rows))}, years[len(years)-1]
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
		lines[0] += fmt.Sprintf("; the total for %d is %s", last, report.Fixed(total, 0))
	} else if t.Kind == Fertility && !t.Cohort {
		lines[0] += fmt.Sprintf("; total fertility in %d is %.3f", last, total)
	}
	if blanks > 0 {
		lines = append(lines, fmt.Sprintf("blank values: %d, left blank", blanks))
	}
	if t.Day == YearEnd && !schemas[t.Kind].rates {
		lines = append(lines, `date: 31 December, kept under its own year; a scenario that uses the clean table needs date = "12-31", and then starts the next year`)
	}
	return lines
}

// YearEnd is the day of stocks that serve as the next year's start.
const YearEnd = "12-31"
