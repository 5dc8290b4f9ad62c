package cohabitants

import (
	"math"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

// madeUp has the usual shape, at some multiple of its odds, in uneven groups.
func madeUp(odds float64) *Count {
	c := &Count{Groups: []demog.AgeRange{{Min: 16, Max: 29}, {Min: 30, Max: 34}, {Min: 35, Max: 69}, {Min: 70, Max: 100}}}
	for _, sex := range demog.Sexes() {
		for age := 16; age <= demog.OpenAge; age++ {
			c.Unmarried[sex][age] = 1000
			share := usual(sex, age)
			c.People[sex][age] = 1000 * odds * share / (odds*share + 1 - share)
		}
	}
	return c
}

func TestSmoothingKeepsTheGroupsAndFindsTheShape(t *testing.T) {
	c := madeUp(1.5)
	s := testkit.Must(c.Smooth())
	testkit.Near(t, "men less women", s.People[demog.Male].Sum(), s.People[demog.Female].Sum(), 1e-6)
	for _, g := range c.Groups {
		testkit.Near(t, "a group", sum(&s.People[demog.Female], g)/sum(&c.People[demog.Female], g), 1, 1e-3)
	}
	for _, age := range []int{18, 22, 27, 50} {
		testkit.Near(t, "an age", s.People[demog.Female][age]/c.People[demog.Female][age], 1, 0.1)
	}
}

func TestImpossibleCountsAreRefused(t *testing.T) {
	crowded, lopsided := madeUp(1), madeUp(1)
	crowded.People[demog.Male][31] = 5000
	lopsided.People[demog.Male] = demog.ByAge{}
	for want, c := range map[string]*Count{"male aged 30-34": crowded, "out of balance": lopsided} {
		if _, err := c.Smooth(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestASteadyTrendIsFoundFromManyYears(t *testing.T) {
	var years []float64
	var counts []Smoothed
	for year := range 12 {
		years = append(years, float64(year))
		counts = append(counts, testkit.Must(madeUp(math.Exp(0.02*float64(year))).Smooth()))
	}
	testkit.Near(t, "the pace", Measure(years, counts).Overall, 0.02, 0.001)
	testkit.Near(t, "the pace in one year", Measure(years[:1], counts[:1]).Overall, 0, 0)
}
