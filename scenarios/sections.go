package scenarios

import (
	"fmt"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// This file holds what the sections share in reading and describing their keys.

// sourceOf returns the words, if any, that a section gives on where its numbers
// came from, ready to end a note. They lapse when a later file replaces a key.
func sourceOf(s *tomltree.Section, keys ...string) string {
	for _, key := range keys {
		s.Supersedes(key, "source")
	}
	if source := strings.TrimSpace(s.Text("source", "")); source != "" {
		return " " + strings.TrimSuffix(source, ".") + "."
	}
	return ""
}

// amendedSource is [sourceOf], with a caveat if a later file changed any of the
// values that the words vouch for.
func amendedSource(s *tomltree.Section, replacedBy string, values ...string) string {
	source := sourceOf(s, replacedBy)
	if source != "" && s.Later("source", values...) {
		return strings.TrimSuffix(source, ".") + " (with later changes)."
	}
	return source
}

// unused warns of a key that is given but changes nothing.
func (p *preparation) unused(key, reason string) { p.warnf("%s has no effect %s", key, reason) }

// describe puts a path into words.
func describe(path demog.Path) string {
	return describeAs(path, func(v float64) string { return fmt.Sprintf("%.6g", v) })
}

// describeAs is [describe] with a wording of its own for each value.
func describeAs(path demog.Path, words func(float64) string) string {
	const mostPointsListed = 3 // of a longer path, only the ends are given
	if len(path) == 1 {
		return words(path[0].Value)
	}
	first, last := path[0], path[len(path)-1]
	if len(path) > mostPointsListed {
		return fmt.Sprintf("%s in %d, changing to %s in %d",
			words(first.Value), first.Year, words(last.Value), last.Year)
	}
	var points []string
	for _, p := range path {
		points = append(points, fmt.Sprintf("%s in %d", words(p.Value), p.Year))
	}
	return input.Join(points, "and")
}

// orConstant returns a path, or a constant if it is empty.
func orConstant(path demog.Path, value float64) demog.Path {
	if len(path) == 0 {
		return demog.Constant(value)
	}
	return path
}

// readAgeAt reads the moment at which a table's ages were taken.
func readAgeAt(s *tomltree.Section) demog.AgeAt {
	return tomltree.Choice(s, "age_at", demog.AtEvent, demog.AtStart, demog.AtEnd)
}

// toEventAges moves rates that were measured at the start or end of the year
// to age at the event. Events at an age fall about evenly to two cohorts, so its
// rate is the mean of theirs.
func toEventAges(rates *demog.ByAge, at demog.AgeAt) {
	if at == demog.AtEvent {
		return
	}
	given := *rates
	toOtherCohort := -1
	if at == demog.AtEnd {
		toOtherCohort = 1
	}
	for age := range rates {
		rates[age] = (given[age] + given[nearestAge(age+toOtherCohort)]) / 2
	}
}

// nearestAge keeps an age within those that a schedule has.
func nearestAge(age int) int { return min(max(age, 0), demog.OpenAge) }

// yearsUsed says which years of a table a projection takes.
func yearsUsed[T any](s table.Series[T], last int) string {
	used := fmt.Sprintf("%d-%d", s.First, s.Last())
	if len(s.Values) == 1 {
		used = fmt.Sprint(s.First)
	}
	if s.Last() < last {
		used += ", then held"
	}
	return used
}
