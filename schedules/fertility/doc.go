// Package fertility holds Kaneko's schedules of births by order.
//
// Each cohort's births of each order follow a [schedules.GLG] curve, to which
// a country's [Adjustments] are added. [FitKaneko] estimates the curves from a
// table of rates and completes the cohorts that are still having children. The
// result is a [Model], which gives the rates of any cohort or year.
package fertility
