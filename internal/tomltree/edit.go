package tomltree

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Merge lays over on base. Tables merge key by key and lists of tables add up.
// Any other value, a path over time included, is replaced whole.
func Merge(base, over *Node) *Node {
	if base == nil {
		return over
	}
	merged := *over
	merged.first = cmp.Or(base.first, base.origin)
	switch {
	case base.kind == tableKind && over.kind == tableKind && !base.isPath() && !over.isPath():
		merged.fields = maps.Clone(base.fields)
		for key, field := range over.fields {
			merged.fields[key] = Merge(base.fields[key], field)
		}
	case base.holdsTables() && over.holdsTables():
		merged.items = slices.Concat(base.items, over.items)
	}
	return &merged
}

func (n *Node) holdsTables() bool {
	return n.kind == listKind && len(n.items) > 0 && n.items[0].kind == tableKind
}

// Without returns a table less some of its keys.
func (n *Node) Without(keys ...string) *Node {
	rest := *n
	rest.fields = maps.Clone(n.fields)
	for _, key := range keys {
		delete(rest.fields, key)
	}
	return &rest
}

// Set returns the tree with a dotted key changed to a value: TOML, or failing
// that plain text. An empty value removes the key. A table in a list is named
// by its place, from 1, or by its name.
func (n *Node) Set(key, value string, origin *Origin) (*Node, error) {
	var replacement *Node
	value = strings.TrimSpace(value)
	if value != "" {
		replacement = &Node{origin: origin, text: value}
		if parsed, err := Parse("v = "+value, origin); err == nil && len(parsed.fields) == 1 {
			replacement = parsed.fields["v"]
		}
	}
	parts := splitKey(key)
	if slices.Contains(parts, "") || len(parts) > maxDepth {
		const message = "not a key; write one such as fertility.marriage_effect"
		return nil, &input.Error{File: origin.Name, Key: key, Message: message}
	}
	changed, problem := n.set(parts, replacement, origin)
	if problem != "" {
		return nil, &input.Error{File: origin.Name, Key: key, Message: problem}
	}
	return changed, nil
}

// splitKey splits a key at the dots outside double quotes. An unclosed quote gives one empty part.
func splitKey(key string) []string {
	var parts []string
	var part strings.Builder
	var quote rune
	for _, r := range key + "." {
		switch {
		case r == quote:
			quote = 0
		case quote == 0 && r == '"':
			quote = r
		case quote == 0 && r == '.':
			parts = append(parts, strings.TrimSpace(part.String()))
			part.Reset()
		default:
			part.WriteRune(r)
		}
	}
	if quote != 0 {
		return []string{""}
	}
	return parts
}

// set returns n with a value put at a key, or removed if it is nil. It returns nil if n itself is removed.
func (n *Node) set(parts []string, value *Node, origin *Origin) (changed *Node, problem string) {
	switch {
	case n == nil && value == nil:
		return nil, "has no value to remove; give one after the ="
	case len(parts) == 0 && value == nil:
		return nil, ""
	case len(parts) == 0:
		return Merge(n, value), ""
	case n == nil:
		n = &Node{origin: origin, kind: tableKind, fields: map[string]*Node{}}
	}
	copied := *n
	switch {
	case n.kind == tableKind:
		var field *Node
		field, problem = n.fields[parts[0]].set(parts[1:], value, origin)
		copied = *n.with(parts[0], field)
		if copied.isPath() {
			copied.origin = origin
			copied.first = cmp.Or(n.first, n.origin)
		}
	case n.holdsTables():
		i, missing := n.find(parts[0])
		if i < 0 {
			return nil, missing
		}
		copied.items = slices.Clone(n.items)
		copied.items[i], problem = n.items[i].set(parts[1:], value, origin)
		if copied.items[i] == nil {
			copied.items = slices.Delete(copied.items, i, i+1)
		}
	default:
		return nil, `reaches inside a single value; give a whole path as "{2025=0.8,2050=0.7}"`
	}
	return &copied, problem
}

