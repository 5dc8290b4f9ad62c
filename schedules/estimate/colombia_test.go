package estimate

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/schedules"
)

// line is one row of a table of Rodríguez and Trussell's. A figure that the
// table lacks is 0.
type line struct {
	from, to          int
	mean, sd, c       float64
	seMean, seSD, seC float64
	// fit is the likelihood-ratio χ², on df degrees of freedom, and p its p-value.
	fit float64
	df  int
	p   float64
}

// notReproduced lists the printed cells that the fits do not give, with the reasons.
var notReproduced = map[string]string{
	"2.2 with c held, 15-39, sd":         "the printed χ² of 53.2 is that at 5.97; at 6.00 it is 53.3",
	"2.2 with c held, 15-29, SE of mean": "a third of that for all ages, which cannot be",
	"2.2 with c held, 15-29, SE of sd":   "likewise",
	"3.2, 40-44, homogeneity":            "the printed p of .939 is that of 94.3",
	"4.3, 20-24, χ²":                     "Table 4.4 prints the same fit as 65.0",
	"4.4, 15-19, mean":                   "c is not identified; the printed χ² is reached along a flat ridge",
	"4.4, 15-19, c":                      "likewise",
	"4.4, 15-19, sd":                     "likewise, and 15.18 gives a χ² of 135, where 15.81 gives the printed one",
}

// cellIs checks a printed cell, and that one listed as not reproduced still is not.
func cellIs(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	reason, listed := notReproduced[name]
	switch {
	case want == 0:
	case !listed:
		testkit.Near(t, name, got, want, tolerance)
	case math.Abs(got-want) <= tolerance:
		t.Errorf("%s is reproduced, but is listed as not", name)
	default:
		t.Logf("%s: got %.5g, printed %v: %s", name, got, want, reason)
	}
}

// printedChiSquare is the paper's test of fit, which takes the youngest age at
// marriage as a closed cell, though its estimates take it as open. Age 10, the
// first of its table, is open in both.
func printedChiSquare(f *Fit) float64 {
	chiSquare, youngest := f.OfFit.Deviance, f.Cells[0].Age
	for _, c := range f.Cells {
		if c.Age == youngest && c.Age > 10 {
			end := min(float64(youngest+1), float64(c.Cohort)+0.5)
			chiSquare -= 2 * c.Women * c.Observed * math.Log(1-f.Curve.CDF(float64(youngest))/f.Curve.CDF(end))
		}
	}
	return chiSquare
}

func (l line) check(t *testing.T, table string, f *Fit) {
	t.Helper()
	name := fmt.Sprintf("%s, %d-%d, ", table, l.from, l.to)
	for _, p := range []struct {
		name                 string
		value, se, tolerance float64
	}{{"mean", l.mean, l.seMean, 0.01}, {"sd", l.sd, l.seSD, 0.01}, {"c", l.c, l.seC, 0.001}} {
		cellIs(t, name+p.name, figure(f, p.name).Value, p.value, p.tolerance)
		// The paper calls its standard errors rough.
		cellIs(t, name+"SE of "+p.name, figure(f, p.name).SE, p.se, 0.2*p.se)
	}
	if f.OfFit != nil {
		cellIs(t, name+"χ²", printedChiSquare(f), l.fit, 0.1)
		cellIs(t, name+"df", float64(f.OfFit.DF), float64(l.df), 0)
		cellIs(t, name+"p", pValue(printedChiSquare(f), f.OfFit.DF), l.p, 0.005)
	}
}

func everMarried(from, to int) Survey {
	return Survey{Women: printedWomen(from, to), EverMarried: true}
}
func allWomen(from, to int) Survey { return Survey{Women: printedWomen(from, to)} }
func both(from, to int) Joint {
	return Joint{Survey: everMarried(from, to), Household: household(from, to)}
}

