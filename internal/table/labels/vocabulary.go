// Package labels says what the words and numbers in a table's cells mean. The
// words themselves are data, in vocabulary.txt.
package labels

import (
	_ "embed"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

//go:embed vocabulary.txt
var vocabularyText string

// sense is one meaning of a phrase, named by its heading in the vocabulary.
type sense struct {
	meaning string
	// weak senses are not trusted in a title.
	weak bool
}

const (
	// longestPhrase is the most words that are looked up together.
	longestPhrase = 11
	// longestLabel is the bytes of a text that are read. It bounds the work on a cell of prose.
	longestLabel = 2000
	// longestNumber is the most digits that surely fit an int.
	longestNumber = 9
)

var vocabulary = sync.OnceValue(func() map[string][]sense {
	phrases := map[string][]sense{}
	meaning := ""
	for line := range strings.Lines(vocabularyText) {
		line = strings.TrimSpace(line)
		switch {
		case strings.HasPrefix(line, "["):
			meaning = strings.Trim(line, "[]")
		case !strings.HasPrefix(line, "#"):
			for phrase := range strings.SplitSeq(line, ",") {
				if key := Fold(phrase); key != "" {
					phrases[key] = append(phrases[key], sense{meaning, strings.Contains(phrase, "?")})
				}
			}
		}
	}
	return phrases
})

// plainLetters rewrites the letters that have no accent to take off, and the kinds of dash.
var plainLetters = strings.NewReplacer(
	"ß", "ss", "ø", "o", "æ", "ae", "ł", "l",
	"–", "-", "—", "-", "−", "-", "‑", "-", "~", "-", "〜", "-",
)

// tokens cuts text into words, numbers and the signs that mean something,
// without case or accents.
func tokens(text string) []string {
	var all []string
	var word []rune
	flush := func() {
		if len(word) > 0 {
			all = append(all, string(word))
			word = word[:0]
		}
	}
	text = strings.ToLower(width.Fold.String(text))
	text = norm.NFD.String(plainLetters.Replace(text))
	for _, r := range text {
		switch digit := r >= '0' && r <= '9'; {
		case unicode.Is(unicode.Mn, r):
		case digit || unicode.IsLetter(r):
			if len(word) > 0 && isDigit(word[0]) != digit {
				flush()
			}
			word = append(word, r)
		case strings.ContainsRune("+-<>=≤≥%‰©", r):
			flush()
			all = append(all, string(r))
		default:
			flush()
		}
	}
	flush()
	return all
}

func isDigit(r rune) bool { return r >= '0' && r <= '9' }

// Fold returns text in the form in which labels are compared.
func Fold(text string) string {
	return strings.Join(slices.DeleteFunc(tokens(text), func(t string) bool { return t == "-" }), " ")
}

// term is a phrase of the vocabulary, or one token that is not in it.
type term struct {
	text   string
	senses []sense
}

func (t term) means(meaning string) bool {
	return slices.ContainsFunc(t.senses, func(s sense) bool { return s.meaning == meaning })
}

// numbered returns N for a term that means "prefix N".
func (t term) numbered(prefix string) (int, bool) {
	for _, s := range t.senses {
		if rest, ok := strings.CutPrefix(s.meaning, prefix+" "); ok {
			return term{text: rest}.number()
		}
	}
	return 0, false
}

func (t term) number() (n int, ok bool) {
	if len(t.text) > longestNumber {
		return 0, false
	}
	for _, r := range t.text {
		if !isDigit(r) {
			return 0, false
		}
		n = 10*n + int(r-'0')
	}
	return n, true
}

type terms []term

// parse finds the longest phrases, from left to right.
func parse(text string) terms {
	words := tokens(text[:min(len(text), longestLabel)])
	var found terms
	for i := 0; i < len(words); {
		best := term{text: words[i]}
		length := 1
		phrase := ""
		for n := 1; n <= longestPhrase && i+n <= len(words) && words[i] != "-"; n++ {
			if words[i+n-1] == "-" {
				continue
			}
			phrase = strings.TrimPrefix(phrase+" "+words[i+n-1], " ")
			if senses, ok := vocabulary()[phrase]; ok {
				best, length = term{phrase, senses}, n
			}
		}
		found = append(found, best)
		i += length
	}
	return found
}

func (t term) meansAny(meanings ...string) bool { return slices.ContainsFunc(meanings, t.means) }

func (ts terms) has(meaning string) bool {
	return slices.ContainsFunc(ts, func(t term) bool { return t.means(meaning) })
}

// strong drops the senses that a title cannot be trusted with.
func (ts terms) strong() terms {
	kept := make(terms, len(ts))
	for i, t := range ts {
		senses := slices.DeleteFunc(slices.Clone(t.senses), func(s sense) bool { return s.weak })
		kept[i] = term{t.text, senses}
	}
	return kept
}

// Known measures how much of a text is in the vocabulary.
func Known(text string) int {
	n := 0
	for line := range strings.Lines(text) {
		for _, t := range parse(line).strong() {
			if len(t.senses) > 0 {
				n += len(t.text)
			}
		}
	}
	return n
}
