// Package multistate estimates the rates at which people change marital status
// from counts of their stocks, and carries those rates into the future.
//
// Each sex's cohorts move between four statuses. The log of each rate is a
// smooth curve over age, and those of first marriage and divorce also move over
// the years. [Estimate] finds them all by one penalised likelihood: the counts
// say what they can, and a [Prior] pooled from many countries says the rest.
// A [Rule] then turns the estimated history into a forecast.
package multistate
