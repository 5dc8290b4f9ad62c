// Package calibrate estimates a projection's assumptions from past stocks of
// people by marital status, and scores a projection against later ones.
//
// Along a cohort, the fall in the share never married gives first marriages, and
// the change in its size, less deaths, gives net migration. Divorce and
// widowhood show only net of remarriage, so that must come from a table of
// marriages or be assumed. [FromStocks] makes the estimates, and [Score] the test.
package calibrate
