package estimate

import (
	"cmp"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Status is a census or household table of marital status by age, read as one
// cohort's history: Rodríguez and Trussell's section 2.
type Status []StatusRow

// StatusRow is the women of one age.
type StatusRow struct {
	// Age is exact: x + ½ for those aged x in completed years.
	Age                       float64
	EverMarried, NeverMarried float64
	// EverSquares and NeverSquares are the sums of the women's squared survey
	// weights. They are 0 for plain counts.
	EverSquares, NeverSquares float64
}

// StatusOf counts women's present status by completed age. Survey weights are
// scaled to the effective size of the sample.
func StatusOf(women []Woman) Status {
	var sum, squares float64
	weighted := false
	for _, w := range women {
		count, weight := cmp.Or(w.Count, 1), cmp.Or(w.Weight, 1)
		sum, squares, weighted = sum+count*weight, squares+count*weight*weight, weighted || w.Weight != 0
	}
	var s Status
	for _, w := range women {
		age := math.Floor(w.Age) + 0.5
		i, found := slices.BinarySearchFunc(s, age, func(r StatusRow, age float64) int { return cmp.Compare(r.Age, age) })
		if !found {
			s = slices.Insert(s, i, StatusRow{Age: age})
		}
		count, own := &s[i].NeverMarried, &s[i].NeverSquares
		if w.Married {
			count, own = &s[i].EverMarried, &s[i].EverSquares
		}
		weight := 1.0
		if weighted {
			weight = cmp.Or(w.Weight, 1) * sum / squares
			*own += cmp.Or(w.Count, 1) * weight * weight
		}
		*count += cmp.Or(w.Count, 1) * weight
	}
	return s
}

func (s Status) design(Method) (*design, error) {
	d := &design{layout: tabulated, sized: true}
	if err := s.addTo(d); err != nil {
		return nil, err
	}
	rows := slices.SortedFunc(slices.Values(s), func(a, b StatusRow) int { return cmp.Compare(a.Age, b.Age) })
	var curve []Step
	for _, r := range rows {
		if n := r.EverMarried + r.NeverMarried; n > 0 {
			curve = append(curve, Step{Age: r.Age, Observed: r.EverMarried / n})
		}
	}
	d.rough = roughly(curve)
	d.late = curve[0].Observed > 0.9*d.rough[0]
	return d, nil
}

func (s Status) addTo(d *design) error {
	married := 0.0
	for i, r := range s {
		if !validAge(r.Age) || !validCount(r.EverMarried) || !validCount(r.NeverMarried) {
			return input.Errorf("row %d: an age or count is negative or not a number", i+1)
		}
		to, age := d.edge(r.Age, 0), int32(r.Age)
		d.cells = append(d.cells,
			cell{outcome: by, from: none, to: to, given: none, count: r.EverMarried, squares: cmp.Or(r.EverSquares, r.EverMarried), cohort: age, age: none},
			cell{outcome: notBy, from: none, to: to, given: none, count: r.NeverMarried, squares: cmp.Or(r.NeverSquares, r.NeverMarried), cohort: age, age: none})
		d.endGroup()
		married, d.weighted = married+r.EverMarried, d.weighted || r.EverSquares+r.NeverSquares > 0
	}
	if married == 0 {
		return errNoMarriages()
	}
	if s.looksLikeShares() {
		d.notes = append(d.notes, "the table of status has the same total at every age, as shares do; standard errors and tests hold only if these are numbers of women")
	}
	return nil
}

func (s Status) looksLikeShares() bool {
	return len(s) > 2 && slices.ContainsFunc([]float64{1, 100, 1000}, func(whole float64) bool {
		return !slices.ContainsFunc(s, func(r StatusRow) bool { return math.Abs(r.EverMarried+r.NeverMarried-whole) > 0.011*whole })
	})
}

func errNoMarriages() error {
	return input.Errorf("the sample has no marriages, so there is no schedule to fit")
}

func validAge(age float64) bool { return age >= 0 && age <= 131 }
func validCount(n float64) bool { return n >= 0 && n < 1e15 }

// roughly reads a level, mean and spread from a cumulative curve that may be
// noisy and unfinished.
func roughly(curve []Step) [3]float64 {
	if len(curve) == 0 {
		return [3]float64{0.85, 23, 5}
	}
	level := 0.0
	last := curve[len(curve)-max(len(curve)/8, 1):]
	for _, s := range last {
		level += s.Observed / float64(len(last))
	}
	// The age at which a share is reached, counting every age that falls short.
	reaches := func(share float64) float64 {
		age := curve[0].Age
		for i := 1; i < len(curve); i++ {
			if curve[i-1].Observed < share*level {
				age += curve[i].Age - curve[i-1].Age
			}
		}
		return age
	}
	sd := min(max((reaches(0.85)-reaches(0.15))/1.8, 3), 12)
	return [3]float64{min(max(level, 1e-3), 0.98), reaches(0.5) + 0.2*sd, sd}
}

// Joint is a survey of ever-married women with a table of marital status, which
// together give the level: Rodríguez and Trussell's section 4.
type Joint struct {
	Survey    Survey
	Household Status
	// TwoStage takes the shape from the survey alone, and then only the level
	// from the household.
	TwoStage bool
}

func (j Joint) design(method Method) (*design, error) {
	if !j.Survey.EverMarried || len(j.Survey.Covariates) > 0 {
		return nil, input.Errorf("a household table goes with a sample of ever-married women, without covariates")
	}
	d, err := j.Survey.design(method)
	if err != nil {
		return nil, err
	}
	first := len(d.cells)
	if d.layout == individual {
		d.groups = []int{first}
	}
	if err := j.Household.addTo(d); err != nil {
		return nil, input.Errorf("the household table: %v", err)
	}
	married, all := 0.0, 0.0
	for _, r := range j.Household {
		married, all = married+r.EverMarried, all+r.EverMarried+r.NeverMarried
	}
	d.conditional, d.rough[0] = false, math.Min(1.1*married/all, 0.95)
	return d, nil
}
