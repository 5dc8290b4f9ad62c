package source

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// maxExtends is the longest chain of files that extend one another.
const maxExtends = 16

// anyFormat takes in the formats of later releases, which get advice of their own.
var anyFormat = input.Range{Min: 1, Max: 1e6}

// Digest identifies the contents of a file that was read.
type Digest struct {
	// File is as [File.Name] gives it.
	File   string
	SHA256 string
}

// Merged is a scenario's settings, with all that it extends.
type Merged struct {
	Tree *tomltree.Node
	// Files holds ancestors first, and the scenario's own file last. A value's
	// [tomltree.Origin.Layer] is its file's place here, counted from 1.
	Files []Digest
}

// Load reads a scenario's file, and lays it over those that it extends.
func (l Loader) Load(file File) (Merged, error) {
	m := merger{loader: l}
	if err := m.add(file); err != nil {
		return Merged{}, err
	}
	return m.merged, nil
}

// Extend lays some TOML, which extends nothing itself, over settings already loaded.
func (l Loader) Extend(base *tomltree.Node, toml []byte, origin *tomltree.Origin) (*tomltree.Node, error) {
	own, err := l.parse(toml, origin)
	if err != nil {
		return nil, err
	}
	if len(own.parents) > 0 {
		return nil, extendsError(origin.Name, "is not taken here; load the other scenario, and extend that")
	}
	return own.over(base), nil
}

// merger is the state of one [Loader.Load].
type merger struct {
	loader Loader
	merged Merged
	// open holds the files that wait for their parents, the outermost first.
	open []File
	// done holds the identities of the files already merged.
	done []string
}

// add merges a file's ancestors, and then the file.
func (m *merger) add(file File) error {
	if err := m.checkChain(file); err != nil {
		return err
	}
	if slices.Contains(m.done, file.identity()) {
		return nil // a shared ancestor counts once, and so do its policies
	}
	data, err := file.read()
	if err != nil {
		if len(m.open) > 0 {
			return extendsError(m.innermost().Name(), err.Error())
		}
		return err
	}
	own, err := m.loader.parse(data, file.origin())
	if err != nil {
		return err
	}
	if err := m.addParents(file, own); err != nil {
		return err
	}
	m.done = append(m.done, file.identity())
	m.merged.Files = append(m.merged.Files, Digest{File: file.Name(), SHA256: fmt.Sprintf("%x", sha256.Sum256(data))})
	own.origin.Layer = len(m.merged.Files)
	m.merged.Tree = own.over(m.merged.Tree)
	return nil
}

func (m *merger) addParents(file File, own layer) error {
	m.open = append(m.open, file)
	for _, name := range own.parents {
		parent, err := m.loader.Find(name, own.origin)
		if err != nil {
			return extendsError(file.Name(), err.Error())
		}
		if err := m.add(parent); err != nil {
			return err
		}
	}
	m.open = m.open[:len(m.open)-1]
	return nil
}

// innermost returns the file whose parents are being added.
func (m *merger) innermost() File { return m.open[len(m.open)-1] }

// checkChain refuses a file that would extend itself, or make the chain too long.
func (m *merger) checkChain(next File) error {
	isNext := func(file File) bool { return file.identity() == next.identity() }
	if slices.ContainsFunc(m.open, isNext) {
		var names []string
		for _, file := range m.open {
			names = append(names, file.Name())
		}
		cycle := strings.Join(append(names, next.Name()), " extends ")
		return extendsError(m.innermost().Name(), "goes round in a cycle ("+cycle+"); remove one link")
	}
	if len(m.open) > maxExtends {
		return extendsError(m.open[0].Name(), fmt.Sprintf("goes deeper than the limit of %d levels", maxExtends))
	}
	return nil
}

func extendsError(file, message string) error {
	return &input.Error{File: file, Key: "extends", Message: message}
}

// layer is one file, with the keys that steer the merging taken out of its settings.
type layer struct {
	settings        *tomltree.Node
	origin          *tomltree.Origin
	parents         []string
	inheritPolicies bool
}

func (l Loader) parse(data []byte, origin *tomltree.Origin) (layer, error) {
	text, err := cells.Decode(data)
	if err != nil {
		return layer{}, input.InFile(origin.Name, err)
	}
	tree, err := tomltree.Parse(forwardSlashes(text), origin)
	if err != nil {
		return layer{}, err
	}
	var problems input.List
	top := tomltree.Open(tree, &problems)
	format := top.Int("format", anyFormat, l.Format)
	if format > l.Format {
		top.Errorf("format", "this release reads formats up to %d, not %d; install a later one", l.Format, format)
	}
	own := layer{
		origin:          origin,
		parents:         top.Texts("extends"),
		inheritPolicies: top.Bool("inherit_policies", true),
		settings:        tree.Without("extends", "inherit_policies"),
	}
	return own, problems.Err()
}

// over merges the layer into what it extends, which may be nil.
func (l layer) over(base *tomltree.Node) *tomltree.Node {
	if !l.inheritPolicies && base != nil {
		base = base.Without("policy")
		// The distributions of those policies go with them.
		if rest, err := base.Set("uncertainty.policy", "", l.origin); err == nil {
			base = rest
		}
	}
	return tomltree.Merge(base, l.settings)
}
