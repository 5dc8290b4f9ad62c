package scenarios

import (
	"embed"
	"io/fs"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/source"
)

// DefaultBuiltin names the built-in scenario that is used when none is given.
const DefaultBuiltin = "usa"

const scenarioFile = source.ScenarioFile

// builtinLabel stands before the name of a built-in's file.
const builtinLabel = "built-in"

//go:generate go run ./internal/makeaustria builtin/austria-1979
//go:generate go run ./internal/makecountries builtin
//go:generate go run ./internal/makeevidence ../internal/evidence/estimated.toml

//go:embed builtin
var embedded embed.FS

// loader finds and reads scenarios, the built-ins among them.
var loader = source.Loader{Builtins: source.Labelled{FS: builtins(), Label: builtinLabel}, Format: Format}

func builtins() fs.FS {
	fsys, _ := fs.Sub(embedded, "builtin") // fails only for a malformed name
	return fsys
}

// Builtins lists the names of the scenarios inside the program.
func Builtins() []string { return loader.BuiltinNames() }

// Builtin loads a built-in, even where a file has the same name.
func Builtin(name string) (*Scenario, error) {
	if _, err := BuiltinFiles(name); err != nil {
		return nil, err
	}
	return load(loader.Builtin(name))
}

// BuiltinFiles returns a built-in's scenario.toml and its tables.
func BuiltinFiles(name string) (fs.FS, error) {
	if !slices.Contains(Builtins(), name) {
		return nil, input.Errorf("%q is not a built-in scenario; %s", name, input.Suggest(name, Builtins()))
	}
	return fs.Sub(builtins(), name)
}
