package view

import (
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

type runJSON struct {
	studyJSON
	Years []int `json:"years"`
	// Each of these has a value for each year, or null.
	Baseline   indicatorsJSON `json:"baseline"`
	Policy     indicatorsJSON `json:"policy,omitempty"`
	Difference indicatorsJSON `json:"difference,omitempty"`
	// BirthsEffect is the difference in births at each marriage_effect.
	BirthsEffect *birthsEffectJSON `json:"births_effect,omitempty"`
	// These hold the rows of the files of the same names.
	Explanation map[string]*sheet.Sheet `json:"explanation,omitempty"`
	Draws       *drawsJSON              `json:"draws,omitempty"`
	Cost        *sheet.Sheet            `json:"cost,omitempty"`
}

type drawsJSON struct {
	Count  int                     `json:"count"`
	Failed int                     `json:"failed"`
	Seed   uint64                  `json:"seed"`
	Tables map[string]*sheet.Sheet `json:"tables"`
}

type indicatorsJSON map[projection.Indicator][]*float64

type birthsEffectJSON struct {
	At0   []*float64 `json:"at_0"`
	AsSet []*float64 `json:"as_set"`
	At1   []*float64 `json:"at_1"`
}

func describeRun(r *scenarios.Result) *runJSON {
	j := &runJSON{studyJSON: describeStudy(r.Study, r.Warnings)}
	for year := j.Start; year <= j.End; year++ {
		j.Years = append(j.Years, year)
	}
	all := func(value func(projection.Indicator, int) (float64, bool)) indicatorsJSON {
		series := indicatorsJSON{}
		for _, i := range projection.Indicators() {
			for _, year := range j.Years {
				series[i] = append(series[i], maybe(value(i, year)))
			}
		}
		return series
	}
	against := func(baseline, run *projection.Run) indicatorsJSON {
		return all(func(i projection.Indicator, year int) (float64, bool) {
			return difference(baseline, run, i, year)
		})
	}
	j.Baseline = all(r.Baseline.Indicator)
	if r.Policy == nil {
		return j
	}
	j.Policy = all(r.Policy.Indicator)
	j.Difference = against(r.Baseline, r.Policy)
	j.BirthsEffect = &birthsEffectJSON{
		At0:   against(r.SelectionBaseline, r.Selection)[projection.Births],
		AsSet: j.Difference[projection.Births],
		At1:   against(r.CausalBaseline, r.Causal)[projection.Births],
	}
	return j
}
