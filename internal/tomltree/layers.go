package tomltree

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

// layer returns the latest layer that wrote any part of a node.
func (n *Node) layer() int {
	latest := n.origin.Layer
	for _, field := range n.fields {
		latest = max(latest, field.layer())
	}
	return latest
}

// since returns the parts of a node written in a layer or after it, or nil.
func (n *Node) since(layer int) *Node {
	if n == nil || n.layer() < layer {
		return nil
	}
	if n.kind != tableKind || n.isPath() {
		return n
	}
	for key, field := range n.fields {
		n = n.with(key, field.since(layer))
	}
	return n
}

// with returns a table with one key changed, or removed if field is nil.
func (n *Node) with(key string, field *Node) *Node {
	changed := *n
	changed.fields = maps.Clone(n.fields)
	changed.fields[key] = field
	if field == nil {
		delete(changed.fields, key)
	}
	return &changed
}

// Later reports whether any of the others was written in a later layer than key.
func (s *Section) Later(key string, others ...string) bool {
	node := s.get(key)
	if node == nil {
		return false
	}
	return slices.ContainsFunc(others, func(other string) bool {
		return s.node.fields[other].since(node.layer()+1) != nil
	})
}

// Supersedes drops whatever of the others was written in an earlier layer than
// key's value: it described what that value has replaced.
func (s *Section) Supersedes(key string, others ...string) {
	if node := s.get(key); node != nil {
		s.dropBefore(node.layer(), others)
	}
}

// SupersedesTogether drops whatever of the others was written before every one
// of some dotted keys. It does nothing if one of those is absent.
func (s *Section) SupersedesTogether(keys []string, others ...string) {
	earliest := math.MaxInt
	for _, key := range keys {
		node, found := s.node.lookup(key)
		if !found {
			return
		}
		earliest = min(earliest, node.layer())
	}
	s.dropBefore(earliest, others)
}

// Displaces drops whatever of the others was written before key was first
// given. What was written beside key outlasts a change in its value.
func (s *Section) Displaces(key string, others ...string) {
	if node := s.get(key); node != nil {
		s.dropBefore(cmp.Or(node.first, node.origin).Layer, others)
	}
}

// dropBefore does not ask for the keys, so one that nothing reads is still unknown.
func (s *Section) dropBefore(layer int, keys []string) {
	for _, key := range keys {
		if node := s.node.fields[key]; node != nil {
			s.node = s.node.with(key, node.since(layer))
		}
	}
}

// Either keeps whichever of two alternative keys was written in the later
// layer. Both in one layer is a problem.
func (s *Section) Either(a, b string) {
	s.Supersedes(a, b)
	s.Supersedes(b, a)
	if s.Has(a) && s.Has(b) {
		s.Errorf(b, "cannot be given together with %s; remove one", a)
	}
}

// InForce returns the table less what has been dropped from it and from the
// tables inside it.
func (s *Section) InForce() *Node {
	node := s.node
	for _, child := range s.children {
		if child.present {
			node = node.with(child.key, child.InForce())
			continue
		}
		list := node.fields[child.key]
		if list != nil && list.holdsTables() && len(child.children) == len(list.items) {
			changed := *list
			changed.items = nil
			for _, item := range child.children {
				changed.items = append(changed.items, item.InForce())
			}
			node = node.with(child.key, &changed)
		}
	}
	return node
}
