// Package survey reads the files of fit schedule into samples, and fits the
// models asked for to each group.
package survey

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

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

// columns says what a file of this kind needs, besides age.
func (k Kind) columns() string {
	switch k {
	case Status:
		return "ever_married and never_married"
	case Rates:
		return "rate"
	case Auto:
		return "ever_married and never_married, or age_at_marriage, or rate"
	default:
		return "age_at_marriage"
	}
}

// noun names a file of this kind, which must not be Auto.
func (k Kind) noun() string {
	switch k {
	case Status:
		return "a table of status"
	case Rates:
		return "a table of rates"
	case EverMarried:
		return "a sample of the ever married"
	default:
		return "a sample of all women"
	}
}

// A column's other names are those of first births.
var (
	marriageAges = []string{"age_at_marriage", "age_at_first_marriage"}
	birthAges    = []string{"age_at_first_birth", "age_at_birth"}
	eventAges    = slices.Concat(marriageAges, birthAges)
	everCount    = []string{"ever_married", "mothers"}
	neverCount   = []string{"never_married", "childless"}
)

// event is a survey's column of ages, with the words for its errors.
type event struct {
	columns               []string
	noun, hasNot, without string
}

var (
	anyEvent      = event{columns: eventAges, noun: "marriage", hasNot: "has not married", without: "never married"}
	firstMarriage = event{columns: marriageAges, noun: "marriage", hasNot: "has not married", without: "never married"}
	firstBirth    = event{columns: birthAges, noun: "first birth", hasNot: "has had no child", without: "childless"}
)

// youngestMarriage is the age below which a marriage must be a code or a slip.
const youngestMarriage = 5

// largestNumber is about the last at which a float64 holds every whole number.
const largestNumber = 1e15

var anyCount = input.Range{Max: largestNumber}

// wholeFile stands for the row in an error that is about no one row.
const wholeFile = -1

// file is a sample's file, with the columns that its kind needs read.
type file struct {
	*table.Records
	kind Kind
	// event is what a survey's women are read for.
	event event
	// ages are completed years, or exact ones if any has a fraction. widths is
	// above 1 for a group of ages.
	ages   []float64
	widths []int
	// One of these has an entry for each row.
	status estimate.Status
	rates  []estimate.Rate
	women  []estimate.Woman
	// exact says that ages are taken as they stand, not as completed years.
	exact bool
	// unused marks the rows that count nobody.
	unused   []bool
	warnings []string
}

func readFile(source table.Source, kind Kind, grouped bool) (*file, error) {
	records, err := table.ReadRecords(source, "age")
	if err != nil {
		return nil, err
	}
	f := &file{Records: records, kind: kind, event: anyEvent}
	if err := f.readAges(); err != nil {
		return nil, err
	}
	hasWomen := f.Column(eventAges...) >= 0
	hasCounts := f.Column(everCount...) >= 0 && f.Column(neverCount...) >= 0
	hasRates := f.Column("rate") >= 0
	switch {
	case hasCounts && (kind == Status || (kind == Auto && !hasWomen)):
		f.kind = Status
		err = f.readStatus()
	case hasWomen && kind != Rates:
		err = f.readWomen(grouped)
	case hasRates && (kind == Rates || kind == Auto):
		f.kind = Rates
		err = f.readRates()
	default:
		err = f.Errorf(wholeFile, "needs the columns age and %s, and has %s; "+
			"rename them, or say what a heading means, as in --label NAME=MEANING",
			kind.columns(), input.Join(f.Columns, "and"))
	}
	return f, input.InFile(f.File, err)
}

// ofBirths reports whether the columns are named for first births.
func (f *file) ofBirths() bool {
	if f.kind == Status {
		return f.Column(everCount[0]) < 0
	}
	return f.kind != Rates && f.Column(marriageAges...) < 0
}

func (f *file) readAges() error {
	column := f.Column("age")
	spans := map[string]labels.Span{}
	var err error
	f.ages, err = f.Numbers(column, true, func(text string) bool {
		_, _, isNumber := labels.Number(text)
		if isNumber || strings.HasPrefix(text, "#") { // #DIV/0! is not age 0
			return false
		}
		span, ok := f.Words.Value(labels.Age, text)
		spans[text] = span
		return ok
	})
	if err != nil {
		return input.InFile(f.File, err)
	}
	f.widths = make([]int, len(f.ages))
	f.unused = make([]bool, len(f.ages))
	for i, row := range f.Rows {
		text := row.Cells[column]
		span, isLabel := spans[text]
		f.widths[i] = 1
		switch {
		case isLabel && span.Form == labels.Total:
			f.ages[i] = 0
			f.unused[i] = true
		case isLabel && (span.Form == labels.Single || span.Form == labels.Closed):
			f.ages[i] = float64(span.Lo)
			f.widths[i] = int(span.Hi - span.Lo + 1)
		case f.ages[i] > table.MaxAge:
			return f.Errorf(i, "age %s is past the limit of %d; correct it, or leave it out with --where %s",
				text, table.MaxAge, input.ShellWord("age!="+text))
		case !(f.ages[i] >= 0):
			return f.Errorf(i, "the age %q cannot be placed on a curve; "+
				"give an age or a closed group, or leave it out with --where %s", text, input.ShellWord("age!="+text))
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
		return nil, f.Errorf(wholeFile,
			"is a sample, which needs numbers of women; --unit can only say that they are in thousands or millions")
	}
	floats.Scale(scale, counts)
	return counts, err
}

func (f *file) readRates() error {
	scale, err := f.Scale()
	if err != nil {
		return err
	}
	// Rates per thousand are let through, so that the error below can advise --unit.
	const highestPerThousand = 999.999
	rates, err := f.Filled(f.Column("rate"), input.Range{Max: highestPerThousand / min(scale*1000, 1)})
	if err != nil {
		return err
	}
	exposures, err := f.optional("exposure", "women")
	for i, rate := range rates {
		row := estimate.Rate{Age: int(f.ages[i]), Width: f.widths[i], Rate: rate * scale}
		if row.Rate >= 1 && !f.unused[i] {
			return f.Errorf(i, "a rate of %v is too high; if the rates are per thousand, add --unit per-1000", rate)
		}
		isMidYear := f.ages[i] == math.Floor(f.ages[i])+0.5
		if hasFraction(f.ages[i]) && !isMidYear {
			return f.Errorf(i, "rates are by completed age, and %v is not one", f.ages[i])
		}
		if exposures != nil {
			row.Exposure = exposures[i]
			f.unused[i] = f.unused[i] || exposures[i] == 0
		}
		f.rates = append(f.rates, row)
	}
	return err
}
