package tomltree

import "slices"

// WithDefaults returns the tree with each table of a list laid over the defaults
// that one of its keys names. Defaults are of layer 0, and find returns nil if it has
// none. A table takes them once, so one that is removed stays so until the name changes.
func (n *Node) WithDefaults(list, key string, find func(name string) *Node) *Node {
	tables := n.fields[list]
	if tables == nil || !tables.holdsTables() {
		return n
	}
	changed := *tables
	changed.items = slices.Clone(tables.items)
	for i, item := range tables.items {
		name := item.Text(key)
		if name == item.defaults {
			continue
		}
		merged := *Merge(find(name), item.since(1))
		merged.defaults = name
		changed.items[i] = &merged
	}
	return n.with(list, &changed)
}

// Tables returns those in the list under a key.
func (n *Node) Tables(list string) []*Node {
	if tables := n.fields[list]; tables != nil && tables.holdsTables() {
		return slices.Clone(tables.items)
	}
	return nil
}

// WithTables returns the tree with other tables in a list that it has.
func (n *Node) WithTables(list string, tables []*Node) *Node {
	changed := *n.fields[list]
	changed.items = tables
	return n.with(list, &changed)
}

// Written returns the value at a dotted key as TOML, or "" if there is none.
func (n *Node) Written(key string) string {
	if node, found := n.lookup(key); found {
		return node.String()
	}
	return ""
}
