package table

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// questionBreaks records and names the years in which a value that is kept is flagged as a break in series.
func (r *reading) questionBreaks() {
	for _, declared := range r.Declared {
		if declared.IsBreak == nil {
			continue
		}
		for i := range r.Values {
			v := &r.Values[i]
			year := int(v.Place[Year].Lo)
			if year != 0 && !slices.Contains(r.Breaks, year) && declared.IsBreak(int(v.Line)) {
				r.Breaks = append(r.Breaks, year)
			}
		}
	}
	if len(r.Breaks) > 0 {
		slices.Sort(r.Breaks)
		r.warnf("flags a break in series (b) in %s, so a change from the year before may be one of method",
			input.Spans(r.Breaks))
	}
}
