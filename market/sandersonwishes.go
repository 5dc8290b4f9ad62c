package market

import (
	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// builder keeps the spouse-age distributions between calls. They are most of
// the cost, and most steps of a fit leave them as they were.
type builder struct {
	*Preferences
	spouses [2]*spouseAges
	// These are for [builder.updateNear].
	hazards [2]recent[timing]
	shares  []float64
}

// timing is what a sex's hazards depend on, within one fit.
type timing struct{ onset, scale, everMarrying float64 }

func newBuilder(men, women demog.AgeRange) *builder {
	return &builder{
		Preferences: newPreferences(men, women),
		spouses:     [2]*spouseAges{newSpouseAges(men, women), newSpouseAges(women, men)},
	}
}

func (s *Sanderson) spouseRule(sex demog.Sex) spouseRule {
	side := s.side(sex)
	return spouseRule{onset: side.OnsetAge, mean: side.SpouseAge, slope: side.SpouseAgeSlope, sd: s.SpouseAgeSD}
}

func (b *builder) update(s Sanderson) error {
	for _, sex := range demog.Sexes() {
		side := s.side(sex)
		hazards, ok := side.hazards(s.Standard)
		if !ok {
			return input.Keyf(sideKeys[sex]+"onset_age", "with an onset at %v, nobody aged %v would marry; lower it",
				side.OnsetAge, side.Ages)
		}
		b.set(sex, side, hazards[:], b.spouses[sex].shares(s.spouseRule(sex)))
	}
	return nil
}

// updateNear is update, to first order, for parameters very near some that are
// sound. It evaluates no special function that the change leaves alone.
func (b *builder) updateNear(from, s Sanderson) {
	for _, sex := range demog.Sexes() {
		side := s.side(sex)
		spouses := b.spouses[sex]
		key := timing{onset: side.OnsetAge, scale: side.Scale, everMarrying: side.EverMarrying}
		hazards := b.hazards[sex].get(key, demog.OpenAge+1, func(dst []float64) {
			hazards, _ := side.hazards(s.Standard)
			copy(dst, hazards[:])
		})
		shares := spouses.shares(from.spouseRule(sex))
		if from.spouseRule(sex) != s.spouseRule(sex) {
			b.shares = append(b.shares[:0], shares...)
			shares = b.shares
			spouses.sharesNear(shares, from.spouseRule(sex), s.spouseRule(sex))
		}
		b.set(sex, side, hazards, shares)
	}
}

func (b *builder) set(sex demog.Sex, side *Side, hazards, shares []float64) {
	spouses := b.Ages(sex.Other()).Len()
	for i := range side.Ages.Len() {
		age := side.Ages.Min + i
		b.Remarriage[sex][age] = remarriage(side.RemarriageRatio, side.OnsetAge, float64(age))
		b.setWishes(sex, age, hazards[age], shares[i*spouses:][:spouses])
	}
}
