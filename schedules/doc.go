// Package schedules holds the one-sex models of age at first marriage and at
// a birth of given order.
//
// A curve is a small value that implements [Schedule]: [CoaleMcNeil] has a
// fixed shape, [GLG] frees it, and [Feeney], [PeristeraKostaki], [Hernes] and
// [Mixture] are its rivals. [Between], [Hazard] and [Quantile] work on any of
// them. An [Adjustment] adds a country's own regular departures from a curve.
//
// A [Model] describes a family of curves to package estimate, which fits it to
// a survey, a census table or rates. Package fertility fits birth rates by order.
package schedules
