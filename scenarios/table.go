package scenarios

import (
	"encoding/json"
	"errors"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/source"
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
	// Measure says what a table of mortality holds: "mx", "qx", "lx" or "deaths".
	Measure string
	// Shared says that Where and Sum are meant for several tables, so that a
	// column which this one lacks is only a warning.
	Shared bool
	// OtherSex names a second file, where each sex has its own. A file that does
	// not say which sex it is of must have "male" or "female" in its name.
	OtherSex string `json:",omitempty"`

	// fsys holds the file; nil is the disk.
	fsys fs.FS
	// inScenario says that a scenario's keys named the table, and not a command's flags.
	inScenario bool
	// year is taken for a table that names none.
	year int
	// ageAt is when the user says that its ages were measured.
	ageAt demog.AgeAt
}

// In returns the table with its File looked for in a file system, and not on the disk.
func (t Table) In(fsys fs.FS) Table {
	t.fsys = fsys
	return t
}

// MarshalJSON tells tables apart.
func (t Table) MarshalJSON() ([]byte, error) {
	type plain Table
	t.File = t.name()
	return json.Marshal(plain(t))
}

// name is what messages and results call the table's file.
func (t Table) name() string {
	if t.OtherSex != "" {
		return t.nameOf(t.File) + " and " + t.nameOf(t.OtherSex)
	}
	return t.nameOf(t.File)
}

func (t Table) nameOf(path string) string { return source.File{FS: t.fsys, Path: path}.Name() }

// base is the short name used in assumptions.
func (t Table) base() string {
	name := filepath.Base(t.File)
	if t.OtherSex != "" {
		name += " and " + filepath.Base(t.OtherSex)
	}
	if len(t.Where) > 0 {
		return name + " (" + strings.Join(t.Where, ", ") + ")"
	}
	return name
}

var tableOptions = []string{"where", "sum", "labels", "decimal", "unit", "measure"}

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
		t.Where = pairs(s, "where")
		t.Sum = s.Texts("sum")
		t.Labels = pairs(s, "labels")
		t.Decimal = s.Text("decimal", "")
		t.Unit = s.Text("unit", "")
		t.Measure = s.Text("measure", "")
	}
	name := s.Text(key, "")
	if name == "" {
		if s.Has(key) {
			s.Errorf(key, "is empty; name a file")
		}
		return Table{}
	}
	file := source.Beside(s.Origin(key), name)
	t.File = file.Path
	t.fsys = file.FS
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
	return table.Source{
		Path:     t.File,
		FS:       t.fsys,
		Where:    t.Where,
		Sum:      t.Sum,
		Labels:   t.Labels,
		Decimal:  t.Decimal,
		Unit:     t.Unit,
		Measure:  t.Measure,
		Shared:   t.Shared,
		Year:     t.year,
		OtherSex: t.OtherSex,
	}
}

// extract reads a table and takes a value from it, with the remarks that go with it.
func extract[T any](r *remarks, t Table, kind table.Kind, take func(*table.Table) (T, error)) (value T, err error) {
	read, err := table.Read(t.source(), kind)
	if err == nil {
		value, err = take(read)
		t.remarkOn(r, read, kind) // after take, which may add to what was assumed
	}
	for _, one := range input.Split(err) {
		if e, ok := errors.AsType[*input.Error](one); ok {
			e.Message = t.advise(e.Message, kind)
		}
	}
	return value, err
}

// remarkOn records a table that was read, with its warnings and what was assumed of it.
func (t Table) remarkOn(r *remarks, read *table.Table, kind table.Kind) {
	r.merge(remarks{inputs: []Input{{File: t.nameOf(t.File), SHA256: read.SHA256}}})
	if t.OtherSex != "" {
		r.merge(remarks{inputs: []Input{{File: t.nameOf(t.OtherSex), SHA256: read.OtherSHA256}}})
	}
	for _, warning := range read.Warnings {
		warning = t.adviseOnAges(warning, kind)
		if warning != "" {
			r.warnf("%s", t.advise(warning, kind))
		}
	}
	if len(read.Assumed) > 0 {
		r.notef(tableNote+"%s: %s.", t.base(), strings.Join(read.Assumed, "; "))
	}
}

var (
	// flagAdvice finds a flag in a message: its name, its value, and any second label.
	flagAdvice = regexp.MustCompile(
		`--(where|sum|label|decimal|unit|measure) ("[^"]*"|'[^']*'|[^\s,;]+)(?: --label (\S+))?`)
	// ownAdvice finds the flags that suit one table and would harm the others.
	ownAdvice = regexp.MustCompile(`(--unit|--decimal) |(--where) (year=|sex=)`)
)

// advise rewrites a message's flags as the keys that a scenario would use. Where
// flags serve several tables, it names this one in those that would harm the others.
func (t Table) advise(message string, kind table.Kind) string {
	if t.Shared {
		flag := kind.String()
		switch kind {
		case table.Marrying:
			flag = "marriages"
		case table.Divorcing:
			flag = "divorces"
		}
		return adviseFor(flag, message)
	}
	if !t.inScenario {
		return message
	}
	return flagAdvice.ReplaceAllStringFunc(message, flagAsKey)
}

// adviseFor names a table's flag in the options that would harm the other tables.
func adviseFor(flag, message string) string {
	return ownAdvice.ReplaceAllString(message, "$1$2 "+flag+":$3")
}

// flagAsKey rewrites a match of flagAdvice as a line of TOML.
func flagAsKey(advice string) string {
	match := flagAdvice.FindStringSubmatch(advice)
	flag := match[1]
	argument := match[2]
	secondLabel := match[3]

	key := strings.Replace(flag, "label", "labels", 1)
	value := tomltree.FormatText(strings.Trim(argument, `"'`))
	takesPair := flag == "where" || flag == "label"
	switch {
	case secondLabel != "":
		return key + " = [" + value + ", " + tomltree.FormatText(secondLabel) + "]"
	case takesPair && !strings.Contains(argument, "="): // it is the sentence's next word, and no value
		return key + " = ... " + argument
	default:
		return key + " = " + value
	}
}

// tableNote begins a note on what was assumed of a table: "In FILE: WORDS".
const tableNote = "In "

// joinTableNotes says once what was assumed of several tables alike.
func joinTableNotes(notes []string) (joined []string) {
	for _, note := range notes {
		file, words, _ := strings.Cut(note, ": ")
		ending := ": " + words
		i := slices.IndexFunc(joined, func(other string) bool {
			return strings.HasPrefix(other, tableNote) && strings.HasSuffix(other, ending)
		})
		if i < 0 || !strings.HasPrefix(note, tableNote) {
			joined = append(joined, note)
			continue
		}
		joined[i] = strings.TrimSuffix(joined[i], ending) + " and " + strings.TrimPrefix(file, tableNote) + ending
	}
	return joined
}
