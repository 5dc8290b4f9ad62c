package promises

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "add new names to the record")

func TestAPIIsKept(t *testing.T) {
	const record = "testdata/api.txt"
	text, err := os.ReadFile(record)
	if err != nil {
		t.Fatal(err)
	}
	recorded, now := slices.Collect(strings.Lines(string(text))), exported(t)
	for _, line := range recorded {
		if !slices.Contains(now, line) {
			t.Errorf("users' programs may rely on this, and it is gone or changed: %s", line)
		}
	}
	for _, line := range now {
		if slices.Contains(recorded, line) {
			continue
		}
		recorded = append(recorded, line)
		if !*update {
			t.Errorf("this is new; if it is to be kept for good, record it with go test ./internal/promises -update: %s", line)
		}
		if strings.Contains(line, "internal/") {
			t.Errorf("this shows an internal type: %s", line)
		}
	}
	if *update {
		if err := os.WriteFile(record, []byte(strings.Join(slices.Sorted(slices.Values(recorded)), "")), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

// exported returns a line for each thing in the public packages that a program can use.
func exported(t *testing.T) (lines []string) {
	files, public := map[string]string{}, []string(nil)
	for _, p := range goList(t, module+"...") {
		if layer(p.ImportPath) != "cmd" && !strings.Contains(p.ImportPath, "/internal/") {
			public = append(public, p.ImportPath)
		}
	}
	for _, p := range goList(t, append([]string{"-export", "-deps"}, public...)...) {
		files[p.ImportPath] = p.Export
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })
	for _, path := range public {
		p, err := compiled.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range p.Scope().Names() {
			for _, words := range describe(p.Scope().Lookup(name)) {
				lines = append(lines, fmt.Sprintf("%s.%s%s\n", strings.TrimPrefix(path, module), name, words))
			}
		}
	}
	return lines
}

// show writes a type without the names of parameters, which may change.
func show(t types.Type) string {
	if s, ok := t.(*types.Signature); ok {
		unnamed := func(tuple *types.Tuple) *types.Tuple {
			var all []*types.Var
			for v := range tuple.Variables() {
				all = append(all, types.NewParam(0, nil, "", v.Type()))
			}
			return types.NewTuple(all...)
		}
		t = types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())
	}
	return types.TypeString(t, func(p *types.Package) string { return strings.TrimPrefix(p.Path(), module) })
}

func describe(o types.Object) []string {
	if !o.Exported() {
		return nil
	}
	switch o := o.(type) {
	case *types.Const:
		// The newest format, the limits and the default may move with a release.
		if o.Pkg().Name() == "scenarios" {
			return []string{" const " + show(o.Type())}
		}
		return []string{fmt.Sprintf(" const %s = %s", show(o.Type()), o.Val().ExactString())}
	case *types.TypeName:
		return describeType(o.Type())
	default:
		return []string{" " + show(o.Type())}
	}
}

func describeType(t types.Type) (lines []string) {
	switch under := t.Underlying().(type) {
	case *types.Interface:
		// One line, since a new method would break those who implement it.
		var methods []string
		for m := range under.Methods() {
			if !m.Exported() {
				return []string{" sealed interface"}
			}
			methods = append(methods, m.Name()+strings.TrimPrefix(show(m.Type()), "func"))
		}
		return []string{" interface { " + strings.Join(methods, "; ") + " }"}
	case *types.Struct:
		lines = append(fields(under), " struct")
	default:
		lines = []string{" type " + show(under)}
	}
	// A program may use == on it, or key a map by it.
	if types.Comparable(t) {
		lines = append(lines, " comparable")
	}
	for m := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m.Obj().Exported() {
			on := "pointer"
			if types.NewMethodSet(t).Lookup(nil, m.Obj().Name()) != nil {
				on = "value"
			}
			lines = append(lines, fmt.Sprintf(".%s %s method %s", m.Obj().Name(), on, show(m.Type())))
		}
	}
	return lines
}

func fields(s *types.Struct) (lines []string) {
	for f := range s.Fields() {
		if f.Exported() {
			lines = append(lines, fmt.Sprintf(".%s field %s", f.Name(), show(f.Type())))
		} else if inner, ok := f.Type().Underlying().(*types.Struct); ok && f.Embedded() {
			lines = append(lines, fields(inner)...)
		}
	}
	return lines
}
