// Package printed reads the papers' tables that are built into the program.
package printed

import (
	"strconv"
	"strings"
)

// Columns returns the columns of a CSV table of numbers under one row of
// headings. The tables never change, and tests check their values.
func Columns(table string) [][]float64 {
	rows := strings.Fields(table)
	columns := make([][]float64, strings.Count(rows[0], ",")+1)
	for _, row := range rows[1:] {
		for i, cell := range strings.Split(row, ",") {
			v, _ := strconv.ParseFloat(cell, 64)
			columns[i] = append(columns[i], v)
		}
	}
	return columns
}
