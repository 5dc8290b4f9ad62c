package table

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// Register is the yearly totals of a table of [Events], oldest first. A year with a blank is left out.
type Register struct {
	// Marriages and Divorces count couples.
	Marriages, Divorces, Births []demog.Point
}

// Register returns the totals of the years up to one.
func (t *Table) Register(until int) (Register, error) {
	var totals [eventKinds][]demog.Point
	for _, r := range t.Rows {
		if r.Year <= until {
			totals[r.Event] = append(totals[r.Event], demog.Point{Year: r.Year, Value: r.Value})
		}
	}
	register := Register{Marriages: totals[Marriage], Divorces: totals[Dissolution], Births: totals[Birth]}
	if years := t.Years(); years[0] > until {
		return register, t.errorf(0, "has no year up to %d; it has %s", until, input.Spans(years))
	}
	return register, t.Faults(0, until)
}

// readEvents reads yearly totals, whose event is named by a column's heading or by a label in each row.
func (t *Table) readEvents(source Source) error {
	var names eventNames
	names, source.Labels = takeEventLabels(source.Labels)
	r, request, err := t.newReading(source)
	if err != nil {
		return err
	}
	request.Ageless = true
	request.EveryColumn = true
	r.SHA256, err = source.hashed(func(file io.Reader) (err error) {
		r.Result, err = layout.Read(file, request)
		return err
	})
	if err != nil {
		return err
	}
	t.Understood = r.Result.Understood
	for _, w := range r.Result.Warnings {
		t.warnf("%s", w)
	}
	if err := r.checkDimensions(); err != nil {
		return err
	}
	return r.addEvents(names)
}

// eventOf returns a value's event or, if it has none, the words that might have named one.
func (r *reading) eventOf(v *value, names eventNames) (event Event, texts []string, ok bool) {
	texts = []string{r.Titles[v.Column]}
	for _, extra := range r.Extras[v.Extras] {
		texts = append(texts, extra.Text)
	}
	for _, text := range texts {
		if event, ok := names.event(text); ok {
			return event, nil, true
		}
	}
	return 0, texts, false
}

// eventCell tells apart the values that are added up to one total.
type eventCell struct {
	Key
	part int32
}

func (r *reading) addEvents(names eventNames) error {
	power, given, err := r.source.power()
	if err != nil {
		return err
	}
	unknown := r.keepEvents(names)
	wholes, err := r.checkParts()
	if err != nil {
		return err
	}
	totals := map[Key]Row{}
	seen := map[eventCell]bool{}
	for i := range r.Values {
		v := &r.Values[i]
		event, _, _ := r.eventOf(v, names)
		if given {
			v.Scale = power
		}
		key := Key{Year: int(v.Place[Year].Lo), Event: event}
		isWhole := len(wholes) > 0 && wholes[v.Part]
		if v.Scale < 0 || math.IsNaN(v.Number) || isWhole || !r.checkEvent(v, key, seen) {
			continue
		}
		totals[key] = Row{Key: key, Line: int(v.Line), Value: totals[key].Value + scaled(v.Number, v.Scale)}
	}
	for _, row := range totals {
		if row.Value > 0 {
			r.Rows = append(r.Rows, row)
		} else {
			r.assume("a total of 0 is taken for a blank")
		}
	}
	slices.SortFunc(r.Rows, func(a, b Row) int { return cmp.Or(a.Year-b.Year, cmp.Compare(a.Event, b.Event)) })
	if len(r.Rows) == 0 {
		return cmp.Or(r.Faults(0, math.MaxInt), input.Errorf("has no numbers of marriages, divorces or births; "+
			"give each a column of that name, or name it with --label NAME=marriages (not understood: %s)",
			cmp.Or(layout.Brief(unknown), "nothing")))
	}
	if len(unknown) > 0 {
		r.understand("passed over, as naming no event: %s", layout.Brief(unknown))
	}
	return nil
}

// keepEvents puts in order the values that name an event, and returns the words of those that it drops.
func (r *reading) keepEvents(names eventNames) (unknown []string) {
	var kept []value
	for i := range r.Values {
		_, texts, ok := r.eventOf(&r.Values[i], names)
		if ok {
			kept = append(kept, r.Values[i])
		}
		unknown = append(unknown, texts...)
	}
	r.Values = sortValues(kept)
	slices.Sort(unknown)
	return slices.Compact(unknown)
}

// checkEvent reports whether a value is one year's count, and records a fault if not.
func (r *reading) checkEvent(v *value, key Key, seen map[eventCell]bool) bool {
	line := int(v.Line)
	cell := eventCell{Key: key, part: v.Part}
	ofPeriod := false
	for _, period := range r.Periods {
		isLong := period.Last > period.First+1 // 2019/20 is one year
		ofPeriod = ofPeriod || (isLong && int(period.Span().Lo) == key.Year)
	}
	switch {
	case ofPeriod || r.Result.Begins[key.Year] != "":
		r.faultf(key.Year, line, "has %v for a period that is not a year; give a total for each year", key.Event)
	case v.Number < 0 || math.IsInf(scaled(v.Number, v.Scale), 0):
		r.faultf(key.Year, line, "%v is no number of %v", v.Number, key.Event)
	case seen[cell]:
		r.faultf(key.Year, line, "has a second number of %v for %d; choose one with --where COLUMN=VALUE, "+
			"or add them up with --sum COLUMN", key.Event, key.Year)
	default:
		seen[cell] = true
		return true
	}
	return false
}

// eventsSheet returns the clean table of events: a row for each year.
func (t *Table) eventsSheet() sheet.Sheet {
	columns := []string{Year.String()}
	for event := range eventKinds {
		columns = append(columns, event.String())
	}
	rows := func(add func(...sheet.Cell)) {
		for _, year := range t.Years() {
			cells := []sheet.Cell{sheet.Int(year)}
			for range eventKinds {
				cells = append(cells, sheet.Number(math.NaN()))
			}
			for _, r := range t.Rows {
				if r.Year == year {
					cells[1+r.Event] = sheet.Number(r.Value)
				}
			}
			add(cells...)
		}
	}
	return sheet.Sheet{Name: t.Kind.String(), Columns: columns, Rows: rows}
}

// eventsSummary gives each event's years.
func (t *Table) eventsSummary() (lines []string) {
	var years [eventKinds][]int
	for _, r := range t.Rows {
		years[r.Event] = append(years[r.Event], r.Year)
	}
	for event := range eventKinds {
		if len(years[event]) > 0 {
			lines = append(lines, "result: "+event.String()+" for "+input.Spans(years[event]))
		}
	}
	return lines
}
