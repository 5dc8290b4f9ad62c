package estimate

import (
	"math"
	"runtime"
	"sync"

	"github.com/marriagemkt/marriagemkt/schedules"
)

// evaluator finds the cells' chances, and keeps its scratch space.
type evaluator struct {
	*design
	// tails holds the CDF at points before the middle age, and minus the
	// survival after it, so that differences keep their precision.
	tails []float64
}

func (d *design) evaluator() *evaluator {
	return &evaluator{design: d, tails: make([]float64, len(d.points))}
}

// chancesTo fills dst with each cell's chance, when each row of covariates
// delays the curve by its shift.
func (e *evaluator) chancesTo(dst []float64, s schedules.Schedule, shifts []float64) {
	if g, ok := schedules.AsGLG(s); ok {
		s = g // spares a conversion at every point
	}
	age := func(i int32) float64 {
		if shifts == nil {
			return e.points[i].age
		}
		return e.points[i].age - shifts[e.points[i].row]
	}
	middle := e.rough.mean
	level := s.Level()
	inParallel(len(e.points), func(i int) {
		switch x := age(int32(i)); {
		case e.points[i].density:
		case x < middle:
			e.tails[i] = s.CDF(x)
		default:
			e.tails[i] = -s.Survival(x)
		}
	})
	// The CDF at point i is tails[i] + late(i).
	late := func(i int32) float64 {
		if age(i) < middle {
			return 0
		}
		return 1
	}
	_, isAdjusted := s.(schedules.Adjusted)
	inParallel(len(e.cells), func(i int) {
		var share float64
		c := &e.cells[i]
		switch {
		case c.outcome == at:
			share = s.Density(age(c.to))
		case c.outcome == between && isAdjusted:
			share = schedules.Between(s, age(c.from), age(c.to)) / level
		case c.outcome == between:
			share = max(e.tails[c.to]-e.tails[c.from]+(late(c.to)-late(c.from)), 0)
		case c.outcome == by:
			share = e.tails[c.to] + late(c.to)
		default:
			// A level above 1 can leave less than nobody; the search then steps back.
			dst[i] = 1 - level*late(c.to) - level*e.tails[c.to]
			if dst[i] < 0 {
				dst[i] = math.NaN()
			}
			return
		}
		if c.given == none {
			dst[i] = level * share
		} else { // among those married by the interview, the level cancels
			dst[i] = share / max(e.tails[c.given]+late(c.given), tiny)
		}
	})
}

// inParallel calls work for each index, on all cores if there are many.
func inParallel(n int, work func(i int)) {
	const leastPerCore = 4096 // a smaller part is not worth a goroutine
	parts := min(runtime.GOMAXPROCS(0), n/leastPerCore)
	if parts <= 1 {
		for i := range n {
			work(i)
		}
		return
	}
	var group sync.WaitGroup
	for part := range parts {
		group.Go(func() {
			for i := part * n / parts; i < (part+1)*n/parts; i++ {
				work(i)
			}
		})
	}
	group.Wait()
}
