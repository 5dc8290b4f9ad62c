package estimate

import (
	"encoding/binary"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/marriagemkt/marriagemkt/internal/input"
)

// Covariate is a characteristic with a value for each woman of a [Survey]. Give
// either Numbers or Categories.
type Covariate struct {
	Name       string
	Numbers    []float64
	Categories []string
	// Reference is the category that the others are compared with. If it is
	// empty, that is the first in alphabetical order.
	Reference string
}

// regression holds the distinct rows of covariates, centred and scaled so that
// the search is as easy for a year of birth as for a 0 or 1.
type regression struct {
	terms []term
	rows  [][]float64
}

// term is one coefficient.
type term struct {
	covariate, name string
	// reference is the category that this one is compared with, if it is one.
	reference string
	value     func(woman int32) float64
	mean, sd  float64
}

const maxTerms = 60

func (c Covariate) terms(records []record, women int) ([]term, error) {
	if max(len(c.Numbers), len(c.Categories)) != women {
		return nil, input.Errorf("the covariate %s needs a value for each woman", c.Name)
	}
	if c.Categories == nil {
		return []term{{covariate: c.Name, name: c.Name, value: func(i int32) float64 { return c.Numbers[i] }}}, nil
	}
	var levels []string
	for _, r := range records {
		if i, found := slices.BinarySearch(levels, c.Categories[r.row]); !found {
			if levels = slices.Insert(levels, i, c.Categories[r.row]); len(levels) > maxTerms {
				return nil, input.Errorf("the covariate %s has over %d categories; group them", c.Name, maxTerms)
			}
		}
	}
	reference := slices.Index(levels, c.Reference)
	if c.Reference == "" {
		reference = 0
	} else if reference < 0 {
		return nil, input.Errorf("the covariate %s has no category %q; %s", c.Name, c.Reference, input.Suggest(c.Reference, levels))
	}
	if len(levels) == 1 {
		return nil, input.Errorf("the covariate %s is %q for every woman; leave it out", c.Name, levels[0])
	}
	var terms []term
	base := levels[reference]
	for _, level := range slices.Delete(levels, reference, reference+1) {
		terms = append(terms, term{covariate: c.Name, name: c.Name + "=" + level, reference: base, value: func(i int32) float64 {
			if c.Categories[i] == level {
				return 1
			}
			return 0
		}})
	}
	return terms, nil
}

// newRegression points each record at its row of covariates. It returns nil if there are none.
func newRegression(covariates []Covariate, records []record, women int) (*regression, error) {
	r := &regression{}
	for _, c := range covariates {
		terms, err := c.terms(records, women)
		if err != nil {
			return nil, err
		}
		r.terms = append(r.terms, terms...)
	}
	if len(r.terms) > maxTerms {
		return nil, input.Errorf("the covariates make %d coefficients, and the limit is %d", len(r.terms), maxTerms)
	}
	for i := range r.terms {
		if err := r.terms[i].measure(records); err != nil {
			return nil, err
		}
	}
	index, row, key := map[string]int32{}, make([]float64, len(r.terms)), []byte{}
	for i := range records {
		key = key[:0]
		for j, t := range r.terms {
			row[j] = (t.value(records[i].row) - t.mean) / t.sd
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(row[j]))
		}
		id, ok := index[string(key)]
		if !ok {
			id, index[string(key)], r.rows = int32(len(r.rows)), int32(len(r.rows)), append(r.rows, slices.Clone(row))
		}
		records[i].row = id
	}
	if len(r.terms) == 0 {
		return nil, nil
	}
	return r, r.checkIndependent()
}

func (t *term) measure(records []record) error {
	n, first, varies := float64(len(records)), t.value(records[0].row), false
	for _, r := range records {
		v := t.value(r.row)
		t.mean, varies = t.mean+v/n, varies || v != first
	}
	for _, r := range records {
		t.sd += (t.value(r.row) - t.mean) * (t.value(r.row) - t.mean) / n
	}
	if t.sd = math.Sqrt(t.sd); !varies || !(t.sd > 0 && t.sd < math.MaxFloat64) {
		return input.Errorf("the covariate %s does not vary, or is not a number; leave it out", t.name)
	}
	return nil
}

// checkIndependent names the first term that those before it determine.
func (r *regression) checkIndependent() error {
	n := len(r.terms)
	products := mat.NewSymDense(n, nil)
	for _, row := range r.rows {
		products.SymRankOne(products, 1/float64(len(r.rows)), mat.NewVecDense(n, row))
	}
	for j := 1; j < n; j++ {
		var factor mat.Cholesky
		var weights mat.VecDense
		with := mat.NewVecDense(j, mat.Row(nil, j, products)[:j])
		if factor.Factorize(products.SliceSym(0, j)) && factor.SolveVecTo(&weights, with) == nil && mat.Dot(&weights, with) < (1-1e-9)*products.At(j, j) {
			continue
		}
		var others []string
		for i := range weights.Len() {
			if math.Abs(weights.AtVec(i)) > 1e-6 {
				others = append(others, r.terms[i].name)
			}
		}
		return input.Errorf("the covariates are collinear: %s follows from %s; leave one out", r.terms[j].name, input.Join(others, "and"))
	}
	return nil
}

func (r *regression) uncentre() {
	for j := range r.terms {
		for _, row := range r.rows {
			row[j] += r.terms[j].mean / r.terms[j].sd
		}
		r.terms[j].mean = 0
	}
}

// shiftsTo fills dst with each row's delay, plus a common extra one.
func (r *regression) shiftsTo(dst, coefficients []float64, extra float64) {
	for i, row := range r.rows {
		dst[i] = extra
		for j, v := range row {
			dst[i] += v * coefficients[j]
		}
	}
}