func TestHouseholdTable(t *testing.T) {
	for _, l := range []line{
		{15, 49, 22.44, 5.28, .858, .146, .162, .006, 53.0, 32, .011},
		{15, 44, 22.49, 5.33, .861, .160, .174, .007, 46.5, 27, .011},
		{15, 39, 22.44, 5.28, .858, .167, .179, .009, 32.4, 22, .071},
		{15, 34, 22.61, 5.44, .872, .230, .234, .015, 23.8, 17, .126},
		{15, 29, 22.14, 5.02, .830, .290, .272, .023, 14.2, 12, .286}, // scanned as 15-20
		{15, 24, 21.79, 4.74, .794, .539, .452, .057, 11.1, 7, .135},
	} {
		l.check(t, "2.2", fitted(t, coaleMcNeil, household(l.from, l.to), Options{}))
	}
	for _, l := range []line{
		{15, 49, 23.17, 6.07, .9, .115, .145, 0, 102.9, 33, 0},
		{15, 39, 23.10, 6.00, .9, .112, .140, 0, 53.2, 23, 0},
		{15, 29, 22.95, 5.76, .9, .040, .050, 0, 21.2, 13, .069},
		{15, 24, 22.71, 5.46, .9, .141, .170, 0, 13.7, 8, .089},
	} {
		l.check(t, "2.2 with c held", fitted(t, coaleMcNeil, household(l.from, l.to), holding("c", 0.9)))
	}
}

func TestStatusInBothSurveys(t *testing.T) {
	for _, l := range []line{
		{15, 49, 22.439, 5.284, .858, .146, .162, .006, 0, 0, .011},
		{15, 44, 22.489, 5.334, .861, .160, .174, .007, 0, 0, .011},
		{15, 39, 22.437, 5.281, .858, .167, .179, .009, 0, 0, .071},
		{15, 34, 22.612, 5.442, .872, .230, .234, .015, 0, 0, .126},
		{15, 29, 22.138, 5.022, .830, .290, .272, .023, 0, 0, .286},
		{15, 24, 21.791, 4.738, .794, .539, .452, .057, 0, 0, .135},
	} {
		l.check(t, "appendix 4 HH", fitted(t, coaleMcNeil, household(l.from, l.to), Options{}))
	}
	for _, l := range []line{
		{15, 49, 21.922, 4.976, .907, .193, .224, .008, 0, 0, .816},
		{15, 44, 21.928, 4.983, .907, .206, .234, .009, 0, 0, .771},
		{15, 39, 21.842, 4.896, .901, .220, .241, .012, 0, 0, .867},
		{15, 34, 22.080, 5.122, .921, .276, .297, .020, 0, 0, .884},
		{15, 29, 21.622, 4.706, .878, .367, .359, .030, 0, 0, .930},
		{15, 24, 21.034, 4.219, .810, .592, .509, .068, 0, 0, .891},
	} {
		l.check(t, "appendix 4 I", fitted(t, coaleMcNeil, statusTable("colombia-1976-individual-status.csv", l.from, l.to), Options{}))
		l.check(t, "appendix 4 I", fitted(t, coaleMcNeil, StatusOf(printedWomen(l.from, l.to)), Options{}))
	}
}

// cohort is a line with its test that the single years of age are alike.
type cohort struct {
	line
	alike float64
	df    int
}

func (c cohort) check(t *testing.T, table string, f *Fit) {
	t.Helper()
	c.line.check(t, table, f)
	name := fmt.Sprintf("%s, %d-%d, homogeneity", table, c.from, c.to)
	cellIs(t, name, f.Homogeneity.Deviance, c.alike, 0.1)
	cellIs(t, name+" df", float64(f.Homogeneity.DF), float64(c.df), 0)
}

// The estimates have the third decimal of appendix Table 3.
func TestEverMarriedCohorts(t *testing.T) {
	for _, c := range []cohort{
		{line{20, 24, 21.507, 5.938, 0, .640, .479, 0, 59.6, 48, .121}, 40.7, 38},
		{line{25, 29, 21.224, 5.980, 0, .362, .303, 0, 79.1, 73, .292}, 65.9, 58},
		{line{30, 34, 20.623, 5.003, 0, .247, .212, 0, 120.9, 98, .058}, 88.4, 78},
		{line{35, 39, 20.434, 5.377, 0, .251, .217, 0, 141.0, 127, .188}, 108.9, 102},
		{line{40, 44, 21.207, 5.740, 0, .263, .226, 0, 122.1, 145, .917}, 92.3, 117},
		{line{45, 49, 21.685, 6.117, 0, .320, .266, 0, 163.4, 172, .669}, 132.6, 139},
	} {
		c.check(t, "3.2", fitted(t, coaleMcNeil, everMarried(c.from, c.to), Options{}))
	}
}

