package projection

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func TestSeedTotalsEqualPlainSums(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var pattern, couples [ages]demog.ByAge
	for man := range ages {
		for woman := range ages {
			pattern[man][woman], couples[man][woman] = math.Exp(-math.Abs(float64(man-woman-2))/3.2), random.Float64()
			testkit.Near(t, "the kernel", gapKernel[open-man+woman], pattern[man][woman], 1e-15)
		}
	}
	for _, span := range [][2]int{{0, ages}, {17, 64}, {30, 31}} {
		var people, factors demog.ByAge
		for age := span[0]; age < span[1]; age++ {
			people[age], factors[age] = 1, random.Float64()
		}
		for table, cells := range map[seed]*[ages]demog.ByAge{assumedGaps{}: &pattern, (*coupleTable)(&couples): &couples} {
			for _, sex := range demog.Sexes() {
				var got demog.ByAge
				table.total(sex, &people, &factors, &got)
				for age := span[0]; age < span[1]; age++ {
					want := 0.0
					for spouse, factor := range factors {
						want += factor * [2]float64{cells[age][spouse], cells[spouse][age]}[sex]
					}
					testkit.Near(t, "total", got[age], want, 1e-12*want)
				}
			}
		}
	}
}
