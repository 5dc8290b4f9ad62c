// Package write turns estimates into the TOML and CSV files that a scenario reads.
//
// Each TOML file is a template here, fed by a struct of the same name. The
// package decides only how things look: whatever is assumed, limited or derived
// is settled by the caller.
package write

import (
	"bytes"
	"embed"
	"slices"
	"strconv"
	"sync"
	"text/template"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

//go:embed *.tmpl
var files embed.FS

// templates are parsed on first use, as most commands write no estimates.
var templates = sync.OnceValue(func() *template.Template {
	functions := template.FuncMap{
		"text":        tomltree.FormatText,
		"number":      tomltree.FormatNumber,
		"numbers":     tomltree.FormatNumbers,
		"path":        tomltree.FormatPath,
		"rounded":     Rounded,
		"roundedPath": roundedPath,
		"add":         func(a, b int) int { return a + b },
	}
	return template.Must(template.New("").Funcs(functions).ParseFS(files, "*.tmpl"))
})

// fill runs a template. Only a fault in the template itself can make it fail.
func fill(name string, data any) []byte {
	var b bytes.Buffer
	if err := templates().ExecuteTemplate(&b, name, data); err != nil {
		panic(err)
	}
	return b.Bytes()
}

// figures is few enough to read and edit, and more than a calibration can vouch for.
const figures = 4

// Rounded returns a calibrated estimate as it is written.
func Rounded(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', figures, 64), 64) // it reads all that it writes
	return rounded
}

// roundedPath writes a rounded path, as one number if it is then level.
func roundedPath(path demog.Path) string {
	path = slices.Clone(path)
	for i := range path {
		path[i].Value = Rounded(path[i].Value)
	}
	first := path[0].Value
	if !slices.ContainsFunc(path, func(p demog.Point) bool { return p.Value != first }) {
		path = demog.Constant(first)
	}
	return tomltree.FormatPath(path)
}

// NamedPath is a key whose value is a path.
type NamedPath struct {
	Key  string
	Path demog.Path
}

// Parameter is a key whose value is a number.
type Parameter struct {
	Key   string
	Value float64
	// Remark says how sure a fitted value is.
	Remark string
}
