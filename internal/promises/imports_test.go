package promises

import (
	"bytes"
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

const module = "github.com/marriagemkt/marriagemkt/"

type listed struct {
	ImportPath, Export string
	Imports            []string
}

// watchSource opens every folder and Go file of the module. The test cache knows
// which files a test opened, but not which ones its subprocess read.
func watchSource(t *testing.T) {
	t.Helper()
	const root = "../.."
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case path != root && entry.IsDir() && strings.HasPrefix(entry.Name(), "."):
			return filepath.SkipDir
		case filepath.Ext(path) == ".go" || entry.Name() == "go.mod":
			_, err = os.ReadFile(path)
		}
		return err
	})
	testkit.NoError(t, err)
}

func goList(t *testing.T, args ...string) (packages []listed) {
	t.Helper()
	watchSource(t)
	out, err := exec.CommandContext(t.Context(), "go", append([]string{"list", "-json=ImportPath,Export,Imports"}, args...)...).Output()
	if err != nil {
		t.Fatal(err)
	}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var p listed
		if err := decoder.Decode(&p); err != nil {
			t.Fatal(err)
		}
		packages = append(packages, p)
	}
	return packages
}

// innerLayers places the internal packages that are built on package projection.
var innerLayers = map[string]string{
	"internal/trend":     "projection",
	"internal/longevity": "projection",
	"internal/tfr/pool":  "scenarios", // it reads the tables that it learns from
}

// layer returns the top folder of one of the module's packages, or the one that it belongs with.
func layer(path string) string {
	path = strings.TrimPrefix(path, module)
	if inner, ok := innerLayers[path]; ok {
		return inner
	}
	top, _, _ := strings.Cut(path, "/")
	return top
}

func TestImportsPointDown(t *testing.T) {
	layers := []string{"cmd", "scenarios", "projection", "market", "schedules", "internal", "demog"}
	models := []string{"projection", "market", "schedules", "demog"}
	// The models take numbers and give numbers.
	mayUse := []string{
		"internal/input", "internal/optimize", "internal/printed", "internal/shapley",
		"internal/multistate", "internal/tfr", "internal/migrants",
	}
	outside := []string{"os", "io/fs", "flag", "log", "net", "net/http", "os/exec"}
	presentation := []string{module + "internal/report", module + "internal/chart"}
	for _, p := range goList(t, module+"...") {
		own := slices.Index(layers, layer(p.ImportPath))
		if own < 0 {
			t.Errorf("%s is in no layer", p.ImportPath)
			continue
		}
		for _, used := range p.Imports {
			ours := strings.HasPrefix(used, module)
			if ours && slices.Index(layers, layer(used)) < own {
				t.Errorf("%s imports %s, which is above it", p.ImportPath, used)
			}
			if layers[own] == "scenarios" && slices.Contains(presentation, used) {
				t.Errorf("%s imports %s, but only the command lays results out", p.ImportPath, used)
			}
			unlisted := ours && layer(used) == "internal" && !slices.Contains(mayUse, strings.TrimPrefix(used, module))
			if slices.Contains(models, layers[own]) && (unlisted || slices.Contains(outside, used)) {
				t.Errorf("%s imports %s, but a model touches no file, flag or terminal", p.ImportPath, used)
			}
		}
	}
}
