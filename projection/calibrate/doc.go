// Package calibrate estimates a projection's assumptions from past stocks of
// people by marital status, and scores a projection against later ones.
//
// Along a cohort, the fall in the share never married gives first marriages, and
// the change in its size, less deaths, gives net migration. Divorce and widowhood
// show only net of remarriage, so that comes from registered events or from other
// countries. [FromStocks] finds all the rates by one penalised likelihood, and
// then the market that gives them. [FromRates] measures the trends of death and
// birth rates, and [Score] is the test.
package calibrate
