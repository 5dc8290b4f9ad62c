package fertility

import (
	_ "embed"
	"encoding/csv"
	"strconv"
	"strings"
	"sync"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// Adjustments holds ξ for each birth order. The zero value adjusts nothing.
type Adjustments [demog.Orders]*schedules.Adjustment

// Table A-2 of Kaneko (2003), Demographic Research 9(10).
//
//go:embed japan.csv
var japanTable string

// Japan returns the adjustments that Kaneko found in Japanese cohorts.
func Japan() Adjustments { return japan() }

var japan = sync.OnceValue(func() Adjustments {
	// The table is part of the program, and a test reads it whole.
	rows, _ := csv.NewReader(strings.NewReader(japanTable)).ReadAll()
	var columns [1 + demog.Orders][]float64
	for _, row := range rows[1:] {
		for i, cell := range row {
			v, _ := strconv.ParseFloat(cell, 64)
			columns[i] = append(columns[i], v)
		}
	}
	var all Adjustments
	for order := range all {
		all[order], _ = schedules.NewAdjustment(columns[0], columns[1+order])
	}
	return all
})
