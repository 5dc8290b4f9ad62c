// Package survey reads the files of fit schedule into samples, and fits the
// models asked for to each group.
package survey

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// Kind is a kind of sample.
type Kind string

// The kinds. Auto chooses by the file's columns.
const (
	Auto        Kind = "auto"
	Status      Kind = "status"
	EverMarried Kind = "ever-married"
	AllWomen    Kind = "all-women"
	Rates       Kind = "rates"
)

func (k Kind) String() string { return string(k) }

// A column's other names are those of first births.
var (
	eventAges  = []string{"age_at_marriage", "age_at_first_marriage", "age_at_first_birth", "age_at_birth"}
	everCount  = []string{"ever_married", "mothers"}
	neverCount = []string{"never_married", "childless"}
)

// youngestMarriage is the age below which a marriage must be a code or a slip.
const youngestMarriage = 5

var anyCount = input.Range{Max: 1e15}

// file is a sample's file, with the columns that its kind needs read.
type file struct {
	*table.Records
	kind Kind
	// ages are completed years, or exact ones if any has a fraction. widths is
	// above 1 for a group of ages.
	ages   []float64
	widths []int
	// One of these has an entry for each row.
	status estimate.Status
	rates  []estimate.Rate
	women  []estimate.Woman
	exact  bool
	// unused marks the rows that count nobody.
	unused   []bool
	warnings []string
}

func readFile(source table.Source, kind Kind, grouped bool) (*file, error) {
	records, err := table.ReadRecords(source, "age")
	if err != nil {
		return nil, err
	}
	f := &file{Records: records, kind: kind}
	if err := f.readAges(); err != nil {
		return nil, err
	}
	individuals, counts, rates := f.Column(eventAges...) >= 0, f.Column(everCount...) >= 0 && f.Column(neverCount...) >= 0, f.Column("rate") >= 0
	switch {
	case counts && (kind == Status || (kind == Auto && !individuals)):
		f.kind, err = Status, f.readStatus()
	case individuals && kind != Rates:
		err = f.readWomen(grouped)
	case rates && (kind == Rates || kind == Auto):
		f.kind, err = Rates, f.readRates()
	default:
		wanted := map[Kind]string{Status: "ever_married and never_married", Rates: "rate", Auto: "ever_married and never_married, or age_at_marriage, or rate"}[kind]
		err = f.Errorf(-1, "needs the columns age and %s, and has %s; rename them, or say what a heading means, as in --label agemar=age_at_marriage", cmp.Or(wanted, "age_at_marriage"), input.Join(f.Columns, "and"))
	}
	return f, input.InFile(f.File, err)
}

func (f *file) ofBirths() bool {
	if f.kind == Status {
		return f.Column(everCount[0]) < 0
	}
	return f.kind != Rates && f.Column(eventAges[:2]...) < 0
}

func (f *file) readAges() error {
	column := f.Column("age")
	spans := map[string]labels.Span{}
	var err error
	f.ages, err = f.Numbers(column, true, func(text string) bool {
		if _, _, isNumber := labels.Number(text); isNumber || strings.HasPrefix(text, "#") { // #DIV/0! is not age 0
			return false
		}
		span, ok := f.Words.Value(labels.Age, text)
		spans[text] = span
		return ok
	})
	if err != nil {
		return input.InFile(f.File, err)
	}
	f.widths, f.unused = make([]int, len(f.ages)), make([]bool, len(f.ages))
	for i, row := range f.Rows {
		span, isLabel := spans[row.Cells[column]]
		switch f.widths[i] = 1; {
		case isLabel && span.Form == labels.Total:
			f.ages[i], f.unused[i] = 0, true
		case isLabel && (span.Form == labels.Single || span.Form == labels.Closed):
			f.ages[i], f.widths[i] = float64(span.Lo), int(span.Hi-span.Lo+1)
		case f.ages[i] > table.MaxAge:
			return f.Errorf(i, "age %s is past the limit of %d; correct it, or leave it out with --where %s", row.Cells[column], table.MaxAge, input.ShellWord("age!="+row.Cells[column]))
		case !(f.ages[i] >= 0):
			return f.Errorf(i, "the age %q cannot be placed on a curve; give an age or a closed group, or leave it out with --where %s", row.Cells[column], input.ShellWord("age!="+row.Cells[column]))
		}
	}
	return nil
}

func (f *file) readStatus() error {
	ever, err := f.counts(everCount...)
	if err != nil {
		return err
	}
	never, err := f.counts(neverCount...)
	f.exact = slices.ContainsFunc(f.ages, hasFraction)
	for i := range never {
		age := f.ages[i]
		if age+float64(f.widths[i]) <= youngestMarriage && ever[i] > 0 && !f.unused[i] {
			return f.Errorf(i, "nobody has married by age %v; correct the age", age)
		}
		if !f.exact {
			age += float64(f.widths[i]) / 2
		}
		f.status = append(f.status, estimate.StatusRow{Age: age, EverMarried: ever[i], NeverMarried: never[i]})
	}
	return err
}

func hasFraction(v float64) bool { return v > math.Floor(v) }

