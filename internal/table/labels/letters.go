package labels

import (
	"regexp"
	"slices"
	"strings"
)

var (
	// elided finds the letters that an apostrophe cuts off, as in "d'hommes" and "women's".
	elided = regexp.MustCompile(`(?i)(^|[^\pL\d])[dlmst]['’´` + "`" + `](\pL)|(\pL)['’]s\b`)
	// dotted finds an abbreviation such as "U.K."
	dotted = regexp.MustCompile(`(^|\s|\()\pL\.\pL\.`)
)

// withoutLooseLetters takes out the single letters that are grammar, and no codes.
func withoutLooseLetters(text string) string {
	text = elided.ReplaceAllString(text, "$1$2$3")
	return dotted.ReplaceAllStringFunc(text, func(s string) string { return strings.ReplaceAll(s, ".", "") })
}

// withoutStrayCodes drops the meaning of a letter that is a piece of a phrase.
// A status's letter counts only in a code such as "F_D", and a sex's where no word gives the sex.
func (ts terms) withoutStrayCodes() terms {
	isSex := func(t term) bool { return t.meansAny("male", "female") }
	sexWord := slices.IndexFunc(ts, func(t term) bool { return isSex(t) && len(t.text) > 1 })
	phrase := slices.ContainsFunc(ts, func(t term) bool {
		_, isNumber := t.number()
		return !isNumber && !isSex(t) && len(t.text) > 1 && t.text != "pop"
	})
	strong := ts.strong()
	for i, t := range ts {
		_, isStatus := t.status()
		inUnit := i > 0 && (ts[i-1].text == "in" || ts[i-1].text == "en") // "in k"
		code := isStatus && !phrase && i > sexWord || isSex(t) && sexWord < 0 && !inUnit
		if len(t.text) == 1 && (isStatus || isSex(t)) && !code && !t.means("and over") {
			ts[i] = strong[i]
		}
	}
	return ts
}
