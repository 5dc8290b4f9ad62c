package calibrate

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/tfr"
)

// fertilityDrift sizes the drift by how far the forecast of total fertility has
// missed: in many countries, or in this one's past if that is further.
func fertilityDrift(rates *demog.FertilityTable) float64 {
	var past []float64
	for year := rates.LastYear - driftYears; year <= rates.LastYear; year++ {
		total := totalFertility(rates, year)
		if math.IsNaN(total) {
			return total
		}
		if total > 0 {
			past = append(past, total)
		}
	}
	return tfr.PooledDoubt.Drift(tfr.Pooled.Record(past))
}

// totalFertility returns a year's births per woman, or 0 if the table lacks one of the main
// ages. A table by cohort lacks the others in many years, and the nearest cohort stands in.
func totalFertility(rates *demog.FertilityTable, year int) (total float64) {
	main := demog.AgeRange{Min: 18, Max: 40}
	if len(rates.Rates) == 0 {
		return 0
	}
	for age := range demog.OpenAge + 1 {
		row := year - rates.First
		if rates.ByCohort {
			row -= age
		}
		nearest := min(max(row, 0), len(rates.Rates)-1)
		if nearest != row && main.Contains(age) {
			return 0
		}
		for order := range demog.Orders {
			total += rates.Rates[nearest][order][age]
		}
	}
	return total
}
