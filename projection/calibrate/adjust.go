package calibrate

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// adjust moves each weight and divorce rate towards the flow that it should give.
func (s *solver) adjust(t *trial) {
	const least = 3e-4
	var wanted [2][4][]float64
	var totals [2]float64
	s.bounded = [2][]int{}
	for _, sex := range demog.Sexes() {
		for status := range wanted[sex] {
			wanted[sex][status] = make([]float64, len(knots))
		}
		for k, age := range knots {
			implied := func(status demog.Status) float64 { return t.marrying[sex][status][k] - t.missing[sex][status][k] }
			stock := func(status demog.Status) float64 { return t.stock[sex][status][k] }
			first, usual := implied(demog.NeverMarried), s.remarriage[age]
			if first < 0 && age >= 18 && age < 70 {
				s.bounded[sex] = append(s.bounded[sex], age)
			}
			if age > 50 { // the never married die sooner, which would pass for marriage
				first = min(first, usual*[2]float64{1, 0.6}[sex]*stock(demog.NeverMarried))
			}
			first = max(first, min(least, usual/20)*stock(demog.NeverMarried)*min(float64(age-13)/10, 1))
			// The widowed die sooner too; with one death rate for all, that counts as remarriage.
			widowed := min(max(implied(demog.Widowed), usual/20*stock(demog.Widowed)), min([2]float64{5, 1}[sex]*usual, 0.3)*stock(demog.Widowed))
			divorced := min(max(implied(demog.Divorced), usual/4*stock(demog.Divorced)), 4*usual*stock(demog.Divorced))
			if sex == demog.Female {
				divorced = s.womensRemarriage(t, k, first+widowed)
			}
			wanted[sex][demog.NeverMarried][k], wanted[sex][demog.Divorced][k], wanted[sex][demog.Widowed][k] = first, divorced, widowed
			totals[sex] += first + divorced + widowed
		}
	}
	// Grooms must equal brides, whatever the two sexes' stocks imply.
	common := math.Sqrt(totals[demog.Male] * totals[demog.Female])
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Unmarried() {
			// Keener men and cooler women give much the same marriages, so the market is kept neutral.
			balance, logs := t.squeeze*[2]float64{0.5, -0.5}[sex], make([]float64, len(knots))
			for k, p := range s.Weights[sex][status] {
				logs[k] = math.Log(nudge(p.Value, wanted[sex][status][k]*common/totals[sex], t.marrying[sex][status][k])) + balance
			}
			for k := range logs {
				// Each weight leans on its neighbours, the more so where few marry.
				lean := 0.1 + 0.8/(1+1000*t.marrying[sex][status][k]/common)
				neighbours := (logs[max(k-1, 0)] + logs[min(k+1, len(logs)-1)]) / 2
				s.Weights[sex][status][k].Value = min(max(math.Exp(0.99*(logs[k]+lean*(neighbours-logs[k]))), 0.01), heaviest(sex, status, knots[k]))
			}
		}
	}
}

// heaviest bounds a weight. Teenage men and old women have few partners, so a
// larger one there would add wishes that nobody holds, and hardly any marriages.
func heaviest(sex demog.Sex, status demog.Status, age int) float64 {
	if (sex == demog.Male && status == demog.NeverMarried && age < 20) || (sex == demog.Female && age >= 70) {
		return 1.5
	}
	return 10
}

// womensRemarriage returns the remarriages wanted of divorced women at a knot,
// and sets the divorce rate to give, net of those, the change in their number.
func (s *solver) womensRemarriage(t *trial, k int, otherMarriages float64) float64 {
	const woman, leastDivorce = demog.Female, 3e-4
	divorced, net := t.stock[woman][demog.Divorced][k], t.divorces[k]-t.marrying[woman][demog.Divorced][k]+t.missing[woman][demog.Divorced][k]
	remarrying := s.remarriage[knots[k]] * divorced
	if m := s.data.Marrying; m != nil {
		given := m[woman][demog.Divorced]
		if s.data.ByStatus {
			otherMarriages = 0
		} else {
			given = m.AllStatuses(woman)
		}
		remarrying = min(max(atKnots(nil, &given)[k]*float64(len(s.bases))-otherMarriages, remarrying/5), 4*remarrying)
	}
	divorces := net + remarrying
	if floor := leastDivorce * t.stock[woman][demog.Married][k]; divorces < floor {
		divorces, remarrying = floor, min(floor-net, 1.5*remarrying)
	}
	s.divorce[k].Value = min(max(nudge(s.divorce[k].Value, divorces, t.divorces[k]), 1e-4), 0.15)
	return remarrying
}

// nudge moves a factor most of the way to giving the flow wanted.
func nudge(factor, wanted, got float64) float64 {
	if !(got > 0) {
		return factor
	}
	return factor * math.Pow(min(max(wanted/got, 0.3), 3), 0.7)
}
