package projection

import (
	"math"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Indicator is a yearly summary of a run. Its value is its name in outputs.
type Indicator string

// The indicators. Mean ages and life expectancy are in years, and shares run
// from 0 to 1.
const (
	TotalPopulation Indicator = "population"
	Births          Indicator = "births"
	Deaths          Indicator = "deaths"
	NetMigration    Indicator = "net_migration"
	Marriages       Indicator = "marriages"
	// Divorces counts the women who divorce.
	Divorces Indicator = "divorces"
	// TFR is total fertility: the sum of the year's birth rates over ages.
	TFR Indicator = "tfr"
	// The mean ages at first marriage are those of the people who marry.
	MeanAgeFirstMarriageMale   Indicator = "mean_age_first_marriage_male"
	MeanAgeFirstMarriageFemale Indicator = "mean_age_first_marriage_female"
	// MeanAgeAtBirth is the mean of the rates, so cohort sizes do not move it.
	MeanAgeAtBirth Indicator = "mean_age_at_birth"
	// These three are shares of the people of that completed age at the start of the year.
	NeverMarried50Male   Indicator = "never_married_50_male"
	NeverMarried50Female Indicator = "never_married_50_female"
	Childless45          Indicator = "childless_45"
	// BirthsOutsideMarriage is a share of the year's births.
	BirthsOutsideMarriage Indicator = "births_outside_marriage"
	// MarriageSqueeze is the mean scarcity index of the year's marriages:
	// positive if men are scarce, negative if women are.
	MarriageSqueeze Indicator = "marriage_squeeze"
	// The life expectancies are at birth, under the year's death rates.
	LifeExpectancyMale   Indicator = "life_expectancy_male"
	LifeExpectancyFemale Indicator = "life_expectancy_female"
	// These are shares of the whole population.
	ShareUnder15 Indicator = "share_under_15"
	Share65Plus  Indicator = "share_65_plus"
	// The crude rates are per 1,000 people, and the next per 1,000 wives, at the mean of the year's two stocks.
	CrudeMarriageRate    Indicator = "crude_marriage_rate"
	CrudeDivorceRate     Indicator = "crude_divorce_rate"
	DivorcesPer1000Wives Indicator = "divorces_per_1000_wives"
	// The total first marriage rates add up, under age 50, first marriages per person of each age.
	TotalFirstMarriageRateMale   Indicator = "total_first_marriage_rate_male"
	TotalFirstMarriageRateFemale Indicator = "total_first_marriage_rate_female"
	// These are the shares who would marry by 50 at the year's rates, if nobody died.
	EverMarryingMale   Indicator = "ever_marrying_male"
	EverMarryingFemale Indicator = "ever_marrying_female"
	// The median ages at first marriage are those of the people who marry.
	MedianAgeFirstMarriageMale   Indicator = "median_age_first_marriage_male"
	MedianAgeFirstMarriageFemale Indicator = "median_age_first_marriage_female"
	// The singulate mean ages at marriage come from the shares never married at the start of the year.
	SingulateMeanAgeMale   Indicator = "singulate_mean_age_male"
	SingulateMeanAgeFemale Indicator = "singulate_mean_age_female"
	// MeanAgeGap is the groom's age less the bride's.
	MeanAgeGap Indicator = "mean_age_gap"
	// UnmarriedSexRatio is men per woman at ages 20 to 39.
	UnmarriedSexRatio Indicator = "unmarried_sex_ratio"
	// These two have values only with cohabitation. The second is a share of the year's births.
	CohabitingCouples  Indicator = "cohabiting_couples"
	BirthsToCohabiting Indicator = "births_to_cohabiting"
)

// Indicators returns every indicator, in the order of the output's columns.
func Indicators() []Indicator {
	return []Indicator{
		TotalPopulation, Births, Deaths, NetMigration, Marriages, Divorces, TFR,
		MeanAgeFirstMarriageMale, MeanAgeFirstMarriageFemale, MeanAgeAtBirth,
		NeverMarried50Male, NeverMarried50Female, Childless45, BirthsOutsideMarriage,
		MarriageSqueeze, LifeExpectancyMale, LifeExpectancyFemale, ShareUnder15, Share65Plus,
		CrudeMarriageRate, CrudeDivorceRate, DivorcesPer1000Wives,
		TotalFirstMarriageRateMale, TotalFirstMarriageRateFemale, EverMarryingMale, EverMarryingFemale,
		MedianAgeFirstMarriageMale, MedianAgeFirstMarriageFemale, SingulateMeanAgeMale, SingulateMeanAgeFemale,
		MeanAgeGap, UnmarriedSexRatio, CohabitingCouples, BirthsToCohabiting,
	}
}

func (i Indicator) String() string { return string(i) }

type optional struct {
	value float64
	ok    bool
}

// Indicator returns one summary of one year. It reports false where there is
// none: for a flow in the final year, or a mean over nobody.
func (r *Run) Indicator(indicator Indicator, year int) (float64, bool) {
	i := year - r.Start
	if i < 0 || i >= len(r.Stocks) {
		return 0, false
	}
	if indicator == CohabitingCouples && len(r.Cohabiting) > 0 {
		return r.Cohabiting[i][demog.Female].Sum(), true
	}
	v, ok := r.Stocks[i].indicator(indicator)
	if !ok && i < len(r.Flows) {
		v, ok = r.Flows[i].indicator(indicator)
	}
	if !ok && i < len(r.Flows) {
		v, ok = r.nuptiality(indicator, i)
	}
	if !ok || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, false
	}
	return v, true
}

