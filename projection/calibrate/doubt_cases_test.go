package calibrate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/multistate"
	"github.com/marriagemkt/marriagemkt/internal/panel"
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/projection"
)

// outcome is one later count of a group, or of all who were alive at the start.
type outcome struct {
	Total bool
	Ahead int
	// Error is the log of the count over its forecast.
	Error float64
	// These are the variances of that log: from the estimates' covariance, and per
	// unit of variance in each level's drift and in each kind of error.
	Start  float64
	Drift  trend.Drift
	Errors trend.Errors
}

// trial is a forecast from one start.
type trial struct {
	Country    string
	Year, Fold int
	Yearly     bool
	trend.Past
	Outcomes []outcome
}

// assumptionsOf projects from estimates. Deaths fall at a usual pace, and births matter to nothing that is scored.
func assumptionsOf(e *Estimates, known *multistate.Data, years int) (*projection.Assumptions, error) {
	start := known.Counts.Last()
	base, err := projection.NewPopulation(start.People)
	if err != nil {
		return nil, err
	}
	c := &calibration{Estimates: e, start: start, data: Data{Mortality: known.Mortality}}
	deaths := c.deathsByStatus().Mortality
	a := &projection.Assumptions{Start: start.Year, Base: base}
	for year := a.Start; year < a.Start+years; year++ {
		m := e.Market
		for k := range m.Men.Rates {
			m.Men.Rates[k] = min(m.Men.Rates[k]*e.Trends[demog.Male][k].At(year), 3)
			m.Women.Rates[k] = min(m.Women.Rates[k]*e.Trends[demog.Female][k].At(year), 3)
		}
		preferences, err := m.Preferences()
		if err != nil {
			return nil, err
		}
		y := projection.Year{Market: projection.NewMarket(preferences, 0), SexRatio: 1.05}
		y.Market.Weights = trend.WeightsByAge(&e.Weights)
		y.Mortality = *deaths.Scaled(math.Exp(-0.015 * float64(year-a.Start)))
		floats.ScaleTo(y.Divorce[:], e.DivorceTrend.At(year), e.Divorce[:])
		y.Migration = projection.Migration{BySex: e.Migration, AgeAt: demog.AtEnd, StatusRates: &e.StatusRates}
		for sex := 0; sex < 2 && len(e.MigrationTrend) > 0; sex++ {
			floats.Scale(e.MigrationTrend.At(year), y.Migration.BySex[sex][:])
		}
		a.Years = append(a.Years, y)
	}
	return a, nil
}

// scoredLogs returns the logs of those born before the start, and then of each five-year
// group of them from 20 to the open age that holds 1% of its age in the later count.
func scoredLogs(people *demog.ByGroup, later multistate.Count, ahead int) []float64 {
	logs := []float64{0}
	for _, sex := range demog.Sexes() {
		all := people.AllStatuses(sex)
		logs[0] += floats.Sum(all[ahead:])
		counted := later.People.AllStatuses(sex)
		for age := 20; age+5 <= min(later.OpenAge(), 80); age += 5 {
			for status := range people[sex] {
				if age >= ahead && floats.Sum(later.People[sex][status][age:age+5]) >= 0.01*floats.Sum(counted[age:age+5]) {
					logs = append(logs, floats.Sum(people[sex][status][age:age+5]))
				}
			}
		}
	}
	for i := range logs {
		logs[i] = math.Log(max(logs[i], 1))
	}
	return logs
}

// summedDrift returns the path of one level whose running sum is the standard
// deviation of the running sum of its drift. Stocks follow that sum.
func summedDrift(level int, sd float64, years int) []trend.Drift {
	var unit trend.Drift
	unit[level] = 1
	edge := unit.Edge(level, 1, 2)
	persistence := math.Sqrt(edge[1][level]*edge[1][level] - 1)
	path := make([]trend.Drift, years)
	var reach, variance float64
	for i := range path {
		before := math.Sqrt(variance)
		reach = 1 + persistence*reach
		variance += reach * reach
		path[i][level] = sd * (math.Sqrt(variance) - before)
	}
	return path
}

