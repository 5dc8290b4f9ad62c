// Package market is Sanderson's two-sex marriage market.
//
// [Preferences] say what men and women of each age would do if partners were
// neither scarce nor plentiful. [Sanderson] builds them from eleven
// parameters. [Preferences.Clear] finds the scarcity indices at which the two
// sexes' demands agree, and the marriages that follow. [FitSanderson]
// estimates the parameters from a table of marriages by both ages.
//
// [Flexible] is a richer [Model] of the same wishes, and an [Anchor] makes either
// return an observed table. A [Rival] is another matching function from the
// literature. To try your own, wrap it in a [Function], or implement [Matcher].
//
// Equation numbers are those of W. C. Sanderson, "An analytically based
// two-sex marriage model and maximum likelihood estimates of its parameters:
// Austria, 1979", IIASA working paper WP-81-130.
package market
