package estimate

import (
	"fmt"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// feeneyCohorts holds Feeney's Table 5 (μ, σ, 1/λ, and p in percent) and his
// Table 2: first marriages per 10,000 at ages 14-34.
var feeneyCohorts = []struct {
	year              int
	mean, sd, wait, p float64
	expected          [21]float64
}{
	{1902, 17.6, 2.2, 6.2, 10.0, [...]float64{101, 209, 364, 540, 695, 787, 803, 759, 680, 591, 507, 433, 368, 314, 267, 227, 193, 165, 140, 119, 101}},
	{1905, 17.6, 2.2, 6.2, 8.6, [...]float64{103, 212, 369, 548, 705, 799, 815, 770, 690, 600, 515, 439, 374, 318, 271, 231, 196, 167, 142, 121, 103}},
	{1908, 17.6, 2.2, 6.0, 8.2, [...]float64{106, 219, 381, 565, 725, 819, 834, 784, 700, 606, 517, 439, 372, 315, 266, 225, 191, 162, 137, 116, 98}},
	{1911, 17.6, 2.2, 6.2, 8.5, [...]float64{103, 212, 370, 549, 706, 799, 816, 770, 691, 601, 515, 440, 374, 319, 271, 231, 196, 167, 142, 121, 103}},
	{1914, 17.6, 2.2, 5.6, 8.1, [...]float64{113, 232, 403, 595, 761, 856, 865, 808, 714, 612, 516, 433, 362, 303, 253, 212, 177, 148, 124, 104, 87}},
	{1917, 17.6, 2.2, 5.2, 8.7, [...]float64{119, 245, 423, 624, 794, 888, 892, 824, 721, 610, 508, 420, 347, 286, 236, 195, 161, 133, 109, 90, 75}},
	{1920, 17.6, 2.2, 5.4, 10.6, [...]float64{113, 232, 403, 595, 758, 850, 857, 796, 700, 596, 500, 417, 346, 288, 239, 199, 165, 137, 114, 95, 79}},
	{1923, 17.6, 2.0, 5.4, 9.8, [...]float64{90, 209, 394, 613, 801, 900, 896, 818, 708, 598, 499, 415, 345, 286, 238, 198, 164, 137, 113, 94, 78}},
	{1926, 17.4, 2.0, 5.4, 9.1, [...]float64{109, 243, 441, 661, 836, 914, 892, 804, 691, 581, 485, 403, 335, 278, 231, 192, 160, 133, 110, 92, 76}},
	{1929, 17.4, 2.4, 5.8, 6.7, [...]float64{153, 279, 441, 610, 748, 823, 829, 778, 695, 602, 513, 434, 365, 308, 259, 218, 183, 154, 130, 109, 92}},
	{1932, 17.6, 2.4, 5.6, 4.4, [...]float64{141, 264, 428, 606, 759, 851, 868, 822, 737, 638, 542, 456, 382, 320, 267, 224, 187, 157, 131, 110, 92}},
	{1935, 18.0, 2.4, 5.2, 4.6, [...]float64{112, 221, 379, 565, 739, 860, 904, 872, 790, 685, 578, 481, 398, 329, 271, 224, 185, 152, 126, 104, 86}},
	{1938, 18.0, 2.2, 4.4, 5.0, [...]float64{102, 223, 411, 640, 854, 990, 1020, 950, 826, 686, 556, 445, 355, 283, 226, 180, 143, 114, 91, 72, 58}},
	{1941, 18.0, 2.0, 4.0, 4.7, [...]float64{83, 207, 419, 693, 951, 1100, 1110, 1000, 841, 675, 531, 415, 323, 252, 196, 153, 119, 93, 72, 56, 44}},
	{1944, 18.0, 2.2, 3.4, 4.9, [...]float64{125, 272, 496, 763, 1000, 1130, 1130, 1020, 844, 664, 506, 380, 284, 212, 158, 118, 877, 65, 49, 36, 27}},
}

func feeneyRates(year int) (r Rates) {
	for _, row := range rows(example("us-white-women-first-marriage.csv")) {
		if int(number(row[0])) == year {
			r.Rows = append(r.Rows, Rate{Age: int(number(row[1])), Rate: number(row[2])})
		}
	}
	return r
}

// feeneyFit holds all four parameters at his values.
func feeneyFit(t *testing.T, i int) *Fit {
	c := feeneyCohorts[i]
	held := []demog.Fixed{{Name: "entry_mean", Value: c.mean}, {Name: "entry_sd", Value: c.sd}, {Name: "wait", Value: c.wait}, {Name: "c", Value: 1 - c.p/100}}
	return fitted(t, modelNamed("feeney"), feeneyRates(c.year), Options{Method: MinimumChiSquare, Fixed: held})
}

func TestFeeneysExpectedRates(t *testing.T) {
	for _, c := range feeneyCohorts {
		curve := schedules.Feeney{C: 1 - c.p/100, EntryMean: c.mean, EntrySD: c.sd, Wait: c.wait}
		for i, want := range c.expected {
			age, tolerance := float64(14+i), 1.5
			if want >= 1000 {
				tolerance = 10 // he prints three figures
			}
			if c.year == 1944 && age == 30 {
				want = 87.7 // misprinted
			}
			testkit.Near(t, fmt.Sprintf("%d at %v", c.year, age), 1e4*schedules.Between(curve, age, age+1), want, tolerance)
		}
	}
}

// He searched a coarse grid, so the true minimum is always lower.
func TestFeeneysCriterion(t *testing.T) {
	for i, c := range feeneyCohorts {
		his, best := feeneyFit(t, i), fitted(t, modelNamed("feeney"), feeneyRates(c.year), Options{Method: MinimumChiSquare})
		if !(best.Criterion < his.Criterion) {
			t.Errorf("%d: %v is not below his %v", c.year, best.Criterion, his.Criterion)
		}
		switch c.year {
		case 1902:
			testkit.Near(t, "his for 1902", his.Criterion, 0.00523, 5e-6)
			testkit.Near(t, "least for 1902", best.Criterion, 0.00491, 5e-6)
			for j, want := range []float64{17.73, 2.24, 6.04} {
				testkit.Near(t, best.Estimates[j].Name, best.Estimates[j].Value, want, 0.005)
			}
			testkit.Near(t, "p", 1-best.Curve.Level(), 0.100, 0.0005)
		case 1944:
			testkit.Near(t, "his for 1944", his.Criterion, 0.01877, 5e-6)
			testkit.Near(t, "least for 1944", best.Criterion, 0.01600, 5e-6)
		}
	}
}

func TestFeeneysDeviations(t *testing.T) {
	var fits []*Fit
	var born []int
	for i, c := range feeneyCohorts {
		fits, born = append(fits, feeneyFit(t, i)), append(born, c.year-20)
	}
	byAge, byYear := Deviations(fits, born)
	// His Table 3's row for age 22, and Table 1 less Table 2 in the five cells of 1946.
	testkit.Near(t, "age", float64(byAge[8].At), 22, 0)
	testkit.Near(t, "at age 22", 1e4*byAge[8].Mean, (80-26+22-15+45+152-8-4+23-122+57-17+164-144+192)/15.0, 1)
	year := byYear[1946-byYear[0].At]
	testkit.Near(t, "cohorts", float64(year.Cohorts), 5, 0)
	testkit.Near(t, "in 1946", 1e4*year.Mean, (94-92+166-152+249-226+505-415+1040-844)/5.0, 1)
}
