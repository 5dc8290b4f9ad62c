package scenarios

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/internal/tomltree"
	"github.com/marriagemkt/marriagemkt/market"
)

// Files returns market.toml, which a scenario can extend, and for a rival the
// tables that it is anchored to.
func (f *MarketFit) Files() []File {
	var b strings.Builder
	b.WriteString("# Fitted parameters. They belong to these ages: to change the ages, fit again.\n")
	source := fmt.Sprintf("Fitted to %s of %d, misplacing %.1f%% of marriages and leaving out %.1f%% at other ages", f.data.Marriages.base(), f.Year, 100*f.Misplaced, 100*f.Outside)
	fmt.Fprintf(&b, "format = %d\n\n[market]\nsource = %s\nmodel = %q\n", Format, tomltree.FormatText(source), f.Name())
	fmt.Fprintf(&b, "male_ages = \"%v\"\nfemale_ages = \"%v\"\nage_offset = %s\n", f.Model.Ages(demog.Male), f.Model.Ages(demog.Female), tomltree.FormatNumber(f.AgeOffset))
	if s, ok := f.Model.(market.Sanderson); ok {
		b.WriteString(standardKey(s.Standard))
	}
	for _, e := range f.Estimates {
		fmt.Fprintf(&b, "%s = %s # %s\n", e.Name, tomltree.FormatNumber(e.Value), e.Remark())
	}
	if f.Rival == "" {
		return []File{{"market.toml", []byte(b.String())}}
	}
	fmt.Fprintf(&b, "fit = { marriages = \"anchor-marriages.csv\", population = \"anchor-population.csv\", year = %d, period_years = %v }\n", f.Year, f.years)
	return []File{{"market.toml", []byte(b.String())}, csvFile(f.marriagesSheet()), csvFile(populationSheet("anchor-population", f.Year, f.people))}
}

func (f *MarketFit) marriagesSheet() report.Sheet {
	return report.Sheet{Name: "anchor-marriages", Columns: []string{"year", "groom_age", "bride_age", "count"}, Rows: func(add func(...report.Cell)) {
		for man := f.Fitted.MaleAges.Min; man <= f.Fitted.MaleAges.Max; man++ {
			for j, n := range f.Fitted.Row(man) {
				add(report.Int(f.Year), report.Int(man), report.Int(f.Fitted.FemaleAges.Min+j), report.Number(n))
			}
		}
	}}
}

func populationSheet(name string, year int, people *demog.ByGroup) report.Sheet {
	return report.Sheet{Name: name, Columns: []string{"year", "sex", "age", "status", "count"}, Rows: func(add func(...report.Cell)) {
		for _, sex := range demog.Sexes() {
			for age := range demog.OpenAge + 1 {
				for _, status := range demog.Statuses() {
					add(report.Int(year), report.Text(sex.String()), report.Int(age), report.Text(status.String()), report.Number(people[sex][status][age]))
				}
			}
		}
	}}
}

func csvFile(sheet report.Sheet) File {
	var b bytes.Buffer
	_ = sheet.WriteCSV(&b) // a buffer does not fail
	return File{sheet.Name + ".csv", b.Bytes()}
}
