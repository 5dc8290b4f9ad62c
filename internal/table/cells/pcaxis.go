package cells

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

var (
	pcAxisStart = regexp.MustCompile(`(?i)^\s*[A-Z][A-Z-]*(\[[\w-]+\])?\s*=`)
	pcAxisKey   = regexp.MustCompile(`(?i)(^|;)\s*(AXIS-VERSION|MATRIX|STUB|HEADING)\s*=`)
	codePage    = regexp.MustCompile(`(?i)CODEPAGE\s*=\s*"([^"]+)"`)
)

func isPCAxis(head string) bool { return pcAxisStart.MatchString(head) && pcAxisKey.MatchString(head) }

// statement is KEYWORD[language]("about", ...) = values;
type statement struct {
	keyword, language string
	about, values     []string
}

// pcAxis is a file's metadata, and the tokens that follow it.
type pcAxis struct {
	*text
	rest       string
	statements []statement
}

// token returns the next quoted string, word or punctuation mark.
func (p *pcAxis) token() (token string, quoted bool, err error) {
	for p.rest = strings.TrimLeft(p.rest, " \t\x1a"); p.rest == ""; p.rest = strings.TrimLeft(p.rest, " \t\x1a") {
		if p.rest, err = p.next(); err != nil {
			return "", false, err
		}
	}
	if p.rest[0] == '"' {
		token, rest, closed := strings.Cut(p.rest[1:], `"`)
		for lines := 0; !closed; lines++ {
			more, err := p.next()
			if err != nil || lines > maxQuotedLines {
				return "", false, input.At("", p.line, "a quotation mark is never closed")
			}
			more, rest, closed = strings.Cut(more, `"`)
			token += more
		}
		p.rest = rest
		return token, true, nil
	}
	end := strings.IndexAny(p.rest, " \t\"=;,()[]")
	if end < 0 {
		end = len(p.rest)
	}
	token, p.rest = p.rest[:max(end, 1)], p.rest[max(end, 1):]
	return token, false, nil
}

// readMetadata reads the statements up to DATA=.
func (p *pcAxis) readMetadata() error {
	const maxTokens = 4 << 20
	var s statement
	var list *[]string
	var language []string
	joinable := false
	for range maxTokens {
		token, quoted, err := p.token()
		if errors.Is(err, io.EOF) {
			return input.Errorf("is a PC-Axis file with no DATA; download it again")
		} else if err != nil {
			return err
		}
		switch {
		case quoted && joinable: // a long string goes on in the next quotes
			(*list)[len(*list)-1] += token
		case quoted || !strings.Contains("=;,()[]", token):
			if list == nil {
				s.keyword = strings.ToUpper(token)
			} else {
				*list = append(*list, token)
			}
		case token == ";":
			s.language = strings.Join(language, "")
			p.statements, s, list, language = append(p.statements, s), statement{}, nil, nil
		case token == "=" && s.keyword == "DATA":
			return nil
		case token == "=":
			list = &s.values
		case token == "[" && list != &s.values:
			list = &language
		case token == "(" && list != &s.values:
			list = &s.about
		}
		joinable = quoted && list != nil
	}
	return input.Errorf("has more metadata than can be read")
}

// get returns the values of a keyword, in a language and about a variable.
func (p *pcAxis) get(keyword, language string, about ...string) []string {
	same := func(a, b string) bool { return strings.TrimSpace(a) == strings.TrimSpace(b) }
	for _, s := range p.statements {
		if s.keyword == keyword && s.language == language && slices.EqualFunc(s.about, about, same) {
			return s.values
		}
	}
	return nil
}

// variable is one dimension, with each way of naming it and its values.
type variable struct {
	names  []string
	values [][]string
	// keys are the labels that start each row, if rows may be left out.
	keys []string
}

func (v variable) size() int { return len(v.values[0]) }

func (v *variable) alsoCalled(name string, values []string) {
	if len(values) == v.size() && !slices.ContainsFunc(v.values, func(old []string) bool { return slices.Equal(old, values) && name == v.names[0] }) {
		v.names, v.values = append(v.names, name), append(v.values, values)
	}
}

func (p *pcAxis) variables(keyword string) ([]variable, error) {
	var all []variable
	for i, name := range p.get(keyword, "") {
		values, codes := p.get("VALUES", "", name), p.get("CODES", "", name)
		if values == nil {
			values = timeValues(p.get("TIMEVAL", "", name))
		}
		if values == nil {
			values = codes
		}
		if len(values) == 0 {
			return nil, input.Errorf("has no VALUES for its variable %q; download it again", name)
		}
		v := variable{names: []string{name}, values: [][]string{values}}
		v.alsoCalled(name, codes)
		for _, language := range p.get("LANGUAGES", "") {
			if names := p.get(keyword, language); i < len(names) {
				v.alsoCalled(names[i], p.get("VALUES", language, names[i]))
			}
		}
		if slices.Equal(p.get("CONTVARIABLE", ""), []string{name}) {
			units := make([]string, len(values))
			for j, content := range values {
				units[j] = strings.Join(p.get("UNITS", "", content), "")
			}
			v.alsoCalled("unit", units)
		}
		if keys := p.get("KEYS", "", name); len(keys) > 0 {
			if v.keys = values; strings.EqualFold(keys[0], "CODES") && len(codes) == len(values) {
				v.keys = codes
			}
		}
		all = append(all, v)
	}
	return all, nil
}

// timeValues reads TLIST(A1),"2004","2005" or TLIST(A1,"2004"-"2005").
func timeValues(list []string) []string {
	if len(list) < 3 {
		return nil
	}
	values := list[2:]
	from, to, isRange := strings.Cut(strings.Join(values, ""), "-")
	first, errFirst := strconv.Atoi(from)
	last, errLast := strconv.Atoi(to)
	if !isRange || errFirst != nil || errLast != nil || first < 0 || last > 9999 {
		return values
	}
	values = nil
	for year := first; year <= last; year++ {
		values = append(values, strconv.Itoa(year))
	}
	return values
}

// readPCAxis presents the cube as a long table, with a row for each value.
func readPCAxis(t *text) (Sheet, error) {
	if m := codePage.FindStringSubmatch(t.head); m != nil && !strings.EqualFold(m[1], "utf-8") {
		if page, err := htmlindex.Get(m[1]); err == nil {
			t.page, t.encoding = page, m[1]
		}
	}
	p := &pcAxis{text: t}
	if err := p.readMetadata(); err != nil {
		return Sheet{}, err
	}
	stub, err := p.variables("STUB")
	if err != nil {
		return Sheet{}, err
	}
	heading, err := p.variables("HEADING")
	if err != nil {
		return Sheet{}, err
	}
	c, err := newCube(p, stub, heading)
	if err != nil {
		return Sheet{}, err
	}
	sheet := Sheet{Format: "PC-Axis in " + t.encoding, Points: PointAlways, Rows: c.rows * c.columns, Next: c.next}
	for _, s := range p.statements {
		if s.keyword == "REFPERIOD" || (slices.Contains([]string{"TITLE", "CONTENTS", "UNITS"}, s.keyword) && len(s.about) == 0) {
			sheet.Titles = append(sheet.Titles, strings.Join(s.values, " "))
		}
	}
	return sheet, nil
}
