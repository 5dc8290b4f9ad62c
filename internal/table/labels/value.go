package labels

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Reader interprets labels, with a user's own meanings before the usual ones.
type Reader struct {
	// own maps a folded label to the words that it stands for.
	own map[string]string
	// parts numbers those labels, so that several may be added to make one status.
	parts map[string]int16
	// cohabitants says that statuses are living arrangements, and arrangements lists those met so far.
	cohabitants  bool
	arrangements []string
}

// Ignore is the meaning of a label whose rows or column are to be left out.
const Ignore = "ignore"

// NewReader takes the user's meanings, each as LABEL=MEANING.
func NewReader(meanings []string) (*Reader, error) { return newReader(meanings, false) }

func newReader(meanings []string, cohabitants bool) (*Reader, error) {
	r := &Reader{own: map[string]string{}, parts: map[string]int16{}, cohabitants: cohabitants}
	for i, pair := range meanings {
		at := strings.LastIndex(pair, "=")
		if at < 0 {
			return nil, input.Errorf("the label %q has no meaning; write LABEL=MEANING, as in 1=male", pair)
		}
		meaning := strings.TrimSpace(pair[at+1:])
		if ofCohabitants := cohabitants && parse(meaning).has("cohabiting"); !ofCohabitants && !isMeaning(meaning) {
			return nil, input.Errorf(
				"%q is not a meaning for a label; give a column's name, a sex, a status, an age, total or ignore",
				meaning)
		}
		key := Fold(pair[:at])
		r.own[key] = meaning
		r.parts[key] = int16(min(int(firstOwnPart)+i, math.MaxUint8))
	}
	return r, nil
}

// isMeaning reports whether a user's label may stand for text.
func isMeaning(text string) bool {
	_, _, isAge := rangeOf(text)
	known := func(t term) bool { return len(t.senses) > 0 && !t.means("cohabiting") }
	return text == Ignore || isAge || slices.ContainsFunc(parse(text), known)
}

// translate returns the user's words for a label. Where there is a dimension,
// a bare number is translated only if it could not stand for itself.
func (r *Reader) translate(text string, numbersToo bool) string {
	if len(r.own) == 0 {
		return text
	}
	key := Fold(text)
	if meaning, ok := r.own[key]; ok {
		if n, isNumber := (term{text: key}).number(); numbersToo || !isNumber || key == "" || n > MaxAge {
			return meaning
		}
	}
	return text
}

// IsSummary reports whether a label among ages is a figure such as the median.
func IsSummary(text string) bool { return parse(text).has("summary") }

// Ignored reports whether the user asked for a label to be left out.
func (r *Reader) Ignored(d Dimension, text string) bool {
	return r.translate(text, d == Sex || d == Status) == Ignore
}

var (
	footnoteMark = regexp.MustCompile(`\s*(\*+|\[[^\]]{1,10}\]|\([^\PLx]\)|\(\d\)| \d\)|[¹²³⁴⁾]+)$`)
	aside        = regexp.MustCompile(`\([^)]*\)`)
	leadingCode  = regexp.MustCompile(`^([A-Z0-9_.-]*\d[A-Z0-9_.-]*\s+(- )?|[A-Za-z0-9_+-]+\s*:\s*)(\S.*)$`)
)

// SplitCode separates "01 Stockholm" or "AT:Austria" into a code and a name.
func SplitCode(text string) (code, name string, ok bool) {
	m := leadingCode.FindStringSubmatch(text)
	if m == nil {
		return "", text, false
	}
	return strings.TrimRight(m[1], " :-"), m[3], true
}

// Value reads a label in a column of the given dimension.
func (r *Reader) Value(d Dimension, text string) (Span, bool) {
	if d == Status {
		if s, ok := r.arrangement(text); ok {
			return s, true
		}
	}
	s, ok := r.value(d, text)
	if d == Status {
		s = r.ownPart(text, s)
	}
	return s, ok
}

// Guessed returns the words in a label of age that were passed over, since
// they are not known.
func (r *Reader) Guessed(text string) []string {
	text = footnoteMark.ReplaceAllString(r.translate(text, false), "")
	if _, name, ok := SplitCode(text); ok && strings.Contains(text, ":") {
		text = name
	}
	_, strange, _ := rangeOf(aside.ReplaceAllString(text, " "))
	return slices.DeleteFunc(strange, func(word string) bool { return parse(word).has("total") })
}

func (r *Reader) value(d Dimension, text string) (Span, bool) {
	text = footnoteMark.ReplaceAllString(r.translate(text, d == Sex || d == Status), "")
	if code, name, ok := SplitCode(text); ok && (strings.Contains(text, ":") || d == Sex || d == Status) {
		if s, ok := value(d, name); ok {
			return s, true
		}
		return value(d, code)
	}
	return value(d, text)
}

const (
	// maxStrangeInAge allows for "years of age" in a language that is not known.
	maxStrangeInAge = 2
	// longestCode is the length of a label, such as "A12", whose letters are no word for years.
	longestCode = 4
	// longestParticle is the length of a word, such as "de" or "und", that need not be known.
	longestParticle = 3
)

func value(d Dimension, text string) (s Span, ok bool) {
	ts := parse(aside.ReplaceAllString(text, " "))
	if len(ts) == 0 {
		ts = parse(text)
	}
	switch d {
	case Year:
		date, ok := DateOf(text)
		return date.Span(), ok
	case Sex:
		s, ok = ts.sex()
	case Status:
		s, ok = statusOf(text)
	case Order:
		s, ok = orderOf(text)
	default:
		var strange []string
		s, strange, ok = rangeOf(text)
		ok = ok && len(strange) <= maxStrangeInAge && (len(strange) == 0 || len(text) > longestCode)
	}
	switch {
	case ok && (d != Sex || !ts.has("total") || len(ts) == 2):
		return s, true
	case ts.has("unknown"):
		return Span{Form: Unknown}, true
	}
	return Span{}, ts.isTotal() || (d == Sex && ts.strong().bothSexes())
}

func (ts terms) bothSexes() bool {
	return (len(ts) == 1 && ts.has("both sexes")) || (ts.has("male") && ts.has("female"))
}

// IsTotal reports whether a label, of a region perhaps, stands for all the others.
func (r *Reader) IsTotal(text string) bool {
	_, name, _ := SplitCode(r.translate(text, true))
	return parse(name).isTotal()
}

// IsGroupOfCountries reports whether a region is one such as the European Union.
func IsGroupOfCountries(text string) bool {
	ts := parse(text)
	numbered := len(ts) > 1 && ts[0].means("group of countries") && isDigit(rune(ts[1].text[0])) // "EU27"
	return numbered || ts.strong().has("group of countries")
}

func (ts terms) isTotal() bool {
	if len(ts) == 1 && ts.has("total") {
		return true
	}
	return len(ts) <= shortHeading && ts.strong().has("total") && !ts.has("negation")
}

// trusted keeps weak senses only where they are the whole label.
func (ts terms) trusted() terms {
	if len(ts) > 1 {
		return ts.strong()
	}
	return ts
}

func (ts terms) sex() (Span, bool) {
	ts = ts.trusted()
	male := ts.has("male")
	female := ts.has("female")
	if female {
		return Span{Single, int16(demog.Female), 0}, !male
	}
	return Span{Single, int16(demog.Male), 0}, male
}

// IsPlainAge reports whether text is an age in words that are all known.
func IsPlainAge(text string) bool {
	_, strange, ok := rangeOf(text)
	return ok && len(strange) == 0
}
