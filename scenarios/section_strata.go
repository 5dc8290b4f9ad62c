package scenarios

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
)

// strataSettings is the [strata] section. Each slice of paths is by stratum, and then by sex.
type strataSettings struct {
	// file divides the people, and marriages, if given, takes the place of affinity.
	file, marriages Table
	affinity        float64
	table           *table.Strata
	// These are paths over ages.
	marriage, divorce, births, mortality [][2]demog.Path
	// shares are paths over years of birth, which replace the table's.
	shares [][2]demog.Path
	source string
}

// addStrata divides the population, and reports whether the section is sound or absent.
// It needs the market and the rates of divorce.
func (p *preparation) addStrata(own *ownFunction) bool {
	s := p.top.Section("strata")
	if !s.Present() {
		return true
	}
	c, ok := p.readStrata(s)
	if !ok {
		s.Skip() // without the names, the other keys cannot be judged
		return false
	}
	if own != nil || (p.market != nil && p.market.rival != noRival) {
		s.Errorf("", "strata need a market of wishes; set market.model to sanderson or flexible, or remove [strata]")
	}
	p.Strata = c.build()
	if p.problems.Len() > 0 {
		return s.OK()
	}
	pairings, err := p.readPairings(c)
	if !s.Add(err) {
		return false
	}
	balanced, err := p.BalancedStrata(pairings)
	if err != nil {
		s.Errorf("", "%v", err)
		return false
	}
	p.Strata = balanced
	s.Add(c.changeShares(balanced, p.Start, &p.Base.People))
	p.describeStrata(c)
	return s.OK()
}

func (p *preparation) readStrata(s *tomltree.Section) (c strataSettings, ok bool) {
	s.Need("file", `"education.csv"`)
	s.Either("affinity", "marriages")
	c.file = tableAt(s, "file")
	c.marriages = tableAt(s, "marriages")
	c.affinity = s.Number("affinity", input.Range{Min: 0.001, Max: 1000}, 1)
	c.source = sourceOf(s, "file")
	if c.file.File == "" || !p.dated {
		return c, false
	}
	key := struct {
		Strata Table
		Start  int
	}{c.file, p.Start}
	var err error
	c.table, err = remember(p.ctx, p.cache, &p.remarks, key, func(r *remarks) (*table.Strata, error) {
		t, err := table.ReadStrata(c.file.source(), p.Start, projection.MaxStrata)
		if err == nil {
			r.inputs = []Input{{File: c.file.name(), SHA256: t.SHA256}}
		}
		return t, err
	})
	if !s.Add(err) {
		return c, false
	}
	c.readDifferences(s)
	return c, true
}

// readDifferences reads relative and shares. A sex may stand before the event, before the stratum or after it.
func (c *strataSettings) readDifferences(s *tomltree.Section) {
	factors := byStratum{names: c.table.Names, read: func(s *tomltree.Section, key string) demog.Path {
		return s.AgePath(key, input.Range{Min: 0.01, Max: 100})
	}}
	relative := s.Section("relative")
	var ofSex [2]*tomltree.Section
	for _, sex := range demog.Sexes() {
		ofSex[sex] = relative.Section(sex.String())
	}
	read := func(event string, unsexed ...demog.Sex) [][2]demog.Path {
		paths := make([][2]demog.Path, len(factors.names))
		factors.add(paths, relative.Section(event), unsexed...)
		for _, sex := range demog.Sexes() {
			factors.add(paths, ofSex[sex].Section(event), sex)
		}
		return paths
	}
	c.marriage = read("marriage", demog.Male, demog.Female)
	c.mortality = read("mortality", demog.Male, demog.Female)
	c.divorce = read("divorce", demog.Female) // once a couple, as for the lever
	c.births = read("births", demog.Female)
	if slices.ContainsFunc(c.births, func(bySex [2]demog.Path) bool { return len(bySex[demog.Male]) > 0 }) {
		relative.Errorf("births", "cannot be for men, since births are counted by mother")
	}
	shares := byStratum{names: c.table.Names, read: func(s *tomltree.Section, key string) demog.Path {
		return s.Target(key, input.Range{Max: 1})
	}}
	c.shares = make([][2]demog.Path, len(shares.names))
	shares.add(c.shares, s.Section("shares"), demog.Male, demog.Female)
}

// byStratum reads a table of paths by the strata's names, with a sex above or below them.
type byStratum struct {
	names []string
	read  func(s *tomltree.Section, key string) demog.Path
}

// add puts a table's paths among the others. One that names no sex is for the given ones, and gives way to one that does.
func (b byStratum) add(paths [][2]demog.Path, s *tomltree.Section, sexes ...demog.Sex) {
	all := demog.Sexes()
	sexNames := input.Names(all[:])
	for _, key := range s.Keys() {
		g := slices.Index(b.names, key)
		switch {
		case g < 0 && slices.Contains(sexNames, key):
		case g < 0:
			s.Has(key) // so that it is not reported twice
			s.Errorf(key, "is not a stratum; %s", input.Suggest(key, b.names))
		case s.Holds(tomltree.KeyPart(key)+".male") || s.Holds(tomltree.KeyPart(key)+".female"):
			inner := s.Section(key)
			for _, sex := range all {
				paths[g][sex] = b.read(inner, sex.String())
			}
		default:
			for _, sex := range sexes {
				paths[g][sex] = b.read(s, key)
			}
		}
	}
	for _, sex := range all {
		if key := sex.String(); !slices.Contains(b.names, key) && s.Holds(key) {
			b.add(paths, s.Section(key), sex)
		}
	}
}