func TestReportedChiSquareHasTheOpenCell(t *testing.T) {
	f := fitted(t, coaleMcNeil, everMarried(25, 29), Options{})
	testkit.Near(t, "open", f.OfFit.Deviance, 77.3, 0.05)
	// The paper's (3.7) and (3.9), from the counts.
	married, closed := map[float64]float64{}, 0.0
	women := slices.DeleteFunc(printedWomen(25, 29), func(w Woman) bool { return !w.Married || w.AgeAtMarriage == w.Age })
	for _, w := range women {
		married[w.Age] += w.Count
	}
	for _, w := range women {
		chance := (f.Curve.CDF(w.AgeAtMarriage+1) - f.Curve.CDF(w.AgeAtMarriage)) / f.Curve.CDF(w.Age)
		closed += 2 * w.Count * math.Log(w.Count/married[w.Age]/chance)
	}
	testkit.Near(t, "closed", closed, 79.1, 0.05)
}

// Table 3.3's pooled column, which is conditional on marrying by 29.
func TestPooledProportions(t *testing.T) {
	steps := fitted(t, coaleMcNeil, everMarried(25, 29), Options{}).ProductLimit
	before := 0.0
	for i, want := range []float64{.006, .023, .030, .048, .075, .091, .077, .097, .103, .088, .084, .058, .049, .046, .037, .025, .022, .041} {
		testkit.Near(t, fmt.Sprint("age ", 11+i), steps[i].Observed-before, want, 0.001)
		before = steps[i].Observed
	}
}

func TestTwoStages(t *testing.T) {
	for i, want := range []struct{ c, se float64 }{{.785, .015}, {.830, .012}, {.854, .010}, {.845, .010}, {.866, .011}, {.851, .011}} {
		from := 20 + 5*i
		sample := both(from, from+4)
		sample.TwoStage = true
		f := fitted(t, coaleMcNeil, sample, Options{})
		line{from: from, to: from + 4, c: want.c}.check(t, "4.2", f)
		// The paper's standard error takes the first stage as known, and so is smaller.
		known := holding("mean", figure(f, "mean").Value)
		known.Fixed = append(known.Fixed, holding("sd", figure(f, "sd").Value).Fixed...)
		second := fitted(t, coaleMcNeil, sample.Household, known)
		line{from: from, to: from + 4, seC: want.se}.check(t, "4.2", second)
		if figure(f, "c").SE <= figure(second, "c").SE {
			t.Errorf("from %d: the first stage added nothing to the standard error", from)
		}
	}
}

func TestJointCohorts(t *testing.T) {
	for _, l := range []line{
		{20, 24, 21.798, 6.135, .808, .524, .398, .046, 60.0, 52, .106},
		{25, 29, 21.396, 6.112, .838, .376, .314, .021, 83.6, 77, .284},
		{30, 34, 20.697, 5.068, .856, .250, .216, .012, 130.4, 102, .031},
		{35, 39, 20.441, 5.383, .846, .253, .213, .010, 148.3, 131, .143},
		{40, 44, 21.232, 5.763, .866, .265, .224, .011, 135.9, 149, .771},
		{45, 49, 21.692, 6.124, .851, .306, .254, .011, 168.9, 176, .636},
	} {
		l.check(t, "4.3", fitted(t, coaleMcNeil, both(l.from, l.to), Options{}))
	}
	for _, l := range []line{
		{15, 19, 41.39, 15.18, 14.192, 0, 0, 0, 32.3, 32, .450},
		{20, 24, 21.80, 6.14, .808, .524, .398, .046, 65.0, 52, .106},
	} {
		l.check(t, "4.4", fitted(t, coaleMcNeil, both(l.from, l.to), Options{}))
	}
	for _, l := range []line{
		{15, 19, 24.18, 7.10, .90, .346, .317, 0, 45.3, 33, .075},
		{15, 19, 23.88, 6.93, .85, .342, .316, 0, 46.4, 33, .060},
		{20, 24, 22.77, 6.84, .90, .157, .170, 0, 68.6, 53, .073},
		{20, 24, 22.24, 6.46, .85, .180, .181, 0, 66.1, 53, .107},
		{25, 29, 22.34, 6.89, .90, .215, .193, 0, 91.6, 78, .139},
		{25, 29, 21.57, 6.26, .85, .217, .188, 0, 84.1, 78, .298},
	} {
		l.check(t, fmt.Sprint("4.4 with c ", l.c), fitted(t, coaleMcNeil, both(l.from, l.to), holding("c", l.c)))
	}
}

