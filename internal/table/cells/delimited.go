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
	return map[separator]string{'\t': "tabs", ';': "semicolons", '|': "bars", ',': "commas", wideSpaces: "spaces", spaces: "spaces"}[s]
}

func (s separator) blank() bool { return s == spaces || s == wideSpaces }

// split appends a line's cells to dst. It reports false if the line ends inside
// quotes. Unlike encoding/csv it takes runs of spaces, and spaces round quotes.
func (s separator) split(dst []string, line string) (cells []string, closed bool) {
	blank := s.blank()
	for {
		for line != "" && (line[0] == ' ' || (blank && line[0] == '\t')) {
			line = line[1:]
		}
		quoted := ""
		if strings.HasPrefix(line, `"`) {
			if quoted, line, closed = unquote(line); !closed {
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
		dst, line = append(dst, cell), line[end+1:]
	}
}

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

func unquote(line string) (cell, rest string, closed bool) {
	for i := 1; i < len(line); i++ {
		if line[i] != '"' {
			continue
		}
		if i++; i == len(line) || line[i] != '"' {
			return strings.ReplaceAll(line[1:i-1], `""`, `"`), line[i:], true
		}
	}
	return line[1:], "", false
}

var (
	declared   = regexp.MustCompile(`^"?sep=([,;|\t])"?\s*[\r\n]`)
	twoNumbers = regexp.MustCompile(`\d\.\d+ \d`)
	numberish  = regexp.MustCompile(`^[-+−]?\d[\d.,' \x{a0}\x{202f}]*([eE][-+]?\d+)?( [a-z]{1,3})?$|^[.:]$`)
)

// sniff picks the separator that gives the most lines of numbers the same
// number of cells, under a heading with that many.
func sniff(head string) separator {
	if m := declared.FindStringSubmatch(head); m != nil {
		return separator(m[1][0])
	}
	lines := strings.FieldsFunc(head[:min(len(head), 1<<16)], func(r rune) bool { return r == '\n' || r == '\r' })
	lines = lines[:min(len(lines), 150)]
	best, bestScore := separator(','), 0.0
	for _, s := range separators {
		if score := s.score(lines); score > 1.3*bestScore {
			best, bestScore = s, score
		}
	}
	return best
}

func (s separator) score(lines []string) (score float64) {
	rows, headings := map[int]int{}, map[int]bool{}
	for _, line := range lines {
		cells, _ := s.split(nil, line)
		n := len(cells)
		if cells = tidy(cells); s.blank() {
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
	maxColumns     = 20_000
	maxQuotedLines = 200
)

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
	packed := 0
	sheet.Next = func() (Row, error) {
		line, err := t.next()
		if err != nil {
			return Row{}, err
		}
		first := t.line
		var closed bool
		for cells, closed = s.split(cells[:0], line); !closed; cells, closed = s.split(cells[:0], line) {
			more, err := t.next()
			if err != nil || t.line-first > maxQuotedLines || len(line) > 1<<16 {
				return Row{}, input.At("", first, "opens a quotation mark that is never closed; close or remove it")
			}
			line += " " + more
		}
		if len(cells) > maxColumns {
			return Row{}, input.At("", first, "has more than the limit of %d columns", maxColumns)
		}
		// Several keys may share the first cell, as in "sex,age\time".
		if packed == 0 && s != ',' && len(cells) > 1 && isPacked(cells[0]) {
			packed = strings.Count(cells[0], ",")
		}
		if packed > 0 && strings.Count(cells[0], ",") == packed {
			cells = slices.Replace(cells, 0, 1, strings.Split(cells[0], ",")...)
		}
		return Row{first, tidy(cells)}, nil
	}
	return sheet
}
