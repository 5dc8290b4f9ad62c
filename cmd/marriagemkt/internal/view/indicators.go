package view

import (
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/projection"
)

// style is how an indicator is put into words.
type style struct {
	label    string
	decimals int
	// share says that it is written as a percentage.
	share bool
}

// mainIndicators are shown for every run.
var mainIndicators = []projection.Indicator{
	projection.TotalPopulation, projection.Marriages, projection.Births, projection.TFR,
}

// projectionIndicators are shown too where the population, and not a policy, is the subject.
var projectionIndicators = []projection.Indicator{
	projection.NetMigration, projection.LifeExpectancyFemale, projection.LifeExpectancyMale, projection.Share65Plus,
}

// nuptialityIndicators have a table of their own.
var nuptialityIndicators = []projection.Indicator{
	projection.CrudeMarriageRate, projection.CrudeDivorceRate, projection.DivorcesPer1000Wives,
	projection.TotalFirstMarriageRateMale, projection.TotalFirstMarriageRateFemale,
	projection.EverMarryingMale, projection.EverMarryingFemale,
	projection.MedianAgeFirstMarriageMale, projection.MedianAgeFirstMarriageFemale,
	projection.SingulateMeanAgeMale, projection.SingulateMeanAgeFemale,
	projection.MeanAgeGap, projection.UnmarriedSexRatio,
}

// unionIndicators are shown only with cohabitation.
var unionIndicators = []projection.Indicator{projection.CohabitingCouples, projection.BirthsToCohabiting}

var styles = map[projection.Indicator]style{
	projection.TotalPopulation:              {label: "Population"},
	projection.Births:                       {label: "Births"},
	projection.Deaths:                       {label: "Deaths"},
	projection.NetMigration:                 {label: "Net migration"},
	projection.Marriages:                    {label: "Marriages"},
	projection.Divorces:                     {label: "Divorces"},
	projection.TFR:                          {label: "Total fertility", decimals: 3},
	projection.MeanAgeFirstMarriageMale:     {label: "First marriage age, men", decimals: 2},
	projection.MeanAgeFirstMarriageFemale:   {label: "First marriage age, women", decimals: 2},
	projection.MeanAgeAtBirth:               {label: "Mean age at birth", decimals: 2},
	projection.NeverMarried50Male:           {label: "Never married at 50, men", decimals: 1, share: true},
	projection.NeverMarried50Female:         {label: "Never married at 50, women", decimals: 1, share: true},
	projection.Childless45:                  {label: "Childless at 45", decimals: 1, share: true},
	projection.BirthsOutsideMarriage:        {label: "Births outside marriage", decimals: 1, share: true},
	projection.MarriageSqueeze:              {label: "Squeeze (+: men scarce)", decimals: 3},
	projection.LifeExpectancyMale:           {label: "Life expectancy, men", decimals: 1},
	projection.LifeExpectancyFemale:         {label: "Life expectancy, women", decimals: 1},
	projection.ShareUnder15:                 {label: "Aged under 15", decimals: 1, share: true},
	projection.Share65Plus:                  {label: "Aged 65 and over", decimals: 1, share: true},
	projection.CrudeMarriageRate:            {label: "Marriages per 1,000 people", decimals: 1},
	projection.CrudeDivorceRate:             {label: "Divorces per 1,000 people", decimals: 1},
	projection.DivorcesPer1000Wives:         {label: "Divorces per 1,000 wives", decimals: 1},
	projection.TotalFirstMarriageRateMale:   {label: "Total first marriage rate, men", decimals: 2},
	projection.TotalFirstMarriageRateFemale: {label: "Total first marriage rate, women", decimals: 2},
	projection.EverMarryingMale:             {label: "Marrying by 50, men", share: true},
	projection.EverMarryingFemale:           {label: "Marrying by 50, women", share: true},
	projection.MedianAgeFirstMarriageMale:   {label: "Median first marriage age, men", decimals: 1},
	projection.MedianAgeFirstMarriageFemale: {label: "Median first marriage age, women", decimals: 1},
	projection.SingulateMeanAgeMale:         {label: "Singulate mean age, men", decimals: 1},
	projection.SingulateMeanAgeFemale:       {label: "Singulate mean age, women", decimals: 1},
	projection.MeanAgeGap:                   {label: "Groom older by, in years", decimals: 1},
	projection.UnmarriedSexRatio:            {label: "Unmarried men per woman, 20-39", decimals: 2},
	projection.CohabitingCouples:            {label: "Cohabiting couples"},
	projection.BirthsToCohabiting:           {label: "Births to cohabitants", decimals: 1, share: true},
}

func (s style) format(v float64) string {
	if s.share {
		return sheet.Percent(v, s.decimals)
	}
	return sheet.Fixed(v, s.decimals)
}

// formatChange writes a difference; that of two shares is in percentage points.
func (s style) formatChange(d float64) string {
	if s.share {
		return sheet.Signed(100*d, s.decimals+1) + " pt"
	}
	return sheet.Signed(d, s.decimals)
}

// difference returns an indicator's value in one run less that in the baseline.
func difference(baseline, run *projection.Run, i projection.Indicator, year int) (float64, bool) {
	without, ok := baseline.Indicator(i, year)
	with, alsoOK := run.Indicator(i, year)
	return with - without, ok && alsoOK
}

// level, change and relativeChange each fill a row of a yearTable. A year without a value is blank.
func level(run *projection.Run, i projection.Indicator) func(year int) string {
	return func(year int) string {
		if v, ok := run.Indicator(i, year); ok {
			return styles[i].format(v)
		}
		return ""
	}
}

func change(baseline, run *projection.Run, i projection.Indicator) func(year int) string {
	return func(year int) string {
		if d, ok := difference(baseline, run, i, year); ok {
			return styles[i].formatChange(d)
		}
		return ""
	}
}

func relativeChange(baseline, run *projection.Run, i projection.Indicator) func(year int) string {
	return func(year int) string {
		without, _ := baseline.Indicator(i, year)
		if d, ok := difference(baseline, run, i, year); ok {
			return sheet.Change(d/without, 2)
		}
		return ""
	}
}
