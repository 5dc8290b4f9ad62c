// Package realdata lets tests and benchmarks read published tables whose
// licences keep them out of the repository.
package realdata

import (
	"os"
	"path/filepath"
	"testing"
)

// Variable names the environment variable that holds the tables' folder.
const Variable = "MARRIAGEMKT_DATA"

// Path returns the path of a table. It skips the test if [Variable] is unset,
// and fails it if the variable is set and the table is missing.
func Path(tb testing.TB, name string) string {
	tb.Helper()
	dir := os.Getenv(Variable)
	if dir == "" {
		tb.Skipf("skipped: needs %s from the folder named by %s, which is unset", name, Variable)
	}
	path := filepath.Join(dir, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		tb.Fatalf("%s is set, but: %v", Variable, err)
	}
	return path
}
