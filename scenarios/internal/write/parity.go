package write

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

// ParityCSV writes how 10,000 women of each age and status divide by their number of children.
func ParityCSV(year int, shares *[4][demog.OpenAge + 1]projection.ParityShares) []byte {
	const women, youngest = 10_000, 12
	return csv([]string{"year", "age", "status", "parity", "count"}, func(add func(...sheet.Cell)) {
		for age := youngest; age <= demog.OpenAge; age++ {
			for _, status := range demog.Statuses() {
				for parity, share := range shares[status][age] {
					count := sheet.Number(math.Round(women * share))
					add(sheet.Int(year), sheet.Int(age), sheet.Text(status.String()), sheet.Int(parity), count)
				}
			}
		}
	})
}
