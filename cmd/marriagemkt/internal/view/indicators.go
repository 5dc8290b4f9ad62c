package view

import (
	"github.com/marriagemkt/marriagemkt/internal/report"
	"github.com/marriagemkt/marriagemkt/projection"
)

// style is how an indicator is put into words.
type style struct {
	label    string
	decimals int
	share    bool
}

var mainIndicators = []projection.Indicator{projection.TotalPopulation, projection.Marriages, projection.Births, projection.TFR}

// projectionIndicators are shown too where the population, and not a policy, is the subject.
var projectionIndicators = []projection.Indicator{projection.NetMigration, projection.LifeExpectancyFemale, projection.LifeExpectancyMale, projection.Share65Plus}

var styles = map[projection.Indicator]style{
	projection.TotalPopulation:            {label: "Population"},
	projection.Births:                     {label: "Births"},
	projection.Deaths:                     {label: "Deaths"},
	projection.NetMigration:               {label: "Net migration"},
	projection.Marriages:                  {label: "Marriages"},
	projection.Divorces:                   {label: "Divorces"},
	projection.TFR:                        {label: "Total fertility", decimals: 3},
	projection.MeanAgeFirstMarriageMale:   {label: "First marriage age, men", decimals: 2},
	projection.MeanAgeFirstMarriageFemale: {label: "First marriage age, women", decimals: 2},
	projection.MeanAgeAtBirth:             {label: "Mean age at birth", decimals: 2},
	projection.NeverMarried50Male:         {label: "Never married at 50, men", decimals: 1, share: true},
	projection.NeverMarried50Female:       {label: "Never married at 50, women", decimals: 1, share: true},
	projection.Childless45:                {label: "Childless at 45", decimals: 1, share: true},
	projection.BirthsOutsideMarriage:      {label: "Births outside marriage", decimals: 1, share: true},
	projection.MarriageSqueeze:            {label: "Squeeze (+: men scarce)", decimals: 3},
	projection.LifeExpectancyMale:         {label: "Life expectancy, men", decimals: 1},
	projection.LifeExpectancyFemale:       {label: "Life expectancy, women", decimals: 1},
	projection.ShareUnder15:               {label: "Aged under 15", decimals: 1, share: true},
	projection.Share65Plus:                {label: "Aged 65 and over", decimals: 1, share: true},
}

func (s style) format(v float64) string {
	if s.share {
		return report.Percent(v, s.decimals)
	}
	return report.Fixed(v, s.decimals)
}

func (s style) formatChange(d float64) string {
	if s.share {
		return report.Signed(100*d, s.decimals+1) + " pt"
	}
	return report.Signed(d, s.decimals)
}
