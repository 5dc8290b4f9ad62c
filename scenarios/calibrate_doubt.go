package scenarios

import (
	"github.com/marriagemkt/marriagemkt/internal/trend"
	"github.com/marriagemkt/marriagemkt/scenarios/internal/write"
)

// errorSizes returns the keys of [uncertainty.errors], but for the covariance.
func (c *Calibration) errorSizes() []write.Parameter {
	byKind := trend.Errors{
		trend.MarriageTrend: c.Errors.MarriageTrend,
		trend.DivorceTrend:  c.Errors.DivorceTrend,
		trend.MarriageAges:  c.Errors.MarriageAges,
		trend.Statuses:      c.Errors.Statuses,
		trend.NeverMarried:  c.Errors.NeverMarried,
		trend.Divorced:      c.Errors.Divorced,
		trend.Widowed:       c.Errors.Widowed,
		trend.Cohorts:       c.Errors.Cohorts,
	}
	var sizes []write.Parameter
	for kind, name := range trend.ErrorNames {
		sizes = append(sizes, write.Parameter{Key: name, Value: byKind[kind]})
	}
	return sizes
}

// covarianceRows returns the lower triangle of the estimates' covariance.
func (c *Calibration) covarianceRows() [][]float64 {
	if c.Covariance == nil {
		return nil
	}
	rows := make([][]float64, c.Covariance.SymmetricDim())
	for row := range rows {
		for column := range row + 1 {
			rows[row] = append(rows[row], c.Covariance.At(row, column))
		}
	}
	return rows
}
