package report

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/sheet"
)

// count matches a whole number with marks of thousands, which no year has.
var count = regexp.MustCompile(`\d{1,3}(,\d{3})+(\.\d+)?`)

// Rounded returns blocks with the counts in their tables cut to some significant figures. Labels are left alone.
func Rounded(blocks []Block, figures int) []Block {
	rounded := slices.Clone(blocks)
	for i, block := range blocks {
		switch b := block.(type) {
		case Details:
			rounded[i] = Details{Blocks: Rounded(b.Blocks, figures), Shown: b.Shown}
		case Table:
			rounded[i] = b.rounded(figures)
		}
	}
	return rounded
}

func (t Table) rounded(figures int) Table {
	round := func(text string) string {
		v, _ := strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64) // the pattern lets only a number through
		unit := math.Pow(10, math.Floor(math.Log10(v))-float64(figures-1))
		return sheet.Fixed(math.Round(v/unit)*unit, 0)
	}
	t.Rows = slices.Clone(t.Rows)
	for i, row := range t.Rows {
		t.Rows[i] = slices.Clone(row)
		for column := t.Labels; column < len(row); column++ {
			t.Rows[i][column] = count.ReplaceAllStringFunc(row[column], round)
		}
	}
	return t
}
