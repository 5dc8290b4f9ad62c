package table

import (
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/optimize"
)

const byAssumedRates = "by an assumed rise in the death rate"

// lowOpenAge is the age below which an open group holds too many of the old to be spread with confidence.
const lowOpenAge = 80

// noteOpenGroup records where a population's open group started before it was spread.
func (t *Table) noteOpenGroup(k Key, first int) {
	if t.openFrom == nil {
		t.openFrom = map[Key]int{}
	}
	k = Key{Year: k.Year, Sex: k.Sex}
	t.openFrom[k] = max(t.openFrom[k], first)
}

// PopulationUnder is [Table.Population], with any open group spread by a life
// table. It asks for the death rates only if there is one; they may be nil.
func (t *Table) PopulationUnder(year int, deathRates func() *demog.ByGroup) (*demog.ByGroup, error) {
	people, err := t.Population(year)
	if err == nil {
		t.spreadByLifeTable(people, year, deathRates)
	}
	return people, err
}

func (t *Table) spreadByLifeTable(people *demog.ByGroup, year int, deathRates func() *demog.ByGroup) {
	for _, sex := range demog.Sexes() {
		first := t.openFrom[Key{Year: year, Sex: sex}]
		if first == 0 {
			continue
		}
		if first < lowOpenAge {
			t.warnf("its ages end at %d+, so the ages of the old are a guess, "+
				"and the first years' deaths may be a tenth out; use a table that goes to 85+ if there is one", first)
		}
		if rates := deathRates(); rates != nil {
			all := people.AllStatuses(sex)
			tail := stableTail(&all, first, demog.OverStatuses(&rates[sex], &people[sex]))
			rake(&people[sex], demog.AgeRange{Min: first, Max: demog.OpenAge}, &tail)
			const byLifeTable = "by the life table of the death rates, allowing for growth"
			for i, words := range t.Assumed {
				t.Assumed[i] = strings.Replace(words, byAssumedRates, byLifeTable, 1)
			}
		}
	}
}

// stableTail returns the ages of a stable population, whose growth is that which
// gives the open group its size beside the ten ages before it.
func stableTail(people *demog.ByAge, first int, rates demog.ByAge) (tail demog.ByAge) {
	const (
		agesBefore  = 10  // enough to even out single cohorts
		highestRate = 2   // so that a wild rate does not empty the ages above it
		slowestFall = 0.2 // so that the last age holds at most five years of entrants
		// The yearly growth of the old lies between these.
		leastGrowth, mostGrowth = -0.02, 0.1
	)
	from := max(first-agesBefore, 0)
	total := floats.Sum(people[first:])
	fill := func(growth float64) (closed, open float64) {
		alive := 1.0
		for age := from; age < demog.OpenAge; age++ {
			fall := min(rates[age], highestRate) + growth
			tail[age] = alive * math.Exp(-fall/2) // at the middle of the age
			alive *= math.Exp(-fall)
		}
		tail[demog.OpenAge] = alive / max(rates[demog.OpenAge]+growth, slowestFall)
		return floats.Sum(tail[from:first]), floats.Sum(tail[first:])
	}
	before := floats.Sum(people[from:first])
	excess := func(growth float64) float64 {
		closed, open := fill(growth)
		return total*closed - before*open
	}
	_, open := fill(optimize.Root(excess, leastGrowth, mostGrowth))
	floats.Scale(total/open, tail[:])
	return tail
}

// rake brings a group of ages to new totals by age. Each status keeps its own total.
func rake(people *[4]demog.ByAge, ages demog.AgeRange, byAge *demog.ByAge) {
	first := ages.Min
	end := ages.Max + 1
	var totals [4]float64
	for status := range people {
		totals[status] = floats.Sum(people[status][first:end])
	}
	const rounds = 50 // ample for so small a table
	for range rounds {
		for age := first; age < end; age++ {
			sum := people[0][age] + people[1][age] + people[2][age] + people[3][age]
			for status := 0; status < len(people) && sum > 0; status++ {
				people[status][age] *= byAge[age] / sum
			}
		}
		for status, total := range totals {
			if sum := floats.Sum(people[status][first:end]); sum > 0 {
				floats.Scale(total/sum, people[status][first:end])
			}
		}
	}
}
