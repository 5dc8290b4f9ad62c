package survey

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/input"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/scenarios"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// DelayRequest is the options of fit delay.
type DelayRequest struct {
	Data   table.Source
	Sample Kind
	// Ages is nil for all.
	Ages *demog.AgeRange
	// By names the column of groups.
	By string
}

// Delays is the mean delay from first marriage to first birth in each group:
// Rodríguez and Trussell's Table 7.3.
type Delays struct {
	// Sample describes the data in words.
	Sample          string
	Groups          []Delay
	Notes, Warnings []string
	Inputs          []scenarios.Input
}

// Delay is one group's. If it has an Err, it has no figures.
type Delay struct {
	Group string
	Err   error
	// Marriage and Birth are the curves' mean ages, and Years is the gap between them.
	Marriage, Birth, Years float64
	// SE is that of Years, or 0 if there is none.
	SE float64
	// Direct is the mean interval of the women who have had both events, and BirthFirst is
	// the share of them whose child came before marriage. Both are NaN if there are none.
	Direct, BirthFirst float64
}

const (
	// resamples gives a standard error to about 5% of itself.
	resamples = 200
	// mostLost is the share of resamples that may fail before the rest understate the error.
	mostLost = 0.05
	// manyBirthsFirst is the share of births before marriage past which the delay is hardly a wait.
	manyBirthsFirst = 0.1
)

// histories is the same women's first marriages and first births.
type histories struct{ marriages, births estimate.Survey }

// FitDelays reads a survey, and estimates each group's delay. One group's failure does not lose the rest.
func FitDelays(ctx context.Context, request DelayRequest) (*Delays, error) {
	marriages, births, err := readHistories(request)
	if err != nil {
		return nil, err
	}
	subsets, err := marriages.split(request.By, request.Ages)
	if err != nil {
		return nil, err
	}
	d := &Delays{
		Sample:   describe(marriages, Request{Ages: request.Ages}),
		Notes:    delayNotes(marriages.kind),
		Warnings: slices.Concat(marriages.warnings, births.warnings),
		Inputs:   []scenarios.Input{{File: marriages.File, SHA256: marriages.SHA256}},
	}
	for _, s := range subsets {
		h := histories{marriages.survey(s.rows, nil, Request{}), births.survey(s.rows, nil, Request{})}
		d.add(ctx, s.name, h)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	if !slices.ContainsFunc(d.Groups, func(g Delay) bool { return g.Err == nil }) {
		return nil, input.InFile(marriages.File, d.Groups[0].Err)
	}
	return d, nil
}

func (d *Delays) add(ctx context.Context, name string, h histories) {
	warnf := func(format string, args ...any) {
		d.Warnings = append(d.Warnings, cmp.Or(name, "all")+": "+fmt.Sprintf(format, args...))
	}
	delay, err := h.delay(ctx)
	if err != nil {
		d.Groups = append(d.Groups, Delay{Group: name, Err: err})
		warnf("not fitted: %v", err)
		return
	}
	delay.Group = name
	delay.Direct, delay.BirthFirst = h.direct()
	delay.SE = h.standardError(ctx)
	if delay.SE == 0 {
		warnf("the delay is too unsure to have a standard error, since many resamples could not be fitted")
	}
	if delay.BirthFirst > manyBirthsFirst {
		warnf("%.0f%% of the married mothers had the child first, so the delay is a gap between mean ages, and no wait",
			100*delay.BirthFirst)
	}
	d.Groups = append(d.Groups, delay)
}

func delayNotes(kind Kind) []string {
	notes := []string{
		"The delay is the mean age at first birth less that at first marriage, each from Coale and McNeil's curve. " +
			"It is a wait only if childbearing starts at marriage, " +
			"and those who stay childless marry at the usual ages.",
		"Where waits vary from woman to woman, the curves overstate the delay of young cohorts, " +
			"so a rise towards the young need not be a trend.",
		"Direct is the mean interval of the women who have had both. It is too short in young cohorts, " +
			"whose long intervals have not ended.",
		fmt.Sprintf("Standard errors come from %d seeded resamples of the women, who are assumed to be sampled "+
			"independently; clusters would widen them.", resamples),
	}
	if kind == EverMarried {
		notes = append(notes, "Each curve is fitted only to the women who have had its event, so c is not estimated.")
	}
	return notes
}

// readHistories reads one file twice: for its marriages, and for its births.
func readHistories(request DelayRequest) (marriages, births *file, err error) {
	records, err := table.ReadRecords(request.Data, "age")
	if err != nil {
		return nil, nil, err
	}
	if records.Column(marriageAges...) < 0 || records.Column(birthAges...) < 0 {
		return nil, nil, records.Errorf(wholeFile, "needs the columns age, %s and %s, and has %s",
			marriageAges[0], birthAges[0], input.Join(records.Columns, "and"))
	}
	marriages = &file{Records: records, kind: cmp.Or(request.Sample, Auto), event: firstMarriage}
	births = &file{Records: records, kind: Auto, event: firstBirth}
	for _, f := range []*file{marriages, births} {
		if err := f.readAges(); err != nil {
			return nil, nil, err
		}
		if err := f.readWomen(false); err != nil {
			return nil, nil, input.InFile(f.File, err)
		}
	}
	if births.kind == EverMarried {
		return nil, nil, records.Errorf(wholeFile,
			"has no childless women, and mothers alone marry too early to stand for the rest; include the childless")
	}
	// Among the ever married the childless are too few, so only mothers can give the curve of births.
	births.kind = marriages.kind
	marriages.exact = marriages.exact && births.exact
	births.exact = marriages.exact
	return marriages, births, nil
}

// delay returns the two mean ages and their gap.
func (h histories) delay(ctx context.Context) (Delay, error) {
	marriage, err := meanAge(ctx, h.marriages)
	if err != nil {
		return Delay{}, input.Errorf("first marriages: %v", err)
	}
	birth, err := meanAge(ctx, h.births)
	if err != nil {
		return Delay{}, input.Errorf("first births: %v", err)
	}
	return Delay{Marriage: marriage, Birth: birth, Years: birth - marriage}, nil
}

func meanAge(ctx context.Context, s estimate.Survey) (float64, error) {
	if !slices.ContainsFunc(s.Women, func(w estimate.Woman) bool { return w.Married }) {
		return 0, input.Errorf("there are none")
	}
	fit, err := estimate.Schedule(ctx, schedules.CoaleMcNeilModel(schedules.Standard{}), s, estimate.Options{})
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), ";") // the advice is for the options of fit schedule
		return 0, input.Errorf("%s", cause)
	}
	if !fit.Converged {
		return 0, errNotConverged()
	}
	mean := Figure(fit, "mean")
	levelInDoubt := !s.EverMarried && Figure(fit, "c").Unidentified
	if mean.SE == 0 || levelInDoubt {
		return 0, input.Errorf("too little of the curve has been seen to tell its mean age; use older women, or more")
	}
	return mean.Value, nil
}

