package table

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"math"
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
	for _, stage := range []func() error{r.chooseMeasure, r.checkDimensions, r.applyUnits, r.settleAges, r.merge} {
		if err := stage(); err != nil {
			return err
		}
	}
	t.Rows = make([]Row, 0, len(r.Values))
	var empty []int
	for year := range runs(r.Values, func(a, b *value) bool { return a.Place[Year] == b.Place[Year] }) {
		before := len(t.Rows)
		if r.addYear(r.withoutTotals(year)); len(t.Rows) == before {
			empty = append(empty, int(year[0].Place[Year].Lo))
		}
	}
	if len(t.Rows) == 0 {
		return input.Errorf("has only blanks and totals where the values should be")
	} else if len(empty) > 0 {
		t.understand("left out, for want of values: %s", input.Spans(empty))
	}
	return r.questionUnits()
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

// applyUnits scales the values, and refuses those that cannot be of this kind.
func (r *reading) applyUnits() error {
	power, given, err := r.source.power()
	if err != nil {
		return err
	}
	schema := schemas[r.Kind]
	var problems input.List
	for i := range r.Values {
		v := &r.Values[i]
		if given {
			v.Scale, v.HasScale = power, true
		} else if v.HasScale && (v.Scale < 0) != schema.rates {
			if !schema.rates {
				return input.Errorf("says that its values are rates, where counts are needed; if they are counts, add --unit ones")
			}
			v.Scale, v.HasScale = 0, false
		}
		if v.Scale != 0 {
			if v.Number = scaled(v.Number, v.Scale); i == 0 || v.Scale != r.Values[i-1].Scale {
				r.step = max(r.step, scaled(1, v.Scale))
				r.understand("unit: %s", Units()[max(slices.Index(unitPowers, v.Scale), 0)])
			}
		}
		switch {
		case problems.Len() >= layout.MaxProblems:
		case v.Number < 0 && !schema.signed:
			problems.Add(input.At("", int(v.Line), "the %s, %v, is negative; give 0 or more", schema.value, v.Number))
		case r.Kind == Fertility && v.Place[Order].Known() && v.Place[Order].Lo == 0:
			problems.Add(input.At("", int(v.Line), "birth orders start at 1; if this is the number of earlier children, add 1 to each"))
		case schema.rates && v.Place[Age].Known() && v.Number > r.highestRate(v):
			return input.At("", int(v.Line), "%v at age %v is too high for a %v rate; if the rates are per thousand, add --unit per-1000", v.Number, v.Place[Age], r.Kind)
		}
	}
	if schema.rates {
		r.step = 1e-3
	}
	return problems.Err()
}

func (r *reading) highestRate(v *value) float64 {
	switch {
	case r.Kind == Fertility:
		return 0.6
	case r.Kind == Divorce || r.chances:
		return 1
	case v.Place[Age].Lo < 90:
		return 1.5
	}
	return math.Inf(1)
}

// questionUnits warns of a population that looks as if it were in thousands:
// small, and given to a fixed few decimals.
func (r *reading) questionUnits() error {
	if r.Kind != Population || r.Values[0].HasScale {
		return nil
	}
	total, fractions, cells := 0.0, 0, 0
	for _, v := range r.Values {
		if v.Place[Year] == r.Values[0].Place[Year] && v.Number > 0 {
			if thousandths := v.Number * 1000; math.Abs(thousandths-math.Round(thousandths)) > 1e-4 {
				return nil
			}
			if cells++; v.Number != math.Trunc(v.Number) {
				fractions++
			}
		}
	}
	for _, row := range r.Rows {
		if row.Year == r.Rows[0].Year && row.Value > 0 {
			total += row.Value
		}
	}
	if total < 1.5e6 && 2*fractions > cells {
		r.warnf("has only %.0f people, counted in fractions; if the counts are in thousands, add --unit thousands, and if not, --unit ones", total)
	}
	return nil
}
