// Package schedules holds the one-sex models of age at first marriage and at
// a birth of given order.
//
// A model is a small value that implements [Schedule]: [CoaleMcNeil] has a
// fixed shape, and [GLG] frees it. [Between], [Hazard] and [Quantile] work on
// any of them. An [Adjustment] adds a country's own regular departures from
// the curve. Package fertility fits these curves to birth rates by order.
package schedules
