package scenarios_test

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
	"github.com/marriagemkt/marriagemkt/internal/panel"
	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection/calibrate"
	"github.com/marriagemkt/marriagemkt/scenarios"
)

// statusTrial is a start in one series.
type statusTrial struct {
	*panel.History
	panel.Start
	fold int
}

// statusMiss holds the shares in the wrong status at one later count.
type statusMiss struct {
	statusTrial
	ahead                int
	model, flows, shares float64
}

type statusMisses []statusMiss

func (m statusMisses) where(keep func(statusMiss) bool) statusMisses {
	return slices.DeleteFunc(slices.Clone(m), func(one statusMiss) bool { return !keep(one) })
}

func (m statusMisses) mean() (mean statusMiss) {
	for _, one := range m {
		mean.model += one.model / float64(len(m))
		mean.flows += one.flows / float64(len(m))
		mean.shares += one.shares / float64(len(m))
	}
	return mean
}

func (m statusMisses) overFlows() float64 { return m.mean().model / m.mean().flows }

func (m statusMisses) String() string {
	mean := m.mean()
	return fmt.Sprintf("%3d cases: model %.2f%%, fixed flows %.2f%%, fixed shares %.2f%%; ratios %.3f and %.3f",
		len(m), 100*mean.model, 100*mean.flows, 100*mean.shares, m.overFlows(), mean.model/mean.shares)
}

// study calibrates on the data up to the start, and opens the scenario that is written to a folder.
func (s statusTrial) study(ctx context.Context, dir string) (*scenarios.Study, error) {
	named := func(source table.Source) scenarios.Table {
		return scenarios.Table{File: source.Path, Where: source.Where}
	}
	data := scenarios.CalibrationData{
		Population: named(s.Population), Mortality: named(s.Mortality), Fertility: named(s.Fertility), Year: s.Year,
	}
	if !s.Yearly || (s.Country != "sweden" && s.Country != "germany") {
		data.Date = "07-01"
	}
	calibration, err := scenarios.Calibrate(ctx, data)
	if err != nil {
		return nil, err
	}
	for _, file := range calibration.Files() {
		if err := os.WriteFile(filepath.Join(dir, file.Name), file.Content, 0o666); err != nil {
			return nil, err
		}
	}
	scenario, err := scenarios.Load(dir)
	if err != nil {
		return nil, err
	}
	scenario, err = scenario.With(fmt.Sprint("projection.end=", s.Later.Last().Year))
	if err != nil {
		return nil, err
	}
	return scenario.Prepare(ctx)
}

// wrong scores censuses at 20-59, as their ages end soon after, and yearly series as backtest does.
func (s statusTrial) wrong(forecast *demog.ByGroup, later multistate.Count) float64 {
	if !s.Yearly {
		return panel.Wrong(forecast, later)
	}
	return calibrate.NewScore(forecast, later.People).InGroups(later.Groups).WrongStatus(calibrate.ScoredAges())
}

func (s statusTrial) misses(ctx context.Context, dir string) (statusMisses, error) {
	study, err := s.study(ctx, dir)
	if err != nil {
		return nil, fmt.Errorf("%s from %d: %w", s.Country, s.Year, err)
	}
	result, err := study.Run(ctx)
	if err != nil {
		return nil, fmt.Errorf("%s from %d: %w", s.Country, s.Year, err)
	}
	var past []calibrate.Stock
	for _, count := range s.Until(s.Year, false).Counts {
		past = append(past, calibrate.Stock{Year: count.Year, People: count.People})
	}
	var all statusMisses
	for _, later := range s.Later {
		ahead := later.Year - s.Year
		all = append(all, statusMiss{
			statusTrial: s, ahead: ahead,
			model:  s.wrong(&result.Baseline.Stocks[ahead].People, later),
			flows:  s.wrong(calibrate.FixedFlows(past, ahead), later),
			shares: s.wrong(past[len(past)-1].People, later),
		})
	}
	return all, nil
}

