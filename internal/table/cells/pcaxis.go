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
	// rest is what is left of the current line.
	rest       string
	statements []statement
}

// token returns the next quoted string, word or punctuation mark.
func (p *pcAxis) token() (token string, quoted bool, err error) {
	const blanks = " \t\x1a" // the last is DOS's end of file
	p.rest = strings.TrimLeft(p.rest, blanks)
	for p.rest == "" {
		p.rest, err = p.next()
		if err != nil {
			return "", false, err
		}
		p.rest = strings.TrimLeft(p.rest, blanks)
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
	end = max(end, 1) // a punctuation mark is a token
	token = p.rest[:end]
	p.rest = p.rest[end:]
	return token, false, nil
}

// readMetadata reads the statements up to DATA=.
func (p *pcAxis) readMetadata() error {
	const maxTokens = 4 << 20 // bounds the memory that a file with no DATA can take
	var s statement
	var list *[]string // the part of the statement being read; nil for its keyword
	var language []string
	joinable := false
	for range maxTokens {
		token, quoted, err := p.token()
		if errors.Is(err, io.EOF) {
			return input.Errorf("is a PC-Axis file with no DATA; download it again")
		}
		if err != nil {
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
			p.statements = append(p.statements, s)
			s = statement{}
			list = nil
			language = nil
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

// variables returns those listed under STUB or HEADING.
func (p *pcAxis) variables(keyword string) ([]variable, error) {
	var all []variable
	for i, name := range p.get(keyword, "") {
		values := p.get("VALUES", "", name)
		codes := p.get("CODES", "", name)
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
		p.describe(&v)
		if keys := p.get("KEYS", "", name); len(keys) > 0 {
			v.keys = values
			if strings.EqualFold(keys[0], "CODES") && len(codes) == len(values) {
				v.keys = codes
			}
		}
		all = append(all, v)
	}
	return all, nil
}

// timeValues reads TLIST(A1),"2004","2005" or TLIST(A1,"2004"-"2005").
func timeValues(list []string) []string {
	const (
		opening  = 2    // TLIST, and the interval
		lastYear = 9999 // larger numbers are quarters or months
	)
	if len(list) <= opening {
		return nil
	}
	values := list[opening:]
	from, to, isRange := strings.Cut(strings.Join(values, ""), "-")
	first, errFirst := strconv.Atoi(from)
	last, errLast := strconv.Atoi(to)
	if !isRange || errFirst != nil || errLast != nil || first < 0 || last > lastYear {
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
			t.page = page
			t.encoding = m[1]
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
	sheet.Declared = declare(c.variables)
	p.addTitles(&sheet, c.variables)
	return sheet, nil
}