func TestAllWomenCohorts(t *testing.T) {
	for _, c := range []cohort{
		{line{20, 24, 21.620, 6.012, .887, .609, .459, .064, 61.6, 52, .170}, 44.0, 42},
		{line{25, 29, 21.272, 6.017, .910, .363, .304, .025, 80.3, 77, .376}, 67.3, 62},
		{line{30, 34, 20.643, 5.021, .915, .238, .205, .014, 124.7, 102, .063}, 90.9, 82},
		{line{35, 39, 20.440, 5.383, .885, .252, .217, .013, 143.5, 132, .233}, 111.2, 106},
		{line{40, 44, 21.219, 5.752, .919, .270, .221, .013, 127.6, 152, .926}, 99.5, 122},
		{line{45, 49, 21.683, 6.115, .908, .305, .252, .015, 166.9, 182, .783}, 136.1, 146},
	} {
		c.check(t, "5.2", fitted(t, coaleMcNeil, allWomen(c.from, c.to), Options{}))
	}
}

func TestYoungestCohortCannotTellItsLevel(t *testing.T) {
	for _, sample := range []Sample{allWomen(15, 19), both(15, 19)} {
		f := fitted(t, coaleMcNeil, sample, Options{})
		if c := figure(f, "c"); c.Value < 2 || !c.Unidentified || c.SE != 0 || !strings.Contains(strings.Join(f.Warnings, ""), "c is not identified") {
			t.Errorf("%T: c is %+v, with the warnings %q", sample, c, f.Warnings)
		}
	}
	// Section 5.2 gives these to one decimal.
	for c, want := range map[float64][2]float64{0.9: {23.7, 7.0}, 0.85: {23.4, 6.8}} {
		mean, sd := fitted(t, coaleMcNeil, allWomen(15, 19), holding("c", c)).Curve.Moments()
		testkit.Near(t, "mean", mean, want[0], 0.05)
		testkit.Near(t, "sd", sd, want[1], 0.05)
	}
}

// Table 5.4 takes two cohorts back to earlier interviews.
func TestCohortsSeenEarlier(t *testing.T) {
	for now, lines := range map[int][]line{
		35: {
			{20, 24, 20.16, 0, .875, .507, 0, .051, 0, 0, .256},
			{25, 29, 20.00, 0, .852, .315, 0, .023, 0, 0, .727},
			{30, 34, 20.13, 0, .864, .256, 0, .017, 0, 0, .592},
			{35, 39, 20.44, 0, .885, .255, 0, .014, 0, 0, .233},
		},
		40: {
			{20, 24, 22.58, 0, 1.090, .929, 0, .113, 0, 0, .993},
			{25, 29, 21.87, 0, .981, .554, 0, .041, 0, 0, .922},
			{30, 34, 21.40, 0, .935, .365, 0, .019, 0, 0, .826},
			{35, 39, 21.17, 0, .917, .298, 0, .015, 0, 0, .870},
			{40, 44, 21.22, 0, .919, .284, 0, .013, 0, 0, .926},
		},
	} {
		for _, l := range lines {
			women := printedWomen(now, now+4)
			for i := range women {
				women[i].Age -= float64(now - l.from)
				women[i].Married = women[i].Married && women[i].AgeAtMarriage <= women[i].Age
			}
			l.check(t, fmt.Sprint("5.4 now ", now), fitted(t, coaleMcNeil, Survey{Women: women}, Options{}))
		}
	}
}

