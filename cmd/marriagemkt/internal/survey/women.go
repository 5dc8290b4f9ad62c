package survey

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// readWomen reads a survey's ages at marriage, and settles whether it is of all women.
func (f *file) readWomen(grouped bool) error {
	never := map[string]bool{} // whether each word in the column means never married
	events, err := f.Numbers(f.Column(f.event.columns...), true, func(text string) bool {
		if text == "" || (text[0] >= '0' && text[0] <= '9') {
			return false
		}
		if _, ok := never[text]; !ok {
			never[text] = f.meansNever(text)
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
			w.Count = counts[i]
			f.unused[i] = f.unused[i] || counts[i] == 0
		}
		if weights != nil {
			w.Weight = weights[i]
			f.unused[i] = f.unused[i] || weights[i] == 0
		}
		if w.Married {
			w.AgeAtMarriage = event
		}
		if err := f.checkWoman(i, w); err != nil && !f.unused[i] {
			return err
		}
		f.women = append(f.women, w)
		if !w.Married && !f.unused[i] {
			anySingle = true
		}
	}
	f.warnOfMissingAges(events, never)
	switch {
	case f.kind == Auto && anySingle:
		f.kind = AllWomen
	case f.kind == Auto:
		f.kind = EverMarried
	case f.kind != EverMarried && !anySingle:
		return f.Errorf(wholeFile, "has no single women, so it is not a sample of all women; use --sample ever-married")
	}
	return nil
}

// meansNever reports whether a word or dash in place of an age says that there was no event.
func (f *file) meansNever(text string) bool {
	status, isStatus := f.Words.Value(labels.Status, text)
	if isStatus && status.Known() && status.Lo == int16(demog.NeverMarried) {
		return true
	}
	isDash := strings.Trim(text, "-–—") == ""
	return isDash || slices.Contains([]string{"never", "none", "childless"}, labels.Fold(text))
}

// warnOfMissingAges points out the cells taken as never married that may mean
// not known: marks such as NA, and blanks in a file that has a word for never.
func (f *file) warnOfMissingAges(events []float64, never map[string]bool) {
	column := f.Column(f.event.columns...)
	hasWord := slices.Contains(slices.Collect(maps.Values(never)), true)
	var rows []int
	for i, row := range f.Rows {
		text := row.Cells[column]
		doubtful := !never[text] && (text != "" || hasWord)
		if math.IsNaN(events[i]) && !f.unused[i] && doubtful {
			rows = append(rows, i)
		}
	}
	if len(rows) > 0 {
		first := rows[0]
		warning := f.Errorf(first,
			"%q is taken as %s (rows like it: %d); if the age is only unknown, remove those rows",
			f.Rows[first].Cells[column], f.event.without, len(rows))
		f.warnings = append(f.warnings, warning.Error())
	}
}

func (f *file) checkWoman(row int, w estimate.Woman) error {
	switch {
	case f.widths[row] > 1:
		return f.Errorf(row, "a survey needs single ages at the interview, not groups")
	case w.Married && w.AgeAtMarriage < youngestMarriage:
		return f.Errorf(row, "%v is not an age at %s; leave the cell empty for a woman who %s",
			w.AgeAtMarriage, f.event.noun, f.event.hasNot)
	case w.Married && w.AgeAtMarriage > w.Age && (f.exact || math.Floor(w.AgeAtMarriage) > w.Age):
		return f.Errorf(row, "the %s at age %v is after the interview at age %v; "+
			"correct it, and leave the cell empty for a woman who %s",
			f.event.noun, w.AgeAtMarriage, w.Age, f.event.hasNot)
	}
	return nil
}
