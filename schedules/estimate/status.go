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
		count := cmp.Or(w.Count, 1)
		weight := cmp.Or(w.Weight, 1)
		sum += count * weight
		squares += count * weight * weight
		weighted = weighted || w.Weight != 0
	}
	var s Status
	for _, w := range women {
		age := math.Floor(w.Age) + 0.5
		i, found := slices.BinarySearchFunc(s, age, func(r StatusRow, age float64) int { return cmp.Compare(r.Age, age) })
		if !found {
			s = slices.Insert(s, i, StatusRow{Age: age})
		}
		count, ownSquares := &s[i].NeverMarried, &s[i].NeverSquares
		if w.Married {
			count, ownSquares = &s[i].EverMarried, &s[i].EverSquares
		}
		weight := 1.0
		if weighted {
			weight = cmp.Or(w.Weight, 1) * sum / squares
			*ownSquares += cmp.Or(w.Count, 1) * weight * weight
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
	const mostMarriages = 0.9 // after nine in ten, too little of the rise is left to place the curve
	d.late = curve[0].Observed > mostMarriages*d.rough.level
	return d, nil
}

// addTo gives each age a group of two cells: the ever married, then the never married.
func (s Status) addTo(d *design) error {
	married := 0.0
	for i, r := range s {
		if !validAge(r.Age) || !validCount(r.EverMarried) || !validCount(r.NeverMarried) {
			return input.Errorf("row %d: an age or count is negative or not a number", i+1)
		}
		ever := cell{outcome: by, from: none, to: d.edge(r.Age, 0), given: none, cohort: int32(r.Age), age: none}
		ever.count = r.EverMarried
		ever.squares = cmp.Or(r.EverSquares, r.EverMarried)
		never := ever
		never.outcome = notBy
		never.count = r.NeverMarried
		never.squares = cmp.Or(r.NeverSquares, r.NeverMarried)
		d.cells = append(d.cells, ever, never)
		d.endGroup()
		married += r.EverMarried
		d.weighted = d.weighted || r.EverSquares+r.NeverSquares > 0
	}
	if married == 0 {
		return errNoMarriages()
	}
	if s.looksLikeShares() {
		d.notes = append(d.notes, "the table of status has the same total at every age, as shares do; "+
			"standard errors and tests hold only if these are numbers of women")
	}
	return nil
}

// looksLikeShares reports whether every age adds up to 1, to 100 or to 1,000.
func (s Status) looksLikeShares() bool {
	const rounding = 0.011 // two shares rounded to whole percentages can miss their total by one
	addsUpTo := func(whole float64) bool {
		misses := func(r StatusRow) bool { return math.Abs(r.EverMarried+r.NeverMarried-whole) > rounding*whole }
		return !slices.ContainsFunc(s, misses)
	}
	return len(s) > 2 && (addsUpTo(1) || addsUpTo(100) || addsUpTo(1000))
}

func errNoMarriages() error {
	return input.Errorf("the sample has no marriages, so there is no schedule to fit")
}

const (
	maxAge   = 131  // older than anyone has lived
	maxCount = 1e15 // whole numbers are exact below this
)

func validAge(age float64) bool { return age >= 0 && age <= maxAge }
func validCount(n float64) bool { return n >= 0 && n < maxCount }

// usual is a commonplace schedule, to start from when the data show too little of their own.
var usual = outline{level: 0.85, mean: 23, sd: 5}

// roughly reads a level, mean and spread from a cumulative curve that may be
// noisy and unfinished.
func roughly(curve []Step) outline {
	if len(curve) == 0 {
		return usual
	}
	// These only place the start of a search, so they need not be exact.
	const (
		plateau            = 8          // the level is the mean over the last eighth of the curve
		minLevel, maxLevel = 1e-3, 0.98 // so that some marry and some do not
		middleInSDs        = 1.8        // from the 15th to the 85th percentile of a usual schedule
		minSD, maxSD       = 3, 12      // years
		skew               = 0.2        // the mean is about this many standard deviations past the median
	)
	level := 0.0
	last := curve[len(curve)-max(len(curve)/plateau, 1):]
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
	sd := (reaches(0.85) - reaches(0.15)) / middleInSDs
	sd = min(max(sd, minSD), maxSD)
	return outline{level: min(max(level, minLevel), maxLevel), mean: reaches(0.5) + skew*sd, sd: sd}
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
		married += r.EverMarried
		all = all + r.EverMarried + r.NeverMarried
	}
	// Some of the table's single women will yet marry, so the level starts a little above its share.
	const yetToMarry, maxStart = 1.1, 0.95
	d.rough.level = math.Min(yetToMarry*married/all, maxStart)
	d.conditional = false
	return d, nil
}
