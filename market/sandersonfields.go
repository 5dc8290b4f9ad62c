package market

import "github.com/marriagemkt/marriagemkt/demog"

// The order of one sex's parameters in [Sanderson].
const (
	onsetAge = iota
	scale
	everMarrying
	spouseAge
	spouseAgeSlope
	remarriageRatio
	perSide
	spouseAgeSD = 2 * perSide
)

// position returns where one of a sex's parameters stands among them all.
func position(sex demog.Sex, parameter int) int { return int(sex)*perSide + parameter }

// fields lists each parameter with the values that are valid, then those that a fit searches.
func (s *Sanderson) fields() fields {
	all := make(fields, 0, spouseAgeSD+1)
	for _, sex := range demog.Sexes() {
		side := s.side(sex)
		key := sideKeys[sex]
		lowest := float64(side.Ages.Min)
		onsets := between(max(lowest-10, 0), lowest+10)
		all = append(all,
			field{key + "onset_age", &side.OnsetAge, between(0, demog.OpenAge), onsets},
			field{key + "scale", &side.Scale, between(0.05, 10), between(0.1, 3)},
			field{key + "ever_marrying", &side.EverMarrying, between(0.001, 0.9999), between(0.05, 0.999)},
			field{key + "spouse_age", &side.SpouseAge, between(0, demog.OpenAge), between(14, 35)},
			field{key + "spouse_age_slope", &side.SpouseAgeSlope, between(0, 3), between(0.2, 1.6)},
			field{key + "remarriage_ratio", &side.RemarriageRatio, between(0, 100), between(0.1, 20)},
		)
	}
	// No distribution over n years has a standard deviation of n/2, so stop at 49% of n.
	widest := float64(49*min(s.Men.Ages.Len(), s.Women.Ages.Len())) / 100
	return append(all, field{"spouse_age_sd", &s.SpouseAgeSD, between(0.25, widest), between(1, min(12, widest))})
}

func (s Sanderson) String() string { return "sanderson" }

// Ages returns the ages at which a sex takes part.
func (s Sanderson) Ages(sex demog.Sex) demog.AgeRange { return s.side(sex).Ages }

// Parameters lists the parameters as scenarios and fits name them.
func (s Sanderson) Parameters() []Parameter { return s.fields().parameters() }

// With returns the model with one parameter changed, if the value is in its range.
func (s Sanderson) With(name string, value float64) (Model, error) {
	err := s.fields().set(name, value)
	return s, err
}