// foldMisses scores one fold's countries. The whole study learns its prior from the other folds.
func foldMisses(t *testing.T, histories []*panel.History, folds []int, fold int) statusMisses {
	const startsApart = 20 // in the quick sample
	var others []*panel.History
	var trials []statusTrial
	for i, h := range histories {
		if folds[i] != fold {
			others = append(others, h)
			continue
		}
		for _, start := range h.Starts() {
			trials = append(trials, statusTrial{History: h, Start: start, fold: fold})
		}
	}
	ctx := t.Context()
	if realdata.Whole() {
		prior, err := panel.Learn(ctx, others)
		if err != nil {
			t.Fatal(err)
		}
		ctx = multistate.WithPrior(ctx, prior)
	}
	scored, err := panel.Map(realdata.Sample(trials, startsApart), func(s statusTrial) (statusMisses, error) {
		misses, err := s.misses(ctx, t.TempDir())
		if err != nil {
			t.Error(err) // and the other starts are still scored
		}
		return misses, nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return slices.Concat(scored...)
}

func TestStudyStatusForecasts(t *testing.T) {
	const seriesApart = 7 // in the quick sample, which then has one yearly series
	all, err := panel.All(realdata.Path(t, "."))
	if err != nil {
		t.Fatal(err)
	}
	histories, err := panel.Read(realdata.Sample(all, seriesApart))
	if err != nil {
		t.Fatal(err)
	}
	folds := realdata.Sample(panel.Fold(all), seriesApart)
	var misses statusMisses
	for fold := range panel.Folds {
		misses = append(misses, foldMisses(t, histories, folds, fold)...)
	}
	if !realdata.Whole() {
		t.Log("a sample, with the built-in prior:", misses)
		if mean := misses.mean(); !(mean.model < mean.shares) {
			t.Error("fixed shares do as well")
		}
		return
	}
	censuses := misses.where(func(m statusMiss) bool { return !m.Yearly })
	yearly := misses.where(func(m statusMiss) bool { return m.Yearly })
	judgeCensuses(t, censuses)
	judgeWorstStarts(t, censuses)
	judgeYearly(t, yearly)
	judgeUSA(t, yearly)
}

func atMostBound(t *testing.T, what string, got, bound float64) {
	t.Helper()
	if !(got <= bound) {
		t.Errorf("%s is %.3f, want at most %v", what, got, bound)
	}
}

func judgeCensuses(t *testing.T, censuses statusMisses) {
	t.Log("world panel:", censuses)
	for fold := range panel.Folds {
		t.Logf("  fold %d:    %v", fold, censuses.where(func(m statusMiss) bool { return m.fold == fold }))
	}
	t.Logf("  fixed flows win %d cases, and fixed shares %d",
		len(censuses.where(func(m statusMiss) bool { return m.flows < m.model })),
		len(censuses.where(func(m statusMiss) bool { return m.shares < m.model })))
	atMostBound(t, "the world panel's error over fixed flows'", censuses.overFlows(), 0.85)
}

// judgeWorstStarts leaves out the countries whose definition of marriage changes.
func judgeWorstStarts(t *testing.T, censuses statusMisses) {
	const shown = 3
	behind := func(m statusMiss) float64 { return 100 * (m.model - m.shares) }
	worst := censuses.where(func(m statusMiss) bool { return !m.Redefined })
	slices.SortFunc(worst, func(a, b statusMiss) int { return cmp.Compare(behind(b), behind(a)) })
	for _, m := range worst[:shown] {
		t.Logf("worst: %s from %d, %d years on: %.1f%%, %.1f points worse than fixed shares",
			m.Country, m.Year, m.ahead, 100*m.model, behind(m))
	}
	atMostBound(t, "the worst start's points behind fixed shares", behind(worst[0]), 10)
}

func judgeYearly(t *testing.T, yearly statusMisses) {
	var countries []string
	for _, m := range yearly {
		countries = append(countries, m.Country)
	}
	slices.Sort(countries)
	countries = slices.Compact(countries)
	for _, ahead := range []int{1, 5, 10} {
		mean := 0.0
		for _, country := range countries {
			own := yearly.where(func(m statusMiss) bool { return m.ahead == ahead && m.Country == country })
			t.Logf("%2d years on, %-14s %v", ahead, country, own)
			atMostBound(t, country+"'s error over fixed flows'", own.overFlows(), 1.3)
			mean += own.overFlows() / float64(len(countries))
		}
		t.Logf("%2d years on, the countries' mean ratio to fixed flows: %.3f", ahead, mean)
		atMostBound(t, "the mean ratio", mean, 1)
	}
}

func judgeUSA(t *testing.T, yearly statusMisses) {
	usa := yearly.where(func(m statusMiss) bool {
		return m.Country == "usa" && m.ahead == 20 && slices.Contains([]int{1980, 1990, 2000}, m.Year)
	})
	for _, m := range usa {
		t.Logf("the USA at 20 years, from %d: %v", m.Year, statusMisses{m})
	}
	t.Log("the USA at 20 years:", usa)
	atMostBound(t, "the USA's error at 20 years", usa.mean().model, 0.045)
}