// build returns the strata as the table and the factors give them, before they are balanced.
func (c *strataSettings) build() *projection.Strata {
	// A stratum's factors are by age at the start of the year, half a year short of the event.
	factors := func(path demog.Path) (values demog.ByAge) {
		path = orConstant(path, 1)
		for age := range values {
			values[age] = (path.At(age) + path.At(age+1)) / 2
		}
		return values
	}
	strata := &projection.Strata{Affinity: market.LikeForLike(len(c.table.Names), c.affinity)}
	for g, name := range c.table.Names {
		own := projection.Stratum{Name: name, Shares: c.table.Shares[g], Births: factors(c.births[g][demog.Female])}
		if len(c.table.ByStatus) > 0 {
			own.Start = &c.table.ByStatus[g]
		}
		for _, sex := range demog.Sexes() {
			own.Marriage[sex] = factors(c.marriage[g][sex])
			own.Divorce[sex] = factors(c.divorce[g][sex])
			own.Mortality[sex] = factors(c.mortality[g][sex])
		}
		strata.Each = append(strata.Each, own)
	}
	return strata
}

// readPairings returns nothing if the section names no table of marriages.
func (p *preparation) readPairings(c strataSettings) ([]market.Pairing, error) {
	if c.marriages.File == "" {
		return nil, nil
	}
	key := struct {
		Pairings Table
		Start    int
		Names    []string
	}{c.marriages, p.Start, c.table.Names}
	return remember(p.ctx, p.cache, &p.remarks, key, func(r *remarks) (cells []market.Pairing, err error) {
		t, err := table.ReadPairings(c.marriages.source(), p.Start, c.table.Names)
		if err != nil {
			return nil, err
		}
		r.inputs = []Input{{File: c.marriages.name(), SHA256: t.SHA256}}
		if t.Year != 0 && t.Year != p.Start {
			r.notef("The marriages of %d in %s stand for the start year's.", t.Year, c.marriages.base())
		}
		for _, row := range t.Rows {
			cells = append(cells, market.Pairing{
				Groom: row.Strata[demog.Male], MaleAges: row.Ages[demog.Male],
				Bride: row.Strata[demog.Female], FemaleAges: row.Ages[demog.Female],
				Count: row.Count,
			})
		}
		return cells, nil
	})
}

func (p *preparation) describeStrata(c strataSettings) {
	liking := fmt.Sprintf("Each is assumed to like its own kind %.3g times as much as another", c.affinity)
	if c.marriages.File != "" {
		liking = "Their liking for each other, and how readily each marries, are those that return " +
			c.marriages.base() + " in the start year, and are then held"
		if words := describeByStratum(c.table.Names, c.marriage, describeByAge); words != "" {
			p.unused("strata.relative.marriage", "beside strata.marriages, which sets it")
		}
		c.marriage = nil
	}
	p.stressf("Strata: %s, from %s.%s A stratum is fixed for life, and the cohorts after the table's take its latest "+
		"shares. %s.", input.Join(c.table.Names, "and"), c.file.base(), c.source, liking)
	var differences []string
	events := []string{"marriage", "divorce", "births", "mortality"}
	for i, paths := range [][][2]demog.Path{c.marriage, c.divorce, c.births, c.mortality} {
		if words := describeByStratum(c.table.Names, paths, describeByAge); words != "" {
			differences = append(differences, events[i]+": "+words)
		}
	}
	if len(differences) > 0 {
		p.notef("The strata's assumed relative rates are, for %s. They are scaled so that death and birth rates, and the "+
			"start year's marriages and divorces, stay as without strata. They are not shown to be caused by the stratum.",
			strings.Join(differences, "; "))
	}
	if words := describeByStratum(c.table.Names, c.shares, describe); words != "" {
		p.stressf("The strata's shares by year of birth are changed to: %s. Those who change stratum are assumed to "+
			"behave as its other people do.", words)
	}
	const grownUp = 25
	if c.table.Year != 0 && c.table.Youngest < grownUp {
		p.notef("%s starts at age %d. If the trait is not yet settled then, as education is not, "+
			"leave out the youngest, whose shares stand for all later cohorts.", c.file.base(), c.table.Youngest)
	}
}

func describeByStratum(names []string, paths [][2]demog.Path, words func(demog.Path) string) string {
	var parts []string
	for g, bySex := range paths {
		if len(bySex[demog.Male]) > 0 && slices.Equal(bySex[demog.Male], bySex[demog.Female]) {
			parts = append(parts, names[g]+" "+words(bySex[demog.Male]))
			continue
		}
		for sex, path := range bySex {
			if len(path) > 0 {
				parts = append(parts, fmt.Sprintf("%s %s %s", names[g], sideNames[sex], words(path)))
			}
		}
	}
	return strings.Join(parts, ", ")
}
