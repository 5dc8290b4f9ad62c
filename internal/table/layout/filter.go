package layout

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// These stand for what is not a column of the file: a workbook's sheet, the
// heading of a section, a column's own heading, and whose age a matrix's rows give.
const (
	sheetColumn   = "sheet"
	sectionColumn = "section"
	headingColumn = "column"
	rowsColumn    = "rows"
)

// filter keeps the rows whose cell in a column is one of some values, or none of them.
type filter struct {
	column, key string
	values      []string
	exclude     bool

	// A filter on a dimension compares meanings, not words.
	dimension   labels.Dimension
	onDimension bool
	spans       []labels.Span

	found, matched bool
	verdicts       map[string]bool
	seen           []string
	lastText       string
	lastVerdict    bool
}

var (
	yearRange = regexp.MustCompile(`^(\d{4})\s*[-–]\s*(\d{4})$`)
	subYear   = regexp.MustCompile(`\pL|^\d{4}-[01]\d$`)
)

func parseFilters(where []string, words *labels.Reader) ([]*filter, error) {
	var filters []*filter
	for _, text := range where {
		column, value, ok := strings.Cut(text, "=")
		column, exclude := strings.CutSuffix(column, "!")
		if column, value = strings.TrimSpace(column), strings.TrimSpace(value); !ok || column == "" || value == "" {
			return nil, input.Errorf("%q is not a filter; write COLUMN=VALUE, or COLUMN!=VALUE to leave rows out", text)
		}
		i := slices.IndexFunc(filters, func(f *filter) bool { return f.names(column) && f.exclude == exclude })
		if i < 0 {
			i, filters = len(filters), append(filters, &filter{column: column, key: labels.Fold(column), exclude: exclude, verdicts: map[string]bool{}, onDimension: true})
		}
		f := filters[i]
		f.values = append(f.values, value)
		name, isName := words.Name(column)
		span, isLabel := words.Value(name.Dimension, value)
		if m := yearRange.FindStringSubmatch(value); m != nil && isName && name.Dimension == labels.Year {
			first, _ := strconv.Atoi(m[1])
			last, _ := strconv.Atoi(m[2])
			span, isLabel = labels.Span{Form: labels.Closed, Lo: int16(first), Hi: int16(last)}, true
		}
		f.dimension, f.onDimension, f.spans = name.Dimension, f.onDimension && isName && name.Exact && isLabel, append(f.spans, span)
		if name.Dimension == labels.Year && partOfYear(value) {
			f.onDimension = false
		}
	}
	return filters, nil
}

// partOfYear reports a date that says more than its year, as a day or a quarter does.
func partOfYear(text string) bool {
	date, ok := labels.DateOf(text)
	return ok && date.First == date.Last && (date.Day != "" || subYear.MatchString(text))
}

// gives reports whether the filter names just one value of a dimension.
func (f *filter) gives(d labels.Dimension) bool {
	return f.onDimension && f.dimension == d && !f.exclude && len(f.spans) == 1 && (d != labels.Year || f.spans[0].Form != labels.Closed)
}

// names reports whether a heading is the filter's column.
func (f *filter) names(heading string) bool { return sameColumn(f.key, heading) }

func sameColumn(key, heading string) bool {
	rows := ColumnName(heading)
	code, name, _ := labels.SplitCode(heading)
	return key != "" && (labels.Fold(rows) == key || labels.Fold(heading) == key || labels.Fold(code) == key || labels.Fold(name) == key)
}

// matches compares a cell with the values: whole, or by its code or its name.
func (f *filter) matches(text string) bool {
	if text == f.lastText && text != "" {
		return f.lastVerdict
	}
	verdict, ok := f.verdicts[text]
	if !ok {
		code, name, _ := labels.SplitCode(text)
		forms := []string{labels.Fold(text), labels.Fold(code), labels.Fold(name)}
		verdict = slices.ContainsFunc(f.values, func(v string) bool {
			return v == text || (labels.Fold(v) != "" && slices.Contains(forms, labels.Fold(v)))
		})
		if len(f.verdicts) < maxRemembered {
			text = strings.Clone(text)
			f.verdicts[text], f.seen = verdict, append(f.seen, text)
		}
	}
	f.matched, f.lastText, f.lastVerdict = f.matched || verdict, text, verdict
	return verdict
}

