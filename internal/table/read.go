package table

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// reading is a table on its way from labelled values to clean rows.
type reading struct {
	*Table
	*layout.Result
	// source is what the user asked for, and words reads labels with their meanings.
	source Source
	words  *labels.Reader
	// step is the size of the last digit that the values may have been rounded to.
	step float64
	// measure is what the values of a table of mortality are.
	measure labels.Measure
	// yearlyTotals says that a table of migrants has no ages.
	yearlyTotals bool
	// chances says that the values are chances of dying.
	chances bool
	// inFractions says that people are counted to a few decimals, with no unit given.
	inFractions bool
	// openEnded says that some group does not say where it starts.
	openEnded bool

	// totals is storage that each year uses in turn.
	totals []value

	// These keep each remark from being worked out for every value.
	warnedOfTotals, spreadOpen, spreadGroups, joinedStatuses bool
	totalsNoted                                              [][labels.Dimensions]bool
}

type value = layout.Value

// Read reads a table of the given kind.
func Read(source Source, kind Kind) (*Table, error) {
	if source.OtherSex != "" {
		return readBySex(source, kind)
	}
	t := &Table{Kind: kind, File: source.Path}
	read := t.read
	if kind == Events {
		read = t.readEvents
	}
	return t, input.InFile(t.File, read(source))
}

// hashed passes a file to read, and returns its SHA-256.
func (s Source) hashed(read func(io.Reader) error) (string, error) {
	file, err := s.open()
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	if seeker, ok := file.(io.ReadSeeker); ok {
		if err := cells.CheckSize(seeker); err != nil {
			return "", input.Errorf("%v", err)
		}
	}
	hash := sha256.New()
	if err := read(io.TeeReader(file, hash)); err != nil {
		return "", err
	}
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}

// newReading checks the user's options, and says what to look for in the file.
func (t *Table) newReading(source Source) (*reading, layout.Request, error) {
	request, err := source.request(t.Kind)
	if err != nil {
		return nil, request, err
	}
	request.Measures = t.Kind.measures()
	request.ValueName = schemas[t.Kind].value
	measure, err := source.measure(t.Kind)
	if err != nil {
		return nil, request, err
	}
	if measure != labels.Unstated {
		request.Measures = slices.Insert(request.Measures, 0, measure)
		request.ValueName = strings.ToLower(source.Measure)
	}
	request.Whole = !schemas[t.Kind].rates && source.Unit == ""
	request.Cohorts = t.Kind == Fertility
	for d := range request.Takes {
		request.Takes[d] = t.Kind.takes(Dimension(d))
	}
	r := &reading{Table: t, source: source, words: request.Labels, step: 1, measure: measure}
	return r, request, nil
}

func (t *Table) read(source Source) error {
	r, request, err := t.newReading(source)
	if err != nil {
		return err
	}
	if err := r.findValues(request); err != nil {
		return err
	}
	t.periods = r.Periods
	t.Cohort = r.Result.Cohort
	t.Day = r.Result.Day
	t.Begins = r.Result.Begins
	t.Understood = r.Result.Understood
	for _, w := range r.Result.Warnings {
		t.warnf("%s", w)
	}
	r.questionTitle()
	r.questionAgeAtEnd()
	r.questionBreaks()
	stages := []func() error{
		r.refuseConditional,
		r.chooseMeasure,
		r.dropShares,
		r.checkDimensions,
		r.applyUnits,
		r.settleAges,
		r.settleOpenEnded,
		r.refineStep,
		r.mendStrays,
		r.mergeMeasures,
	}
	for _, stage := range stages {
		if err := stage(); err != nil {
			return err
		}
	}
	r.inFractions = t.Kind == Population && len(r.Values) > 0 && !r.Values[0].HasScale && mostlyFractions(r.Values)
	oneSexLacksStatus := r.standInForStatus()
	t.Rows = make([]Row, 0, len(r.Values))
	var empty, onlyTotals []int
	for year := range runs(r.Values, func(a, b *value) bool { return a.Place[Year] == b.Place[Year] }) {
		before := len(t.Rows)
		label := year[0].Place[Year]
		hasNumbers := slices.ContainsFunc(year, func(v value) bool { return v.Number > 0 })
		r.addYear(r.withoutTotals(year))
		switch {
		case len(t.Rows) > before:
		case hasNumbers && !t.Cohort:
			onlyTotals = append(onlyTotals, int(label.Lo))
		default:
			empty = append(empty, int(label.Lo))
		}
	}
	if oneSexLacksStatus {
		r.addUpStatuses()
	}
	if len(t.Rows) == 0 {
		return cmp.Or(t.Faults(0, math.MaxInt), input.Errorf("has only blanks and totals where the values should be"))
	}
	if len(onlyTotals) > 0 {
		t.warnf("has totals but none of their parts for %s, which is left out", input.Spans(onlyTotals))
	}
	if len(empty) > 0 {
		t.understand("left out, for want of values: %s", input.Spans(empty))
	}
	if err := r.keepCohabitants(); err != nil {
		return err
	}
	r.questionUnits()
	return r.spreadYearlyTotals()
}

