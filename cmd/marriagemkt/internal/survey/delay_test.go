package survey

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/demog"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
	"github.com/marriagemkt/marriagemkt/schedules/estimate"
)

// The extract has the marriages of Table 7.3, but no births. Those are made from
// the curves printed in Table 7.2, so this tests the marriages and the arithmetic.
func TestDelaysOfThePapersTable(t *testing.T) {
	f := testkit.Must(readFile(colombia, Auto, false))
	cohorts := testkit.Must(f.split("age", &demog.AgeRange{Min: 25, Max: 49}))
	for i, printed := range []struct{ mean, sd, c, delay float64 }{
		{22.43, 6.02, .925, 1.16},
		{21.62, 4.98, .936, 0.98},
		{21.69, 5.57, .899, 1.25}, // our copy has 31.69; Table 7.1 has 21.70
		{22.02, 5.61, .909, 0.80},
		{22.51, 6.15, .924, 0.83},
	} {
		h := histories{marriages: f.survey(cohorts[i].rows, nil, Request{})}
		curve := schedules.CoaleMcNeil{C: printed.c, Mean: printed.mean, SD: printed.sd}
		age := float64(cohorts[i].ages.Max)
		childless := estimate.Woman{Age: age, Count: 1000 * (1 - schedules.Between(curve, 0, age))}
		h.births.Women = []estimate.Woman{childless}
		for birth := 10.0; birth < age; birth++ {
			count := 1000 * schedules.Between(curve, birth, birth+1)
			mothers := estimate.Woman{Age: age, Married: true, AgeAtMarriage: birth, Count: count}
			h.births.Women = append(h.births.Women, mothers)
		}
		// Two means are each printed to within 0.005.
		testkit.Near(t, cohorts[i].name, testkit.Must(h.delay(t.Context())).Years, printed.delay, 0.01)
	}
}

const trueDelay = 1.5

func fixedWait(*rand.Rand) float64              { return trueDelay }
func exponentialWait(random *rand.Rand) float64 { return trueDelay * random.ExpFloat64() }

// simulated is a survey of 1,000 women in five years of age, in which every wife has a child after a wait.
func simulated(seed uint64, youngest float64, wait func(*rand.Rand) float64) []string {
	random := rand.New(rand.NewPCG(seed, 7))
	curve := schedules.CoaleMcNeil{C: 0.9, Mean: 22, SD: 5}.GLG()
	shape := 1 / (curve.Lambda * curve.Lambda)
	gamma := distuv.Gamma{Alpha: shape, Beta: shape, Src: random}
	rows := []string{"age,age_at_marriage,age_at_first_birth"}
	for range 1000 {
		age := youngest + 5*random.Float64()
		marriage := math.Inf(1)
		if random.Float64() < curve.C {
			marriage = curve.U + curve.B/curve.Lambda*math.Log(gamma.Rand())
		}
		cell := func(event float64) string {
			if event > age {
				return "never"
			}
			return fmt.Sprint(int(event))
		}
		rows = append(rows, fmt.Sprint(int(age), ",", cell(marriage), ",", cell(marriage+wait(random))))
	}
	return rows
}

const surveys = 40

// overSurveys returns the mean and standard deviation of the estimated delay.
func overSurveys(t *testing.T, kind Kind, youngest float64, wait func(*rand.Rand) float64) (mean, sd float64) {
	t.Helper()
	var delays []float64
	for seed := range uint64(surveys) {
		request := DelayRequest{Data: sourceOf(t, simulated(seed, youngest, wait)), Sample: kind}
		marriages, births, err := readHistories(request)
		testkit.NoError(t, err)
		rows := testkit.Must(marriages.split("", nil))[0].rows
		h := histories{marriages.survey(rows, nil, Request{}), births.survey(rows, nil, Request{})}
		delays = append(delays, testkit.Must(h.delay(t.Context())).Years)
	}
	mean, sd = stat.MeanStdDev(delays, nil)
	t.Logf("%v from age %v: mean %.3f, SD %.3f", kind, youngest, mean, sd)
	return mean, sd
}

// With a fixed wait, births follow a Coale-McNeil curve too, so there must be no bias.
func TestDelayIsTrueWhereTheModelIs(t *testing.T) {
	for _, kind := range []Kind{AllWomen, EverMarried} {
		mean, sd := overSurveys(t, kind, 30, fixedWait)
		testkit.Near(t, string(kind), mean, trueDelay, 3*sd/math.Sqrt(surveys))
	}
}

// A wait that varies makes births less skewed than the curve, whose long tail then
// overstates the mean of a cohort that is not complete. The manual gives these figures.
func TestDelayOfAWaitThatVaries(t *testing.T) {
	young, _ := overSurveys(t, AllWomen, 25, exponentialWait)
	old, sd := overSurveys(t, AllWomen, 45, exponentialWait)
	if young <= old {
		t.Errorf("the delay of the young, %v, is not above that of the old, %v", young, old)
	}
	request := DelayRequest{Data: sourceOf(t, simulated(0, 45, exponentialWait))}
	got := testkit.Must(FitDelays(t.Context(), request)).Groups[0]
	t.Logf("%+v", got)
	testkit.Near(t, "the direct interval", got.Direct, trueDelay, 3*trueDelay/math.Sqrt(900))
	// The SD of 40 surveys is itself only good to 11%.
	testkit.Near(t, "the standard error over the true one", got.SE/sd, 1, 0.3)
}

func TestDirectIntervalByHand(t *testing.T) {
	marriages, births, err := readHistories(DelayRequest{Data: sourceOf(t, []string{
		"age,age_at_marriage,age_at_first_birth,count,weight",
		"30,20,23,2,1", "30,22,21,1,2", "30,25,never,5,1", "30,never,19,5,1", "30,18,19,4,1",
	})})
	testkit.NoError(t, err)
	h := histories{estimate.Survey{Women: marriages.women}, estimate.Survey{Women: births.women}}
	mean, birthFirst := h.direct()
	testkit.Near(t, "the mean", mean, (2*3-2*1+4*1)/8.0, 1e-12)
	testkit.Near(t, "births first", birthFirst, 2/8.0, 1e-12)
}