// optional reads a column of counts that the file may lack.
func (f *file) optional(names ...string) ([]float64, error) {
	if column := f.Column(names...); column >= 0 {
		return f.Filled(column, anyCount)
	}
	return nil, nil
}

// counts reads numbers of women, in the user's unit.
func (f *file) counts(names ...string) ([]float64, error) {
	scale, err := f.Scale()
	if err != nil {
		return nil, err
	}
	counts, err := f.optional(names...)
	if err == nil && (scale < 1 || (scale > 1 && counts == nil)) {
		return nil, f.Errorf(-1, "is a sample, which needs numbers of women; --unit can only say that they are in thousands or millions")
	}
	floats.Scale(scale, counts)
	return counts, err
}

func (f *file) readRates() error {
	scale, err := f.Scale()
	if err != nil {
		return err
	}
	rates, err := f.Filled(f.Column("rate"), input.Range{Max: 999.999 / min(scale*1000, 1)})
	if err != nil {
		return err
	}
	exposures, err := f.optional("exposure", "women")
	for i, rate := range rates {
		row := estimate.Rate{Age: int(f.ages[i]), Width: f.widths[i], Rate: rate * scale}
		if row.Rate >= 1 && !f.unused[i] {
			return f.Errorf(i, "a rate of %v is too high; if the rates are per thousand, add --unit per-1000", rate)
		} else if hasFraction(f.ages[i]) && f.ages[i] != math.Floor(f.ages[i])+0.5 {
			return f.Errorf(i, "rates are by completed age, and %v is not one", f.ages[i])
		}
		if exposures != nil {
			row.Exposure, f.unused[i] = exposures[i], f.unused[i] || exposures[i] == 0
		}
		f.rates = append(f.rates, row)
	}
	return err
}

func (f *file) readWomen(grouped bool) error {
	never := map[string]bool{}
	events, err := f.Numbers(f.Column(eventAges...), true, func(text string) bool {
		if text == "" || (text[0] >= '0' && text[0] <= '9') {
			return false
		}
		if _, ok := never[text]; !ok {
			status, isStatus := f.Words.Value(labels.Status, text)
			never[text] = strings.Trim(text, "-–—") == "" || slices.Contains([]string{"never", "none", "childless"}, labels.Fold(text)) ||
				(isStatus && status.Known() && status.Lo == int16(demog.NeverMarried))
		}
		return never[text]
	})
	if err != nil {
		return err
	}
	counts, err := f.counts("count", "women", "frequency")
	if err != nil {
		return err
	}
	weights, err := f.optional("weight", "weights", "sample_weight")
	if err != nil {
		return err
	}
	f.exact = !grouped && slices.ContainsFunc(f.ages, hasFraction) && slices.ContainsFunc(events, hasFraction)
	anySingle := false
	for i, event := range events {
		w := estimate.Woman{Age: f.ages[i], Married: !math.IsNaN(event)}
		if counts != nil {
			w.Count, f.unused[i] = counts[i], f.unused[i] || counts[i] == 0
		}
		if weights != nil {
			w.Weight, f.unused[i] = weights[i], f.unused[i] || weights[i] == 0
		}
		if w.Married {
			w.AgeAtMarriage = event
		}
		if err := f.checkWoman(i, w); err != nil && !f.unused[i] {
			return err
		}
		f.women, anySingle = append(f.women, w), anySingle || (!w.Married && !f.unused[i])
	}
	f.warnOfMissingAges(events, never)
	switch {
	case f.kind == Auto && anySingle:
		f.kind = AllWomen
	case f.kind == Auto:
		f.kind = EverMarried
	case f.kind != EverMarried && !anySingle:
		return f.Errorf(-1, "has no single women, so it is not a sample of all women; use --sample ever-married")
	}
	return nil
}

// warnOfMissingAges points out the cells taken as never married that may mean
// not known: marks such as NA, and blanks in a file that has a word for never.
func (f *file) warnOfMissingAges(events []float64, never map[string]bool) {
	column, hasWord := f.Column(eventAges...), slices.Contains(slices.Collect(maps.Values(never)), true)
	var rows []int
	for i, row := range f.Rows {
		if text := row.Cells[column]; math.IsNaN(events[i]) && !f.unused[i] && !never[text] && (text != "" || hasWord) {
			rows = append(rows, i)
		}
	}
	if len(rows) > 0 {
		f.warnings = append(f.warnings, f.Errorf(rows[0], "%q is taken as never married (rows like it: %d); if the age is only unknown, remove those rows", f.Rows[rows[0]].Cells[column], len(rows)).Error())
	}
}

func (f *file) checkWoman(row int, w estimate.Woman) error {
	switch {
	case f.widths[row] > 1:
		return f.Errorf(row, "a survey needs single ages at the interview, not groups")
	case w.Married && w.AgeAtMarriage < youngestMarriage:
		return f.Errorf(row, "%v is not an age at marriage; leave the cell empty for a woman who has not married", w.AgeAtMarriage)
	case w.Married && w.AgeAtMarriage > w.Age && (f.exact || math.Floor(w.AgeAtMarriage) > w.Age):
		return f.Errorf(row, "the marriage at age %v is after the interview at age %v; correct it, and leave the cell empty for a woman who has not married", w.AgeAtMarriage, w.Age)
	}
	return nil
}
