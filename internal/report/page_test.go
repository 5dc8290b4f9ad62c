package report

import (
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
)

func TestPageKeepsTextAsText(t *testing.T) {
	odd := `"><script>x</script>` + "\x1b\u202e" + strings.Repeat("y", 1e6)
	p := Page{Document: Document{Title: odd}, Finding: []string{odd}, Figures: []Figure{{Name: "a", Caption: odd}}, Footer: odd}
	p.Add(Paragraph(odd), List{Title: "Notes", Items: []string{odd}}, Details{Blocks: []Block{Table{Title: odd, Header: []string{odd, odd}, Rows: [][]string{{odd, odd}}, Labels: 1}}}, Brief{Paragraph(odd)})
	var page strings.Builder
	testkit.NoError(t, p.WriteHTML(&page))
	if got := page.String(); strings.Count(got, "&#34;&gt;&lt;script&gt;x") != 12 || strings.Count(got, "<script") != 1 || strings.ContainsAny(got, "\x1b\u202e") || len(got) > 60_000 {
		t.Errorf("%d bytes: %s", len(got), strings.ReplaceAll(got, "yy", ""))
	}
}