// direct returns the mean interval of the women who have had both events, and the share of intervals below 0.
func (h histories) direct() (mean, birthFirst float64) {
	var women, years, negative float64
	for i, wife := range h.marriages.Women {
		mother := h.births.Women[i]
		if !wife.Married || !mother.Married {
			continue
		}
		interval := mother.AgeAtMarriage - wife.AgeAtMarriage
		if !h.marriages.Exact {
			interval = math.Floor(mother.AgeAtMarriage) - math.Floor(wife.AgeAtMarriage)
		}
		weight := cmp.Or(wife.Count, 1) * cmp.Or(wife.Weight, 1)
		women += weight
		years += weight * interval
		if interval < 0 {
			negative += weight
		}
	}
	return years / women, negative / women
}

// standardError is that of the delay, or 0 if too many resamples fail. The two means come from
// the same women and err together, so adding their own variances would overstate it.
func (h histories) standardError(ctx context.Context) float64 {
	delays := make([]float64, resamples)
	var workers errgroup.Group
	workers.SetLimit(runtime.GOMAXPROCS(0))
	for i := range delays {
		workers.Go(func() error {
			delays[i] = math.NaN()
			if delay, err := h.resample(uint64(i)).delay(ctx); err == nil {
				delays[i] = delay.Years
			}
			return nil
		})
	}
	_ = workers.Wait() // a resample that fails is counted below
	delays = slices.DeleteFunc(delays, math.IsNaN)
	if len(delays) < (1-mostLost)*resamples {
		return 0
	}
	return stat.StdDev(delays, nil)
}

// resample draws each row's count afresh, from a Poisson distribution about its own.
func (h histories) resample(seed uint64) histories {
	source := rand.NewPCG(seed, seed)
	drawn := h
	drawn.marriages.Women = nil
	drawn.births.Women = nil
	for i, wife := range h.marriages.Women {
		mother := h.births.Women[i]
		wife.Count = distuv.Poisson{Lambda: cmp.Or(wife.Count, 1), Src: source}.Rand()
		mother.Count = wife.Count
		if wife.Count > 0 {
			drawn.marriages.Women = append(drawn.marriages.Women, wife)
			drawn.births.Women = append(drawn.births.Women, mother)
		}
	}
	return drawn
}