func (s *Stock) indicator(indicator Indicator) (float64, bool) {
	neverMarried := func(sex demog.Sex) float64 {
		return s.People[sex][demog.NeverMarried][50] / s.People.AllStatuses(sex)[50]
	}
	switch indicator {
	case TotalPopulation:
		return s.People.Sum(), true
	case ShareUnder15:
		return s.shareAged(0, 14), true
	case Share65Plus:
		return s.shareAged(65, open), true
	case NeverMarried50Male:
		return neverMarried(demog.Male), true
	case NeverMarried50Female:
		return neverMarried(demog.Female), true
	case SingulateMeanAgeMale:
		return s.singulateMeanAge(demog.Male), true
	case SingulateMeanAgeFemale:
		return s.singulateMeanAge(demog.Female), true
	case UnmarriedSexRatio:
		return s.unmarriedSexRatio(), true
	case Childless45:
		return s.mothers(45).parity[0], s.People.AllStatuses(demog.Female)[45] > 0
	default:
		return 0, false
	}
}

func (s *Stock) shareAged(first, last int) float64 {
	n := 0.0
	for sex := range s.People {
		for status := range s.People[sex] {
			for _, people := range s.People[sex][status][first : last+1] {
				n += people
			}
		}
	}
	return n / s.People.Sum()
}

func (f *Flows) indicator(indicator Indicator) (float64, bool) {
	switch indicator {
	case Births:
		return f.Births.Sum(), true
	case Deaths:
		return f.Deaths[demog.Male].Sum() + f.Deaths[demog.Female].Sum(), true
	case NetMigration:
		return f.NetMigration[demog.Male].Sum() + f.NetMigration[demog.Female].Sum(), true
	case Marriages:
		if len(f.Marriages.Cells) == 0 { // see Assumptions.Contrast
			return f.Accounts[demog.Female][demog.Married].Marriages, true
		}
		return f.Marriages.Sum(), true
	case Divorces:
		return f.Divorces[demog.Female].Sum(), true
	case TFR:
		return f.Fertility.Sum(), true
	case MeanAgeFirstMarriageMale:
		return demog.MeanAge(f.Marrying[demog.Male][demog.NeverMarried]), true
	case MeanAgeFirstMarriageFemale:
		return demog.MeanAge(f.Marrying[demog.Female][demog.NeverMarried]), true
	case MedianAgeFirstMarriageMale:
		return demog.MedianAge(&f.Marrying[demog.Male][demog.NeverMarried]), true
	case MedianAgeFirstMarriageFemale:
		return demog.MedianAge(&f.Marrying[demog.Female][demog.NeverMarried]), true
	case MeanAgeGap:
		return demog.MeanAge(f.Marrying[demog.Male][:]...) - demog.MeanAge(f.Marrying[demog.Female][:]...), true
	case MeanAgeAtBirth:
		return demog.MeanAge(f.Fertility[:]...), true
	case BirthsOutsideMarriage:
		return f.BirthsOutsideMarriage / f.Births.Sum(), true
	case BirthsToCohabiting:
		if f.Unions == nil {
			return 0, false
		}
		return f.Unions.Births / f.Births.Sum(), true
	case MarriageSqueeze:
		return f.squeeze.value, f.squeeze.ok
	case LifeExpectancyMale:
		return LifeExpectancy(&f.meanDeathRates[demog.Male]), true
	case LifeExpectancyFemale:
		return LifeExpectancy(&f.meanDeathRates[demog.Female]), true
	default:
		return 0, false
	}
}
