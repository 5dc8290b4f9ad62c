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
		return usualYears(start, end, policies), nil
	}
	return inOrder(wanted), nil
}

// usualYears returns the years on screen if none are asked for.
func usualYears(start, end int, policies []projection.Policy) []int {
	const most = 7 // the columns that fit a screen
	first := firstPolicyYear(start, end-1, policies)
	years := []int{start, first, max(end-1, start), end}
	step, ok := roundStep(end - first)
	if !ok {
		return inOrder(years)
	}
	for year := (first/step + 1) * step; year < end-1 && len(years) < most; year += step {
		// A round year within half a step of the first would only repeat it.
		if 2*(year-first) >= step {
			years = append(years, year)
		}
	}
	return inOrder(years)
}

// roundStep returns the smallest round number of years that crosses a span in a few steps.
func roundStep(span int) (step int, ok bool) {
	const mostSteps = 4
	for _, step := range []int{1, 2, 5, 10, 20, 25, 50, 100, 200} {
		if span/step <= mostSteps {
			return step, true
		}
	}
	return 0, false
}

// inOrder returns the years sorted, each once.
func inOrder(years []int) []int { return slices.Compact(slices.Sorted(slices.Values(years))) }

// flowYears leaves out the last year, which has only stocks.
func flowYears(run *projection.Run, years []int) []int {
	return slices.DeleteFunc(slices.Clone(years), func(year int) bool { return year == run.End() })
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

// add adds a row: the labels, and a cell for each year.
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
