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
	// mean and sd, over the records, centre and scale the value.
	mean, sd float64
}

// maxTerms limits the coefficients. More are likely a number read as categories, and would be slow to fit.
const maxTerms = 60

// terms returns one term for a number, or one for each category but the reference.
func (c Covariate) terms(records []record, women int) ([]term, error) {
	if max(len(c.Numbers), len(c.Categories)) != women {
		return nil, input.Errorf("the covariate %s needs a value for each woman", c.Name)
	}
	if c.Categories == nil {
		return []term{{covariate: c.Name, name: c.Name, value: func(i int32) float64 { return c.Numbers[i] }}}, nil
	}
	var categories []string
	for _, r := range records {
		category := c.Categories[r.row]
		i, found := slices.BinarySearch(categories, category)
		if found {
			continue
		}
		categories = slices.Insert(categories, i, category)
		if len(categories) > maxTerms {
			return nil, input.Errorf("the covariate %s has over %d categories; group them", c.Name, maxTerms)
		}
	}
	reference := slices.Index(categories, c.Reference)
	if c.Reference == "" {
		reference = 0
	} else if reference < 0 {
		return nil, input.Errorf("the covariate %s has no category %q; %s",
			c.Name, c.Reference, input.Suggest(c.Reference, categories))
	}
	if len(categories) == 1 {
		return nil, input.Errorf("the covariate %s is %q for every woman; leave it out", c.Name, categories[0])
	}
	var terms []term
	base := categories[reference]
	for _, category := range slices.Delete(categories, reference, reference+1) {
		indicator := func(i int32) float64 {
			if c.Categories[i] == category {
				return 1
			}
			return 0
		}
		terms = append(terms, term{covariate: c.Name, name: c.Name + "=" + category, reference: base, value: indicator})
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
	// Women with the same covariates share a row, found by its bits.
	index := map[string]int32{}
	row := make([]float64, len(r.terms))
	var key []byte
	for i := range records {
		key = key[:0]
		for j, t := range r.terms {
			row[j] = (t.value(records[i].row) - t.mean) / t.sd
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(row[j]))
		}
		id, ok := index[string(key)]
		if !ok {
			id = int32(len(r.rows))
			index[string(key)] = id
			r.rows = append(r.rows, slices.Clone(row))
		}
		records[i].row = id
	}
	if len(r.terms) == 0 {
		return nil, nil
	}
	return r, r.checkIndependent()
}

// measure finds the term's mean and standard deviation.
func (t *term) measure(records []record) error {
	n := float64(len(records))
	first := t.value(records[0].row)
	varies := false
	for _, r := range records {
		v := t.value(r.row)
		t.mean += v / n
		varies = varies || v != first
	}
	variance := 0.0
	for _, r := range records {
		deviation := t.value(r.row) - t.mean
		variance += deviation * deviation / n
	}
	t.sd = math.Sqrt(variance)
	if !varies || !(t.sd > 0 && t.sd < math.MaxFloat64) {
		return input.Errorf("the covariate %s does not vary, or is not a number; leave it out", t.name)
	}
	return nil
}

// checkIndependent names the first term that those before it determine.
func (r *regression) checkIndependent() error {
	const (
		// A term is determined if the others explain all of its variation but this share, which is rounding.
		unexplained = 1e-9
		// A term with a smaller weight in that explanation plays no part in it.
		leastWeight = 1e-6
	)
	n := len(r.terms)
	products := mat.NewSymDense(n, nil)
	for _, row := range r.rows {
		products.SymRankOne(products, 1/float64(len(r.rows)), mat.NewVecDense(n, row))
	}
	for j := 1; j < n; j++ {
		var factor mat.Cholesky
		var weights mat.VecDense
		// Regress term j on those before it.
		with := mat.NewVecDense(j, mat.Row(nil, j, products)[:j])
		solved := factor.Factorize(products.SliceSym(0, j)) && factor.SolveVecTo(&weights, with) == nil
		if solved && mat.Dot(&weights, with) < (1-unexplained)*products.At(j, j) {
			continue
		}
		var others []string
		for i := range weights.Len() {
			if math.Abs(weights.AtVec(i)) > leastWeight {
				others = append(others, r.terms[i].name)
			}
		}
		return input.Errorf("the covariates are collinear: %s follows from %s; leave one out",
			r.terms[j].name, input.Join(others, "and"))
	}
	return nil
}

// uncentre measures the covariates from 0, and not from their means.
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
