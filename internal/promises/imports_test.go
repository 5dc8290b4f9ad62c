package promises

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/marriagemkt/marriagemkt/"

type listed struct {
	ImportPath, Export string
	Imports            []string
}

func goList(t *testing.T, args ...string) (packages []listed) {
	t.Helper()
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

// layer returns the top folder of one of the module's packages.
func layer(path string) string {
	top, _, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
	return top
}

func TestImportsPointDown(t *testing.T) {
	layers := []string{"cmd", "scenarios", "projection", "market", "schedules", "internal", "demog"}
	models := []string{"projection", "market", "schedules", "demog"}
	// The models take numbers and give numbers.
	mayUse := []string{module + "internal/input", module + "internal/optimize", module + "internal/printed", module + "internal/trend", module + "internal/shapley"}
	outside := []string{"os", "io/fs", "flag", "log", "net", "net/http", "os/exec"}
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
			if slices.Contains(models, layers[own]) && (slices.Contains(outside, used) || (ours && layer(used) == "internal" && !slices.Contains(mayUse, used))) {
				t.Errorf("%s imports %s, but a model touches no file, flag or terminal", p.ImportPath, used)
			}
		}
	}
}
