package estimate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Survey is women's ages at the interview and at first marriage: Rodríguez and
// Trussell's sections 3, 5 and 6.
type Survey struct {
	Women []Woman
	// EverMarried says that only the married were asked, so that the sample is
	// truncated. Otherwise it is censored.
	EverMarried bool
	// Exact says that ages are exact, and not completed years.
	Exact bool
	// KeepCurrentAge uses the marriages at a woman's present completed age, by
	// taking her to be half a year past her birthday. Otherwise her history ends
	// at that birthday.
	KeepCurrentAge bool
	// Covariates move each woman's curve along, as in Kaneko's section 3.2.
	Covariates []Covariate
}

// Woman is one respondent, or several alike.
type Woman struct {
	Age           float64 // at the interview
	Married       bool    // ever, whatever her status is today
	AgeAtMarriage float64 // at the first
	// Count is the number of such women, and Weight the survey weight of each.
	// Either is taken as 1 if it is 0.
	Count, Weight float64
	// Rival says that her marriage was of another type than the one being
	// fitted, so that her history ends there: a competing risk.
	Rival bool
}

// record is a woman's history as the likelihood sees it.
type record struct {
	// end is the exact age to which she is followed.
	end float64
	// rival says that a marriage of another type ended her history.
	married, rival bool
	// from and to bound her age at marriage, and are equal if it is exact.
	from, to float64
	// count is the women's total weight, and squares that of their squared weights.
	count, squares float64
	// cohort is her completed age at the interview.
	cohort int32
	// row is her place in the survey, until [newRegression] makes it her row of covariates.
	row int32
}

// history is a survey's records, with what the tests need to know of them.
type history struct {
	records          []record
	truncated, exact bool
	// youngest and oldest are the completed ages of the first and last marriages.
	youngest, oldest float64
}

// record returns what the likelihood sees of the woman at a place in the survey.
func (s Survey) record(i int) record {
	w := &s.Women[i]
	count := cmp.Or(w.Count, 1)
	weight := cmp.Or(w.Weight, 1)
	r := record{
		end:     w.Age,
		married: w.Married,
		from:    w.AgeAtMarriage,
		to:      w.AgeAtMarriage,
		count:   count * weight,
		squares: count * weight * weight,
		cohort:  int32(w.Age),
		row:     int32(i),
	}
	if !s.Exact {
		r.end = math.Floor(w.Age)
		if s.KeepCurrentAge {
			r.end += 0.5
		}
		r.from = math.Floor(w.AgeAtMarriage)
		r.to = min(r.from+1, r.end)
		r.married = w.Married && r.from < r.end
	}
	if r.married && w.Rival {
		r.end = (r.from + r.to) / 2
		r.married = false
		r.rival = true
	}
	return r
}

// history checks the women's answers, and returns them as records.
func (s Survey) history() (*history, error) {
	h := &history{truncated: s.EverMarried, exact: s.Exact, youngest: math.Inf(1)}
	for i, w := range s.Women {
		validAges := validAge(w.Age) && (!w.Married || validAge(w.AgeAtMarriage))
		switch {
		case !validAges || !validCount(w.Count) || !validCount(w.Weight):
			return nil, input.Errorf("woman %d: an age, count or weight is negative or not a number", i+1)
		case w.Married && w.AgeAtMarriage > w.Age && (s.Exact || math.Floor(w.AgeAtMarriage) > w.Age):
			return nil, input.Errorf("woman %d: married at %v, after the interview at age %v",
				i+1, w.AgeAtMarriage, w.Age)
		case w.Rival && s.EverMarried:
			return nil, input.Errorf("competing risks need a sample of all women, married or not")
		}
		r := s.record(i)
		if r.married {
			h.youngest = min(h.youngest, r.from)
			h.oldest = max(h.oldest, r.from)
		}
		if r.married || !s.EverMarried {
			h.records = append(h.records, r)
		}
	}
	if math.IsInf(h.youngest, 1) {
		return nil, errNoMarriages()
	}
	return h, nil
}

