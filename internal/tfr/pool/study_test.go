package pool

import (
	"fmt"
	"math"
	"testing"

	"github.com/marriagemkt/marriagemkt/internal/realdata"
	"github.com/marriagemkt/marriagemkt/internal/testkit"
	"github.com/marriagemkt/marriagemkt/internal/tfr"
	"github.com/marriagemkt/marriagemkt/internal/trend"
)

func starts(t *testing.T) []Start {
	t.Helper()
	return realdata.Sample(testkit.Must(Read(realdata.Path(t, "world/fertility.csv"))), 13)
}

func TestStudyRule(t *testing.T) {
	all := starts(t)
	years := []int{5, 10, 20}
	scores := make([]Misses, len(years))
	for fold := range Folds {
		scored, others := Split(all, fold)
		r := Rule(others)
		t.Logf("without fold %d: %+v", fold, r)
		for _, s := range scored {
			path := r.Path(s.Past, len(s.Later))
			for i, ahead := range years {
				if ahead <= len(path) {
					scores[i].Add(&s, ahead, path[ahead-1])
				}
			}
		}
	}
	for i, m := range scores {
		t.Logf("total fertility at %d years over frozen rates' error: %.2f from %s, %.2f from %s",
			years[i], m.Ratio(0), Groups[0], m.Ratio(1), Groups[1])
	}
	testkit.Near(t, "at ten years, from low fertility", scores[1].Ratio(0), 0, 0.95)
	testkit.Near(t, "at ten years, from high fertility", scores[1].Ratio(1), 0, 0.50)
	if realdata.Whole() && Rule(all) != tfr.Pooled {
		t.Errorf("all countries choose %+v, and Pooled is %+v", Rule(all), tfr.Pooled)
	}
}

func TestStudyDoubt(t *testing.T) {
	all := starts(t)
	spans := [][2]int{{1, Horizon}, {1, 5}, {6, 10}, {11, Horizon}}
	scores := make([][2]intervals, len(spans))
	var floorAlone, pastAlone [2]intervals
	for fold := range Folds {
		scored, others := Split(all, fold)
		r := Rule(others)
		d := Doubt(r, others)
		t.Logf("without fold %d: %+v", fold, d)
		for _, s := range scored {
			whole := try(r, s)
			for i, span := range spans {
				scores[i][s.Group].add(d.Drift(whole.record), whole, span[0], span[1])
			}
			pastAlone[s.Group].add(walkOf(s.Past), whole, 1, Horizon)
			s.Past = s.Past[len(s.Past)-1-tfr.SlopeYears:]
			short := try(r, s)
			floorAlone[s.Group].add(d.Drift(short.record), short, 1, Horizon)
		}
	}
	for group, name := range Groups {
		for i, span := range spans {
			t.Logf("total fertility from %s, %d-%d years on: %s", name, span[0], span[1], describe(scores[i][group]))
		}
		t.Logf("from %s, with four years of history: %s", name, describe(floorAlone[group]))
		t.Logf("from %s, sized by the country's past changes alone: %s", name, describe(pastAlone[group]))
		testkit.Near(t, "the share inside, from "+name, scores[0][group].inside/scores[0][group].n, 0.9, 0.05)
	}
	if realdata.Whole() && Doubt(tfr.Pooled, all) != tfr.PooledDoubt {
		t.Errorf("all countries choose %+v, and PooledDoubt is %+v", Doubt(tfr.Pooled, all), tfr.PooledDoubt)
	}
}

func describe(v intervals) string {
	return fmt.Sprintf("%.1f%% inside the 90%% intervals, interval score %.3f", 100*v.inside/v.n, v.score/v.n)
}

// walkOf is the simple rule: the drift that moves as far as the last 40 years did.
func walkOf(past []float64) float64 {
	var levels []float64
	for _, total := range past[max(len(past)-41, 0):] {
		levels = append(levels, math.Log(total))
	}
	return trend.RandomWalk(levels)
}
