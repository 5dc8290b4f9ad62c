package scenarios

import (
	"path/filepath"

	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// Table names a file of data.
type Table struct {
	File string

	builtin bool
}

// MarshalText tells tables apart.
func (t Table) MarshalText() ([]byte, error) { return []byte(t.name()), nil }

func (t Table) name() string {
	if t.builtin {
		return "built-in " + t.File
	}
	return t.File
}

// base is the short name used in assumptions.
func (t Table) base() string { return filepath.Base(t.File) }

// tableAt reads the key that names a table; its File is empty if there is none.
func tableAt(s *tomltree.Section, key string) Table {
	name := s.Text(key, "")
	if name == "" {
		if s.Has(key) {
			s.Errorf(key, "is empty; name a file")
		}
		return Table{}
	}
	at := beside(s.Origin(key), name)
	return Table{File: at.path, builtin: at.fsys != nil}
}

// extract reads a table and takes a value from it, noting the input and any warnings.
func extract[T any](r *remarks, t Table, kind table.Kind, take func(*table.Table) (T, error)) (T, error) {
	source := table.Source{Path: t.File}
	if t.builtin {
		source.FS = builtins()
	}
	read, err := table.Read(source, kind)
	if err != nil {
		return *new(T), err
	}
	value, err := take(read)
	r.merge(remarks{warnings: read.Warnings, inputs: []Input{{t.name(), read.SHA256}}})
	return value, err
}
