package report

import (
	"strings"
	"testing"
)

func TestText(t *testing.T) {
	d := Document{Title: "A\x1b\u202etitle"}
	d.Add(List{Title: "Empty"}, Table{Header: []string{"Who", "N"}, Rows: [][]string{{"Männer", "1,000"}, {"Short"}}, Labels: 1},
		List{Title: "Notes", Items: []string{strings.Repeat("word ", 20)}})
	want := "A title\n\nWho         N\nMänner  1,000\nShort\n\nNotes\n-" + strings.Repeat(" word", 19) + "\n  word\n"
	var b strings.Builder
	if err := d.WriteText(&b); err != nil || b.String() != want {
		t.Errorf("got (%v):\n%s\nwant:\n%s", err, &b, want)
	}
}
