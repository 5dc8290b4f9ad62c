package scenarios

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/sheet"
	"github.com/marriagemkt/marriagemkt/internal/table"
	"github.com/marriagemkt/marriagemkt/projection"
)

var (
	// Yearly, for each married woman. The United States' peak was about 0.023.
	usualDivorce = usual{0, 0.08}
	// Seen: 0.66 to 8.2.
	usualTotalFertility = usual{0.5, 9}
	// Seen: 23.7 to 33.4.
	usualAgeAtBirth = usual{21, 37}
	// Nature gives about 1.05, and the selection of sons up to about 1.2.
	usualSexRatio = usual{1, 1.3}
)

const sexRatioSlip = "it is boys for each girl, such as 1.05, and not the share of boys or girls for each boy"

func (d *doubter) doubtDivorce(ctx context.Context) {
	// fewest is a thousandth of a high rate, as when rates per woman are taken to be per 1,000.
	const fewest = 3e-5
	wives := &d.Base.People[demog.Female][demog.Married]
	all := wives.Sum()
	if all == 0 {
		return
	}
	perWife := func(y *projection.Year) float64 { return floats.Dot(y.Divorce[:], wives[:]) / all }
	cause := d.blame("divorce", "file", "rate", "scale")
	year, rate, found := d.firstOutside(usualDivorce, perWife)
	first := perWife(&d.Years[0])
	switch {
	case found:
		d.warnf("with %s, the divorce rate is %.3g for each wife in %d, where countries lie within %v; "+
			"a rate is for one year, and not the share of marriages that ever end, and a scale of 90%% is written 0.9",
			cause, rate, year, usualDivorce)
	case first > 0 && first < fewest:
		d.warnf("with %s, the divorce rate is %.3g for each wife in %d, where most countries have 0.001 to 0.03; "+
			"check that it was not divided by 1,000 twice", cause, first, d.Start)
	case first > 0 && d.given("divorce.file"):
		d.doubtHeldDivorce(ctx, wives)
	}
}

// doubtHeldDivorce questions a table that stops at an age when divorce is still common.
func (d *doubter) doubtHeldDivorce(ctx context.Context, wives *demog.ByAge) {
	const (
		mostHeld  = 0.03 // of the first year's divorces
		oldEnough = 79   // a table that reaches this age has not stopped early
	)
	rates := &d.Years[0].Divorce
	from := heldFrom(rates)
	held := floats.Dot(rates[from+1:], wives[from+1:]) / floats.Dot(rates[:], wives[:])
	if held <= mostHeld {
		return
	}
	// An open group's rate is the mean of all its ages, so holding it is right.
	if last := d.lastDivorceAge(ctx); last < oldEnough {
		d.warnf("%s stops at age %d, so its last rate of %.3g is held for life and gives %s of all divorces, "+
			"where real rates fall to near 0 by 80; add the older ages, or one open group such as %d+",
			d.blame("divorce", "file"), last, rates[from], sheet.Percent(held, 0), last+1)
	}
}

// lastDivorceAge returns the oldest that the table covers.
func (d *doubter) lastDivorceAge(ctx context.Context) int {
	oldest := func(t *table.Table) (age int, _ error) {
		if t.OpenEnded {
			return demog.OpenAge, nil
		}
		for _, row := range t.Rows {
			age = max(age, row.Age)
		}
		return age, nil
	}
	key := struct{ AgesOf Table }{d.file("divorce")}
	age, err := remember(ctx, d.scenario.cache, new(remarks), key, func(r *remarks) (int, error) {
		return extract(r, key.AgesOf, table.Divorce, oldest)
	})
	if err != nil {
		return demog.OpenAge // the study has read it once, so only a cancellation gets here
	}
	return age
}

func (d *doubter) doubtFertility() {
	sexRatio := func(y *projection.Year) float64 { return y.SexRatio }
	if year, ratio, found := d.firstOutside(usualSexRatio, sexRatio); found {
		d.warnf("fertility.sex_ratio is %.4g in %d, where countries lie within %v; %s",
			ratio, year, usualSexRatio, sexRatioSlip)
	}
	total := func(y *projection.Year) float64 { return y.Fertility.Sum() }
	if year, children, found := d.firstOutside(usualTotalFertility, total); found {
		d.warnf("with %s, total fertility is %.3g in %d, where countries lie within %v; check any trend, and that "+
			"the rates are births per woman in one year, and not per 1,000 or over five years",
			d.blameBirths("tfr"), children, year, usualTotalFertility)
		return
	}
	meanAge := func(y *projection.Year) float64 { return demog.MeanAge(y.Fertility[:]...) }
	if year, age, found := d.firstOutside(usualAgeAtBirth, meanAge); found {
		d.warnf("with %s, the mean age at birth is %.1f in %d, where countries lie within %v; "+
			"check any trend, and that no ages are missing", d.blameBirths("mean_age"), age, year, usualAgeAtBirth)
		return
	}
	d.doubtLastBirths()
}

// blameBirths names a target if there is one, as it overrides the rates.
func (d *doubter) blameBirths(target string) string {
	if d.given("fertility." + target) {
		return d.blame("fertility", target)
	}
	return d.blame("fertility", append([]string{"file"}, orderKeys()...)...)
}

// doubtLastBirths questions birth rates that end while they are still high.
func (d *doubter) doubtLastBirths() {
	const oldMothers = 40
	for age := demog.OpenAge; age >= 0; age-- {
		var rate float64
		for order := range d.Years[0].Fertility {
			rate += d.Years[0].Fertility[order][age]
		}
		if rate == 0 {
			continue
		}
		if age < oldMothers {
			d.warnf("with %s, nobody gives birth after age %d in %d, where real rates go on to about 49; "+
				"the table probably stops early, so add the older ages", d.blameBirths("mean_age"), age, d.Start)
		}
		return
	}
}