// find returns the place of a table in a list, or -1 and the reason.
func (n *Node) find(name string) (int, string) {
	if i, err := strconv.Atoi(name); err == nil && i >= 1 && i <= len(n.items) {
		return i - 1, ""
	}
	var names []string
	found := -1
	for i, item := range n.items {
		names = append(names, item.label(i))
		if strings.EqualFold(names[i], name) {
			if found >= 0 {
				return -1, "names more than one entry; use its number"
			}
			found = i
		}
	}
	hint := input.Suggest(name, names)
	cutAtDot := func(own string) bool { return strings.HasPrefix(strings.ToLower(own), strings.ToLower(name)+".") }
	if i := slices.IndexFunc(names, cutAtDot); i >= 0 {
		hint = "a name with a dot goes in double quotes, or use its number, " + strconv.Itoa(i+1)
	}
	return found, "no entry is called " + strconv.Quote(name) + "; " + hint
}

// label names a table in a list: by its name, or else its place.
func (n *Node) label(i int) string {
	if name := n.fields["name"]; name != nil && name.text != "" {
		return name.text
	}
	return strconv.Itoa(i + 1)
}

// lookup returns the node at a dotted key, or else the deepest one on the way.
func (n *Node) lookup(key string) (node *Node, found bool) {
	for _, part := range splitKey(key) {
		next := n.fields[part]
		if n.holdsTables() {
			if i, _ := n.find(part); i >= 0 {
				next = n.items[i]
			}
		}
		if next == nil {
			return n, false
		}
		n = next
	}
	return n, true
}

// Canonical returns the one spelling shared by all that name the same key: a
// table in a list goes by its place.
func (n *Node) Canonical(key string) string {
	parts := splitKey(key)
	for i, part := range parts {
		parts[i] = KeyPart(part)
		if n == nil {
			continue
		}
		next := n.fields[part]
		if n.holdsTables() {
			if place, _ := n.find(part); place >= 0 {
				next = n.items[place]
				parts[i] = strconv.Itoa(place + 1)
			}
		}
		n = next
	}
	return strings.Join(parts, ".")
}

// KeyPart quotes a name if it would otherwise be split at a dot.
func KeyPart(name string) string {
	if strings.Contains(name, ".") {
		return `"` + name + `"`
	}
	return name
}

// Number returns the number at a dotted key, if there is one.
func (n *Node) Number(key string) (float64, bool) {
	node, found := n.lookup(key)
	return node.number, found && node.kind == numberKind
}

// Text returns the text, or the word true or false, at a dotted key.
func (n *Node) Text(key string) string {
	if node, found := n.lookup(key); found {
		return node.text
	}
	return ""
}

// NumberInside names a number in the table at a dotted key, if there is one.
func (n *Node) NumberInside(key string) (name string, ok bool) {
	node, found := n.lookup(key)
	for _, name := range slices.Backward(node.keys()) {
		if found && node.fields[name].kind == numberKind {
			return name, true
		}
	}
	return "", false
}

// Has reports whether there is any value at a dotted key.
func (n *Node) Has(key string) bool {
	_, found := n.lookup(key)
	return found
}

// Flatten returns each value as text, under its dotted key. A path is one value.
func (n *Node) Flatten() map[string]string {
	all := map[string]string{}
	var walk func(n *Node, prefix string)
	walk = func(n *Node, prefix string) {
		switch {
		case n.holdsTables():
			for i, item := range n.items {
				label := item.label(i)
				if place, _ := n.find(label); place != i { // the name is shared
					label = strconv.Itoa(i + 1)
				}
				walk(item.Without("name"), prefix+KeyPart(label)+".")
			}
		case n.kind == tableKind && !n.isPath():
			for key, field := range n.fields {
				walk(field, prefix+key+".")
			}
		default:
			all[strings.TrimSuffix(prefix, ".")] = n.String()
		}
	}
	walk(n, "")
	return all
}

// String writes a value as TOML, on one line.
func (n *Node) String() string {
	var parts []string
	switch n.kind {
	case textKind:
		return FormatText(n.text)
	case numberKind:
		return FormatNumber(n.number)
	case boolKind:
		return n.text
	case listKind:
		for _, item := range n.items {
			parts = append(parts, item.String())
		}
		return "[" + strings.Join(parts, ", ") + "]"
	default:
		for _, key := range n.keys() {
			parts = append(parts, FormatKey(key)+" = "+n.fields[key].String())
		}
		return "{ " + strings.Join(parts, ", ") + " }"
	}
}
