package tomltree

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
)

// layers merges documents that are named 1.toml, 2.toml and so on.
func layers(t *testing.T, documents ...string) (tree *Node) {
	t.Helper()
	for i, text := range documents {
		over, err := Parse(text, &Origin{Name: fmt.Sprint(i+1, ".toml"), Layer: i + 1})
		if err != nil {
			t.Fatal(err)
		}
		tree = Merge(tree, over)
	}
	return tree
}

func holds(t *testing.T, tree *Node, want string) {
	t.Helper()
	if got, err := json.Marshal(tree.Plain()); string(got) != want {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}

func TestMerge(t *testing.T) {
	holds(t, layers(t, "t={a=1,b=2}\npath={1990=1}\nlist=[1]\np=[{a=1}]", "t.b=3\npath={2000=2}\nlist=[2]\np=[{a=2}]"),
		`{"list":[2],"p":[{"a":1},{"a":2}],"path":{"2000":2},"t":{"a":1,"b":3}}`)
}

func TestSet(t *testing.T) {
	tree := layers(t, `p=[{name="a.b",x=1},{x=2}]`)
	for setting, want := range map[[2]string]string{
		{"p.2.x", "20-34"}:   `{"p":[{"name":"a.b","x":1},{"x":"20-34"}]}`,
		{`p."a.b".x`, "0.5"}: `{"p":[{"name":"a.b","x":0.5},{"x":2}]}`,
		{"p.1", ""}:          `{"p":[{"x":2}]}`,
		{"p", "nan"}:         `{"p":"NaN"}`,
	} {
		changed, err := tree.Set(setting[0], setting[1], &Origin{})
		if err != nil {
			t.Fatal(err)
		}
		holds(t, changed, want)
	}
	for _, key := range []string{"", "a..b", "p.3.x", "p.1.x.y"} {
		if _, err := tree.Set(key, "1", &Origin{}); err == nil {
			t.Errorf("%q was accepted", key)
		}
	}
	holds(t, tree, `{"p":[{"name":"a.b","x":1},{"x":2}]}`)
}

func TestLaterLayersDropWhatTheyReplace(t *testing.T) {
	tree := layers(t, "[s]\nold={a=1,b=1}", "[s]\nkey=1\nbeside=1", "[s]\nkey=2\nold.b=2")
	for want, drop := range map[string]func(*Section, string, ...string){
		`{"s":{"key":2,"old":{"b":2}}}`:            (*Section).Supersedes,
		`{"s":{"beside":1,"key":2,"old":{"b":2}}}`: (*Section).Displaces,
	} {
		top := Open(tree, new(input.List))
		drop(top.Section("s"), "key", "old", "beside")
		holds(t, top.InForce(), want)
	}
}

func TestProblemsNameTheirFileAndKey(t *testing.T) {
	var problems input.List
	top := Open(layers(t, "[s]\nwhole=1.5\nshare=nan\na=1\nb=1", "[s]\nquoted='1'\npath={20=0.5}\nshere=1"), &problems)
	s, unit := top.Section("s"), input.Range{Max: 2}
	s.Int("whole", unit, 0)
	s.Number("share", unit, 0)
	s.Number("quoted", unit, 0)
	s.Path("path", unit)
	s.Either("a", "b")
	top.Close()
	for _, want := range []string{
		"1.toml: s.whole: 1.5 must be a whole", "1.toml: s.share: NaN is out of range", "2.toml: s.quoted: must be a number",
		"2.toml: s.path: 20 is not a year", "1.toml: s.b: cannot be given together", `2.toml: s.shere: unknown key; did you mean "share"`,
	} {
		if !strings.Contains(fmt.Sprint(problems.Err()), want) {
			t.Errorf("no %q in:\n%v", want, problems.Err())
		}
	}
}

func TestBadSyntaxNamesItsLine(t *testing.T) {
	for _, line := range []string{"a = 2", "b = 0,5", "b = " + strings.Repeat("[", 1000)} {
		if _, err := Parse("a = 1\n"+line, &Origin{Name: "f"}); err == nil || !strings.HasPrefix(err.Error(), "f:2: ") {
			t.Errorf("%.10s: got %v", line, err)
		}
	}
}

func TestFormattedValuesReadBack(t *testing.T) {
	text, path := "a \"b\"\\\n\x1b", demog.Path{{Year: 1990, Value: 1.0 / 3}, {Year: 2000, Value: 1e-30}}
	s := Open(layers(t, "text = "+FormatText(text)+"\npath = "+FormatPath(path)), new(input.List))
	if gotText, gotPath := s.Text("text", ""), s.Path("path", input.Range{Max: 1}); gotText != text || !reflect.DeepEqual(gotPath, path) {
		t.Errorf("got %q and %v", gotText, gotPath)
	}
}

func TestUsualSlipsAreNamed(t *testing.T) {
	for line, want := range map[string]string{
		"a = 0,4": "decimal point", "a = 50 000": "between thousands", "a = { 2035 = 1,6 }": "decimal point", "a = 5%": "1.05",
		"a = “x”": "straight quotes", "a = −1": "minus sign", `{\rtf1\ansi`: "plain text", "a = 20-34": "in quotes", "a = b": "text in quotes",
	} {
		if _, err := Parse(line+"\n", &Origin{Name: "s.toml"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", line, err, want)
		}
	}
}
