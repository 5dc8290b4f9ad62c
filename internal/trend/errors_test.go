package trend

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestWalkUnderNoiseSeesThroughTheNoise(t *testing.T) {
	const step, noise = 0.03, 0.05
	random := rand.New(rand.NewPCG(1, 1))
	levels := make([]float64, 20_000)
	walk := 0.0
	for i := range levels {
		walk += step * random.NormFloat64()
		levels[i] = walk + noise*random.NormFloat64()
	}
	if got := WalkUnderNoise(levels); math.Abs(got/step-1) > 0.1 {
		t.Errorf("the step is %.4f, for %v", got, step)
	}
}

func TestAnyCountrysSizesSuitAScenario(t *testing.T) {
	for _, yearly := range []bool{false, true} {
		for _, past := range []Past{{}, {Turnover: 10, Roughness: 10}} {
			drift, errors := SizesOf(yearly).For(past)
			for _, level := range []int{Marriage, Divorce, Migration} {
				if drift[level] <= 0 || drift[level] > MostDrift[level] {
					t.Errorf("yearly %t, %v: %s is %v", yearly, past, Names[level], drift[level])
				}
			}
			for kind, sd := range errors {
				if sd <= 0 || sd > MostErrors[kind] {
					t.Errorf("yearly %t, %v: %s is %v", yearly, past, ErrorNames[kind], sd)
				}
			}
		}
	}
}
