package scenarios_test

import (
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/projection"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// backtestCountry scores the scenario that made [newCountry]'s tables.
func backtestCountry(t *testing.T, observed scenarios.Observations) *scenarios.Backtest {
	t.Helper()
	study := prepare(t, "testdata/country", "migration.scale=1", "projection.end=2030")
	b, err := study.BacktestAgainst(t.Context(), observed, scenarios.DrawOptions{})
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestBacktestFindsNoErrorInAFutureThatCameTrue(t *testing.T) {
	c := newCountry(t)
	data := c.data()
	events := c.yearly("events", "marriages,divorces", func(i int, add func(...any)) {
		add(c.Flows[i].Marriages.Sum(), c.Flows[i].Divorces[demog.Female].Sum())
	})
	b := backtestCountry(t, scenarios.Observations{
		Population: c.population(stocks{width: 5}), Events: events, Fertility: data.Fertility, Mortality: data.Mortality,
	})
	// Spread over single years, the groups would differ from the truth.
	if wrong := b.Years[len(b.Years)-1].Model.WrongStatus(calibrate.ScoredAges()); !(wrong < 1e-4) {
		t.Errorf("%v are in the wrong status", wrong)
	}
	says(t, b.Notes, "in the age groups of population.csv")
	if len(b.Indicators) != 5 {
		t.Fatalf("%d indicators are scored, want 5", len(b.Indicators))
	}
	for _, score := range b.Indicators {
		name := score.Indicator.String()
		within(t, "frozen "+name, score.Frozen.Value, indicator(t, c.Run, score.Indicator, c.Start), 0.005)
		if len(score.Years) != c.last-c.Start-1 {
			t.Errorf("%s is scored in %d years", name, len(score.Years))
		}
		for _, y := range score.Years {
			within(t, name, y.Observed, y.Projected, 0.005)
		}
	}
}

func TestBacktestFreezesTheLastValueKnown(t *testing.T) {
	c := newCountry(t)
	events := c.yearly("events", "marriages", func(i int, add func(...any)) { add(50000 + 1000*i) })
	score := backtestCountry(t, scenarios.Observations{Population: c.population(stocks{}), Events: events}).Indicators[0]
	_, frozen := score.MeanErrors()
	within(t, "the rule's mean error over 14 years", frozen, 7500, 1e-12)

	// With stocks of 31 December, the start year's events are still to come.
	yearEnd := scenarios.Observations{Population: c.population(stocks{yearEnd: true}), Events: events}
	b := backtestCountry(t, yearEnd)
	says(t, b.Warnings, "the frozen rule cannot be scored")
	_, frozen = b.Indicators[0].MeanErrors()
	if first := b.Indicators[0].Years[0].Year; first != c.Start || !math.IsNaN(frozen) {
		t.Errorf("the scores begin in %d, and the rule's is %v", first, frozen)
	}
}

func TestBacktestTakesTotalFertilityFromCohorts(t *testing.T) {
	c := newCountry(t)
	births := c.table("births", "cohort,age,rate", func(add func(...any)) {
		for cohort := 1965; cohort <= 2004; cohort++ {
			for age := 15; age < 45; age++ {
				add(cohort, age, 0.05+0.001*float64(cohort+age-2015))
			}
		}
	})
	score := backtestCountry(t, scenarios.Observations{Population: c.population(stocks{}), Fertility: births}).Indicators[0]
	if last := score.Years[len(score.Years)-1].Year; score.Indicator != projection.TFR || last != 2020 {
		t.Errorf("%v is scored to %d, though later years lack young women", score.Indicator, last)
	}
	within(t, "total fertility in 2016", score.Years[0].Observed, 30*0.051, 1e-9)
}

func TestBacktestQuestionsOtherEvents(t *testing.T) {
	c := newCountry(t)
	observed := scenarios.Observations{Population: c.population(stocks{})}
	observed.Events.File = writeFile(t, "thousands.csv", "year,marriages\n2015,52\n2016,53\n")
	says(t, backtestCountry(t, observed).Warnings, "check the table's area and unit")

	observed.Events.File = writeFile(t, "early.csv", "year,marriages\n2010,50000\n")
	_, err := prepare(t, "sweden").BacktestAgainst(t.Context(), observed, scenarios.DrawOptions{})
	refused(t, err, "has no whole year after 2015")
}

func TestBacktestTrustsATableThatAgreesAtTheStart(t *testing.T) {
	c := newCountry(t)
	for growth, want := range map[float64]int{1.3: 0, 3: 1} {
		boom := c.population(stocks{every: 15, change: func(year int, people *demog.ByGroup) {
			if year > c.Start {
				*people = *people.Scaled(growth)
			}
		}})
		warnings := backtestCountry(t, scenarios.Observations{Population: boom}).Warnings
		if count(warnings, "--unit") > 0 || count(warnings, "the forecast's error") != want {
			t.Errorf("at %v times the people, the warnings are %q", growth, warnings)
		}
	}
}
