package view

import (
	"math"
	"slices"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/chart"
	"github.com/marriagemkt/marriagemkt/market"
)

func TestScarcityMapLeavesOutRarePairs(t *testing.T) {
	men := demog.AgeRange{Min: 30, Max: 30}
	women := demog.AgeRange{Min: 20, Max: 24}
	for _, c := range []struct {
		marriages []float64
		mapped    []int
	}{
		{[]float64{3, 6, 70, 21, 0}, []int{22, 23}},
		{[]float64{6, 6, 70, 18, 0}, []int{20, 21, 22, 23}},
		{[]float64{0, 0, 0, 0, 0}, nil},
	} {
		o := &market.Outcome{Marriages: demog.NewMatrix(men, women), Scarcity: demog.NewMatrix(men, women)}
		copy(o.Marriages.Cells, c.marriages)
		body := scarcityMap(o, "2000").Body.(chart.Map)
		var mapped []int
		for woman := women.Min; woman <= women.Max; woman++ {
			if !math.IsNaN(body.At(men.Min, woman)) {
				mapped = append(mapped, woman)
			}
		}
		if !slices.Equal(mapped, c.mapped) {
			t.Errorf("of %v, the map has the brides of %v, want %v", c.marriages, mapped, c.mapped)
		}
	}
}