// linearised runs a forecast once for each source of error.
type linearised struct {
	*projection.Assumptions
	later multistate.Counts
	// centre holds the forecast's own scoredLogs, for each later count in turn.
	centre []float64
	err    error
}

func (l *linearised) logs(ctx context.Context, change func([]projection.Year)) (logs []float64) {
	a := *l.Assumptions
	a.Years = slices.Clone(a.Years)
	change(a.Years)
	run, err := a.Baseline(ctx)
	if err != nil {
		l.err = err
		return nil
	}
	defer run.Release()
	for _, later := range l.later {
		ahead := later.Year - a.Start
		logs = append(logs, scoredLogs(&run.Stocks[ahead].People, later, ahead)...)
	}
	return logs
}

// addVariance adds to each outcome the square of its response to a change, per unit of that.
func (l *linearised) addVariance(
	ctx context.Context, size float64, change func([]projection.Year), to func(i int) *float64,
) {
	for i, moved := range l.logs(ctx, change) {
		slope := (moved - l.centre[i]) / size
		*to(i) += slope * slope
	}
}

func (l *linearised) outcomes(ctx context.Context, covariance *mat.SymDense) ([]outcome, error) {
	l.centre = l.logs(ctx, func([]projection.Year) {})
	if l.err != nil {
		return nil, l.err
	}
	var all []outcome
	for _, later := range l.later {
		ahead := later.Year - l.Start
		for i, observed := range scoredLogs(later.People, later, ahead) {
			all = append(all, outcome{Total: i == 0, Ahead: ahead, Error: observed - l.centre[len(all)]})
		}
	}
	missing := func(m *trend.Miss) func([]projection.Year) {
		return func(years []projection.Year) { m.Move(years, 0, &l.Base.People) }
	}
	migrants := projection.TypicalMigrants(l.Base.People.Sum())
	for _, level := range []int{trend.Marriage, trend.Divorce, trend.Migration} {
		size := trend.MostDrift[level] / 50
		l.addVariance(ctx, size, func(years []projection.Year) {
			for i, by := range summedDrift(level, size, len(years)) {
				by.Move(&years[i], &migrants)
			}
		}, func(i int) *float64 { return &all[i].Drift[level] })
	}
	for kind, parts := range trend.Parts {
		for part := range parts {
			var m trend.Miss
			m.Of[kind][part] = trend.MostErrors[kind] / 10
			l.addVariance(ctx, m.Of[kind][part], missing(&m), func(i int) *float64 { return &all[i].Errors[kind] })
		}
	}
	var eigen mat.EigenSym
	eigen.Factorize(covariance, true)
	for k, variance := range eigen.RawValues() {
		const size = 0.25 // of a standard deviation
		var m trend.Miss
		floats.ScaleTo(m.Start[:], size*math.Sqrt(max(variance, 0)), mat.Col(nil, k, eigen.RawQ()))
		l.addVariance(ctx, size, missing(&m), func(i int) *float64 { return &all[i].Start })
	}
	return all, l.err
}

func trialOf(ctx context.Context, h *panel.History, start panel.Start) (trial, error) {
	known := h.Until(start.Year, false)
	data := Data{Mortality: known.Mortality, AgeGroups: func(year int) []int {
		i, _ := known.Counts.Find(year)
		return known.Counts[i].Groups
	}}
	for _, count := range known.Counts {
		data.Stocks = append(data.Stocks, Stock{Year: count.Year, People: count.People})
	}
	c, err := fromOwnPast(ctx, data)
	if err != nil {
		return trial{}, err
	}
	e := c.Estimates
	a, err := assumptionsOf(e, known, start.Later.Last().Year-start.Year)
	if err != nil {
		return trial{}, err
	}
	t := trial{
		Country: h.Country, Year: start.Year, Yearly: countedYearly(known.Counts),
		Past: c.past(),
	}
	t.Outcomes, err = (&linearised{Assumptions: a, later: start.Later}).outcomes(ctx, e.Covariance)
	return t, err
}
