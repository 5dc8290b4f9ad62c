package scenarios

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/longevity"
	"github.com/marriagemkt/marriagemkt/internal/source"
	"github.com/marriagemkt/marriagemkt/scenarios/internal/write"
)

// File is one file of a scenario.
type File struct {
	Name    string
	Content []byte
}

// What a calibrated scenario assumes, beyond what the tables show.
const (
	// calibratedYears is how long the projection runs.
	calibratedYears = 50
	// calibratedMarriageEffect is midway between marriage only marking who has
	// children (0) and causing them (1). Stocks cannot tell which, so draws span both.
	calibratedMarriageEffect = 0.5
	// calibratedSexRatio is the usual number of boys born per girl.
	calibratedSexRatio = 1.05
)

// Files returns scenario.toml and its tables.
func (c *Calibration) Files() []File {
	divorceAges := demog.AgeRange{Min: 15, Max: 89}
	deathRates := [2]demog.ByAge{c.deathRatesOf(demog.Male), c.deathRatesOf(demog.Female)}
	files := []File{
		{scenarioFile, c.scenario().TOML()},
		{"population.csv", write.PopulationCSV(c.Start, c.People)},
		{"mortality.csv", write.MortalityCSV(c.DeathRatesYear, deathRates)},
		{"migration.csv", write.MigrationCSV(c.Start, c.Migration)},
		{"divorce.csv", write.DivorceCSV(divorceAges, &c.Divorce)},
		{"fertility.csv", write.FertilityCSV(c.Births)},
		{"market.toml", c.market().TOML()},
		{"weights.csv", write.CurvesCSV("weight", &c.Weights)},
		{"status-rates.csv", write.CurvesCSV("rate", c.statusRatePaths())},
	}
	return slices.Concat(files, c.parityFiles(), c.cohabitationFiles(), c.historyFiles())
}

// historyFiles keeps what the charts show of the years before the start.
func (c *Calibration) historyFiles() []File {
	var stocks []write.Stock
	for _, s := range c.earlier {
		stocks = append(stocks, write.Stock{Year: s.Year, People: s.People})
	}
	files := []File{{"history.csv", write.HistoryCSV(stocks)}}
	if c.data.Events.File == "" {
		return files
	}
	return append(files, File{"registered.csv", write.EventsCSV(c.register.Marriages, c.register.Divorces, c.register.Births)})
}

// statusRatePaths lists the rates of migration by status at every age that can have one.
func (c *Calibration) statusRatePaths() *[2][4]demog.Path {
	const youngest, oldest = 15, 90
	var paths [2][4]demog.Path
	for _, sex := range demog.Sexes() {
		for _, status := range demog.Unmarried() {
			for age := youngest; age <= oldest; age++ {
				point := demog.Point{Year: age, Value: c.StatusRates[sex][status][age]}
				paths[sex][status] = append(paths[sex][status], point)
			}
		}
	}
	return &paths
}

// deathRatesOf returns one sex's death rates, whatever their marital status.
func (c *Calibration) deathRatesOf(sex demog.Sex) demog.ByAge {
	return demog.OverStatuses(&c.DeathRates[sex], &c.People[sex])
}

// scenario settles everything that scenario.toml says.
func (c *Calibration) scenario() write.Scenario {
	joined := func(first string, notes []string) string {
		return strings.Join(append([]string{first}, notes...), " ")
	}
	takenFrom := func(t Table) string { return "Taken from " + t.base() + "." }
	return write.Scenario{
		Format:   Format,
		DataYear: c.data.Year,
		Start:    c.Start,
		End:      c.Start + calibratedYears,
		Notes:    slices.DeleteFunc(slices.Clone(c.Notes), c.placed.has),
		Population: write.Population{
			Source: joined("Taken from "+c.stocksName()+".", c.placed.population),
			Date:   c.Date,
			Parity: c.parities != nil,
			Events: c.data.Events.File != "",
		},
		Mortality: write.Mortality{
			Source:      joined(takenFrom(c.data.Mortality), c.placed.mortality),
			Improvement: c.improvements(),
			ByAge:       c.ImprovementByAge,
			Relative:    c.relativeMortality(),
		},
		Migration: write.Migration{
			Source: strings.Join(c.placed.migration, " "),
			AgeAt:  c.migrationAgeAt,
			Scale:  c.MigrationTrend,
		},
		Divorce: write.Divorce{Source: joined(c.estimatedFrom(), c.placed.divorce), Scale: c.DivorceTrend},
		Fertility: write.Fertility{
			Source:         takenFrom(c.data.Fertility),
			UnmarriedShare: c.data.UnmarriedShare,
			MarriageEffect: calibratedMarriageEffect,
			SexRatio:       calibratedSexRatio,
		},
		Cohabitation: c.cohabitation(),
		Uncertainty: write.Uncertainty{
			MarriageEffect: write.Range{Low: 0, High: 1},
			Errors:         c.errorSizes(),
			Drift: write.Drift{
				Marriage:  c.Drift.Marriage,
				Divorce:   c.Drift.Divorce,
				Fertility: c.FertilityDrift,
				Mortality: c.MortalityDrift,
				Migration: c.Drift.Migration,
			},
		},
	}
}

// improvements takes each sex's fall in death rates to the mean of the two.
func (c *Calibration) improvements() []write.Improvement {
	common := (c.Improvement[demog.Male] + c.Improvement[demog.Female]) / 2
	var all []write.Improvement
	for _, sex := range demog.Sexes() {
		all = append(all, write.Improvement{
			Sex:  sex,
			From: demog.Point{Year: c.Start, Value: c.Improvement[sex]},
			To:   demog.Point{Year: c.Start + longevity.OnePaceYears, Value: common},
		})
	}
	return all
}

// Check tries the scenario that the files make, and returns its study. It adds
// to the Warnings if the scenario's first births are far from the registered ones.
func (c *Calibration) Check(ctx context.Context) (study *Study, err error) {
	err = c.withScenario(func(scenario *Scenario) error {
		study, err = scenario.Check(ctx)
		return err
	})
	if err == nil {
		c.checkBirths(study)
	}
	return study, err
}

// withScenario uses the scenario that the files make. They are held in memory, so its study can outlive the call.
func (c *Calibration) withScenario(use func(*Scenario) error) error {
	files := fstest.MapFS{}
	for _, f := range c.Files() {
		files[f.Name] = &fstest.MapFile{Data: f.Content}
	}
	scenario, err := load(source.File{FS: files, Path: scenarioFile})
	if err == nil {
		err = use(scenario)
	}
	// These are not the files of the same names that the user gave.
	for _, one := range input.Split(err) {
		if e, ok := errors.AsType[*input.Error](one); ok {
			e.File = "the calibrated " + filepath.Base(e.File)
		}
	}
	return err
}
