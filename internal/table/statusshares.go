package table

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
	"github.com/marriagemkt/marriagemkt/internal/table/layout"
)

// StatusShares is how the people of each sex and group of ages divide by marital status, in the years of counts.
type StatusShares struct {
	// Table holds the file's name and the remarks on it, and no rows.
	Table
	records *Records
	cells   []shareCell
	// whole is what an age group's shares add up to: 1 or 100.
	whole float64
	// meanings reads the labels of status.
	meanings statusMeanings
}

// shareCell is one number of the file.
type shareCell struct {
	year  int
	sex   demog.Sex
	ages  labels.Span
	label string
	share float64
	// row is its place among the records.
	row int
}

// shareColumn is a column of shares. Its ages are unknown in a long table, whose rows give them.
type shareColumn struct {
	index int
	ages  labels.Span
}

// ReadStatusShares reads a table with one row of headings: year, sex and status, and
// then either age and share, or a column for each group of ages.
func ReadStatusShares(source Source) (*StatusShares, error) {
	meanings, others := newStatusMeanings(source.Labels)
	source.Labels = others
	records, err := ReadRecords(source, "sex")
	if err != nil {
		return nil, err
	}
	meanings.words = records.Words
	s := &StatusShares{Table: Table{File: source.Path, SHA256: records.SHA256}, records: records, meanings: meanings}
	for _, column := range records.Unfiltered {
		s.warnf("has no column %q, so it is not filtered by that", column)
	}
	for _, stage := range []func() error{s.checkOnePlace, s.readCells, s.settleWhole} {
		if err := stage(); err != nil {
			return nil, input.InFile(s.File, err)
		}
	}
	return s, nil
}

// checkOnePlace keeps one country's census from being followed by another's.
func (s *StatusShares) checkOnePlace() error {
	column := s.records.Column("country", "country or area", "name", "location", "geo", "region", "ISO code")
	if column < 0 {
		return nil
	}
	var places []string
	for _, row := range s.records.Rows {
		place := row.Cells[column]
		same := func(other string) bool { return labels.Fold(other) == labels.Fold(place) }
		if place != "" && !slices.ContainsFunc(places, same) {
			places = append(places, place)
		}
	}
	if len(places) > 1 {
		return input.Errorf("has the shares of %s; choose the place with --where %s",
			layout.Brief(places), input.ShellWord(s.records.Columns[column]+"=NAME"))
	}
	return nil
}

func (s *StatusShares) readCells() error {
	r := s.records
	year := r.Column("year", "time")
	sex := r.Column("sex")
	status := r.Column("status", "marital status")
	age := r.Column("age")
	columns := s.shareColumns(age)
	if year < 0 || status < 0 || len(columns) == 0 {
		return input.Errorf("needs the headings year, sex and status, and then either age and share, " +
			"or one for each group of ages, all in one row")
	}
	for _, column := range columns {
		const small = true // no share has a separator of thousands
		shares, err := r.Numbers(column.index, small, nil)
		if err != nil {
			return err
		}
		for i, row := range r.Rows {
			when, yearErr := s.label(i, year, Year)
			whose, sexErr := s.label(i, sex, Sex)
			ages := column.ages
			var ageErr error
			if !ages.Known() {
				ages, ageErr = s.label(i, age, Age)
			}
			if err := errors.Join(yearErr, sexErr, ageErr); err != nil {
				return err
			}
			if shares[i] < 0 {
				return r.Errorf(i, "the share %v is negative; correct it", shares[i])
			}
			// Both sexes, or all ages, have shares of their own, which are not needed.
			if when.Known() && whose.Known() && ages.Known() && !math.IsNaN(shares[i]) {
				s.cells = append(s.cells, shareCell{
					year: int(when.Lo), sex: demog.Sex(whose.Lo), ages: ages,
					label: row.Cells[status], share: shares[i], row: i,
				})
			}
		}
	}
	if len(s.cells) == 0 {
		return input.Errorf("has no shares by year, sex and age")
	}
	return nil
}

// shareColumns finds the numbers: one column beside that of ages, or else each that an age heads.
func (s *StatusShares) shareColumns(age int) (columns []shareColumn) {
	if share := s.records.Column("share", "percent", "percentage", "proportion", "value"); share >= 0 && age >= 0 {
		return []shareColumn{{index: share}}
	}
	for i, heading := range s.records.Columns {
		if ages, ok := s.records.Words.Value(Age, heading); ok && ages.Known() {
			columns = append(columns, shareColumn{i, ages})
		}
	}
	return columns
}

// label reads a row's year, sex or age.
func (s *StatusShares) label(row, column int, d Dimension) (labels.Span, error) {
	text := s.records.Rows[row].Cells[column]
	span, ok := s.records.Words.Value(d, text)
	if !ok || text == "" {
		return span, s.records.Errorf(row, "the %v %q is not understood; correct it", d, text)
	}
	return span, nil
}

// settleWhole tells percentages from fractions. The sums of each age group then check it.
func (s *StatusShares) settleWhole() error {
	const percent = 100
	s.whole = 1
	above := 0
	for _, c := range s.cells {
		if c.share > 1 {
			above++
		}
	}
	// Each age group has a share of over 1%, and fewer than ten statuses.
	const mostStatuses = 10
	if above*mostStatuses > len(s.cells) {
		s.whole = percent
	}
	if unit := s.records.source.Unit; unit != "" && !strings.EqualFold(unit, "percent") && unit != "ones" {
		return input.Errorf("holds percentages or fractions, so it cannot be in %s", unit)
	}
	return nil
}

// years lists those of the counts, in rising order.
func (s *StatusShares) years() []int {
	var years []int
	for _, c := range s.cells {
		years = append(years, c.year)
	}
	slices.Sort(years)
	return slices.Compact(years)
}
