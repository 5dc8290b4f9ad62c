package tomltree

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Section reads one table of a tree. It records every problem in a shared
// list and every key asked for, so that [Section.Close] can name the others.
type Section struct {
	node     *Node
	key      string
	prefix   string
	present  bool
	parent   *Section
	asked    []string
	children []*Section
	problems *input.List
	failed   bool
	// lone holds the paths read here that have a single point.
	lone []LonePoint
	// advice is what to say of some keys, if they are unknown.
	advice map[string]string
}

// Open starts reading a tree.
func Open(root *Node, problems *input.List) *Section {
	return &Section{node: root, present: true, problems: problems}
}

// Present reports whether the table was written at all.
func (s *Section) Present() bool { return s.present }

// Name returns the dotted name of one of this table's keys.
func (s *Section) Name(key string) string { return s.prefix + key }

// OK reports whether nothing is wrong in this table or any inside it.
func (s *Section) OK() bool { return !s.failed }

func (s *Section) get(key string) *Node {
	if !slices.Contains(s.asked, key) {
		s.asked = append(s.asked, key)
	}
	return s.node.fields[key]
}

// Has reports whether a key has a value.
func (s *Section) Has(key string) bool { return s.get(key) != nil }

// Keys lists the keys that are present, for a table whose keys the user chooses.
func (s *Section) Keys() []string { return s.node.keys() }

// Origin returns where a dotted key, or else the nearest table above it, was written.
func (s *Section) Origin(key string) *Origin {
	node, _ := s.node.lookup(key)
	return node.origin
}

// Errorf records a problem with a key of this table, or with the table itself.
func (s *Section) Errorf(key, format string, args ...any) { s.Add(input.Keyf(key, format, args...)) }

// Add records the problems in err, placing those that name no file under this
// table. It reports whether err was nil.
func (s *Section) Add(err error) bool {
	for _, one := range input.Split(err) {
		if e, ok := errors.AsType[*input.Error](one); ok && e.File == "" {
			key := strings.TrimSuffix(s.prefix+e.Key, ".")
			one = &input.Error{File: s.Origin(e.Key).Name, Key: key, Message: e.Message}
		}
		s.problems.Add(one)
		for above := s; above != nil; above = above.parent {
			above.failed = true
		}
	}
	return err == nil
}

// Need records a problem unless a key has a value. The example shows one.
func (s *Section) Need(key, example string) bool {
	if !s.Has(key) {
		s.Errorf(key, "missing; add it, as in %s = %s", key, example)
	}
	return s.Has(key)
}

func (s *Section) child(node *Node, key string) *Section {
	shown := key
	if strings.ContainsAny(key, `. "`) {
		shown = strconv.Quote(key)
	}
	child := &Section{
		node:     node,
		key:      key,
		prefix:   s.prefix + shown + ".",
		present:  node != nil,
		parent:   s,
		problems: s.problems,
	}
	if node == nil {
		child.node = &Node{origin: s.node.origin, kind: tableKind}
	}
	s.children = append(s.children, child)
	return child
}

// Section returns the table under a key, which is empty if there is none.
func (s *Section) Section(key string) *Section {
	node := s.get(key)
	if node != nil && node.kind != tableKind {
		child := s.child(nil, key)
		child.Errorf("", "must be a table, written under the heading [%s%s]", s.prefix, key)
		return child
	}
	return s.child(node, key)
}

// IsTable reports whether a key holds a table.
func (s *Section) IsTable(key string) bool {
	node := s.get(key)
	return node != nil && node.kind == tableKind
}

// Holds reports whether a dotted key has a value, without asking for it.
func (s *Section) Holds(key string) bool {
	_, found := s.node.lookup(key)
	return found
}

// List returns the tables in the list under a key.
func (s *Section) List(key string) []*Section {
	node := s.get(key)
	if node == nil {
		return nil
	}
	if node.kind != listKind || slices.ContainsFunc(node.items, func(n *Node) bool { return n.kind != tableKind }) {
		s.Errorf(key, "must be a list of tables, each written under the heading [[%s%s]]", s.prefix, key)
		return nil
	}
	list := s.child(nil, key)
	tables := make([]*Section, len(node.items))
	for i, item := range node.items {
		tables[i] = list.child(item, item.label(i))
	}
	return tables
}

// Skip leaves a table's keys unchecked.
func (s *Section) Skip() { s.asked = s.node.keys() }

// Close records a problem for each key, here and below, that nobody asked for.
func (s *Section) Close() {
	for _, key := range s.node.keys() {
		if !slices.Contains(s.asked, key) {
			s.Errorf(key, "unknown key; %s", s.Hint(key))
		}
	}
	s.Skip()
	for _, child := range s.children {
		child.Close()
	}
}
