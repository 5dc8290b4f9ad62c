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
		return column, f.Errorf(-1, "has no column %q for %s; %s", name, option, input.Suggest(name, f.Columns))
	}
	return column, nil
}

// split divides the rows in the range of ages by a column. "age" gives
// five-year groups, as cohorts are usually fitted.
func (f *file) split(by string, ages *demog.AgeRange) ([]subset, error) {
	column := -1
	if by != "" {
		var err error
		if column, err = f.column("--by", by); err != nil {
			return nil, err
		}
	}
	groups := map[string]subset{}
	for i, row := range f.Rows {
		age := int(f.ages[i])
		if f.unused[i] || (ages != nil && (!ages.Contains(age) || !ages.Contains(age+f.widths[i]-1))) {
			continue
		}
		own := subset{ages: ages}
		if column == f.Column("age") {
			own.ages = &demog.AgeRange{Min: age / 5 * 5, Max: age/5*5 + 4}
			if ages != nil {
				own.ages.Min, own.ages.Max = max(own.ages.Min, ages.Min), min(own.ages.Max, ages.Max)
			}
			own.name = own.ages.String()
		} else if column >= 0 {
			own.name = cmp.Or(row.Cells[column], "(blank)")
		}
		own.rows = append(groups[own.name].rows, i)
		groups[own.name] = own
	}
	if len(groups) == 0 {
		return nil, f.Errorf(-1, "has nobody at the ages asked for")
	} else if len(groups) > maxGroups {
		return nil, f.Errorf(-1, "has %d values of %s, and the limit is %d groups", len(groups), by, maxGroups)
	}
	return slices.SortedFunc(maps.Values(groups), func(a, b subset) int { return compareLabels(a.name, b.name) }), nil
}

const maxGroups = 10_000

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
	if f.women == nil {
		for i, row := range rows {
			if j := slices.IndexFunc(rows[:i], func(other int) bool { return f.ages[other] == f.ages[row] }); j >= 0 {
				return nil, f.Errorf(row, "repeats the age of line %d; remove one, choose with --where, or fit each group with --by", f.Rows[rows[j]].Line)
			}
		}
		return pick(f.status, rows), nil
	}
	return estimate.StatusOf(pick(f.women, rows)), nil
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
		texts, numeric := make([]string, len(f.Rows)), 0
		for i, row := range f.Rows {
			if texts[i] = row.Cells[column]; texts[i] == "" && !f.unused[i] {
				return nil, f.Errorf(i, "the covariate %s is blank; fill it in, with a category such as unknown if need be", heading)
			} else if v, _, ok := labels.Number(texts[i]); ok && !math.IsNaN(v) {
				numeric++
			}
		}
		switch {
		case isValue:
			c.Numbers = indicator(texts, value)
		case c.Reference == "" && 2*numeric > len(texts):
			c.Numbers, err = f.Filled(column, input.Range{Min: -1e15, Max: 1e15})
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
		if own[i] = row.Cells[column]; own[i] == "" {
			return nil, nil, f.Errorf(i, "the marriage has no %s; fill it in", name)
		}
		if !slices.Contains(all, own[i]) {
			if all = append(all, own[i]); len(all) > 20 {
				return nil, nil, f.Errorf(i, "%s has more than the limit of 20 types", name)
			}
		}
	}
	slices.SortFunc(all, compareLabels)
	return own, all, nil
}
