package market

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Flexible is a richer model of preferences than [Sanderson], for the same
// clearing. Its parameters keep their meaning on any range of ages.
//
// The sexes share one liking for each gap in age, the groom's less the bride's.
// One table cannot tell two such likings apart.
type Flexible struct {
	Men, Women FlexibleSide
	// The liking is highest at Gap, and falls by a factor of e over Above years
	// above that, and over Below years below. Each is given for couples of whom
	// the younger is 18, 25 and 45.
	Gap, Above, Below [3]float64
	// Indifference is the years round Gap within which age hardly matters.
	Indifference float64
	// Tails above 0 make very unequal couples commoner than an exponential fall would.
	Tails float64
	// Peers is the extra liking, in the early twenties, for a spouse of one's own age.
	Peers float64
	// Discord is how much faster men's liking rises with each year of the gap than women's.
	Discord float64
	// Rush is the extra rate of marriage in the year of leaving school or coming of age, RushAge.
	Rush, RushAge float64
}

// FlexibleSide is one sex's part of [Flexible].
type FlexibleSide struct {
	// Ages is the range that takes part.
	Ages demog.AgeRange
	// Rates holds the yearly ex-ante rate of first marriage at the ages 16, 18,
	// 21, 25, 32, 45 and 65. A smooth curve joins their logarithms.
	Rates [7]float64
	// RemarriageRatio is remarriage over first marriage, from age 40.
	RemarriageRatio float64
}

var (
	// rateAges are the knots of the curve of rates, closest where it bends most.
	rateAges = [7]int{16, 18, 21, 25, 32, 45, 65}
	// coupleAges are the younger spouse's ages at which Gap, Above and Below are given.
	coupleAges = [3]float64{18, 25, 45}
)

// flexibleOnset is the age up to which remarriage is as likely as first
// marriage. It stands in for the onset age of [Sanderson].
const flexibleOnset = 20

// TypicalFlexible returns round figures for a country with late marriage. They
// are assumptions, to start a fit from or to fill in what data cannot tell.
func TypicalFlexible() Flexible {
	return Flexible{
		Men: FlexibleSide{
			Ages:            demog.AgeRange{Min: 18, Max: 65},
			Rates:           [7]float64{0.002, 0.01, 0.03, 0.06, 0.07, 0.03, 0.008},
			RemarriageRatio: 2,
		},
		Women: FlexibleSide{
			Ages:            demog.AgeRange{Min: 16, Max: 63},
			Rates:           [7]float64{0.005, 0.02, 0.05, 0.08, 0.07, 0.02, 0.004},
			RemarriageRatio: 2,
		},
		Gap:          [3]float64{1.3, 2, 2},
		Above:        [3]float64{3, 5.5, 11},
		Below:        [3]float64{1, 2.5, 4},
		Indifference: 3,
		Tails:        0.25,
		Peers:        0.5,
		Discord:      0.17,
		RushAge:      18,
	}
}

func (f *Flexible) side(sex demog.Sex) *FlexibleSide {
	if sex == demog.Male {
		return &f.Men
	}
	return &f.Women
}

func rateName(sex demog.Sex, i int) string {
	return fmt.Sprintf("%srate_%d", sideKeys[sex], rateAges[i])
}

// flexibleNames are made once, since each draw asks for the fields many times.
var flexibleNames = func() (names struct {
	rates  [2][len(rateAges)]string
	couple [len(coupleAges)]struct{ gap, above, below string }
}) {
	for _, sex := range demog.Sexes() {
		for i := range names.rates[sex] {
			names.rates[sex][i] = rateName(sex, i)
		}
	}
	for i, age := range coupleAges {
		names.couple[i].gap = fmt.Sprint("gap_", age)
		names.couple[i].above = fmt.Sprint("above_", age)
		names.couple[i].below = fmt.Sprint("below_", age)
	}
	return names
}()

// fields lists each parameter with the values that are valid, then those that a fit searches.
func (f *Flexible) fields() fields {
	all := make(fields, 0, 32)
	for _, sex := range demog.Sexes() {
		s := f.side(sex)
		for i := range s.Rates {
			all = append(all, field{flexibleNames.rates[sex][i], &s.Rates[i], between(1e-9, 3), between(1e-6, 1.5)})
		}
		all = append(all,
			field{sideKeys[sex] + "remarriage_ratio", &s.RemarriageRatio, between(0, 100), between(0.5, 10)})
	}
	for i, name := range flexibleNames.couple {
		all = append(all,
			field{name.gap, &f.Gap[i], between(-30, 30), between(-10, 20)},
			field{name.above, &f.Above[i], between(0.1, 100), between(0.2, 30)},
			field{name.below, &f.Below[i], between(0.1, 100), between(0.2, 30)})
	}
	return append(all,
		field{"indifference", &f.Indifference, between(0, 30), between(0.05, 8)},
		field{"tails", &f.Tails, between(0, 2), between(0, 1)},
		field{"peers", &f.Peers, between(0, 20), between(0, 5)},
		field{"discord", &f.Discord, between(-1, 1), between(-0.4, 0.4)},
		field{"rush", &f.Rush, between(0, 20), between(0, 5)},
		field{"rush_age", &f.RushAge, between(10, 30), between(16.5, 19)})
}

func (f Flexible) String() string { return "flexible" }

// Ages returns the ages at which a sex takes part.
func (f Flexible) Ages(sex demog.Sex) demog.AgeRange { return f.side(sex).Ages }

// Parameters lists the parameters as scenarios and fits name them.
func (f Flexible) Parameters() []Parameter { return f.fields().parameters() }

// With returns the model with one parameter changed, if the value is in its range.
func (f Flexible) With(name string, value float64) (Model, error) {
	err := f.fields().set(name, value)
	return f, err
}

// Preferences returns the ex-ante wishes that the parameters describe.
func (f Flexible) Preferences() (*Preferences, error) {
	if err := check(f, f.fields()); err != nil {
		return nil, err
	}
	b := flexibleBuilder{Preferences: newPreferences(f.Men.Ages, f.Women.Ages)}
	b.update(f)
	return b.Preferences, nil
}

// RateAges returns the ages of a [FlexibleSide]'s Rates.
func RateAges() [7]int { return rateAges }
