// Package tomltree holds TOML settings as a tree that remembers where each
// value came from, so that layers can be merged and a fault traced to its file.
package tomltree

import (
	"errors"
	"io/fs"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/BurntSushi/toml"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Origin is the file, or command-line flag, that gave a value.
type Origin struct {
	// Name is how messages refer to it.
	Name string
	// Dir is the folder that its file names are relative to, within FS; a nil
	// FS is the operating system.
	Dir string
	FS  fs.FS
	// Layer rises with each file that overrides another.
	Layer int
}

type kind int

const (
	textKind kind = iota
	numberKind
	boolKind
	listKind
	tableKind
)

// Node is one value. Nodes are never changed, so trees can share them.
type Node struct {
	origin *Origin
	// first gave the value that this one replaced, if there was one.
	first  *Origin
	kind   kind
	text   string
	number float64
	items  []*Node
	fields map[string]*Node
	// defaults names those that a table has taken; see [Node.WithDefaults].
	defaults string
}

// maxDepth limits the parts of a key. It is several times what any setting has.
const maxDepth = 16

// maxNesting limits a document's brackets and dots. They are counted roughly, so it leaves a margin.
const maxNesting = 4 * maxDepth

var oddSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u3000", " ", "\u200b", "")

// Parse reads a TOML document.
func Parse(text string, origin *Origin) (*Node, error) {
	if line := tooDeep(text); line > 0 {
		return nil, input.At(origin.Name, line, "is nested more than %d levels deep", maxDepth)
	}
	var document map[string]any
	if _, err := toml.Decode(text, &document); err != nil {
		// Text pasted from a web page has spaces that look ordinary and are not.
		if plain := oddSpaces.Replace(text); plain != text {
			return Parse(plain, origin)
		}
		if e, ok := errors.AsType[toml.ParseError](err); ok {
			line, remedy := explain(text, e.Position.Line, e.Message)
			complaint := strings.TrimSuffix(e.Message, ".")
			return nil, input.At(origin.Name, line, "%s (not valid TOML: %s)", remedy, complaint)
		}
		return nil, input.At(origin.Name, 0, "not valid TOML: %v", err)
	}
	return convert(document, origin), nil
}

// tooDeep returns the first line whose brackets or dotted key nest past the
// limit. The parser's memory grows with the square of the depth.
func tooDeep(text string) int {
	line := 1
	var depth, dots int
	var until rune // what ends the string or comment that we are in
	escaped := false
	for _, r := range text {
		switch {
		case r == '\n':
			line++
			dots = 0
			until = 0
		case until != 0:
			if r == until && !escaped {
				until = 0
			}
			escaped = until == '"' && r == '\\' && !escaped
		case r == '"' || r == '\'':
			until = r
		case r == '#':
			until = '\n'
		case r == '[' || r == '{':
			depth++
		case r == ']' || r == '}':
			depth = max(depth-1, 0)
		case r == '.':
			dots++
		case r == ',' || r == '=':
			dots = 0
		}
		if max(depth, dots) > maxNesting {
			return line
		}
	}
	return 0
}

func convert(value any, origin *Origin) *Node {
	n := &Node{origin: origin}
	switch v := value.(type) {
	case string:
		n.text = v
	case bool:
		n.kind = boolKind
		n.text = strconv.FormatBool(v)
	case int64:
		n.kind = numberKind
		n.number = float64(v)
	case float64:
		n.kind = numberKind
		n.number = v
	case time.Time:
		n.text = v.Format(time.DateOnly)
	case []any:
		n.kind = listKind
		n.items = convertAll(v, origin)
	case []map[string]any:
		n.kind = listKind
		n.items = convertAll(v, origin)
	case map[string]any:
		n.kind = tableKind
		n.fields = map[string]*Node{}
		for key, field := range v {
			n.fields[key] = convert(field, origin)
		}
	}
	return n
}

func convertAll[T any](values []T, origin *Origin) []*Node {
	nodes := make([]*Node, len(values))
	for i, v := range values {
		nodes[i] = convert(v, origin)
	}
	return nodes
}

func (n *Node) keys() []string { return slices.Sorted(maps.Keys(n.fields)) }

// isPath reports whether n is a table whose keys are all years.
func (n *Node) isPath() bool {
	for key := range n.fields {
		if _, err := strconv.Atoi(key); err != nil {
			return false
		}
	}
	return len(n.fields) > 0
}

// Plain returns the tree as the values that encoders take.
func (n *Node) Plain() any {
	switch n.kind {
	case numberKind:
		if whole := int64(n.number); float64(whole) == n.number {
			return whole
		}
		if math.IsNaN(n.number) || math.IsInf(n.number, 0) {
			return FormatNumber(n.number) // JSON has no such numbers
		}
		return n.number
	case boolKind:
		return n.text == "true"
	case listKind:
		items := make([]any, len(n.items))
		for i, item := range n.items {
			items[i] = item.Plain()
		}
		return items
	case tableKind:
		fields := map[string]any{}
		for key, field := range n.fields {
			fields[key] = field.Plain()
		}
		return fields
	default:
		return n.text
	}
}
