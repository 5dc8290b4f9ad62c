package table_test

import (
	"cmp"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"
)

var formats = []string{"CSV", "xlsx", "CSV", "PC-Axis", "JSON-stat"}

func (p publication) write(t *rapid.T) string {
	if p.format == "xlsx" {
		return p.workbook(t)
	}
	return p.text()
}

// text is the file, or for a workbook what it shows.
func (p publication) text() string {
	switch p.format {
	case "PC-Axis":
		return p.pcAxis()
	case "JSON-stat":
		return p.jsonStat()
	}
	var file strings.Builder
	w := csv.NewWriter(&file)
	w.Comma = p.separator
	for _, row := range p.grid() {
		var record []string
		for _, e := range row {
			record = append(record, e.text)
		}
		_ = w.Write(record) // a builder cannot fail
	}
	w.Flush()
	return file.String()
}

func (p publication) workbook(t *rapid.T) string {
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	asText := rapid.Bool().Draw(t, "numbers as text")
	for i, row := range p.grid() {
		var values []any
		for _, e := range row {
			whole, err := strconv.Atoi(e.text)
			switch {
			case asText:
				values = append(values, e.text)
			case e.number != 0:
				values = append(values, e.number)
			case err == nil:
				values = append(values, whole)
			default:
				values = append(values, e.text)
			}
		}
		check(book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &values))
	}
	file, err := book.WriteToBuffer()
	check(err)
	check(book.Close())
	return file.String()
}

func (p publication) labels(axis int) (all []string) {
	for _, i := range p.indexes(axis, p.totals[axis]) {
		all = append(all, p.label(axis, i))
	}
	return all
}

func (p publication) pcAxis() string {
	var file strings.Builder
	say := func(keyword string, values ...string) {
		if len(values) > 0 {
			fmt.Fprintf(&file, "%s=\"%s\";\n", keyword, strings.Join(values, `","`))
		}
	}
	names := func(some []int) (all []string) {
		for _, axis := range some {
			all = append(all, p.names[axis])
		}
		return all
	}
	say("CHARSET", "ANSI")
	say("CODEPAGE", "utf-8")
	say("TITLE", p.subject())
	say("CONTENTS", p.subject())
	say("UNITS", cmp.Or(p.unit, p.value))
	say("STUB", names(p.down)...)
	say("HEADING", names(p.across)...)
	for _, axis := range slices.Concat(p.down, p.across) {
		say(`VALUES("`+p.names[axis]+`")`, p.labels(axis)...)
		if p.totals[axis] != noTotal && p.sparse {
			say(`ELIMINATION("`+p.names[axis]+`")`, p.total)
		}
	}
	say("NOTE", p.note)
	file.WriteString("DATA=\n")
	for _, row := range p.cells(cell{}, p.down, p.totals) {
		for _, c := range p.cells(row, p.across, p.totals) {
			fmt.Fprintf(&file, "%.*f ", p.decimals, p.number(c))
		}
		file.WriteString("\n")
	}
	return file.String() + ";\n"
}

func (p publication) jsonStat() string {
	type object = map[string]any
	order := slices.Concat(p.down, p.across)
	ids := []string{"contents"}
	sizes := []int{1}
	dimensions := object{"contents": object{"label": "contents", "category": object{
		"label": object{"A": p.subject()},
		"unit":  object{"A": object{"label": cmp.Or(p.unit, p.value), "decimals": p.decimals}},
	}}}
	for _, axis := range order {
		index, labels := object{}, object{}
		for i, label := range p.labels(axis) {
			code := label
			if p.sparse && axis != yearAxis {
				code = strconv.Itoa(i + 1) // a serial number, which is no age
			}
			index[code] = i
			labels[code] = label
		}
		ids = append(ids, p.names[axis])
		sizes = append(sizes, len(index))
		dimensions[p.names[axis]] = object{"label": p.names[axis], "category": object{"index": index, "label": labels}}
	}
	var values []float64
	for _, c := range p.cells(cell{}, order, p.totals) {
		values = append(values, p.number(c))
	}
	file, _ := json.Marshal(object{ // it holds only text and numbers
		"version": "2.0", "class": "dataset", "label": p.subject(), "note": []string{p.note},
		"id": ids, "size": sizes, "role": object{"metric": []string{"contents"}}, "dimension": dimensions, "value": values,
	})
	return string(file)
}
