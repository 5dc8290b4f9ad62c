package scenarios

import (
	"fmt"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/market"
	"github.com/marriagemkt/marriagemkt/scenarios/internal/write"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/fertility"
)

// Files returns market.toml, which a scenario can extend, and for a rival the
// tables that it is anchored to.
func (f *MarketFit) Files() []File {
	file := write.MarketFit{
		Format: Format,
		Source: fmt.Sprintf("Fitted to %s of %d, misplacing %.1f%% of marriages and leaving out %.1f%% at other ages",
			f.data.Marriages.base(), f.Year, 100*f.Misplaced, 100*f.Outside),
		Model:      f.Name(),
		MaleAges:   f.Model.Ages(demog.Male),
		FemaleAges: f.Model.Ages(demog.Female),
		AgeOffset:  f.AgeOffset,
	}
	if sanderson, ok := f.Model.(market.Sanderson); ok {
		file.Standard = new(writtenStandard(sanderson.Standard))
	}
	for _, e := range f.Estimates {
		file.Parameters = append(file.Parameters, write.Parameter{Key: e.Name, Value: e.Value, Remark: e.Remark()})
	}
	var tables []File
	if f.Rival != "" {
		file.Anchor = &write.Anchor{
			Marriages:   "anchor-marriages.csv",
			Population:  "anchor-population.csv",
			Year:        f.Year,
			PeriodYears: f.years,
		}
		tables = []File{
			{file.Anchor.Marriages, write.MarriagesCSV(f.Year, f.Fitted)},
			{file.Anchor.Population, write.PopulationCSV(f.Year, f.people)},
		}
	}
	return append([]File{{"market.toml", file.TOML()}}, tables...)
}

// StandardTOML returns a standard as a file that a scenario can name or extend.
func StandardTOML(standard schedules.Standard) []byte {
	return write.StandardFit{Format: Format, Standard: writtenStandard(standard)}.TOML()
}

func writtenStandard(standard schedules.Standard) write.Standard {
	if standard == (schedules.Standard{}) {
		return write.Standard{Name: "coale-mcneil"}
	}
	return write.Standard{Lambda: standard.Lambda()}
}

// TOML returns the parameters as a file that a scenario can extend.
func (f *FertilityFit) TOML() []byte {
	m := f.Completed()
	file := write.FertilityFit{
		Format:     Format,
		Source:     fmt.Sprintf("Fitted to %s to %d", f.file, m.LastYear),
		Adjustment: writtenAdjustment(m.Adjustments),
		Ages:       m.Ages,
		LastYear:   m.LastYear,
		LastCohort: m.LastCohort,
		Periods:    m.Periods,
		YearFactor: m.YearFactor,
	}
	for order := range m.Curves {
		curves := write.Order{Key: orderKey(order), Residual: m.Residual[order][m.Ages.Min : m.Ages.Max+1]}
		paths := m.Curves[order].Paths()
		for i, name := range fertility.ParameterNames() {
			curves.Parameters = append(curves.Parameters, write.NamedPath{Key: name, Path: *paths[i]})
		}
		file.Orders = append(file.Orders, curves)
	}
	return file.TOML()
}

func writtenAdjustment(all fertility.Adjustments) write.Adjustment {
	switch all {
	case fertility.Adjustments{}:
		return write.Adjustment{Name: noAdjustment}
	case fertility.Japan():
		return write.Adjustment{Name: japanAdjustment}
	}
	var written write.Adjustment
	for order, adjustment := range all {
		if adjustment == nil {
			continue
		}
		z, xi := adjustment.Table()
		if written.Z == nil { // the orders share their ages
			written.Z = z
		}
		written.Orders = append(written.Orders, write.Departures{Key: orderKey(order), Xi: xi})
	}
	return written
}
