package source

import (
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// Loader finds scenarios and reads them.
type Loader struct {
	// Builtins holds a folder for each scenario that any file may name. It may be nil.
	Builtins fs.FS
	// Format is the latest version of the scenario file that can be read.
	Format int
}

// BuiltinNames lists the built-in scenarios, in alphabetical order.
func (l Loader) BuiltinNames() []string {
	if l.Builtins == nil {
		return nil
	}
	entries, _ := fs.ReadDir(l.Builtins, ".") // what cannot be listed offers no scenario
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names
}

// Builtin returns the file of one of [Loader.BuiltinNames].
func (l Loader) Builtin(name string) File {
	return File{FS: l.Builtins, Path: path.Join(name, ScenarioFile)}
}

// Find resolves a scenario's name, as written at origin: a file, a folder that
// holds one, or failing those a built-in.
func (l Loader) Find(name string, origin *tomltree.Origin) (File, error) {
	file := Beside(origin, name)
	if file.isFolder() {
		file = file.child(ScenarioFile)
	}
	if file.exists() {
		return file, nil
	}
	builtins := l.BuiltinNames()
	if slices.Contains(builtins, name) {
		return l.Builtin(name), nil
	}
	asText := File{FS: file.FS, Path: file.Path + ".txt"}
	if asText.exists() {
		return file, input.At(file.Name(), 0,
			"no such file, but there is one with .txt added to its name, as Notepad saves them; rename it")
	}
	if strings.ContainsAny(name, `./\`) {
		return file, nil // plainly meant as a file, and reading it will say what is wrong
	}
	return file, input.At(file.Name(), 0, "no such file or built-in scenario; %s", input.Suggest(name, builtins))
}
