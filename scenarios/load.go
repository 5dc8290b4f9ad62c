package scenarios

import (
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table/cells"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

const (
	maxScenarioBytes = 1 << 20
	maxExtends       = 16
)

// location is a file of the operating system, or of a built-in if fsys is set.
type location struct {
	fsys fs.FS
	path string
}

func (l location) name() string {
	if l.fsys != nil {
		return "built-in " + strings.TrimSuffix(l.path, "/"+scenarioFile)
	}
	return l.path
}

// identity is the same for every way of naming one file.
func (l location) identity() string {
	if resolved, err := filepath.EvalSymlinks(l.path); err == nil && l.fsys == nil {
		if absolute, err := filepath.Abs(resolved); err == nil {
			return absolute
		}
	}
	return l.name()
}

// beside resolves a file name written in a scenario. Either kind of slash will do.
func beside(origin *tomltree.Origin, name string) location {
	name = strings.ReplaceAll(name, `\`, "/")
	if origin.FS != nil {
		return location{origin.FS, path.Join(origin.Dir, name)}
	}
	if name = filepath.FromSlash(name); filepath.IsAbs(name) {
		return location{path: name}
	}
	return location{path: filepath.Join(origin.Dir, name)}
}

// locate finds a scenario: a file, a folder that holds one, or a built-in.
func locate(name string, origin *tomltree.Origin) (location, error) {
	at := beside(origin, name)
	if origin.FS == nil {
		info, err := os.Stat(at.path)
		if err == nil && info.IsDir() {
			at.path = filepath.Join(at.path, scenarioFile)
			_, err = os.Stat(at.path)
		}
		if err == nil {
			return at, nil
		}
	}
	if slices.Contains(Builtins(), name) {
		return location{builtins(), path.Join(name, scenarioFile)}, nil
	}
	if _, err := os.Stat(at.path + ".txt"); err == nil && origin.FS == nil {
		return at, input.At(at.path, 0, "no such file, but there is one with .txt added to its name, as Notepad saves them; rename it")
	}
	if strings.ContainsAny(name, `./\`) {
		return at, nil
	}
	return at, input.At(at.path, 0, "no such file or built-in scenario; %s", input.Suggest(name, Builtins()))
}

// loader merges a scenario's files, ancestors first.
type loader struct {
	tree  *tomltree.Node
	files []Input
	// open and done hold the files being read and those already merged.
	open []location
	done []string
}

func (l *loader) load(at location) error {
	if slices.ContainsFunc(l.open, func(o location) bool { return o.identity() == at.identity() }) {
		var chain []string
		for _, o := range append(l.open, at) {
			chain = append(chain, o.name())
		}
		return &input.Error{File: chain[len(chain)-2], Key: "extends", Message: "goes round in a cycle (" + strings.Join(chain, " extends ") + "); remove one link"}
	}
	if len(l.open) > maxExtends {
		return &input.Error{File: l.open[0].name(), Key: "extends", Message: fmt.Sprintf("goes deeper than the limit of %d levels", maxExtends)}
	}
	if slices.Contains(l.done, at.identity()) {
		return nil // a shared ancestor counts once, and so do its policies
	}
	data, err := at.read()
	if err != nil {
		if len(l.open) > 0 {
			return &input.Error{File: l.open[len(l.open)-1].name(), Key: "extends", Message: err.Error()}
		}
		return err
	}
	origin := &tomltree.Origin{Name: at.name(), Dir: filepath.ToSlash(filepath.Dir(at.path)), FS: at.fsys}
	tree, parents, inherit, err := parse(data, origin)
	if err != nil {
		return err
	}
	l.open = append(l.open, at)
	for _, name := range parents {
		parent, err := locate(name, origin)
		if err != nil {
			return &input.Error{File: origin.Name, Key: "extends", Message: err.Error()}
		}
		if err := l.load(parent); err != nil {
			return err
		}
	}
	l.open, l.done = l.open[:len(l.open)-1], append(l.done, at.identity())
	l.files = append(l.files, Input{at.name(), fmt.Sprintf("%x", sha256.Sum256(data))})
	origin.Layer = len(l.files)
	l.tree = layOver(l.tree, tree, inherit, origin)
	return nil
}

// layOver merges a file into what it extends.
func layOver(base, file *tomltree.Node, inheritPolicies bool, origin *tomltree.Origin) *tomltree.Node {
	if !inheritPolicies && base != nil {
		base = base.Without("policy")
		if rest, err := base.Set("uncertainty.policy", "", origin); err == nil {
			base = rest
		}
	}
	return tomltree.Merge(base, file)
}

func (l location) read() ([]byte, error) {
	open := func(name string) (fs.File, error) { return os.Open(name) }
	if l.fsys != nil {
		open = l.fsys.Open
	}
	file, err := open(l.path)
	if err != nil {
		return nil, input.Unreadable(l.name(), err)
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, maxScenarioBytes+1))
	if err != nil {
		return nil, input.Unreadable(l.name(), err)
	}
	if len(data) > maxScenarioBytes {
		return nil, input.At(l.name(), 0, "is larger than the limit of 1 MiB for a scenario")
	}
	return data, nil
}

// parse reads one file, and takes out what it extends and whether it inherits policies.
func parse(data []byte, origin *tomltree.Origin) (tree *tomltree.Node, parents []string, inherit bool, err error) {
	text, err := cells.Decode(data)
	if err != nil {
		return nil, nil, false, input.InFile(origin.Name, err)
	}
	if tree, err = tomltree.Parse(forwardSlashes(text), origin); err != nil {
		return nil, nil, false, err
	}
	var problems input.List
	top := tomltree.Open(tree, &problems)
	if format := top.Int("format", input.Range{Min: 1, Max: 1e6}, Format); format > Format {
		top.Errorf("format", "this release reads formats up to %d, not %d; install a later one", Format, format)
	}
	parents, inherit = top.Texts("extends"), top.Bool("inherit_policies", true)
	return tree.Without("extends", "inherit_policies"), parents, inherit, problems.Err()
}
