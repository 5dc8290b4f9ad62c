package table_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
)

func read(file string, kind table.Kind, source table.Source) (*table.Table, error) {
	source.Path, source.FS = "t", fstest.MapFS{"t": {Data: []byte(file)}}
	t, err := table.Read(source, kind)
	if err == nil {
		err = t.Faults(0, math.MaxInt)
	}
	return t, err
}

// options reads "where a=b; sum c".
func options(text string) (s table.Source) {
	for option := range strings.SplitSeq(text, "; ") {
		switch name, value, _ := strings.Cut(option, " "); name {
		case "where":
			s.Where = append(s.Where, value)
		case "sum":
			s.Sum = append(s.Sum, value)
		case "label":
			s.Labels = append(s.Labels, value)
		case "decimal":
			s.Decimal = value
		case "unit":
			s.Unit = value
		}
	}
	return s
}

// example is a file and one way of reading it, as testdata/examples.txtar describes.
type example struct {
	name, file, options, want string
	kind                      table.Kind
}

func examples(tb testing.TB) (all []example) {
	archive, err := txtar.ParseFile("testdata/examples.txtar")
	if err != nil {
		tb.Fatal(err)
	}
	for _, f := range archive.Files {
		kind, err := input.Choose(strings.Split(f.Name, ":")[0], table.Kinds()...)
		if err != nil {
			tb.Fatal(err)
		}
		parts := strings.Split(string(f.Data), "\n=>")
		for _, part := range parts[1:] {
			options, want, _ := strings.Cut(part, "\n")
			all = append(all, example{f.Name, parts[0], strings.TrimSpace(options), strings.TrimSpace(want), kind})
		}
	}
	return all
}

func TestExamples(t *testing.T) {
	for _, e := range examples(t) {
		t.Run(e.name, func(t *testing.T) {
			got, err := read(e.file, e.kind, options(e.options))
			if words, refused := strings.CutPrefix(e.want, "error: "); refused {
				if !errors.Is(err, demog.ErrInput) || !strings.Contains(err.Error(), words) {
					t.Errorf("with %q: got %v, want a message with %q", e.options, err, words)
				}
				return
			} else if err != nil {
				t.Fatalf("with %q: %v", e.options, err)
			}
			var clean strings.Builder
			if err := got.Sheet().WriteCSV(&clean); err != nil {
				t.Fatal(err)
			}
			want, warning, _ := strings.Cut(e.want, "\nwarning: ")
			if _, rows, _ := strings.Cut(clean.String(), "\n"); strings.Join(strings.Fields(rows), " ") != want {
				t.Errorf("with %q: got\n%swant\n%s", e.options, rows, want)
			}
			if (warning == "") != (len(got.Warnings) == 0) || !strings.Contains(fmt.Sprint(got.Warnings), warning) {
				t.Errorf("with %q: the warnings are %q, want %q", e.options, got.Warnings, warning)
			}
		})
	}
}

// FuzzRead checks that whatever is accepted can be indexed by the models.
func FuzzRead(f *testing.F) {
	for _, e := range examples(f) {
		f.Add(e.file, e.options, uint8(e.kind))
	}
	f.Fuzz(func(t *testing.T, file, text string, k uint8) {
		kind := table.Kinds()[int(k)%len(table.Kinds())]
		got, err := read(file, kind, options(text))
		if err != nil {
			if !errors.Is(err, demog.ErrInput) {
				t.Errorf("%v is not reported as bad input", err)
			}
			return
		}
		seen := map[table.Key]bool{}
		for _, r := range got.Rows {
			if seen[r.Key] || r.Age < 0 || r.Age > table.MaxAge || math.IsInf(r.Value, 0) || (r.Value < 0 && kind != table.Migration) {
				t.Fatalf("the row %+v is repeated or impossible", r)
			}
			seen[r.Key] = true
		}
		takeArrays(got)
	})
}

// takeArrays may be refused, but must not crash.
func takeArrays(t *table.Table) {
	year := t.Years()[0]
	span := table.Span{First: year, Last: year}
	t.Summary()
	switch t.Kind {
	case table.Population:
		_, _ = t.Population(year)
	case table.Mortality:
		_, _ = t.Mortality(span)
	case table.Fertility:
		_, _ = t.Fertility(0)
	case table.Migration, table.Marrying:
		_, _ = t.Counts(span)
	case table.Divorce:
		_, _ = t.Divorce(span)
	case table.Marriages, table.Couples:
		_, _ = t.Matrix(year)
		_ = t.Covers(year, [2]demog.AgeRange{{Min: 18, Max: 65}, {Min: 16, Max: 63}})
	case table.Divorcing:
		_, _ = t.BySex(year)
	case table.Events:
		_, _ = t.Register(year)
	case table.Parity:
		_, _ = t.Parities(year)
	}
}
