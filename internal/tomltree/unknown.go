package tomltree

import (
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// AtTop is the advice for a key of the whole file that was typed below a heading.
const AtTop = "it is read as part of the heading above it; move it to the top of the file, above every heading"

// Advise says what to tell of some keys, should they be unknown in this table or one inside it.
func (s *Section) Advise(advice string, keys ...string) {
	if s.advice == nil {
		s.advice = map[string]string{}
	}
	for _, key := range keys {
		s.advice[key] = advice
	}
}

// Known lists the keys that have been asked for.
func (s *Section) Known() []string { return slices.Clone(s.asked) }

// Hint says where an unknown key belongs, or which may have been meant.
func (s *Section) Hint(key string) string {
	root := s
	for root.parent != nil {
		root = root.parent
	}
	if placed := s.misplaced(root, key); placed != "" {
		return placed
	}
	near := input.Suggest(key, s.asked)
	if strings.HasSuffix(near, "?") {
		return near
	}
	var homes []string
	for _, table := range slices.Concat(root.children, s.children) {
		if slices.Contains(table.asked, key) && !slices.Contains(homes, table.prefix+key) {
			homes = append(homes, table.prefix+key)
		}
	}
	const mostHomes = 2 // a key that more tables have is no clue
	if len(homes) > 0 && len(homes) <= mostHomes {
		return fmt.Sprintf("did you mean %s?", input.Join(homes, "or"))
	}
	return near
}

// misplaced returns the advice for a key that a file has under the wrong heading, or "".
func (s *Section) misplaced(root *Section, key string) string {
	if strings.HasPrefix(s.Origin(KeyPart(key)).Name, "--") { // a flag has no headings
		return ""
	}
	for table := s; table != nil; table = table.parent {
		if advice, ok := table.advice[key]; ok {
			return advice
		}
	}
	switch {
	case s == root || !slices.Contains(root.asked, key):
		return ""
	case !slices.ContainsFunc(root.children, func(child *Section) bool { return child.key == key }):
		return AtTop
	case s.node.fields[key].kind == tableKind:
		return fmt.Sprintf("it is read as part of the heading above it; "+
			"move it under the heading [%s], without the %q in front", key, key+".")
	}
	return ""
}
