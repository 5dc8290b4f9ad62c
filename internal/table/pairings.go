package table

import (
	"errors"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Pairings is a table of marriages by both spouses' strata.
type Pairings struct {
	Rows []Pairing
	// Year is 0 for a table without years.
	Year   int
	SHA256 string
}

// Pairing is one row. Its arrays are by sex, and its ages are zero in a table without them.
type Pairing struct {
	Strata [2]int
	Ages   [2]demog.AgeRange
	Count  float64
}

var spouseWords = [2][]string{{"groom", "husband"}, {"bride", "wife"}}

// pairingsRole takes any heading that starts with a spouse, and is not of age, for that spouse's stratum.
func pairingsRole(heading string) string {
	spouse, trait, _ := strings.Cut(heading, "_")
	for _, words := range spouseWords {
		switch {
		case !slices.Contains(words, spouse):
		case trait == "age":
			return words[0] + "_age"
		default:
			return words[0] + "_" + stratumRole
		}
	}
	switch heading {
	case "year", countRole, shareRole:
		return heading
	case "marriages":
		return countRole
	}
	return ""
}

// ReadPairings reads the year nearest before a start. Each of the names must be there for both spouses, and no other.
func ReadPairings(source Source, start int, names []string) (*Pairings, error) {
	p, err := readPairings(source, start, names)
	return p, input.InFile(source.Path, err)
}

func readPairings(source Source, start int, names []string) (*Pairings, error) {
	n, err := readNamed(source, pairingsRole, "")
	if err != nil {
		return nil, err
	}
	if !n.has("groom_stratum") || !n.has("bride_stratum") {
		return nil, input.Errorf("needs the columns groom_stratum, bride_stratum and count")
	}
	p := &Pairings{SHA256: n.sha256}
	p.Year, err = n.keepYear(start)
	if err != nil {
		return nil, err
	}
	for _, r := range n.records {
		row := Pairing{Count: r.value}
		for sex, words := range spouseWords {
			name := n.text(r, words[0]+"_stratum")
			row.Strata[sex] = slices.IndexFunc(names, func(known string) bool { return strings.EqualFold(known, name) })
			if row.Strata[sex] < 0 {
				return nil, input.At("", r.line, "%q is not one of the strata; %s", name, input.Suggest(name, names))
			}
			ages, err := n.span(r, words[0]+"_age", Age)
			if err != nil {
				return nil, err
			}
			row.Ages[sex] = agesOf(ages)
		}
		p.Rows = append(p.Rows, row)
	}
	return p, errors.Join(p.checkSpouse(demog.Male, names), p.checkSpouse(demog.Female, names))
}

func (p *Pairings) checkSpouse(sex demog.Sex, names []string) error {
	spouse := spouseWords[sex][0]
	for stratum, name := range names {
		if !slices.ContainsFunc(p.Rows, func(r Pairing) bool { return r.Strata[sex] == stratum && r.Count > 0 }) {
			return input.Errorf("has no %ss of the stratum %q; add their marriages", spouse, name)
		}
	}
	var groups []demog.AgeRange
	for _, r := range p.Rows {
		if !slices.Contains(groups, r.Ages[sex]) {
			groups = append(groups, r.Ages[sex])
		}
	}
	return checkApart(spouse+"s' ages", groups)
}
