package market

import (
	"encoding/csv"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// randomStrata divides people in shares that differ by sex and age.
func randomStrata(rng *rand.Rand, people *demog.ByGroup, n int) []Stratum {
	strata := make([]Stratum, n)
	rest := *people
	for g := range strata {
		own := rest
		for sex := range own {
			for age := range own[sex][demog.NeverMarried] {
				if g < n-1 {
					own[sex][demog.NeverMarried][age] *= 0.1 + 0.5*rng.Float64()
				}
				rest[sex][demog.NeverMarried][age] -= own[sex][demog.NeverMarried][age]
			}
		}
		strata[g].People = &own
	}
	return strata
}

func randomAffinity(rng *rand.Rand, n int) Affinity {
	a := LikeForLike(n, 1)
	for g := range a {
		for h := range a[g] {
			a[g][h] = math.Exp(rng.NormFloat64())
		}
	}
	return a
}

func TestStrataThatNobodyCaresAboutGiveTheSameTotals(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var o StrataOutcome
	for n := 1; n <= 10; n++ {
		p, people := randomMarket(rng, 9, 7, 0.3)
		people[demog.Female][demog.NeverMarried][20] = 0
		plain := testkit.Must(p.Clear(people, nil))
		testkit.NoError(t, p.ClearStrata(&o, randomStrata(rng, people, n), LikeForLike(n, 1)))
		for cell, want := range plain.Marriages.Cells {
			testkit.Near(t, "marriages", o.Total.Marriages.Cells[cell], want, 1e-9)
		}
		testkit.Near(t, "the squeeze", first(o.Total.Squeeze()), first(plain.Squeeze()), 1e-12)
	}
}

func first(v float64, _ bool) float64 { return v }

// The literal solve is given each stratum's ages as further ages, with the wishes written out.
func TestUnlikeStrataAgreeWithALiteralSolve(t *testing.T) {
	const men, women, n = 4, 3, 3
	rng := rand.New(rand.NewPCG(5, 6))
	for _, ceiling := range []float64{0.1, 0.3, 0.4} {
		p, people := randomMarket(rng, men, women, ceiling)
		strata, a := randomStrata(rng, people, n), randomAffinity(rng, n)
		count := func(g int, sex demog.Sex, i int) float64 {
			return strata[g].People[sex][demog.NeverMarried][p.Ages(sex).Min+i]
		}
		flat, everyone := newPreferences(ages(0, n*men-1), ages(0, n*women-1)), new(demog.ByGroup)
		for row := range n * men {
			for column := range n * women {
				g, i, h, j := row/men, row%men, column/women, column%women
				var his, hers float64
				for k := range n {
					his += a[g][k] * count(k, demog.Female, j)
					hers += a[k][h] * count(k, demog.Male, i)
				}
				flat.Men.Add(row, column, p.Men.Cells[i*women+j]*a[g][h]*count(h, demog.Female, j)/his)
				flat.Women.Add(row, column, p.Women.Cells[i*women+j]*a[g][h]*count(g, demog.Male, i)/hers)
				everyone[demog.Male][demog.NeverMarried][row] = count(g, demog.Male, i)
				everyone[demog.Female][demog.NeverMarried][column] = count(h, demog.Female, j)
			}
		}
		want, _ := literalSolve(flat, everyone)
		var o StrataOutcome
		testkit.NoError(t, p.ClearStrata(&o, strata, a))
		for cell, marriages := range want {
			row, column := cell/(n*women), cell%(n*women)
			got := o.Marriages[row/men][column/women].Cells[row%men*women+column%women]
			testkit.Near(t, "marriages", got, marriages, 1e-8)
		}
	}
}

func TestFitSortingReturnsItsTable(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for n := 2; n <= 6; n++ {
		p, people := randomMarket(rng, 12, 12, 0.15)
		strata := randomStrata(rng, people, n)
		var truth, o StrataOutcome
		testkit.NoError(t, p.ClearStrata(&truth, strata, randomAffinity(rng, n)))
		var table []Pairing
		total := 0.0
		for cell := range n * n {
			count := truth.Marriages[cell/n][cell%n].Sum() * (0.7 + 0.6*rng.Float64())
			table = append(table, Pairing{Groom: cell / n, Bride: cell % n, Count: count})
			total += count
		}
		s := testkit.Must(p.FitSorting(strata, table))
		testkit.NoError(t, p.ClearStrata(&o, s.Apply(strata), s.Affinity))
		all := testkit.Must(p.Clear(people, nil)).Marriages.Sum()
		for _, cell := range table {
			testkit.Near(t, "a pair's marriages", o.Marriages[cell.Groom][cell.Bride].Sum()/all, cell.Count/total, 1e-6)
		}
	}
}

// usYear is a year of the American Community Survey, with its three bands of age as the ages 1 to 3.
type usYear struct {
	strata    []Stratum
	marriages []Pairing
}

func readUSYear(t *testing.T, year string) (y usYear) {
	t.Helper()
	rows := func(name string) [][]string {
		file := testkit.Must(os.Open(realdata.Path(t, "usa-education/"+name)))
		defer func() { _ = file.Close() }()
		all := testkit.Must(csv.NewReader(file).ReadAll())
		return slices.DeleteFunc(all, func(row []string) bool { return row[0] != year })
	}
	stratum := func(race, education string) int {
		levels := []string{"high_school_or_less", "some_college_or_more"}
		return 2*slices.Index([]string{"white", "black", "other"}, race) + slices.Index(levels, education)
	}
	band := map[string]int{"0-25": 1, "26-41": 2, "42+": 3, "0-23": 1, "24-37": 2, "38+": 3}
	for range 6 {
		y.strata = append(y.strata, Stratum{People: new(demog.ByGroup)})
	}
	for _, row := range rows("singles.csv") {
		sex := slices.Index([]string{"male", "female"}, row[1])
		y.strata[stratum(row[2], row[3])].People[sex][demog.NeverMarried][band[row[4]]] = testkit.Must(strconv.ParseFloat(row[5], 64))
	}
	for _, row := range rows("marriages.csv") {
		y.marriages = append(y.marriages, Pairing{
			Groom: stratum(row[1], row[2]), MaleAges: ages(band[row[3]], band[row[3]]),
			Bride: stratum(row[4], row[5]), FemaleAges: ages(band[row[6]], band[row[6]]),
			Count: testkit.Must(strconv.ParseFloat(row[7], 64)),
		})
	}
	return y
}

// misplaced is half the summed error in the cells' shares of the marriages.
func (y usYear) misplaced(predict func(cell int) float64) (share float64) {
	var observed, predicted float64
	for i, cell := range y.marriages {
		observed += cell.Count
		predicted += predict(i)
	}
	for i, cell := range y.marriages {
		share += math.Abs(predict(i)/predicted-cell.Count/observed) / 2
	}
	return share
}

func TestStudyStrataNineYearsOn(t *testing.T) {
	then, now := readUSYear(t, "2010"), readUSYear(t, "2019")
	// The wishes by age are those of a neutral market in 2010.
	p := newPreferences(ages(1, 3), ages(1, 3))
	singles := func(y usYear, sex demog.Sex, age int, strata ...int) (n float64) {
		for _, g := range strata {
			n += y.strata[g].People[sex][demog.NeverMarried][age]
		}
		return n
	}
	for _, cell := range then.marriages {
		man, woman := cell.MaleAges.Min, cell.FemaleAges.Min
		p.Men.Add(man, woman, cell.Count/singles(then, demog.Male, man, 0, 1, 2, 3, 4, 5))
		p.Women.Add(man, woman, cell.Count/singles(then, demog.Female, woman, 0, 1, 2, 3, 4, 5))
	}
	s := testkit.Must(p.FitSorting(then.strata, then.marriages))
	market := func(y usYear) func(int) float64 {
		var o StrataOutcome
		testkit.NoError(t, p.ClearStrata(&o, s.Apply(y.strata), s.Affinity))
		return func(i int) float64 {
			cell := y.marriages[i]
			return o.Marriages[cell.Groom][cell.Bride].At(cell.MaleAges.Min, cell.FemaleAges.Min)
		}
	}
	frozen := now.misplaced(func(i int) float64 { return then.marriages[i].Count })
	geometric := now.misplaced(func(i int) float64 {
		cell := then.marriages[i]
		growth := func(sex demog.Sex, age, g int) float64 { return singles(now, sex, age, g) / singles(then, sex, age, g) }
		return cell.Count * math.Sqrt(growth(demog.Male, cell.MaleAges.Min, cell.Groom)*growth(demog.Female, cell.FemaleAges.Min, cell.Bride))
	})
	own := now.misplaced(market(now))
	t.Logf("misplaced in 2019: the market %.2f%% (%.2f%% in 2010), the geometric rule %.2f%%, the frozen table %.2f%%",
		100*own, 100*then.misplaced(market(then)), 100*geometric, 100*frozen)
	if own > frozen {
		t.Error("the market does worse than the frozen table")
	}
}
