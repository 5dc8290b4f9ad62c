package projection

import (
	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
)

// coupleTable counts couples by the man's age, then the woman's.
type coupleTable [ages]demog.ByAge

// couples holds a table for each layer of men, and then of women. The married have one such, and cohabitants another.
type couples [][]*coupleTable

func newCouples(layers int) couples {
	c := make(couples, layers)
	for g := range c {
		for range layers {
			c[g] = append(c[g], new(coupleTable))
		}
	}
	return c
}

// each visits every table, with its two layers.
func (c couples) each(visit func(g, h int, table *coupleTable)) {
	for g, row := range c {
		for h, table := range row {
			visit(g, h, table)
		}
	}
}

// age moves both partners up a year.
func (t *coupleTable) age() {
	for woman, n := range &t[open-1] {
		t[open][woman] += n
	}
	shift(&t[open])
	for man := open - 2; man >= 0; man-- {
		from, to := &t[man], &t[man+1]
		copy(to[1:], from[:open])
		to[0] = 0
		to[open] = from[open-1] + from[open]
	}
	t[0] = demog.ByAge{}
}

func (c couples) age() { c.each(func(_, _ int, table *coupleTable) { table.age() }) }

func (c couples) sum(all *coupleTable) {
	*all = coupleTable{}
	c.each(func(_, _ int, table *coupleTable) {
		for man := range table {
			add(&all[man], &table[man])
		}
	})
}

// margins counts each layer's people who are in a couple, by sex and age.
func (c couples) margins(people [][2]demog.ByAge) {
	clear(people)
	c.each(func(g, h int, table *coupleTable) {
		for man := range table {
			if n := floats.Sum(table[man][:]); n > 0 {
				people[g][demog.Male][man] += n
				add(&people[h][demog.Female], &table[man])
			}
		}
	})
}

// confine breaks up couples wherever a layer has more people in them than its limit
// for that sex and age. It leaves the margins in people, and returns the couples lost.
func (c couples) confine(limits, people [][2]demog.ByAge) (lost float64) {
	const rounding = 1e-13
	c.margins(people)
	var kept [MaxStrata][2]demog.ByAge
	fits := true
	for g := range people {
		for sex := range people[g] {
			for age, n := range &people[g][sex] {
				kept[g][sex][age] = 1
				if limit := limits[g][sex][age]; n > limit*(1+rounding) {
					kept[g][sex][age] = limit / n
					fits = false
				}
			}
		}
	}
	if fits {
		return 0
	}
	c.each(func(g, h int, table *coupleTable) {
		for man, his := range &kept[g][demog.Male] {
			if people[g][demog.Male][man] > 0 {
				lost += keepLesser(&table[man], his, &kept[h][demog.Female])
			}
		}
	})
	c.margins(people)
	return lost
}

func keepLesser(row *demog.ByAge, his float64, hers *demog.ByAge) (lost float64) {
	for woman, n := range row {
		share := hers[woman]
		if his < share {
			share = his
		}
		row[woman] = n * share
		lost += n - row[woman]
	}
	return lost
}

// divide shares a table among the pairs of layers, by their affinity. Each layer's
// part of a sex and age is, as nearly as may be, its part of those people.
func (c couples) divide(all *coupleTable, affinity market.Affinity, people [][2]demog.ByAge) {
	const rounds, tolerance = 200, 1e-6
	var placed [1][2]demog.ByAge
	couples{{all}}.margins(placed[:])
	wanted := make([][2]demog.ByAge, len(c))
	for g := range wanted {
		for _, sex := range demog.Sexes() {
			wanted[g][sex] = shareOf(people, g, sex)
			multiply(&wanted[g][sex], &placed[0][sex])
		}
	}
	factors := make([][2]demog.ByAge, len(c))
	r := raking{seed: all, affinity: affinity, people: wanted, factors: factors}
	for g := range factors {
		factors[g][demog.Female] = shareOf(people, g, demog.Female)
	}
	r.run(rounds, tolerance)
	c.each(func(g, h int, table *coupleTable) {
		for man, his := range &factors[g][demog.Male] {
			table[man] = factors[h][demog.Female]
			multiply(&table[man], &all[man])
			floats.Scale(his*affinity[g][h], table[man][:])
		}
	})
	// What is left over or short goes to each cell's pairs in proportion.
	var got coupleTable
	c.sum(&got)
	c.follow(&got, all, people)
}

// shareOf returns one layer's part of the people of a sex, or 0 at an age with nobody.
func shareOf(people [][2]demog.ByAge, layer int, sex demog.Sex) (shares demog.ByAge) {
	for age := range shares {
		all := 0.0
		for g := range people {
			all += people[g][sex][age]
		}
		if all > 0 {
			shares[age] = people[layer][sex][age] / all
		}
	}
	return shares
}

// follow changes the tables, whose sum was one table, so that it is another. A cell keeps
// its mix of layers; one that had next to no couples takes that of the people, paired at random.
// It uses the storage of was.
func (c couples) follow(was, now *coupleTable, people [][2]demog.ByAge) {
	const mostGrowth = 1e100
	var shares [MaxStrata][2]demog.ByAge
	for g := range c {
		shares[g] = [2]demog.ByAge{shareOf(people, g, demog.Male), shareOf(people, g, demog.Female)}
	}
	growth := was
	for man := range was {
		for woman, before := range &was[man] {
			after := now[man][woman]
			switch {
			case after == before:
				growth[man][woman] = 1
			case after < mostGrowth*before:
				growth[man][woman] = after / before
			default:
				growth[man][woman] = 1
				c.each(func(g, h int, table *coupleTable) {
					table[man][woman] = after * shares[g][demog.Male][man] * shares[h][demog.Female][woman]
				})
			}
		}
	}
	for man := range growth {
		if growth[man] != ones {
			c.each(func(_, _ int, table *coupleTable) { multiply(&table[man], &growth[man]) })
		}
	}
}

// endings counts, by sex and age, a layer's married couples and those of them that end.
type endings struct {
	couples, ended [2]demog.ByAge
	// newlyEnded counts the divorces among the newly wed.
	newlyEnded [2]demog.ByAge
}
