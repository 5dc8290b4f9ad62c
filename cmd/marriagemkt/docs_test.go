package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

var (
	fenced    = regexp.MustCompile("(?ms)^ *```(\\w*)\n(.*?)^ *```$")
	namedFile = regexp.MustCompile(`^# *([\w./-]+\.toml)\b`)
	shellWord = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|[^\s"'])+`)
	quoted    = regexp.MustCompile(`"([^"]*)"|'([^']*)'`)
)

// TestManual runs the marriagemkt commands in each page's sh blocks, in order, in
// a folder with a copy of examples/. A toml block that starts with a comment
// such as "# grant.toml" is first written to that file. A command that needs
// outside data belongs in a text block. Each line of an output block must be in
// what the last command printed.
func TestManual(t *testing.T) {
	root := filepath.Join("..", "..")
	pages, err := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	if err != nil || len(pages) == 0 {
		t.Fatalf("no manual was found: %v", err)
	}
	for _, page := range append(pages, filepath.Join(root, "README.md")) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			testkit.NoError(t, os.CopyFS(filepath.Join(dir, "examples"), os.DirFS(filepath.Join(root, "examples"))))
			text, err := os.ReadFile(page)
			testkit.NoError(t, err)
			var printed string
			for _, block := range fenced.FindAllStringSubmatch(string(text), -1) {
				if name := namedFile.FindStringSubmatch(block[2]); block[1] == "toml" && name != nil {
					file := filepath.Join(dir, name[1])
					testkit.NoError(t, os.MkdirAll(filepath.Dir(file), 0o777))
					testkit.NoError(t, os.WriteFile(file, []byte(block[2]), 0o666))
				} else if block[1] == "sh" {
					for line := range strings.Lines(strings.ReplaceAll(block[2], "\\\n", " ")) {
						printed = runDocumented(t, dir, strings.TrimSpace(line))
					}
				} else if block[1] == "output" {
					for line := range strings.Lines(block[2]) {
						if !strings.Contains(printed, line) {
							t.Fatalf("the page quotes\n%sbut the command printed\n%s", line, printed)
						}
					}
				}
			}
		})
	}
}

// runDocumented runs a line if it is a marriagemkt command. Of the shell, it
// knows quotes, a comment and "> FILE".
func runDocumented(t *testing.T, dir, line string) (printed string) {
	words := shellWord.FindAllString(strings.Replace(line, "go run ./cmd/marriagemkt", "marriagemkt", 1), -1)
	if len(words) == 0 || words[0] != "marriagemkt" {
		return ""
	}
	var args []string
	var saveAs string
	for i := 1; i < len(words) && words[i][0] != '#'; i++ {
		if words[i] == ">" && i+1 < len(words) {
			i++
			saveAs = words[i]
		} else if strings.ContainsAny(quoted.ReplaceAllString(words[i], ""), "|&;<>$`") {
			t.Fatalf("%s\nthis test cannot run %s", line, words[i])
		} else {
			args = append(args, quoted.ReplaceAllString(words[i], "$1$2"))
		}
	}
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "marriagemkt", args...) // TestMain puts it first on the path
	cmd.Dir, cmd.Stderr = dir, &stderr
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s\n%v\n%s", line, err, &stderr)
	}
	if t.Log(line); saveAs != "" {
		testkit.NoError(t, os.WriteFile(filepath.Join(dir, saveAs), stdout, 0o666))
	}
	return string(stdout)
}
