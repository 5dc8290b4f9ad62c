// Package demog is the vocabulary that the other packages share: sexes,
// marital statuses, ages, and the tables indexed by them.
//
// Ages are completed years. A [ByAge] holds one value for each age from 0 to
// the open group [OpenAge], a [ByGroup] holds one of those for each sex and
// status, and a [Matrix] holds a value for each pair of a man's and a woman's
// age. A [Path] is a parameter that changes over years or cohorts.
package demog

import "errors"

// ErrInput matches, with [errors.Is], every error that is the fault of the
// data or settings given rather than of a calculation.
var ErrInput = errors.New("bad input")