// findValues reads the file. A workbook of migrants in which no sheet has ages is read again, as yearly totals.
func (r *reading) findValues(request layout.Request) error {
	read := func(file io.Reader) (err error) {
		r.Result, err = layout.Read(file, request)
		return err
	}
	var err, errOfTotals error
	r.SHA256, err = r.source.hashed(read)
	if err == nil || r.Kind != Migration || r.Result != nil {
		return err
	}
	request.Ageless = true
	r.SHA256, errOfTotals = r.source.hashed(read)
	if errOfTotals != nil {
		return err
	}
	return nil
}

// runs yields the stretches of values that belong together.
func runs(values []value, together func(a, b *value) bool) func(yield func([]value) bool) {
	return func(yield func([]value) bool) {
		for len(values) > 0 {
			n := 1
			for n < len(values) && together(&values[0], &values[n]) {
				n++
			}
			if !yield(values[:n:n]) {
				return
			}
			values = values[n:]
		}
	}
}

// checkDimensions notes the dimensions that the table has, and reports those that it lacks.
func (r *reading) checkDimensions() error {
	for i := range r.Values {
		for d, span := range &r.Values[i].Place {
			r.has[d] = r.has[d] || span.Known()
		}
	}
	r.yearlyTotals = r.Kind == Migration && r.has[Year] && !r.has[Age]
	var problems input.List
	for _, d := range schemas[r.Kind].needed {
		others := ""
		if len(r.Unused) > 0 {
			others = fmt.Sprintf(", or name it with --label NAME=%s (not understood: %s)",
				r.Kind.column(d), layout.Brief(r.Unused))
		}
		switch {
		case r.has[d], r.yearlyTotals:
		case d == Sex && r.Labelled[Sex]:
			r.understand("sex: both together, so the clean table has no sex column")
		case d == Sex && r.source.oneOfPair:
			problems.Add(r.takeSexFromName())
		case d == Sex:
			problems.Add(input.Errorf(
				"has no sex column; add it%s. If the whole table is of one sex, say --where sex=female, male or total",
				others))
		case d == Year && r.source.Year != 0:
			for i := range r.Values {
				r.Values[i].Place[Year] = labels.Span{Form: labels.Single, Lo: int16(r.source.Year)}
			}
			r.has[Year] = true
		case d == Year:
			problems.Add(input.Errorf(
				"has no year column, and no title gives one year; add it%s, or give the year with --where year=YEAR",
				others))
		default:
			problems.Add(input.Errorf("has no %s column; add it%s", r.Kind.column(d), others))
		}
	}
	noYear := func(v value) bool { return !v.Place[Year].Known() }
	if r.has[Year] && slices.ContainsFunc(r.Values, noYear) {
		r.Values = slices.DeleteFunc(r.Values, noYear)
		r.warnf("values with no year were left out")
	}
	return problems.Err()
}
