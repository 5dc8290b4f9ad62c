// Package estimate fits a one-sex schedule to data.
//
// Three things are kept apart. The model is a [schedules.Model]. The [Sample]
// is a table of marital [Status], a [Survey] of women's ages at marriage, both
// together, or [Rates]. The criterion is a [Method]. [Schedule] takes one of
// each, and finds its own starting values.
//
// The words are those of first marriage, but first births are fitted in the same way.
package estimate
