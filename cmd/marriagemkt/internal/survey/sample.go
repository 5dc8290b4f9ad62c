package survey

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

const (
	// cohortWidth is the years of age in a group made by age.
	cohortWidth = 5
	// maxGroups and maxTypes catch a column of identifiers, named by mistake.
	maxGroups = 10_000
	maxTypes  = 20
)

// subset is the rows of one group.
type subset struct {
	name string
	rows []int
	// ages narrows a household table to the same women.
	ages *demog.AgeRange
}

// column finds a column that an option names.
func (f *file) column(option, name string) (int, error) {
	column := f.Column(name)
	if column < 0 {
		return column, f.Errorf(wholeFile, "has no column %q for %s; %s", name, option, input.Suggest(name, f.Columns))
	}
	return column, nil
}

// split divides the rows in the range of ages by a column. "age" gives
// five-year groups, as cohorts are usually fitted.
func (f *file) split(by string, ages *demog.AgeRange) ([]subset, error) {
	column := -1
	if by != "" {
		var err error
		column, err = f.column("--by", by)
		if err != nil {
			return nil, err
		}
	}
	groups := map[string]subset{}
	for i, row := range f.Rows {
		age := int(f.ages[i])
		inRange := ages == nil || (ages.Contains(age) && ages.Contains(age+f.widths[i]-1))
		if f.unused[i] || !inRange {
			continue
		}
		own := subset{ages: ages}
		if column == f.Column("age") {
			youngest := age / cohortWidth * cohortWidth
			own.ages = &demog.AgeRange{Min: youngest, Max: youngest + cohortWidth - 1}
			if ages != nil {
				own.ages.Min = max(own.ages.Min, ages.Min)
				own.ages.Max = min(own.ages.Max, ages.Max)
			}
			own.name = own.ages.String()
		} else if column >= 0 {
			own.name = cmp.Or(row.Cells[column], "(blank)")
		}
		own.rows = append(groups[own.name].rows, i)
		groups[own.name] = own
	}
	if len(groups) == 0 {
		return nil, f.Errorf(wholeFile, "has nobody at the ages asked for")
	}
	if len(groups) > maxGroups {
		return nil, f.Errorf(wholeFile, "has %d values of %s, and the limit is %d groups", len(groups), by, maxGroups)
	}
	byName := func(a, b subset) int { return compareLabels(a.name, b.name) }
	return slices.SortedFunc(maps.Values(groups), byName), nil
}

// compareLabels puts numbers in order of size, before words.
func compareLabels(a, b string) int {
	size := func(text string) float64 {
		first, _, _ := strings.Cut(text, "-")
		if v, err := strconv.ParseFloat(first, 64); err == nil {
			return v
		}
		return math.Inf(1)
	}
	return cmp.Or(cmp.Compare(size(a), size(b)), strings.Compare(a, b))
}

// pick returns some rows of a column, or nil for a column that the file lacks.
func pick[T any](all []T, rows []int) []T {
	if all == nil {
		return nil
	}
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = all[row]
	}
	return picked
}

// statusOf returns a table of marital status, from counts or from women.
func (f *file) statusOf(rows []int) (estimate.Status, error) {
	if f.women != nil {
		return estimate.StatusOf(pick(f.women, rows)), nil
	}
	for i, row := range rows {
		for _, earlier := range rows[:i] {
			if f.ages[earlier] == f.ages[row] {
				return nil, f.Errorf(row,
					"repeats the age of line %d; remove one, choose with --where, or fit each group with --by",
					f.Rows[earlier].Line)
			}
		}
	}
	return pick(f.status, rows), nil
}

// covariates reads the columns named as NAME, as NAME=VALUE for that value
// against all others, or as NAME:REFERENCE for categories against one.
func (f *file) covariates(names []string) ([]estimate.Covariate, error) {
	var all []estimate.Covariate
	for _, name := range names {
		c := estimate.Covariate{Name: strings.TrimSpace(name)}
		heading, value, isValue := strings.Cut(c.Name, "=")
		if !isValue && f.Column(heading) < 0 {
			heading, c.Reference, _ = strings.Cut(c.Name, ":")
			c.Name = heading
		}
		column, err := f.column("--covariates", heading)
		if err != nil {
			return nil, err
		}
		texts := make([]string, len(f.Rows))
		numeric := 0
		for i, row := range f.Rows {
			texts[i] = row.Cells[column]
			if texts[i] == "" && !f.unused[i] {
				return nil, f.Errorf(i,
					"the covariate %s is blank; fill it in, with a category such as unknown if need be", heading)
			}
			if v, _, ok := labels.Number(texts[i]); ok && !math.IsNaN(v) {
				numeric++
			}
		}
		switch {
		case isValue:
			c.Numbers = indicator(texts, value)
		case c.Reference == "" && 2*numeric > len(texts): // mostly numbers, so the rest are slips
			c.Numbers, err = f.Filled(column, input.Range{Min: -largestNumber, Max: largestNumber})
		default:
			c.Categories = texts
		}
		if err != nil {
			return nil, err
		}
		all = append(all, c)
	}
	return all, nil
}

// indicator is 1 where a text is the value, and 0 elsewhere.
func indicator(texts []string, value string) []float64 {
	numbers := make([]float64, len(texts))
	for i, text := range texts {
		if strings.EqualFold(text, strings.TrimSpace(value)) {
			numbers[i] = 1
		}
	}
	return numbers
}

// types returns each married woman's type of marriage, and the types that there are.
func (f *file) types(name string) (own, all []string, err error) {
	column, err := f.column("--type", name)
	if err != nil {
		return nil, nil, err
	}
	own = make([]string, len(f.Rows))
	for i, row := range f.Rows {
		if f.unused[i] || !f.women[i].Married {
			continue
		}
		own[i] = row.Cells[column]
		if own[i] == "" {
			return nil, nil, f.Errorf(i, "the marriage has no %s; fill it in", name)
		}
		if !slices.Contains(all, own[i]) {
			all = append(all, own[i])
		}
		if len(all) > maxTypes {
			return nil, nil, f.Errorf(i, "%s has more than the limit of %d types", name, maxTypes)
		}
	}
	slices.SortFunc(all, compareLabels)
	return own, all, nil
}
