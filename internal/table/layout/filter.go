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
	// column is as the user wrote it, and key is that folded.
	column, key string
	values      []string
	exclude     bool

	// A filter on a dimension compares meanings, not words.
	dimension   labels.Dimension
	onDimension bool
	spans       []labels.Span

	// found says that the file has the column, and matched that some row has one of the values.
	found, matched bool
	// verdicts remembers which cells match, and seen lists them for messages.
	verdicts map[string]bool
	seen     []string
	// The last cell is kept apart, since the next row usually repeats it.
	lastText    string
	lastVerdict bool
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
		column = strings.TrimSpace(column)
		value = strings.TrimSpace(value)
		if !ok || column == "" || value == "" {
			return nil, input.Errorf("%q is not a filter; write COLUMN=VALUE, or COLUMN!=VALUE to leave rows out", text)
		}
		i := slices.IndexFunc(filters, func(f *filter) bool { return f.names(column) && f.exclude == exclude })
		if i < 0 {
			i = len(filters)
			filters = append(filters, &filter{
				column:      column,
				key:         labels.Fold(column),
				exclude:     exclude,
				verdicts:    map[string]bool{},
				onDimension: true,
			})
		}
		f := filters[i]
		f.values = append(f.values, value)
		name, isName := words.Name(column)
		span, isLabel := words.Value(name.Dimension, value)
		if m := yearRange.FindStringSubmatch(value); m != nil && isName && name.Dimension == labels.Year {
			first, _ := strconv.Atoi(m[1])
			last, _ := strconv.Atoi(m[2])
			span = labels.Span{Form: labels.Closed, Lo: int16(first), Hi: int16(last)}
			isLabel = true
		}
		f.dimension = name.Dimension
		f.onDimension = f.onDimension && isName && name.Exact && isLabel
		f.spans = append(f.spans, span)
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
	if !f.onDimension || f.dimension != d || f.exclude || len(f.spans) != 1 {
		return false
	}
	return d != labels.Year || f.spans[0].Form != labels.Closed
}

// names reports whether a heading is the filter's column.
func (f *filter) names(heading string) bool { return sameColumn(f.key, heading) }

// sameColumn reports whether a folded name is a heading, or its code or name.
func sameColumn(key, heading string) bool {
	code, name, _ := labels.SplitCode(heading)
	forms := []string{ColumnName(heading), heading, code, name}
	return key != "" && slices.ContainsFunc(forms, func(form string) bool { return labels.Fold(form) == key })
}

// matches compares a cell with the values: whole, or by its code or its name.
func (f *filter) matches(text string) bool {
	if text == f.lastText && text != "" {
		return f.lastVerdict
	}
	verdict, ok := f.verdicts[text]
	if !ok {
		code, name, _ := labels.SplitCode(text)
		// Messages offer the month 202311 as 2023-11.
		forms := []string{labels.Fold(asDate(text)), labels.Fold(text), labels.Fold(code), labels.Fold(name)}
		verdict = slices.ContainsFunc(f.values, func(v string) bool {
			return v == text || (labels.Fold(v) != "" && slices.Contains(forms, labels.Fold(v)))
		})
		if len(f.verdicts) < maxRemembered {
			text = strings.Clone(text)
			f.verdicts[text] = verdict
			f.seen = append(f.seen, text)
		}
	}
	f.matched = f.matched || verdict
	f.lastText = text
	f.lastVerdict = verdict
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
	if got.Known() && f.dimension == labels.Year {
		f.seeYear(got.Lo)
	}
	return f.exclude
}

// seeYear lists a year that did not match, for the message if none does.
func (f *filter) seeYear(year int16) {
	const most = 500          // longer than any series
	key := string(rune(year)) // quicker than its digits, and this runs for every value
	if len(f.seen) < most && !f.verdicts[key] {
		f.verdicts[string(rune(year))] = true
		f.seen = append(f.seen, strconv.Itoa(int(year)))
	}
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
		const most = 12 // as many as are worth listing
		return input.Suggest(name, r.Unused[:min(len(r.Unused), most)])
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
		case f.exclude:
			r.understand("filter: %s is not %s", f.column, strings.Join(f.values, " or "))
		default:
			r.understand("filter: %s is %s", f.column, strings.Join(f.values, " or "))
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
