package demog

import (
	"math"
	"slices"
)

// Matrix holds a value for each pair of a man's age and a woman's age:
// marriages by groom and bride, say, or couples by husband and wife.
type Matrix struct {
	MaleAges, FemaleAges AgeRange
	// Cells has a row for each man's age, youngest first.
	Cells []float64
}

// NewMatrix returns a matrix of zeros over the two ranges.
func NewMatrix(maleAges, femaleAges AgeRange) Matrix {
	return Matrix{maleAges, femaleAges, make([]float64, maleAges.Len()*femaleAges.Len())}
}

// Row returns the cells of one man's age, youngest woman first. The slice
// shares the matrix's storage.
func (m Matrix) Row(man int) []float64 {
	n := m.FemaleAges.Len()
	return m.Cells[(man-m.MaleAges.Min)*n:][:n]
}

// At returns the value for two ages, or 0 outside the matrix.
func (m Matrix) At(man, woman int) float64 {
	if len(m.Cells) == 0 || !m.MaleAges.Contains(man) || !m.FemaleAges.Contains(woman) {
		return 0
	}
	return m.Row(man)[woman-m.FemaleAges.Min]
}

// Add adds v to the cell for two ages, which must be inside the matrix.
func (m Matrix) Add(man, woman int, v float64) { m.Row(man)[woman-m.FemaleAges.Min] += v }

// Sum adds up every cell.
func (m Matrix) Sum() float64 {
	total := 0.0
	for _, v := range m.Cells {
		total += v
	}
	return total
}

// MeanGap returns the mean of the man's age less the woman's, or 0 if the matrix is empty.
func (m Matrix) MeanGap() float64 {
	if m.Sum() == 0 {
		return 0
	}
	totals := m.Margins()
	return MeanAge(totals[Male]) - MeanAge(totals[Female])
}

// Scaled returns the matrix times a factor.
func (m Matrix) Scaled(factor float64) Matrix {
	m.Cells = slices.Clone(m.Cells)
	for i := range m.Cells {
		m.Cells[i] *= factor
	}
	return m
}

// Shifted returns the matrix in which two ages have the value that m has at
// ages older by some years. It interpolates with both ages moving together,
// which keeps the gap between them.
func (m Matrix) Shifted(years float64) Matrix {
	whole := int(math.Floor(years))
	part := years - float64(whole)
	shift := func(r AgeRange) AgeRange {
		return AgeRange{Min: min(max(r.Min-int(math.Ceil(years)), 0), OpenAge), Max: min(max(r.Max-whole, 0), OpenAge)}
	}
	out := NewMatrix(shift(m.MaleAges), shift(m.FemaleAges))
	for man := out.MaleAges.Min; man <= out.MaleAges.Max; man++ {
		row := out.Row(man)
		for j := range row {
			woman := out.FemaleAges.Min + j
			row[j] = (1-part)*m.At(man+whole, woman+whole) + part*m.At(man+whole+1, woman+whole+1)
		}
	}
	return out
}

// Margins returns the totals by age of each [Sex]. Ages past [OpenAge] count
// in the open group.
func (m Matrix) Margins() [2]ByAge {
	var totals [2]ByAge
	if len(m.Cells) == 0 {
		return totals
	}
	for man := m.MaleAges.Min; man <= m.MaleAges.Max; man++ {
		sum := 0.0
		for j, v := range m.Row(man) {
			sum += v
			totals[Female][min(m.FemaleAges.Min+j, OpenAge)] += v
		}
		totals[Male][min(man, OpenAge)] += sum
	}
	return totals
}
