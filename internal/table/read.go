package table

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// reading is a table on its way from labelled values to clean rows.
type reading struct {
	*Table
	*layout.Result
	source Source
	words  *labels.Reader
	// step is the size of the last digit that the values may have been rounded to.
	step float64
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
	t := &Table{Kind: kind, File: source.Path}
	err := t.read(source)
	return t, input.InFile(t.File, err)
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

func (t *Table) read(source Source) error {
	request, err := source.request()
	if err != nil {
		return err
	}
	request.Measures, request.ValueName = t.Kind.measures(), schemas[t.Kind].value
	request.Cohorts = t.Kind == Fertility
	for d := range request.Takes {
		request.Takes[d] = t.Kind.takes(Dimension(d))
	}
	r := &reading{Table: t, source: source, words: request.Labels, step: 1}
	t.SHA256, err = source.hashed(func(file io.Reader) (err error) {
		r.Result, err = layout.Read(file, request)
		return err
	})
	if err != nil {
		return err
	}
	t.Cohort, t.Day, t.Understood = r.Result.Cohort, r.Result.Day, r.Result.Understood
	for _, w := range r.Result.Warnings {
		t.warnf("%s", w)
	}
	r.questionTitle()
	for _, stage := range []func() error{r.chooseMeasure, r.checkDimensions, r.applyUnits, r.settleAges, r.settleOpenEnded, r.merge} {
		if err := stage(); err != nil {
			return err
		}
	}
	r.inFractions = t.Kind == Population && len(r.Values) > 0 && !r.Values[0].HasScale && mostlyFractions(r.Values)
	t.Rows = make([]Row, 0, len(r.Values))
	var empty []int
	for year := range runs(r.Values, func(a, b *value) bool { return a.Place[Year] == b.Place[Year] }) {
		before, label := len(t.Rows), year[0].Place[Year]
		if r.addYear(r.withoutTotals(year)); len(t.Rows) == before {
			empty = append(empty, int(label.Lo))
		}
	}
	if len(t.Rows) == 0 {
		return input.Errorf("has only blanks and totals where the values should be")
	} else if len(empty) > 0 {
		t.understand("left out, for want of values: %s", input.Spans(empty))
	}
	r.questionUnits()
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

// chooseMeasure keeps the best measure of a life table that has several in its rows.
func (r *reading) chooseMeasure() error {
	if r.Kind != Mortality {
		return nil
	}
	for _, m := range []labels.Measure{labels.DeathRate, labels.DeathChance} {
		if slices.ContainsFunc(r.Values, func(v value) bool { return v.Measure == m }) {
			r.Values = slices.DeleteFunc(r.Values, func(v value) bool { return v.Measure != m })
			if r.chances = m == labels.DeathChance; r.chances {
				r.understand("values: chances of dying, turned into rates")
			}
			return nil
		}
	}
	if r.Values = slices.DeleteFunc(r.Values, func(v value) bool { return v.Measure == labels.OtherMeasure }); len(r.Values) == 0 {
		return input.Errorf("has neither death rates (mx) nor chances of dying (qx)")
	}
	r.warnf("does not say whether it has death rates (mx) or chances of dying (qx), and is read as rates; head the column mx or qx")
	return nil
}

func (r *reading) checkDimensions() error {
	for i := range r.Values {
		for d, span := range &r.Values[i].Place {
			r.has[d] = r.has[d] || span.Known()
		}
	}
	var problems input.List
	for _, d := range schemas[r.Kind].needed {
		others := ""
		if len(r.Unused) > 0 {
			others = ", or name it with --label NAME=" + r.Kind.column(d) + " (not understood: " + layout.Brief(r.Unused) + ")"
		}
		switch {
		case r.has[d]:
		case d == Sex && r.Labelled[Sex]:
			r.understand("sex: both together, so the clean table has no sex column")
		case d == Sex:
			problems.Add(input.Errorf("has no sex column; add it%s. If the whole table is of one sex, say --where sex=female, male or total", others))
		case d == Year && r.source.Year != 0:
			for i := range r.Values {
				r.Values[i].Place[Year] = labels.Span{Form: labels.Single, Lo: int16(r.source.Year)}
			}
			r.has[Year] = true
		case d == Year:
			problems.Add(input.Errorf("has no year column, and no title gives one year; add it%s, or give the year with --where year=YEAR", others))
		default:
			problems.Add(input.Errorf("has no %s column; add it%s", r.Kind.column(d), others))
		}
	}
	if i := slices.IndexFunc(r.Values, func(v value) bool { return r.has[Year] && !v.Place[Year].Known() }); i >= 0 {
		r.Values = slices.DeleteFunc(r.Values, func(v value) bool { return !v.Place[Year].Known() })
		r.warnf("values with no year were left out")
	}
	return problems.Err()
}