func (f *filter) keeps(text string) bool { return f.matches(text) != f.exclude }

func (f *filter) keepsPlace(p *labels.Place) bool {
	got := p[f.dimension]
	for _, want := range f.spans {
		same := want.Form == got.Form && want.Lo == got.Lo
		if f.dimension == labels.Year && want.Form == labels.Closed {
			same = got.Known() && want.Lo <= got.Lo && got.Lo <= want.Hi
		} else if (f.dimension == labels.Age || f.dimension == labels.Order) && want.Known() && got.Known() {
			same = want.Lo <= got.Lo && got.Hi <= want.Hi
		} else if f.dimension == labels.Year && want.Hi != 0 {
			same = want == got
		}
		if same {
			f.matched = true
			return !f.exclude
		}
	}
	if len(f.seen) < 500 && got.Known() && f.dimension == labels.Year && !f.verdicts[string(rune(got.Lo))] {
		f.verdicts[string(rune(got.Lo))], f.seen = true, append(f.seen, labels.Span{Form: labels.Single, Lo: got.Lo, Hi: got.Lo}.String())
	}
	return f.exclude
}

// missed reports a value that matched no row, though another of the filter's did.
func (f *filter) missed(value string) bool {
	if len(f.values) == 1 || !f.matched || f.onDimension || len(f.seen) >= maxRemembered {
		return false
	}
	alone := filter{values: []string{value}, verdicts: map[string]bool{}}
	return !slices.ContainsFunc(f.seen, alone.matches)
}

// checkOptions reports the filters and sums that named nothing in the file.
func (r *reader) checkOptions() error {
	var problems input.List
	columns := func(name string) string {
		if len(r.Unused) == 0 {
			return "it has none to choose by"
		}
		return input.Suggest(name, r.Unused[:min(len(r.Unused), 12)])
	}
	for _, f := range r.filters {
		switch {
		case !f.found && r.Shared:
			addOnce(&r.Warnings, "has no column %q, so it is not filtered by that", f.column)
		case !f.found:
			problems.Add(input.Errorf("has no column %q to filter by; %s", f.column, columns(f.column)))
		case !f.matched && len(f.seen) > 0:
			hint := input.Suggest(f.values[0], f.seen)
			if !strings.HasSuffix(hint, "?") || f.onDimension {
				hint = "it has " + Brief(f.seen)
			}
			problems.Add(input.Errorf("has no rows where %s is %s; %s", f.column, Brief(f.values), hint))
		case !f.matched && problems.Len() == 0:
			problems.Add(input.Errorf("has no rows where %s is %s", f.column, Brief(f.values)))
		default:
			r.understand("filter: %s %s %s", f.column, map[bool]string{false: "is", true: "is not"}[f.exclude], strings.Join(f.values, " or "))
		}
		for _, v := range f.values {
			if f.missed(v) {
				problems.Add(input.Errorf("has no rows where %s is %q; it has %s", f.column, v, Brief(f.seen)))
			}
		}
	}
	for i, name := range r.Sum {
		if !r.summed[i] && r.Shared {
			addOnce(&r.Warnings, "has no column %q, so it is not added up by that", name)
		} else if !r.summed[i] {
			problems.Add(input.Errorf("has no column %q to add up; %s", name, columns(name)))
		}
	}
	if problems.Len() == 0 && len(r.Values) == 0 {
		problems.Add(input.Errorf("has no rows left after the filters"))
	}
	return problems.Err()
}

// maxRemembered bounds the caches of a column's distinct cells.
const maxRemembered = 100_000

// ColumnName returns the name by which a filter knows a heading such as "geo\time".
func ColumnName(heading string) string {
	name, _, _ := strings.Cut(heading, `\`)
	return name
}