// rescale makes survey weights add up to Kish's effective sample size. It
// returns that size over the number of women, or 0 if there are no weights.
func (s Survey) rescale(h *history) float64 {
	if !slices.ContainsFunc(s.Women, func(w Woman) bool { return w.Weight != 0 }) {
		return 0
	}
	var women, sum, squares float64
	for _, r := range h.records {
		women += r.count * r.count / r.squares // (n·w)²/(n·w²) is n, the women in the record
		sum += r.count
		squares += r.squares
	}
	for i := range h.records {
		h.records[i].count *= sum / squares
		h.records[i].squares *= sum / squares * sum / squares
	}
	return sum * sum / squares / women
}

func (s Survey) design(method Method) (*design, error) {
	h, err := s.history()
	if err != nil {
		return nil, err
	}
	d := &design{survey: h, conditional: s.EverMarried, sized: true}
	if effective := s.rescale(h); effective > 0 {
		d.weighted = true
		d.notes = append(d.notes, fmt.Sprintf(
			"the weights cut the effective sample to %.0f%% of the women, and the tests use that size", 100*effective))
	}
	d.rough = roughly(h.productLimit())
	if s.Exact || len(s.Covariates) > 0 || slices.ContainsFunc(s.Women, func(w Woman) bool { return w.Rival }) {
		if method != MaximumLikelihood {
			return nil, input.Errorf("%v needs a table of counts; "+
				"exact ages, covariates and competing risks are fitted by ml", method)
		}
		d.layout = individual
		d.regression, err = newRegression(s.Covariates, h.records, len(s.Women))
		if err != nil {
			return nil, err
		}
		d.addIndividuals(h)
	} else {
		d.addCohorts(h)
	}
	return d, nil
}

// cellOf returns the cell of an outcome. The youngest age at marriage is open
// below: a curve's far tail is not to be trusted.
func (d *design) cellOf(h *history, r record) cell {
	c := cell{outcome: notBy, from: none, to: none, given: none, cohort: r.cohort, age: none}
	if h.truncated {
		c.given = d.edge(r.end, r.row)
	}
	switch {
	case !r.married:
		c.to = d.edge(r.end, r.row)
		return c
	case h.exact:
		c.outcome = at
		c.to = d.point(point{age: r.to, row: r.row, density: true})
	case r.from == h.youngest:
		c.outcome = by
		c.to = d.edge(r.to, r.row)
	default:
		c.outcome = between
		c.from = d.edge(r.from, r.row)
		c.to = d.edge(r.to, r.row)
	}
	c.age = int32(r.from)
	return c
}

// addIndividuals gives a cell to each outcome that happened. Women alike share one.
func (d *design) addIndividuals(h *history) {
	index := map[cell]int{}
	for _, r := range h.records {
		c := d.cellOf(h, r)
		c.cohort = none
		i, ok := index[c]
		if !ok {
			i = len(d.cells)
			index[c] = i
			d.cells = append(d.cells, c)
		}
		d.cells[i].count += r.count
		d.cells[i].squares += r.squares
		d.women += r.count
	}
}

// addCohorts gives each age at the interview a cell for every outcome.
func (d *design) addCohorts(h *history) {
	byCohort := func(a, b record) int { return int(a.cohort - b.cohort) }
	records := slices.SortedStableFunc(slices.Values(h.records), byCohort)
	for i := 0; i < len(records); {
		cohort, end := records[i].cohort, records[i].end
		start := len(d.cells)
		for age := h.youngest; age < end; age++ {
			c := d.cellOf(h, record{end: end, married: true, from: age, to: min(age+1, end), cohort: cohort})
			c.beyond = h.truncated && age > h.oldest
			d.cells = append(d.cells, c)
		}
		if !h.truncated {
			d.cells = append(d.cells, d.cellOf(h, record{end: end, cohort: cohort}))
		}
		for ; i < len(records) && records[i].cohort == cohort; i++ {
			c := &d.cells[len(d.cells)-1]
			if records[i].married {
				c = &d.cells[start+int(records[i].from-h.youngest)]
			}
			c.count += records[i].count
			c.squares += records[i].squares
		}
		if end <= h.youngest { // too young to have had any outcome but one
			d.cells = d.cells[:start]
			continue
		}
		d.endGroup()
	}
}
