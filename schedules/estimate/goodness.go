package estimate

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/marriagemkt/marriagemkt/demog"
)

// Goodness measures a fit. What does not apply to the sample is nil.
type Goodness struct {
	// Women is the size of the sample, or 0 for rates without exposures.
	Women float64
	// Free is the number of parameters estimated.
	Free int
	// Criterion is the value that was minimised; under maximum likelihood, the
	// deviance, or for individuals minus twice the log-likelihood.
	Criterion float64
	// SSE is the sum of squared errors in the rates or shares of Cells.
	SSE        float64
	Likelihood *Likelihood
	// OfFit tests the model against the table. Homogeneity tests that women of
	// every age at the interview followed one schedule, whatever its form.
	OfFit, Homogeneity *ChiSquare
}

// Likelihood is the maximum of the log-likelihood, without constants, and the
// criteria that charge for parameters.
type Likelihood struct{ Log, AIC, BIC float64 }

// ChiSquare is a likelihood-ratio test and Pearson's, with their p-values.
type ChiSquare struct {
	Deviance, Pearson   float64
	DF                  int // degrees of freedom
	DevianceP, PearsonP float64
}

// Effect is a Wald test that a covariate's coefficients are all 0.
type Effect struct {
	Covariate string
	ChiSquare float64
	DF        int
	P         float64
}

// Cell is an observed share or rate, and the fitted one.
type Cell struct {
	// Age is the completed age at marriage, or −1 in a table of status. Cohort
	// is the age at the interview, or −1 for a rate.
	Age, Cohort int
	// Single marks the share who had not married.
	Single           bool
	Observed, Fitted float64
	// Women is the number that the shares are of, or 0 if that is not known.
	Women float64
}

func pValue(chiSquare float64, df int) float64 {
	if df <= 0 {
		return 1
	}
	const huge = 1e12 // the p-value is 0 long before this, which keeps an infinity from the gamma function
	return distuv.ChiSquared{K: float64(df)}.Survival(min(max(chiSquare, 0), huge))
}

// chiSquare tests chances against the cells that are not beyond the last marriage.
func chiSquare(cells []cell, chances []float64, df int, poisson bool) *ChiSquare {
	test := &ChiSquare{DF: df}
	for i, c := range cells {
		expected := c.size * max(chances[i], negligible)
		if poisson {
			test.Deviance += 2 * deviance(c.count, expected)
		} else if c.count > 0 {
			test.Deviance += 2 * c.count * math.Log(c.count/expected)
		}
		if !c.beyond {
			test.Pearson += (c.count - expected) * (c.count - expected) / expected
		}
	}
	test.Deviance = max(test.Deviance, 0)
	test.DevianceP = pValue(test.Deviance, df)
	test.PearsonP = pValue(test.Pearson, df)
	return test
}

// goodness fills in a fit's measures and cells, given each cell's fitted chance.
func (s *search) goodness(chances []float64, fit *Fit) {
	loss := s.method.loss(s.design)
	logLikelihood := 0.0
	for i, c := range s.cells {
		value, _, _ := loss(i, chances[i])
		fit.Criterion += 2 * value
		if c.count > 0 {
			logLikelihood += c.count * math.Log(max(chances[i], tiny))
		}
		if s.layout == rated {
			logLikelihood -= c.size * chances[i]
		}
		if c.size > 0 && !s.isComplement(i) {
			cell := s.report(c, chances[i])
			residual := cell.Observed - cell.Fitted
			fit.Cells = append(fit.Cells, cell)
			fit.SSE += residual * residual
		}
	}
	if s.method == WeightedLeastSquares {
		fit.Criterion = 0
		for i, c := range s.cells {
			_, slope, weight := loss(i, chances[i])
			if weight > 0 && !c.beyond {
				// slope²/weight is the squared error over its variance.
				fit.Criterion += min(slope*slope/weight, 1/negligible)
			}
		}
	}
	fit.Women = s.women
	fit.Free = s.free()
	if !s.sized {
		return
	}
	free := fit.Free
	if s.method == MaximumLikelihood {
		fit.Likelihood = &Likelihood{
			Log: logLikelihood,
			AIC: -2*logLikelihood + 2*float64(free),
			BIC: -2*logLikelihood + math.Log(s.women)*float64(free),
		}
	}
	if s.layout != individual {
		fit.OfFit = chiSquare(s.cells, chances, s.independentCells()-free, s.layout == rated)
		fit.Homogeneity = s.homogeneity()
	}
}

// report sets a cell's observed share, or yearly rate, beside the fitted one.
func (d *design) report(c cell, chance float64) Cell {
	reported := Cell{
		Age:      int(c.age),
		Cohort:   int(c.cohort),
		Single:   c.outcome == notBy,
		Observed: c.count / c.size,
		Fitted:   chance,
	}
	if d.layout == rated && c.outcome == between {
		width := d.points[c.to].age - d.points[c.from].age
		reported.Observed /= width
		reported.Fitted /= width
	}
	if d.sized {
		reported.Women = c.size
	}
	return reported
}

// isComplement reports the never married in a table of status, who only repeat the married.
func (d *design) isComplement(i int) bool {
	return d.cells[i].outcome == notBy && d.cells[i].size > 0 && d.cells[i-1].age == none
}

// homogeneity compares each cohort of a survey with the cohorts pooled:
// Rodríguez and Trussell's sections 3.4 and 5.4.
func (s *search) homogeneity() *ChiSquare {
	if s.survey == nil || s.survey.records[0].end != math.Floor(s.survey.records[0].end) {
		return nil
	}
	// The pooled schedule takes as many degrees of freedom as the oldest cohort
	// has, so the test is left with those of all the others.
	var start, df, oldest int
	for _, end := range s.groups {
		if s.cells[start].age == none {
			break // the household table follows
		}
		cohort := design{cells: s.cells[start:end]}
		df += oldest
		oldest = cohort.independentCells() - 1
		start = end
	}
	if df == 0 {
		return nil
	}
	chances := make([]float64, len(s.cells))
	s.evaluator().chancesTo(chances, pooled{steps: s.survey.productLimit()}, nil)
	return chiSquare(s.cells[:start], chances, df, false)
}

// effects tests each covariate whose coefficients all have standard errors.
func (s *search) effects(estimates []demog.Estimate, covariance *mat.SymDense) []Effect {
	var effects []Effect
	terms := s.terms()
	own := len(s.model.Parameters)
	for first, last := 0, 0; first < len(terms); first = last {
		for last < len(terms) && terms[last].covariate == terms[first].covariate {
			last++
		}
		var factor mat.Cholesky
		var solved mat.VecDense
		coefficients := mat.NewVecDense(last-first, values(estimates[own+first:own+last]))
		block := covariance.SliceSym(own+first, own+last)
		if !factor.Factorize(block) || factor.SolveVecTo(&solved, coefficients) != nil {
			continue
		}
		wald := mat.Dot(coefficients, &solved) // β′V⁻¹β
		df := last - first
		effects = append(effects, Effect{Covariate: terms[first].covariate, ChiSquare: wald, DF: df, P: pValue(wald, df)})
	}
	return effects
}
