package cells

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// separator is what stands between cells. Two values stand for white space.
type separator byte

const (
	spaces     separator = ' '
	wideSpaces separator = 0 // two or more, so that a cell may hold single ones
)

// separators are in order of preference: a semicolon is never part of a
// number, and a comma may be.
var separators = []separator{'\t', ';', '|', ',', wideSpaces, spaces}

func (s separator) String() string {
	switch s {
	case '\t':
		return "tabs"
	case ';':
		return "semicolons"
	case '|':
		return "bars"
	case ',':
		return "commas"
	}
	return "spaces"
}

func (s separator) blank() bool { return s == spaces || s == wideSpaces }

// split appends a line's cells to dst. It reports false if the line ends inside
// quotes. Unlike encoding/csv it takes runs of spaces, and spaces round quotes.
func (s separator) split(dst []string, line string) (cells []string, closed bool) {
	blank := s.blank()
	if !blank && strings.IndexByte(line, '"') < 0 {
		return s.splitPlain(dst, line), true
	}
	for {
		for line != "" && (line[0] == ' ' || (blank && line[0] == '\t')) {
			line = line[1:]
		}
		quoted := ""
		if strings.HasPrefix(line, `"`) {
			quoted, line, closed = unquote(line)
			if !closed {
				return append(dst, quoted), false
			}
		}
		end := s.index(line)
		if end < 0 || len(dst) >= maxColumns {
			return append(dst, quoted+line), true
		}
		cell := line[:end]
		if quoted != "" {
			cell = quoted + cell
		}
		dst = append(dst, cell)
		line = line[end+1:]
	}
}

// splitPlain is split for the usual line, with no quotes, in one pass.
func (s separator) splitPlain(dst []string, line string) []string {
	start := 0
	for i := range len(line) {
		switch c := line[i]; {
		case c == byte(s) && len(dst) < maxColumns:
			dst = append(dst, line[start:i])
			start = i + 1
		case c == ' ' && i == start:
			start++
		}
	}
	return append(dst, line[start:])
}

// index returns the place of the first separator in a line, or -1.
func (s separator) index(line string) int {
	switch s {
	case spaces:
		return strings.IndexAny(line, " \t")
	case wideSpaces:
		for i := range len(line) {
			if line[i] == '\t' || strings.HasPrefix(line[i:], "  ") {
				return i
			}
		}
		return -1
	default:
		return strings.IndexByte(line, byte(s))
	}
}

// unquote reads the quoted cell that starts a line. In it, "" stands for a quote.
func unquote(line string) (cell, rest string, closed bool) {
	for i := 1; i < len(line); i++ {
		if line[i] != '"' {
			continue
		}
		i++
		if i == len(line) || line[i] != '"' {
			return strings.ReplaceAll(line[1:i-1], `""`, `"`), line[i:], true
		}
	}
	return line[1:], "", false
}

var (
	declared   = regexp.MustCompile(`^"?sep=([,;|\t])"?\s*[\r\n]`)
	twoNumbers = regexp.MustCompile(`\d\.\d+ \d`)
	numberish  = regexp.MustCompile(`^[-+−]?\d[\d.,' \x{a0}\x{202f}]*([eE][-+]?\d+)?( [a-z]{1,6}| ?[%‰])?$|^[.:]$`)
)

const (
	// The separator is chosen on enough of a file to get past its titles.
	sampleBytes = 1 << 16
	sampleLines = 150
	// clearlyBetter is how many times the score of a preferred separator another must pass.
	clearlyBetter = 1.3
)

func isLineEnd(r rune) bool { return r == '\n' || r == '\r' }

// sniff picks the separator that gives the most lines of numbers the same
// number of cells, under a heading with that many.
func sniff(head string) separator {
	if m := declared.FindStringSubmatch(head); m != nil {
		return separator(m[1][0])
	}
	lines := strings.FieldsFunc(head[:min(len(head), sampleBytes)], isLineEnd)
	lines = lines[:min(len(lines), sampleLines)]
	best := separator(',')
	bestScore := 0.0
	for _, s := range separators {
		if score := s.score(lines); score > clearlyBetter*bestScore {
			best, bestScore = s, score
		}
	}
	return best
}

// score counts the lines of numbers of the commonest width. They count half
// if no heading has that width.
func (s separator) score(lines []string) (score float64) {
	rows := map[int]int{}      // lines of numbers, by width
	headings := map[int]bool{} // the widths of lines that could be headings
	for _, line := range lines {
		cells, _ := s.split(nil, line)
		n := len(cells)
		cells = tidy(cells)
		if s.blank() {
			n = len(cells)
		}
		if len(cells) < 2 || (s == wideSpaces && twoNumbers.MatchString(line)) {
			continue
		}
		if slices.ContainsFunc(cells[1:], numberish.MatchString) {
			rows[n]++
		}
		if cells[0] == "" || strings.IndexFunc(cells[0], unicode.IsLetter) >= 0 {
			headings[n] = true
		}
	}
	for n, count := range rows {
		if !headings[n] && !headings[n+1] {
			count = (count + 1) / 2
		}
		score = max(score, float64(count))
	}
	return score
}

const (
	// maxColumns is more than a spreadsheet can hold.
	maxColumns = 20_000
	// A quotation longer than this is taken to lack its closing mark.
	maxQuotedLines = 200
	maxQuotedBytes = 1 << 16
)

// isPacked reports a heading that holds several keys, such as "sex,age\time".
func isPacked(heading string) bool {
	return strings.Contains(heading, `\`) && strings.Contains(heading, ",")
}

func delimited(t *text) Sheet {
	s := sniff(t.head)
	sheet := Sheet{Format: "text in " + t.encoding + ", separated by " + s.String(), Unaligned: s.blank()}
	if s == ',' {
		sheet.Points = PointUsually
	}
	var cells []string
	packed := 0 // the commas in a first cell that holds several keys
	sheet.Next = func() (Row, error) {
		line, err := t.next()
		if err != nil {
			return Row{}, err
		}
		first := t.line
		var closed bool
		cells, closed = s.split(cells[:0], line)
		for !closed {
			more, err := t.next()
			if err != nil || t.line-first > maxQuotedLines || len(line) > maxQuotedBytes {
				return Row{}, input.At("", first, "opens a quotation mark that is never closed; close or remove it")
			}
			line += " " + more
			cells, closed = s.split(cells[:0], line)
		}
		if len(cells) > maxColumns {
			return Row{}, input.At("", first, "has more than the limit of %d columns", maxColumns)
		}
		// Several keys may share the first cell, as in "sex,age\time".
		if packed == 0 && len(cells) > 1 && isPacked(cells[0]) {
			packed = strings.Count(cells[0], ",")
		}
		if packed > 0 && strings.Count(cells[0], ",") == packed {
			cells = slices.Replace(cells, 0, 1, strings.Split(cells[0], ",")...)
		}
		return Row{first, tidy(cells)}, nil
	}
	return sheet
}
