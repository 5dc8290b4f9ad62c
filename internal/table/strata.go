package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/labels"
)

// Strata is a table of how people divide among strata. Each slice follows Names.
type Strata struct {
	Names []string
	// Shares holds, by sex, a path over years of birth.
	Shares [][2]demog.Path
	// ByStatus is empty unless the table has statuses. It holds shares at the start year's ages.
	ByStatus []demog.ByGroup
	// Year is that of a table by age, and Youngest its first age.
	Year, Youngest int
	SHA256         string
}

const stratumRole = "stratum"

func strataRole(heading string) string {
	switch heading {
	case stratumRole, "sex", "cohort", "year", "age", "status", shareRole, countRole:
		return heading
	case "people", "population", "thousands":
		return countRole
	case "ages":
		return "age"
	}
	return ""
}

// ReadStrata reads shares or counts by sex and stratum, with a cohort, or an age and perhaps a year and a status.
func ReadStrata(source Source, start, most int) (*Strata, error) {
	s, err := readStrata(source, start, most)
	return s, input.InFile(source.Path, err)
}

func readStrata(source Source, start, most int) (*Strata, error) {
	n, err := readNamed(source, strataRole, stratumRole)
	switch {
	case err != nil:
		return nil, err
	case !n.has(stratumRole) || !n.has("sex"):
		return nil, input.Errorf("needs the columns sex, stratum and share or count; it may have cohort, or year and age")
	case n.has("cohort") && (n.has("age") || n.has("year")):
		return nil, input.Errorf("has a cohort, and an age or a year too; keep one of the two ways")
	}
	s := &Strata{SHA256: n.sha256}
	s.Year, err = n.keepYear(start)
	if err != nil {
		return nil, err
	}
	s.Year = cmp.Or(s.Year, start)
	if err := s.takeNames(n, most); err != nil {
		return nil, err
	}
	groups, err := s.groupsOf(n)
	if err != nil {
		return nil, err
	}
	s.Shares = make([][2]demog.Path, len(s.Names))
	if n.has("status") {
		s.ByStatus = make([]demog.ByGroup, len(s.Names))
	}
	for _, sex := range demog.Sexes() {
		if err := s.addSex(sex, groups[sex], n.has(shareRole), start); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *Strata) takeNames(n *named, most int) error {
	for _, r := range n.records {
		name := n.text(r, stratumRole)
		same := slices.IndexFunc(s.Names, func(other string) bool { return strings.EqualFold(other, name) })
		switch {
		case name == "":
			return input.At("", r.line, "has no name for its stratum")
		case strings.EqualFold(name, "total") || strings.EqualFold(name, "all"):
			return input.At("", r.line, "has a stratum called %q, which would count people twice; remove those rows", name)
		case same >= 0 && s.Names[same] != name:
			return input.At("", r.line, "has both %q and %q; spell the stratum one way", s.Names[same], name)
		case same < 0 && len(s.Names) == most:
			return input.At("", r.line, "has more than %d strata, the limit, from %q on; join some", most, name)
		case same < 0:
			s.Names = append(s.Names, name)
		}
	}
	return nil
}

// strataGroup is the rows of one sex and span of cohorts.
type strataGroup struct {
	// cohorts is the zero range in a table that has neither cohorts nor ages.
	cohorts demog.AgeRange
	line    int
	// sizes is by status, and then stratum. A table without statuses uses the first.
	sizes [4][]float64
	// listed says which strata have a row.
	listed []bool
}

var cohortSpan = regexp.MustCompile(`^(\d{4})(?: *[-–] *(\d{4}))?$`)

// groupsOf returns each sex's, the earliest born first.
func (s *Strata) groupsOf(n *named) (groups [2][]*strataGroup, err error) {
	s.Youngest = demog.OpenAge
	for _, r := range n.records {
		sex, sexErr := n.span(r, "sex", Sex)
		status, statusErr := n.span(r, "status", Status)
		cohorts, err := s.cohortsOf(n, r)
		if err := errors.Join(sexErr, statusErr, err); err != nil {
			return groups, err
		}
		own := &groups[sex.Lo]
		i := slices.IndexFunc(*own, func(g *strataGroup) bool { return g.cohorts == cohorts })
		if i < 0 {
			i = len(*own)
			*own = append(*own, &strataGroup{cohorts: cohorts, line: r.line, listed: make([]bool, len(s.Names))})
		}
		g := (*own)[i]
		if g.sizes[status.Lo] == nil {
			g.sizes[status.Lo] = make([]float64, len(s.Names))
		}
		stratum := slices.Index(s.Names, n.text(r, stratumRole))
		g.sizes[status.Lo][stratum] += r.value
		g.listed[stratum] = true
	}
	if !n.has("age") {
		s.Year, s.Youngest = 0, 0
	}
	for _, own := range groups {
		slices.SortFunc(own, func(a, b *strataGroup) int { return a.cohorts.Min - b.cohorts.Min })
	}
	return groups, nil
}

func (s *Strata) cohortsOf(n *named, r namedRecord) (demog.AgeRange, error) {
	if n.has("age") {
		span, err := n.span(r, "age", labels.Age)
		ages := agesOf(span)
		s.Youngest = min(s.Youngest, ages.Min)
		return demog.AgeRange{Min: s.Year - ages.Max - 1, Max: s.Year - ages.Min - 1}, err
	}
	if !n.has("cohort") {
		return demog.AgeRange{}, nil
	}
	text := n.text(r, "cohort")
	m := cohortSpan.FindStringSubmatch(text)
	if m == nil || m[1] > cmp.Or(m[2], m[1]) {
		return demog.AgeRange{}, input.At("", r.line, "%q is not a year of birth, or a span such as 1980-1984", text)
	}
	first, _ := strconv.Atoi(m[1]) // the pattern lets only digits through
	last, _ := strconv.Atoi(cmp.Or(m[2], m[1]))
	return demog.AgeRange{Min: first, Max: last}, nil
}

// addSex turns one sex's groups into shares.
func (s *Strata) addSex(sex demog.Sex, groups []*strataGroup, shares bool, start int) error {
	var spans []demog.AgeRange
	for _, g := range groups {
		spans = append(spans, g.cohorts)
	}
	if err := checkApart("years of birth", spans); err != nil {
		return err
	}
	for stratum, name := range s.Names {
		if !slices.ContainsFunc(groups, func(g *strataGroup) bool { return g.listed[stratum] }) {
			return input.Errorf("has no %s rows for the stratum %q; add them, with 0 if there is nobody", sex, name)
		}
	}
	for _, g := range groups {
		all, err := g.settle(sex, shares, len(s.Names))
		if err != nil {
			return err
		}
		for stratum, share := range all {
			path := &s.Shares[stratum][sex]
			*path = append(*path, demog.Point{Year: g.cohorts.Min, Value: share})
			if g.cohorts.Max > g.cohorts.Min {
				*path = append(*path, demog.Point{Year: g.cohorts.Max, Value: share})
			}
		}
	}
	s.addStatuses(sex, groups, start)
	return nil
}

// settle turns a group's sizes into shares of each status, and returns those of all statuses together.
func (g *strataGroup) settle(sex demog.Sex, shares bool, strata int) ([]float64, error) {
	const rounding = 0.0051 // for each share
	all := make([]float64, strata)
	for status, sizes := range g.sizes {
		total := floats.Sum(sizes)
		if shares && sizes != nil && math.Abs(total-1) > rounding*float64(strata)/2 {
			advice := "correct them, or head the column count if they need not"
			if math.Abs(total-100) < 1 {
				advice = `for percentages, add unit = "percent" beside the file`
			}
			return nil, input.At("", g.line, "the %s shares of %s add to %.4g, and not to 1; %s", sex, g, total, advice)
		}
		if total == 0 {
			g.sizes[status] = nil
			continue
		}
		floats.Add(all, sizes)
		floats.Scale(1/total, sizes)
	}
	if floats.Sum(all) == 0 {
		return nil, input.At("", g.line, "has no %s of %s in any stratum; remove those rows", sex, g)
	}
	floats.Scale(1/floats.Sum(all), all)
	return all, nil
}

func (g *strataGroup) String() string {
	switch {
	case g.cohorts == demog.AgeRange{}:
		return "all cohorts"
	case g.cohorts.Len() == 1:
		return fmt.Sprint("those born in ", g.cohorts.Min)
	}
	return fmt.Sprintf("those born in %d-%d", g.cohorts.Min, g.cohorts.Max)
}

// addStatuses gives each age the shares of its cohort's group, or of the oldest. The
// cohorts after the table's, and any status that it lacks, take those of all statuses.
func (s *Strata) addStatuses(sex demog.Sex, groups []*strataGroup, start int) {
	for stratum := range s.ByStatus {
		for age := range demog.OpenAge + 1 {
			cohort := start - age - 1
			i := slices.IndexFunc(groups, func(g *strataGroup) bool { return cohort <= g.cohorts.Max || g.cohorts.Max == 0 })
			for status := range s.ByStatus[stratum][sex] {
				share := s.Shares[stratum][sex].At(cohort)
				if i >= 0 && groups[i].sizes[status] != nil {
					share = groups[i].sizes[status][stratum]
				}
				s.ByStatus[stratum][sex][status][age] = share
			}
		}
	}
}
