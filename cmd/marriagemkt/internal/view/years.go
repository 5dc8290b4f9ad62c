package view

import (
	"slices"
	"strconv"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
)

// ChooseYears checks the years wanted on screen. If there are none it picks the
// first and last with flows, the first of any policy, and round ones between.
func ChooseYears(start, end int, policies []projection.Policy, wanted []int) ([]int, error) {
	for _, year := range wanted {
		if year < start || year > end {
			return nil, input.Keyf("--years", "%d is outside the projection, which runs from %d to %d", year, start, end)
		}
	}
	if len(wanted) == 0 {
		wanted = []int{start, max(end-1, start), end}
		first := firstPolicyYear(start, end-1, policies)
		wanted = append(wanted, first)
		for _, step := range []int{1, 2, 5, 10, 20, 25, 50, 100, 200} {
			if (end-first)/step <= 4 {
				for year := (first/step + 1) * step; year < end-1 && len(wanted) < 7; year += step {
					if 2*(year-first) >= step {
						wanted = append(wanted, year)
					}
				}
				break
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(wanted))), nil
}

// firstPolicyYear returns the first year from start to last in which a policy begins, or else start.
func firstPolicyYear(start, last int, policies []projection.Policy) int {
	first := last + 1
	for _, p := range policies {
		first = min(first, max(p.From, start))
	}
	if first > last {
		return start
	}
	return first
}

// yearTable has a column for each year.
type yearTable struct {
	report.Table
	years []int
}

func newYearTable(title string, years []int, labels ...string) *yearTable {
	t := &yearTable{report.Table{Title: title, Header: labels, Labels: len(labels)}, years}
	for _, year := range years {
		t.Header = append(t.Header, strconv.Itoa(year))
	}
	return t
}

func (t *yearTable) add(cell func(year int) string, labels ...string) {
	for _, year := range t.years {
		labels = append(labels, cell(year))
	}
	t.Row(labels...)
}

// extend adds a cell to the last row.
func (t *yearTable) extend(cell string) {
	row := &t.Rows[len(t.Rows)-1]
	*row = append(*row, cell)
}
