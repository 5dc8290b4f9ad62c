package scenarios

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
)

// Table names a file of data, in any format that the manual lists, and settles
// whatever the file leaves open.
type Table struct {
	File string
	// Where holds filters, as COLUMN=VALUE or COLUMN!=VALUE.
	Where []string
	// Sum names the columns, such as a region's, to add up.
	Sum []string
	// Labels gives words or codes a meaning, as LABEL=MEANING.
	Labels []string
	// Decimal is "point" or "comma", and Unit is such as "thousands" or "per-1000".
	Decimal, Unit string
	// Shared says that Where and Sum are meant for several tables, so that a
	// column which this one lacks is only a warning.
	Shared bool

	builtin, inScenario bool
	// year is taken for a table that names none.
	year int
}

// MarshalJSON tells tables apart.
func (t Table) MarshalJSON() ([]byte, error) {
	type plain Table
	t.File = t.name()
	return json.Marshal(plain(t))
}

func (t Table) name() string {
	if t.builtin {
		return "built-in " + t.File
	}
	return t.File
}

// base is the short name used in assumptions.
func (t Table) base() string {
	if len(t.Where) > 0 {
		return filepath.Base(t.File) + " (" + strings.Join(t.Where, ", ") + ")"
	}
	return filepath.Base(t.File)
}

var tableOptions = []string{"where", "sum", "labels", "decimal", "unit"}

// tableAt reads a key that names a table: a file's name, or a table of "file"
// and its options. The options of a key called "file" may also stand beside it.
// File is empty if there is no such key.
func tableAt(s *tomltree.Section, key string) Table {
	if s.IsTable(key) {
		inner := s.Section(key)
		inner.Need("file", `"table.csv"`)
		return tableAt(inner, "file")
	}
	t := Table{inScenario: true}
	if key == "file" {
		s.Supersedes(key, tableOptions...)
		t.Where, t.Sum, t.Labels = pairs(s, "where"), s.Texts("sum"), pairs(s, "labels")
		t.Decimal, t.Unit = s.Text("decimal", ""), s.Text("unit", "")
	}
	name := s.Text(key, "")
	if name == "" {
		if s.Has(key) {
			s.Errorf(key, "is empty; name a file")
		}
		return Table{}
	}
	at := beside(s.Origin(key), name)
	t.File, t.builtin = at.path, at.fsys != nil
	return t
}

// pairs reads "a=b", a list of those, or { a = "b" }.
func pairs(s *tomltree.Section, key string) []string {
	if !s.IsTable(key) {
		return s.Texts(key)
	}
	var all []string
	inner := s.Section(key)
	for _, name := range inner.Keys() {
		for _, value := range inner.Texts(name) {
			all = append(all, name+"="+value)
		}
	}
	return all
}

func (t Table) source() table.Source {
	source := table.Source{Path: t.File, Where: t.Where, Sum: t.Sum, Labels: t.Labels, Decimal: t.Decimal, Unit: t.Unit, Shared: t.Shared, Year: t.year}
	if t.builtin {
		source.FS = builtins()
	}
	return source
}

// extract reads a table and takes a value from it, with the remarks that go with it.
func extract[T any](r *remarks, t Table, kind table.Kind, take func(*table.Table) (T, error)) (value T, err error) {
	read, err := table.Read(t.source(), kind)
	if err == nil {
		value, err = take(read)
		r.merge(remarks{inputs: []Input{{t.name(), read.SHA256}}})
		for _, w := range read.Warnings {
			r.warnf("%s", t.advise(w, kind))
		}
		if len(read.Assumed) > 0 {
			r.notef(tableNote+"%s: %s.", t.base(), strings.Join(read.Assumed, "; "))
		}
	}
	for _, one := range input.Split(err) {
		if e, ok := errors.AsType[*input.Error](one); ok {
			e.Message = t.advise(e.Message, kind)
		}
	}
	return value, err
}

var flagAdvice = regexp.MustCompile(`--(where|sum|label|decimal|unit) ("[^"]*"|'[^']*'|[^\s,;]+)(?: --label (\S+))?`)

var ownAdvice = regexp.MustCompile(`(--unit) |(--where) (year=|sex=)`)

// advise rewrites a message's flags as the keys that a scenario would use. Where
// flags serve several tables, it names this one in those that would harm the others.
func (t Table) advise(message string, kind table.Kind) string {
	if t.Shared {
		if kind == table.Marrying {
			kind = table.Marriages
		}
		return ownAdvice.ReplaceAllString(message, "$1$2 "+kind.String()+":$3")
	}
	if !t.inScenario {
		return message
	}
	return flagAdvice.ReplaceAllStringFunc(message, func(flag string) string {
		m := flagAdvice.FindStringSubmatch(flag)
		key, value := strings.Replace(m[1], "label", "labels", 1), tomltree.FormatText(strings.Trim(m[2], `"'`))
		if m[3] != "" {
			value = "[" + value + ", " + tomltree.FormatText(m[3]) + "]"
		} else if !strings.Contains(m[2], "=") && m[1] != "sum" && m[1] != "decimal" && m[1] != "unit" {
			return key + " = ... " + m[2]
		}
		return key + " = " + value
	})
}

const tableNote = "In "

// joinTableNotes says once what was assumed of several tables alike.
func joinTableNotes(notes []string) (joined []string) {
	for _, note := range notes {
		file, words, _ := strings.Cut(note, ": ")
		i := slices.IndexFunc(joined, func(other string) bool {
			return strings.HasPrefix(other, tableNote) && strings.HasSuffix(other, ": "+words)
		})
		if i < 0 || !strings.HasPrefix(note, tableNote) {
			joined = append(joined, note)
			continue
		}
		joined[i] = strings.TrimSuffix(joined[i], ": "+words) + " and " + strings.TrimPrefix(file, tableNote) + ": " + words
	}
	return joined
}
