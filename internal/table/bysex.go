package table

import (
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// readBySex reads a table that comes as one file for each sex.
func readBySex(source Source, kind Kind) (*Table, error) {
	if !slices.Contains(schemas[kind].needed, Sex) {
		return nil, input.At(source.OtherSex, 0, "is a second file, but a table of %v is not divided by sex", kind)
	}
	first, firstSex, firstErr := readOneSex(source, source.Path, kind)
	second, secondSex, secondErr := readOneSex(source, source.OtherSex, kind)
	if err := errors.Join(firstErr, secondErr); err != nil {
		return nil, err
	}
	switch {
	case firstSex == secondSex:
		return nil, input.At(second.File, 0, "has the %s rows, as does %s; give one file for each sex",
			secondSex, first.File)
	case first.SHA256 == second.SHA256:
		return nil, input.At(second.File, 0, "is a copy of %s; give one file for each sex", first.File)
	case first.has != second.has:
		return nil, input.At(second.File, 0, "is not divided as %s is: only one has years or statuses; "+
			"give the same table for each sex", first.File)
	case first.Day != second.Day || !maps.Equal(first.Begins, second.Begins):
		return nil, input.At(second.File, 0, "is not of the same day of the year as %s; "+
			"give the same table for each sex", first.File)
	}
	first.addOtherSex(second)
	return first, nil
}

// readOneSex reads one of a pair of files, and says whose it is.
func readOneSex(source Source, path string, kind Kind) (*Table, demog.Sex, error) {
	source.Path = path
	source.OtherSex = ""
	source.oneOfPair = true
	t, err := Read(source, kind)
	if err != nil {
		return nil, 0, err
	}
	sex := t.Rows[0].Sex
	if !t.has[Sex] || slices.ContainsFunc(t.Rows, func(r Row) bool { return r.Sex != sex }) {
		return nil, 0, t.errorf(0, "is of both sexes, but was given as one sex's file; "+
			"give one file with both, or one for each")
	}
	return t, sex, nil
}

// takeSexFromName is for one of a pair of files that does not itself say whose it is.
func (r *reading) takeSexFromName() error {
	const shortestWord = 3 // a lone letter may be anything
	name := filepath.Base(r.File)
	var named []labels.Span
	for word := range strings.FieldsSeq(labels.Fold(name)) {
		sex, ok := r.words.Value(Sex, word)
		if ok && sex.Known() && len(word) >= shortestWord && !slices.Contains(named, sex) {
			named = append(named, sex)
		}
	}
	if len(named) != 1 {
		return input.Errorf("does not say which sex it is of; add a sex column, " +
			"or put either male or female in its name, as a word of its own")
	}
	for i := range r.Values {
		r.Values[i].Place[Sex] = named[0]
	}
	r.has[Sex] = true
	r.assume("%s is taken to be %s, by its name", name, demog.Sex(named[0].Lo))
	return nil
}

// addOtherSex makes one table of two.
func (t *Table) addOtherSex(other *Table) {
	t.File += " and " + other.File
	t.OtherSHA256 = other.SHA256
	t.Rows = append(t.Rows, other.Rows...)
	t.Breaks = slices.Compact(slices.Sorted(slices.Values(slices.Concat(t.Breaks, other.Breaks))))
	t.Warnings = append(t.Warnings, other.Warnings...)
	for _, words := range other.Assumed {
		t.assume("%s", words)
	}
	t.periods = append(t.periods, other.periods...)
	t.faults = append(t.faults, other.faults...)
	t.unplaced = append(t.unplaced, other.unplaced...)
	for key, first := range other.openFrom {
		t.noteOpenGroup(key, first)
	}
	for year := range other.ageGroups {
		t.noteAgeGroups(year, groupsFrom(other.AgeGroups(year)))
	}
}

// groupsFrom returns the groups that start at the given ages. The last is open.
func groupsFrom(firsts []int) []group {
	groups := make([]group, len(firsts))
	for i, first := range firsts {
		groups[i] = group{lo: first, hi: MaxAge}
		if i > 0 {
			groups[i-1].hi = first - 1
		}
	}
	return groups
}