// Appendix Table 3's rows in italics: ever-married (I), both (B) and all women (A).
func TestMarriagesAtTheCurrentAgeKept(t *testing.T) {
	for _, lines := range [][3]line{
		{{20, 24, 21.626, 6.005, 0, .566, .427, 0, 0, 0, .143}, {20, 24, 21.859, 6.161, .813, .505, .389, .045, 0, 0, .129}, {20, 24, 21.614, 5.996, .891, .501, .381, .053, 0, 0, .215}},
		{{25, 29, 21.176, 5.946, 0, .353, .300, 0, 0, 0, .343}, {25, 29, 21.337, 6.070, .835, .366, .307, .021, 0, 0, .328}, {25, 29, 21.250, 6.003, .906, .352, .296, .024, 0, 0, .400}},
		{{30, 34, 20.649, 5.026, 0, .245, .211, 0, 0, 0, .042}, {30, 34, 20.721, 5.089, .856, .245, .211, .011, 0, 0, .022}, {30, 34, 20.669, 5.043, .917, .273, .232, .016, 0, 0, .058}},
		{{35, 39, 20.510, 5.448, 0, .251, .218, 0, 0, 0, .182}, {35, 39, 20.517, 5.455, .846, .254, .219, .009, 0, 0, .139}, {35, 39, 20.516, 5.453, .890, .252, .218, .012, 0, 0, .209}},
		{{40, 44, 21.194, 5.727, 0, .280, .237, 0, 0, 0, .929}, {40, 44, 21.218, 5.750, .866, .271, .234, .011, 0, 0, .794}, {40, 44, 21.205, 5.738, .919, .269, .224, .013, 0, 0, .955}},
		{{45, 49, 21.677, 6.109, 0, .318, .264, 0, 0, 0, .683}, {45, 49, 21.684, 6.116, .851, .305, .252, .011, 0, 0, .651}, {45, 49, 21.675, 6.108, .908, .304, .251, .015, 0, 0, .849}},
	} {
		joint, all := both(lines[0].from, lines[0].to), allWomen(lines[0].from, lines[0].to)
		joint.Survey.KeepCurrentAge, all.KeepCurrentAge = true, true
		for i, sample := range []Sample{joint.Survey, joint, all} {
			lines[i].check(t, "appendix 3 "+"IBA"[i:i+1], fitted(t, coaleMcNeil, sample, Options{}))
		}
	}
}

func TestExactAges(t *testing.T) {
	type row struct {
		line
		distance float64
	}
	for table, all := range map[string][]row{
		"6.1": {
			{line{20, 24, 21.57, 6.01, .895, .480, .363, .050, 0, 0, 0}, .024},
			{line{25, 29, 21.17, 5.97, .904, .332, .276, .023, 0, 0, 0}, .023},
			{line{30, 34, 20.61, 5.06, .917, .253, .211, .014, 0, 0, 0}, .020},
			{line{35, 39, 20.45, 5.42, .889, .244, .212, .014, 0, 0, 0}, .041},
			{line{40, 44, 21.15, 5.75, .919, .269, .233, .013, 0, 0, 0}, .033},
			{line{45, 49, 21.69, 6.40, .913, .333, .273, .014, 0, 0, 0}, .042},
		},
		"6.2": {
			{line{20, 24, 21.51, 5.97, 0, .517, .395, 0, 0, 0, 0}, .053},
			{line{25, 29, 21.10, 5.91, 0, .327, .274, 0, 0, 0, 0}, .037},
			{line{30, 34, 20.60, 5.05, 0, .245, .207, 0, 0, 0, 0}, .028},
			{line{35, 39, 20.45, 5.42, 0, .253, .216, 0, 0, 0, 0}, .038},
			{line{40, 44, 21.15, 5.74, 0, .282, .232, 0, 0, 0, 0}, .037},
			{line{45, 49, 21.69, 6.40, 0, .342, .277, 0, 0, 0, 0}, .047},
		},
	} {
		for _, r := range all {
			women, _ := exactWomen(t, r.from, r.to+r.to/49) // the paper's 408 women of 45-49 include two just turned 50
			f := fitted(t, coaleMcNeil, Survey{Women: women, Exact: true, EverMarried: table == "6.2"}, Options{})
			r.check(t, table, f)
			cellIs(t, fmt.Sprintf("%s, %d-%d, D", table, r.from, r.to), f.Distance, r.distance, 0.001)
		}
	}
}

// Appendix Table 5, by its first column; the rest of each row from 0 runs backwards.
func TestStandardizedSchedule(t *testing.T) {
	for z, want := range map[float64]float64{-1.7: .0014, -1.5: .0088, -1: .1155, -0.5: .3526, 0: .5893, 0.2: .6652, 0.4: .7292} {
		testkit.Near(t, fmt.Sprint("G at ", z), schedules.CoaleMcNeil{C: 1, SD: 1}.CDF(z), want, 0.0003)
	}
}
