package trend

import (
	"math"
	"math/rand/v2"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/projection"
)

// The ways in which a forecast errs, beyond the drift of its levels. They index [Errors].
const (
	// MarriageTrend and DivorceTrend are errors in the yearly change of a log rate, which fade.
	MarriageTrend = iota
	DivorceTrend
	// MarriageAges is the yearly drift in the log rate of first marriage at each of a few ages.
	MarriageAges
	// Statuses is an error in the log odds of each unmarried status to the married, made once.
	Statuses
	// NeverMarried, Divorced and Widowed are errors in those log odds that are made every year.
	NeverMarried
	Divorced
	Widowed
	// Cohorts is the yearly drift in the size of a cohort beside its neighbours, as a share of it.
	Cohorts
	// Kinds is how many there are.
	Kinds
)

// ErrorNames holds each kind's key in a scenario.
var ErrorNames = [Kinds]string{
	MarriageTrend: "marriage_trend",
	DivorceTrend:  "divorce_trend",
	MarriageAges:  "marriage_ages",
	Statuses:      "statuses",
	NeverMarried:  "never_married",
	Divorced:      "divorced",
	Widowed:       "widowed",
	Cohorts:       "cohorts",
}

// Errors holds the standard deviation of each kind.
type Errors [Kinds]float64

// MostErrors holds the largest that a scenario may give.
var MostErrors = Errors{
	MarriageTrend: 0.1, DivorceTrend: 0.1, MarriageAges: 0.3, Statuses: 0.5,
	NeverMarried: 0.1, Divorced: 0.1, Widowed: 0.1, Cohorts: 0.05,
}

// brideAges are where the age pattern of first marriage drifts. Lines join them.
var brideAges = [...]int{17, 23, 30, 42}

// Parts holds how many independent numbers each kind has.
var Parts = [Kinds]int{
	MarriageTrend: 1, DivorceTrend: 1, MarriageAges: len(brideAges), Statuses: 3,
	NeverMarried: 1, Divorced: 1, Widowed: 1, Cohorts: 2,
}

// StartRates is the number of rates in [Miss.Start].
const StartRates = 2*len(market.FlexibleSide{}.Rates) + 1

// Miss is the errors of one draw. Each holds for the whole run.
type Miss struct {
	// Of holds the parts of each kind.
	Of [Kinds][len(brideAges)]float64
	// Start holds the errors in the logs of the start year's rates: men's first
	// marriage at each of [market.RateAges], then women's, and last divorce.
	Start [StartRates]float64
}

// Draw draws every part of every kind.
func (e Errors) Draw(random *rand.Rand) *Miss {
	var m Miss
	for kind, sd := range e {
		for part := range Parts[kind] {
			m.Of[kind][part] = sd * random.NormFloat64()
		}
	}
	return &m
}

// Move makes the errors in some years, of which the first is ahead years after
// they begin. Base is the starting population.
func (m *Miss) Move(years []projection.Year, ahead int, base *demog.ByGroup) {
	// fading is the part of an error in a trend that is left a year later.
	const fading = 0.93
	atStart, perRoot := m.firstMarriage()
	sizes := [2]demog.ByAge{base.AllStatuses(demog.Male), base.AllStatuses(demog.Female)}
	// Stocks show divorce only net of remarriage, so the two err together.
	turnover := m.Start[StartRates-1]
	for i := range years {
		t := ahead + i
		if t < 0 {
			continue
		}
		y := &years[i]
		root := math.Sqrt(float64(t + 1))
		carried := (1 - math.Pow(fading, float64(t+1))) / (1 - fading)
		weights := ownWeights(y)
		level := math.Exp(m.Of[MarriageTrend][0] * carried)
		again := level * math.Exp(turnover)
		divorce := math.Exp(turnover + m.Of[DivorceTrend][0]*carried)
		for age := range y.Divorce {
			y.Divorce[age] *= divorce
			for sex := range weights {
				weights[sex][demog.NeverMarried][age] *= level * math.Exp(atStart[sex][age]+perRoot[sex][age]*root)
				weights[sex][demog.Divorced][age] *= again
				weights[sex][demog.Widowed][age] *= level
			}
		}
		m.moveStatuses(&y.Migration, t, base)
		m.moveCohorts(&y.Migration, t, &sizes)
	}
}

// firstMarriage returns the errors in its log rate, by sex and age: at the start, and per root of the years since.
func (m *Miss) firstMarriage() (atStart, perRoot [2]demog.ByAge) {
	olderBy := [2]int{demog.Male: 3}
	ages := market.RateAges()
	for _, sex := range demog.Sexes() {
		var start, pattern demog.Path
		for i, age := range ages {
			start = append(start, demog.Point{Year: age, Value: m.Start[int(sex)*len(ages)+i]})
		}
		for i, age := range brideAges {
			pattern = append(pattern, demog.Point{Year: age + olderBy[sex], Value: m.Of[MarriageAges][i]})
		}
		for age := range atStart[sex] {
			atStart[sex][age] = start.At(age)
			perRoot[sex][age] = pattern.At(age)
		}
	}
	return atStart, perRoot
}

// moveStatuses shifts the odds of each unmarried status through migration by
// status, so that no wedding, divorce or death is counted for it.
func (m *Miss) moveStatuses(migration *projection.Migration, t int, base *demog.ByGroup) {
	const fastest = 0.9 // a rate is a share of those who could move
	var rates demog.ByGroup
	if migration.StatusRates != nil {
		rates = *migration.StatusRates
	}
	kinds := [4]int{demog.NeverMarried: NeverMarried, demog.Divorced: Divorced, demog.Widowed: Widowed}
	for part, status := range demog.Unmarried() {
		shift := m.Of[kinds[status]][0]
		if t == 0 {
			shift += m.Of[Statuses][part]
		}
		for sex := range rates {
			for age, own := range &base[sex][status] {
				married := base[sex][demog.Married][age]
				if own == 0 || married == 0 {
					continue
				}
				rate := &rates[sex][status][age]
				gain := max(*rate, 0)*married + min(*rate, 0)*own + shift*own*married/(own+married)
				*rate = min(max(gain/married, 0), fastest) + max(min(gain/own, 0), -fastest)
			}
		}
	}
	migration.StatusRates = &rates
}

// moveCohorts adds migrants to some cohorts and takes them from others, in a
// wave over the years of birth. It grows as a random walk's spread does.
func (m *Miss) moveCohorts(migration *projection.Migration, t int, sizes *[2]demog.ByAge) {
	const wavelength, youngest, oldest = 30, 10, 74
	step := math.Sqrt(float64(t+1)) - math.Sqrt(float64(t))
	for age := youngest; age <= oldest; age++ {
		sin, cos := math.Sincos(2 * math.Pi * float64(age-t) / wavelength)
		share := step * (m.Of[Cohorts][0]*sin + m.Of[Cohorts][1]*cos)
		for sex := range sizes {
			migration.BySex[sex][age] += share * sizes[sex][max(age-t, 0)]
		}
	}
}

// ownWeights gives a year a market whose weights no other year or study shares, and returns them.
func ownWeights(y *projection.Year) *demog.ByGroup {
	own := *y.Market
	weights := *everyone
	if own.Weights != nil {
		weights = *own.Weights
	}
	own.Weights = &weights
	y.Market = &own
	return &weights
}

// everyone gives each group a weight of 1.
var everyone = WeightsByAge(new([2][4]demog.Path))
