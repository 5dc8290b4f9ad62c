package tomltree

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const (
	percentRemedy = "write no % sign: 5% is 0.05 as a rate, and 5% more is 1.05 as a factor"
	digitsRemedy  = "write numbers with a decimal point and nothing between thousands, as in 0.4 or 50000"
	rangeRemedy   = `write a range in quotes, as in "20-34" or "3+"`
)

// slips are the usual causes of a line that is not TOML, with their remedies.
// The first to match stands. They see the line as [bare] leaves it.
var slips = []struct {
	pattern *regexp.Regexp
	remedy  string
}{
	{regexp.MustCompile(`^\{\\rtf`), "this is a word processor's file; save it as plain text"},
	{regexp.MustCompile(`[“”‘’„«»]`), `use straight quotes, as in "text"; a word processor curls them`},
	{regexp.MustCompile(`^[^"]*(""[^"]*)*"[^"]*$`), "a quote is not closed; text has one at each end, on one line"},
	{regexp.MustCompile(`^(\[\[[^\]=]*\]?|\[[^\]=]*|\[[^\[=]*\]\])$`), "write a heading as [fertility] or [[policy]]"},
	{regexp.MustCompile(`(^|\s)(//|;)`), "begin a comment with #"},
	{regexp.MustCompile(`(^|[{,]) *[\w."]+ *:`), "write = between a key and its value, not a colon"},
	{regexp.MustCompile(`^\w+( +\w+)+ *=`), "a key has no spaces; join its words with _, as in discount_rate"},
	{regexp.MustCompile(`^[^=\[]*$`), "write a setting as key = value, and begin a comment with #"},
	{regexp.MustCompile(`=$`), "the value is missing; give one, or remove the line"},
	{regexp.MustCompile(`=.*\d ?%`), percentRemedy},
	{regexp.MustCompile(`^(from|to|start|end) *= *\d+ *[-–/] *\d+$`), "give one year; the first and last have a key each"},
	{regexp.MustCompile(`= *\d+( *[-–] *\d+|\+)$`), rangeRemedy},
	{regexp.MustCompile(`=.*[−–—] ?\d`), "write a minus sign as the plain - of the keyboard"},
	{regexp.MustCompile(`=.*\p{Sc}`), "write a sum of money in digits alone, with no sign of its currency"},
	{regexp.MustCompile(`=[^\[]*\d[,  ']\d|\[.*\d,0\d`), digitsRemedy},
	{regexp.MustCompile(`[=\[, -]\.\d`), "write a 0 before the decimal point, as in 0.9"},
	{regexp.MustCompile(`= *[\d.]+ *[-+*/x×] *[\d.]+`), "write the number itself; sums are not worked out"},
	{regexp.MustCompile(`= *-?[\d.]+ *\pL+$`), "write the number in full and with no unit, as in 5000"},
	{regexp.MustCompile(`= *(?i:yes|no|true|false)$`), "write true or false, in small letters"},
	{regexp.MustCompile(`= *"" *,`), `put a list in square brackets, as in ["divorced", "widowed"]`},
	{regexp.MustCompile(`= *\[? *\pL[^=]*$`), `put text in quotes, as in key = "text"`},
	{regexp.MustCompile(`[\d"}\]] +\pL[^=]*$`), "words follow the value; begin a comment with #"},
}

var (
	textOrComment = regexp.MustCompile(`"(\\.|[^"\\])*"|'[^']*'|#.*`)
	heading       = regexp.MustCompile(`^\[\[?[^=\[\]]+\]\]?$`)
	setting       = regexp.MustCompile(`^[\pL"][\w."]* *=`)
)

// bare returns a line without its comment or the insides of its texts, which may hold anything.
func bare(line string) string {
	return strings.TrimSpace(textOrComment.ReplaceAllStringFunc(line, func(found string) string {
		if strings.HasPrefix(found, "#") {
			return ""
		}
		return `""`
	}))
}

// explain takes the parser's complaint about a line, counted from 1. It returns
// the line that is at fault, and how to mend it.
func explain(text string, line int, complaint string) (int, string) {
	const general = `write each setting as key = 0.5 or key = "text"`
	lines := strings.Split(text, "\n")
	if line < 1 || line > len(lines) {
		return line, general
	}
	lines = lines[:line]
	for i := range lines {
		lines[i] = bare(lines[i])
	}
	above, own := lines[:line-1], lines[line-1]
	if strings.Contains(complaint, "already") {
		return line, repeatRemedy(above, own)
	}
	if open := leftOpen(above); open > 0 && (own == "" || setting.MatchString(own) || heading.MatchString(own)) {
		return open, "a bracket opens on this line and is not closed"
	}
	inHeading := strings.Contains(complaint, "name delimiter") && !strings.HasPrefix(own, "[")
	if (own == "" || inHeading) && line > 1 { // the parser had passed the end of the line
		line--
		own = above[line-1]
	}
	for _, slip := range slips {
		if slip.pattern.MatchString(own) {
			return line, slip.remedy
		}
	}
	return line, general
}

// leftOpen returns the line of a setting whose brackets the lines do not close, or 0.
func leftOpen(lines []string) (open int) {
	depth := 0
	for i, line := range lines {
		if depth <= 0 {
			open = i + 1
		}
		depth += strings.Count(line, "[") + strings.Count(line, "{")
		depth -= strings.Count(line, "]") + strings.Count(line, "}")
	}
	if depth <= 0 || !setting.MatchString(lines[open-1]) {
		return 0
	}
	return open
}

// repeatRemedy is for a line that gives again what one above has given.
func repeatRemedy(above []string, own string) string {
	if heading.MatchString(own) {
		list := "[[" + strings.Trim(own, "[]") + "]]"
		if own == list || slices.Contains(above, list) {
			return "write each of these headings as " + list + ", with two brackets"
		}
		return fmt.Sprintf("the section %s is given twice; put all its keys under one heading", own)
	}
	for _, line := range slices.Backward(above) {
		if !heading.MatchString(line) {
			continue
		}
		remedy := fmt.Sprintf("this line belongs to the heading %s above it, which has that key already; "+
			"remove one, or move this to its own section or to the top of the file", line)
		if strings.HasPrefix(line, "[[") {
			remedy += ". To begin another, repeat the heading " + line
		}
		return remedy
	}
	return "this key is given twice; remove one"
}
