package scenarios

import (
	"embed"
	"io/fs"
	"path"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// DefaultBuiltin names the built-in scenario that is used when none is given.
const DefaultBuiltin = "usa"

const scenarioFile = "scenario.toml"

//go:generate go run ./internal/makeaustria builtin/austria-1979
//go:generate go run ./internal/makecountries builtin

//go:embed builtin
var embedded embed.FS

func builtins() fs.FS {
	fsys, _ := fs.Sub(embedded, "builtin")
	return fsys
}

// Builtins lists the names of the scenarios inside the program.
func Builtins() []string {
	entries, _ := fs.ReadDir(builtins(), ".")
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names
}

// Builtin loads a built-in, even where a file has the same name.
func Builtin(name string) (*Scenario, error) {
	if _, err := BuiltinFiles(name); err != nil {
		return nil, err
	}
	return load(location{builtins(), path.Join(name, scenarioFile)})
}

// BuiltinFiles returns a built-in's scenario.toml and its tables.
func BuiltinFiles(name string) (fs.FS, error) {
	if !slices.Contains(Builtins(), name) {
		return nil, input.Errorf("%q is not a built-in scenario; %s", name, input.Suggest(name, Builtins()))
	}
	return fs.Sub(builtins(), name)
}
