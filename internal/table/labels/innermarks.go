package labels

import (
	"regexp"
	"strings"
)

var (
	innerMark = regexp.MustCompile(`(\*+| ?\[[a-z]\]| \(\d\)|[¹²³⁴⁾]+),? `)
	// noteNumber finds a last digit that may be a footnote's, as in "85 and over1", and slashedNote one that is.
	noteNumber  = regexp.MustCompile(`^(.*\d.*(?:\pL\pL|\+)|.*\d\+) ?[1-9]$`)
	slashedNote = regexp.MustCompile(`([\pL+ ])[1-9]/$`)
	// halfBracket is a mark only where no bracket has been opened.
	halfBracket = regexp.MustCompile(` \d\),? `)
)

// withoutInnerMarks takes the footnote mark out of a heading such as "85+ (1) Men".
func withoutInnerMarks(text string) string {
	if !strings.Contains(text, "(") {
		text = halfBracket.ReplaceAllString(text, " ")
	}
	return innerMark.ReplaceAllString(text, " ")
}

// withoutNoteNumber takes a footnote's number from an age that is complete without it.
func withoutNoteNumber(text string) string {
	text = slashedNote.ReplaceAllString(text, "$1")
	m := noteNumber.FindStringSubmatch(text)
	if m == nil {
		return text
	}
	ts := parse(m[1])
	if len(ts) < 2 {
		return text
	}
	last := ts[len(ts)-1]
	_, afterNumber := ts[len(ts)-2].number()
	closesAge := last.meansAny("and over", "over") || (afterNumber && last.means("age word"))
	if !closesAge || last.meansAny("to", "under") {
		return text
	}
	return m[1]
}
