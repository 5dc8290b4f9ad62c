package view

import (
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// Page is a run as the serve command's page shows it. Its text is safe to print.
type Page struct {
	Name  string `json:"name"`
	Start int    `json:"start"`
	End   int    `json:"end"`
	// Year is that of the charts in InYear.
	Year    int      `json:"year"`
	Finding []string `json:"finding"`
	// Result is what run --format json prints.
	Result any `json:"result"`
	// Effect is nil without policies.
	Effect *PageEffect `json:"effect"`
	// Trends are the charts that span the years.
	Trends []report.Figure `json:"trends"`
	// InYear are the pyramid and the market.
	InYear []report.Figure `json:"in_year"`
	// Tables holds the command's tables and assumptions, as HTML.
	Tables   string   `json:"tables"`
	Warnings []string `json:"warnings"`
}

// PageEffect is what the policies add: events over all years, and people at the end.
type PageEffect struct {
	Marriages  float64 `json:"marriages"`
	Births     float64 `json:"births"`
	Population float64 `json:"population"`
}

// RunPage shows a projection on the page, with the people and the market of
// the year nearest to the one given.
func RunPage(a *Analysis, year int) (*Page, error) {
	start := a.Baseline.Start
	end := a.Baseline.End()
	year = min(max(year, start), end)

	wait := a.startParts()
	defer wait()
	v, overYears := a.compose()
	trends, err := chartsOf(overYears...)
	if err != nil {
		return nil, err
	}
	// The last year has people, but no market.
	inYear, err := chartsOf(a.pyramidSection("pyramid", year), a.arrangementsSection(year), a.marketSection(min(year, end-1)))
	if err != nil {
		return nil, err
	}
	tables, err := report.HTML(v.Document.Blocks...)
	if err != nil {
		return nil, err
	}
	figures := drawAll(slices.Concat(trends, inYear))
	page := &Page{
		Name:     sheet.Printable(a.Study.Name),
		Start:    start,
		End:      end,
		Year:     year,
		Finding:  printable(v.finding),
		Result:   v.JSON,
		Trends:   figures[:len(trends)],
		InYear:   figures[len(trends):],
		Tables:   tables,
		Warnings: printable(v.Warnings),
	}
	if a.Policy != nil {
		effect := scenarios.EffectOf(a.Baseline, a.Policy)
		page.Effect = &PageEffect{Marriages: effect.Marriages, Births: effect.Births, Population: effect.Population}
	}
	return page, nil
}

func printable(lines []string) []string {
	shown := make([]string, len(lines))
	for i, line := range lines {
		shown[i] = sheet.Printable(line)
	}
	return shown
}

// Summary is any other result as the page shows it. Its text is safe to print.
type Summary struct {
	Title    string          `json:"title"`
	Finding  []string        `json:"finding"`
	Warnings []string        `json:"warnings"`
	Figures  []report.Figure `json:"figures"`
	// Tables is HTML.
	Tables string `json:"tables"`
}

// Summary returns the view for the page.
func (v *View) Summary() (*Summary, error) {
	charts, err := chartsOf(section{charts: v.charts})
	if err != nil {
		return nil, err
	}
	tables, err := report.HTML(v.Document.Blocks...)
	return &Summary{
		Title:    sheet.Printable(v.Document.Title),
		Finding:  printable(v.finding),
		Warnings: printable(v.Warnings),
		Figures:  drawAll(charts),
		Tables:   tables,
	}, err
}
