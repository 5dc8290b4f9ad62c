package tomltree

import (
	"regexp"
	"strings"
)

// slips are the usual causes of a line that is not TOML, with their remedies.
var slips = []struct {
	pattern *regexp.Regexp
	remedy  string
}{
	{regexp.MustCompile(`^\{\\rtf`), "This is a word processor's file; save it as plain text"},
	{regexp.MustCompile(`[“”‘’„«»]`), `Use straight quotes, as in "text"; a word processor curls them`},
	{regexp.MustCompile(`=.*[−–—] ?\d`), "Write a minus sign as the plain - of the keyboard"},
	{regexp.MustCompile(`=.*\d ?%`), "Write no % sign: 5% is 0.05 as a rate, and 5% more is 1.05 as a factor"},
	{regexp.MustCompile(`=[^\[]*\d[,  ']\d`), "Write numbers with a decimal point and nothing between thousands, as in 0.4 or 50000"},
	{regexp.MustCompile(`= *\d+(-\d+|\+) *(#|$)`), `Put a range in quotes, as in "20-34" or "3+"`},
}

// remedyFor says how to mend a line, counted from 1.
func remedyFor(text string, line int) string {
	if lines := strings.Split(text, "\n"); line >= 1 && line <= len(lines) {
		for _, slip := range slips {
			if slip.pattern.MatchString(strings.TrimSpace(lines[line-1])) {
				return slip.remedy
			}
		}
	}
	return `Write each setting once, as key = 0.5 or key = "text"`
}
