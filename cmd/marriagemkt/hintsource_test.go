package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

var (
	// tableOption finds a flag or scenario key that says how to read a table.
	tableOption = regexp.MustCompile(
		`--(where|sum|label|decimal|unit|measure)\b|--[a-z%-]*age-at\b|\b(where|sum|labels|decimal|unit|measure|age_at) = ["\[]`)
	formatVerb = regexp.MustCompile(`%[\d.\[\]]*[a-z]`)
)

// nothingToPaste holds the phrases that name an option but give it no value.
var nothingToPaste = []string{
	"choose a part of it with --where",
	"choose a part with --where,",
	"choose with --where the parts",
	"leave out with --where any",
	"rates cannot be added up; choose one %s with --where",
	"not parts of one whole, choose one with --where",
	"say what each status means with --label",
	"--unit can only say",
	"remove one, choose with --where, or fit each group",
}

// hint is a message in the source that offers an option.
type hint struct {
	place, text string
	// pattern matches the message as the user sees it.
	pattern *regexp.Regexp
}

func hintsInSource(t *testing.T) (hints []hint) {
	for _, root := range []string{".", "../../internal/table", "../../scenarios"} {
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") {
				hints = append(hints, hintsInFile(path)...)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if len(hints) == 0 {
		t.Fatal("no hints were found in the source")
	}
	return hints
}

func hintsInFile(path string) (hints []hint) {
	files := token.NewFileSet()
	ast.Inspect(testkit.Must(parser.ParseFile(files, path, nil, 0)), func(node ast.Node) bool {
		text := wording(node)
		if !tableOption.MatchString(text) {
			return !holdsNoMessage(node)
		}
		if slices.ContainsFunc(nothingToPaste, func(phrase string) bool { return strings.Contains(text, phrase) }) {
			return false
		}
		pieces := formatVerb.Split(text, -1)
		for i := range pieces {
			pieces[i] = regexp.QuoteMeta(pieces[i])
		}
		pattern := regexp.MustCompile(strings.Join(pieces, ".*"))
		hints = append(hints, hint{files.Position(node.Pos()).String(), text, pattern})
		return false
	})
	return hints
}

// wording returns a string, or a sum of them, with %v for whatever is not written out.
func wording(node ast.Node) string {
	switch node := node.(type) {
	case *ast.BasicLit:
		if node.Kind == token.STRING {
			return testkit.Must(strconv.Unquote(node.Value))
		}
	case *ast.BinaryExpr:
		if node.Op == token.ADD {
			return wording(node.X) + wording(node.Y)
		}
	}
	return "%v"
}

// holdsNoMessage reports a command's help, or a regular expression.
func holdsNoMessage(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.KeyValueExpr:
		key, ok := node.Key.(*ast.Ident)
		return ok && (key.Name == "Example" || key.Name == "Long")
	case *ast.CallExpr:
		function, ok := node.Fun.(*ast.SelectorExpr)
		return ok && function.Sel.Name == "MustCompile"
	}
	return false
}
